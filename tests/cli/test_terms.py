"""Matrices, bounds and further constraints on the command line, held against closed forms."""

import math
import struct
import unittest

from harness import ProgramTest, as_csv

B = [3.0, -1.0, 4.0]
TIGHT = "--tol", "1e-10"
MARKET = "%%MatrixMarket matrix "


def as_npy(values, shape):
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}\n".encode()
    numbers = struct.pack(f"<{len(values)}d", *values)
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + numbers


class Terms(ProgramTest):
    def nearest(self, constraints, objective="norm1()"):
        """At a weight of 0 this is the projection of B onto the constraints."""
        spec = self.spec(objective, "square()", f"subject_to = {{ {constraints} }}")
        return [spec, "--b", self.write("b.csv", as_csv([entry] for entry in B))]

    def project(self, constraints, *words):
        return self.solve(*self.nearest(constraints), "--penalty-weight", 0, *TIGHT, *words)


class Matrices(Terms):
    EQUAL = 'equal(matrix("sums"), vector("d"))'

    def test_every_format(self):
        """x1 + x2 = 0 and 2 x3 = 2."""
        files = {
            "C.csv": "1,1,0\n0,0,2\n",
            "named.tsv": "p\tq\tr\n1\t1\t0\n0\t0\t2\n",
            "C.npy": as_npy([1, 1, 0, 0, 0, 2], (2, 3)),
            "dense.mtx": MARKET + "array real general\n2 3\n1\n0\n1\n0\n0\n2\n",
            "sparse.mtx": MARKET + "coordinate real general\n2 3 3\n1 1 1\n1 2 1\n2 3 2\n",
            "C.svm": "0 1:1 2:1\n0 3:2\n",
        }
        d = "--set", "d=" + self.write("d.csv", "0\n2\n")
        for name, contents in files.items():
            with self.subTest(name):
                found = self.project(self.EQUAL, *d, "--set", "sums=" + self.write(name, contents))
                self.assert_close(found["x"], [2, -2, 1], 1e-4)

    def test_a_fault_names_its_file(self):
        faults = {
            ("1,0\n1,0\n0,2\n", "0\n2\n"): "C.csv has 2 columns, but sums needs one for each of "
            "the 3 columns of A; is it transposed?",
            ("1,1,0\n0,0,2\n", "0\n2\n1\n"): "d.csv has 3 entries, but d needs one for each of "
            "the 2 rows of sums",
            ("1,1,0\n0,NA,2\n", "0\n2\n"): "--set sums needs a file with a matrix: C.csv",
            ("1,1,0\n0,1e200,2\n", "0\n2\n"): "C.csv: ",
            ("1,1,0\n0,0,2\n", "0\ninf\n"): "is not a finite number",
        }
        words = "solve", *self.nearest(self.EQUAL), "--sigma", 1, "--set", "d=d.csv"
        self.assert_refused(words, "needs a value for sums: --set sums=FILE")
        for (matrix, vector), message in faults.items():
            with self.subTest(message):
                self.write("d.csv", vector)
                self.assert_refused(
                    [*words, "--set", "sums=" + self.write("C.csv", matrix)], message
                )

    def test_a_length_after_a_map(self):
        words = self.nearest("bounds(0, 9)", 'norm1(vector("w")):of(difference())')
        given = "--sigma", 1, "--set", "w=" + self.write("w.csv", "1\n1\n1\n")
        message = "w.csv has 3 entries, but w needs 2, which is the columns of A, less 1"
        self.assert_refused(["solve", *words, *given], message)


class Bounds(Terms):
    BOX = 'bounds(vector("lo"), vector("hi"))'

    def test_files_may_hold_infinities(self):
        lows = {
            "lo.csv": "-inf\n0\n-Infinity\n",
            "named.csv": "lower\n-Inf\n0\n-Inf\n",
            "row.csv": "-inf,0,-inf\n",
            "lo.npy": as_npy([-math.inf, 0, -math.inf], (3,)),
            "lo.mtx": MARKET + "array real general\n3 1\n-inf\n0\n-inf\n",
        }
        for name, contents in lows.items():
            for highs, x in (("inf\ninf\n2\n", [3, 0, 2]), ("Inf\nInf\nInf\n", [3, 0, 4])):
                with self.subTest(name, highs=highs):
                    lo, hi = self.write(name, contents), self.write("hi.csv", highs)
                    found = self.project(self.BOX, "--set", f"lo={lo}", "--set", f"hi={hi}")
                    self.assert_close(found["x"], x, 1e-4)

    def test_bad_bounds_are_named(self):
        faults = {
            "0\n5\n0\n": "lo.csv: row 2: lo must not exceed the upper bound, but is 5",
            "0\n0\ninf\n": "lo.csv: row 3: lo must leave room for a finite x, but is inf",
            "0\nnan\n0\n": "is a missing value",
        }
        given = "--sigma", 1, "--set", "lo=lo.csv", "--set", "hi=" + self.write("hi.csv", "1,1,1\n")
        for lows, message in faults.items():
            self.write("lo.csv", lows)
            self.assert_refused(["solve", *self.nearest(self.BOX), *given], message)


class Levels(Terms):
    BALLS = "within { norminf(), sigma = 9 }, within { norm2(), sigma = 2 }"

    def test_values_slopes_and_multipliers(self):
        """On a ball of radius r the misfit is (|b| - r)^2 / 2."""
        found, length = self.project(self.BALLS), math.hypot(*B)
        self.assert_close(found["levels"], [2 * 4 / length, 2], 1e-4)
        self.assert_close(found["level_sensitivity"], [0, 2 - length], 1e-4)
        residual = [entry * (1 - 2 / length) for entry in B]
        multipliers = [found["lower_bound"] * entry for entry in found["multipliers"]]
        self.assert_close(multipliers, [*residual, 0, 0, 0, *(-entry for entry in residual)], 1e-4)

    def test_each_point_of_a_path_has_its_own(self):
        path = self.solve(*self.nearest(self.BALLS), "--path", 3)["path"]
        self.assert_close([at["levels"][1] for at in path], [math.hypot(*at["x"]) for at in path])
        self.assertLess(path[0]["levels"][1], path[-1]["levels"][1])

    def test_the_brief_and_the_report_show_them(self):
        words = *self.nearest(self.BALLS), "--penalty-weight", 0, *TIGHT, "--report", "page.html"
        self.assertRegex(self.polargen("solve", *words)[0], r"level 2 +2 .*slope of -3\.099")
        self.assertRegex(self.read("page.html"), r"level 2.*slope of -3\.099")

    def test_sigma_is_not_blamed_alone(self):
        brief, _ = self.polargen("solve", *self.nearest("bounds(0, 3)"), "--sigma", 0.5, status=1)
        self.assertIn("no x that meets subject_to has a misfit as small as sigma = 0.5", brief)
        self.assertRegex(brief, r"least sigma that can be met is 1(\.00000\d)?\.")

    def test_constraints_that_clash(self):
        words = self.nearest("bounds(1, 2), within { norm2(), sigma = 1 }")
        for option in ("--sigma", "--penalty-weight", "--budget"):
            for number in ("9", "10%"):
                with self.subTest(option, number=number):
                    brief, _ = self.polargen("solve", *words, option, number, status=1)
                    self.assertIn("infeasible: the constraints of subject_to cannot be met", brief)


if __name__ == "__main__":
    unittest.main()
