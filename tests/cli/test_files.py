"""The files that `solve` reads and writes. tests/read has the rules of each format."""

import csv
import json
import struct
import subprocess
import unittest

from harness import (
    STACKLOSS,
    STACKLOSS_DATA,
    STACKLOSS_SPEC,
    ProgramTest,
    as_csv,
    random_rows,
    stackloss_rows,
)


def as_npy(rows):
    shape = f"({len(rows)}, {len(rows[0])})"
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}\n".encode()
    items = b"".join(struct.pack(f"<{len(row)}d", *row) for row in rows)
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + items


def as_coordinates(rows):
    entries = [f"{i + 1} {j + 1} {a}\n" for i, row in enumerate(rows) for j, a in enumerate(row)]
    sizes = f"{len(rows)} {len(rows[0])} {len(entries)}\n"
    return "%%MatrixMarket matrix coordinate real general\n" + sizes + "".join(entries)


class Reading(ProgramTest):
    def test_every_format_gives_the_same_answer(self):
        rows = stackloss_rows()
        matrix, b = [row[:3] for row in rows], as_csv(row[3:] for row in rows)
        european = as_csv(rows).replace(",", ";").replace(".", ",").replace("\n", "\r\n")
        libsvm = "".join(f"{row[3]} 1:{row[0]} 2:{row[1]} 3:{row[2]}\n" for row in rows)
        sheet = f"Werk Süd\r\n\r\nLuft;Kühlwasser;Säure;Verlust\r\n{european}"
        expected = self.solve(*STACKLOSS, "--sigma", 70, "--tol", 1e-9)["x"]
        for words in [
            ["--A", self.write("A.mtx", as_coordinates(matrix)), "--b", self.write("b.csv", b)],
            ["--A", self.write("A.npy", as_npy(matrix)), "--b", "b.csv"],
            ["--data", self.write("all.npy", as_npy(rows)), "--response", 4],
            ["--data", self.write("all.svm", libsvm)],
            ["--data", self.write("a b.csv", sheet.encode("cp1252")), "--response", "Verlust"],
            ["--data", self.write("wide.txt", sheet.encode("utf-16")), "--response", "verlust"],
        ]:
            with self.subTest(words):
                answer = self.solve(STACKLOSS_SPEC, *words, "--sigma", 70, "--tol", 1e-9)
                self.assert_close(answer["x"], expected, 1e-4)

    def test_a_pipe(self):
        words = [STACKLOSS_SPEC, "--data", "/dev/stdin", "--response", 4, "--sigma", 70, "--json"]
        process = self.start("solve", *words, stdin=subprocess.PIPE)
        out, _ = process.communicate(STACKLOSS_DATA.read_text())
        self.assertEqual(json.loads(out)["x"], self.solve(*STACKLOSS, "--sigma", 70)["x"])

    def test_files_large_enough_to_be_mapped(self):
        rows = random_rows(30000, 20)
        for row in rows:
            row[0] = 2 * row[19]
        for name in [self.write("t.csv", as_csv(rows)), self.write("t.npy", as_npy(rows))]:
            answer = self.solve(self.spec(), "--data", name, "--response", 1, "--sigma", "50%")
            self.assert_close(answer["fit"], [row[19] for row in rows], 1e-5)

    def test_pandas_numbers_its_columns(self):
        self.write("A.csv", "0,1\n1,0\n0,1\n")
        self.write("b.csv", "0\n3\n4\n")
        answer = self.solve(
            self.spec(), "--A", "A.csv", "--b", "b.csv", "--sigma", 0, "--header", 1
        )
        self.assert_close(answer["x"], [3, 4], 1e-5)

    def test_files_that_do_not_fit_together(self):
        self.write("A.csv", "1,2\n3,4\n5,6\n")
        for b, message in [
            ("1\n2\n", "A.csv has 3 rows, but b.csv has 2 entries; is A transposed?"),
            ("1\n\n3\n", "row 2, column 1 is empty"),
            ("1x\n2\n3\n", 'under a header ("1x" in row 1)'),
        ]:
            words = ["--A", "A.csv", "--b", self.write("b.csv", b), "--sigma", 1]
            self.assert_refused(["solve", self.spec(), *words], message)
        words = ["--A", "absent.csv", "--b", "b.csv", "--sigma", 1]
        self.assert_refused(["solve", self.spec(), *words], "absent.csv: No such file")

    def test_missing_rows_cannot_put_files_out_of_step(self):
        for matrix, b, message in [
            ("x,z\n1,1\n,\n3,4\n4,1\n", 'y\n3\n5\n""\n9\n', "A.csv: row 3: every value is missing"),
            ("x,z\n1,1\n3,4\n4,1\n", 'y\n3\n5\n""\n9\n', "b.csv: row 4: the value is missing"),
            ("x,z\n1,1\n\n3,4\n4,1\n", "y\n3\n5\n\n9\n", "row 4 is empty, and so is row 3 of A"),
            ("1\n3\n4\n\n", "\n3\n5\n9\n", "row 1 is empty, and so is row 4 of A"),
            ("x\n\n1\n3\n4\n", "y\n3\n5\n9\n\n", "row 5 is empty, and so is row 2 of A"),
            ("x,z\n1,1\n3,4\n4,1\n", "y\n3\n5\n\n", "b.csv: row 4 is empty"),
        ]:
            words = ["--A", self.write("A.csv", matrix), "--b", self.write("b.csv", b)]
            self.assert_refused(["solve", self.spec(), *words, "--sigma", 1], message)

    def test_an_empty_line_that_cannot_be_a_value_is_passed_over(self):
        for matrix, b in [("1,0\n0,1\n", "\n3\n\n4\n"), ("1,0\n\n0,1\n", "3\n\n4\n\n")]:
            words = ["--A", self.write("A.csv", matrix), "--b", self.write("b.csv", b)]
            self.assert_close(self.solve(self.spec(), *words, "--sigma", 0)["x"], [3, 4], 1e-5)

    def test_a_series_without_a_name_sets_a_vector(self):
        self.write("A.csv", "x,z\n1,1\n")
        words = [self.spec('norm1(vector("v"))'), "--A", "A.csv", "--b", self.write("b.csv", "3\n")]
        weights = "v=" + self.write("v.csv", "0\n2.0\n1.0\n")
        self.assert_close(self.solve(*words, "--set", weights, "--sigma", 0)["x"], [0, 3], 1e-5)
        self.write("v.csv", "0\n2\n1\n")
        self.assert_refused(["solve", *words, "--set", weights, "--sigma", 0], "has 3 entries")

    def test_the_solver_s_objections_are_placed_in_the_files(self):
        data = ["--data", self.write("t.csv", "a,b,n\n\n1,2,3\n2,1,-4\n1,1,0\n"), "--response", "n"]
        for objective, constraint, contents, message in [
            ("norm1()", "poisson()", None, 't.csv: row 4, column "n": b '),
            ('norm1(vector("v"))', "norm2()", None, "--set v=FILE"),
            ('norm1(vector("v"))', "norm2()", "1\n2\n3\n", "v.csv has 3 entries, but v needs"),
            ('norm1(vector("v"))', "norm2()", "v\n1\n-2\n", "v.csv: row 3: v "),
            ('group_norm(vector("v"))', "norm2()", "1\n1.5\n", "v.csv: row 2: v must hold whole"),
        ]:
            sets = ["--set", "v=" + self.write("v.csv", contents)] if contents else []
            spec = self.spec(objective, constraint)
            self.assert_refused(["solve", spec, *data, *sets, "--sigma", 1], message)

    def test_classes(self):
        def table(yes, no):
            rows = [[*row[:2], yes if sum(row) > 0 else no] for row in random_rows(40, 3)]
            name = self.write("t.csv", "u,v,class\n" + as_csv(rows))
            spec = self.spec(constraint="bernoulli()", more="intercept = true")
            return [spec, "--data", name, "--response", "class", "--sigma", "30%"]

        expected = self.solve(*table(1, 0))["x"]
        self.assertGreater(min(expected), 0)
        self.assert_refused(["solve", *table(1, -1)], "pass --positive 1")
        self.assertEqual(self.solve(*table(1, -1), "--positive", 1)["x"], expected)
        self.assert_refused(["solve", *table("ill", "well")], "--positive")
        self.assertEqual(self.solve(*table("ill", "well"), "--positive", "ill")["x"], expected)
        self.assert_refused(["solve", *table("ill", "well"), "--positive", "sick"], "no row has")


class Writing(ProgramTest):
    def rows_of(self, name):
        return list(csv.reader(self.read(name).splitlines()))

    def test_out_has_the_exact_coefficients(self):
        answer = self.solve(*STACKLOSS, "--sigma", 70, "--out", "x.csv")
        header, *rows = self.rows_of("x.csv")
        self.assertEqual(header, ["name", "coefficient"])
        self.assertEqual([row[0] for row in rows], ["(intercept)", *answer["names"]])
        self.assertEqual([float(row[1]) for row in rows], [answer["intercept"], *answer["x"]])
        answer = self.solve(*STACKLOSS, "--sigma", 70, "--out", "x.json")
        self.assertEqual(json.loads(self.read("x.json")), answer)

    def test_out_has_a_row_for_each_point_of_a_path(self):
        answer = self.solve(*STACKLOSS, "--path", 4, "--out", "path.csv")
        header, *rows = self.rows_of("path.csv")
        self.assertEqual(len(rows), 4)
        for row, point in zip(rows, answer["path"]):
            cells = dict(zip(header, row))
            self.assertEqual(float(cells["sigma"]), point["sigma"])
            self.assertEqual([float(cells[name]) for name in answer["names"]], point["x"])

    def test_names_stay_text(self):
        names = ["=1+1", "+a", "-a", "@a", 'q"\\,é']
        header = ",".join('"' + name.replace('"', '""') + '"' for name in [*names, "y"])
        self.write("t.csv", header + "\n" + as_csv(random_rows(9, 6)))
        words = [self.spec(), "--data", "t.csv", "--response", "y", "--out", "x.csv"]
        guarded = ["'" + name for name in names[:4]] + names[4:]
        self.assertEqual(self.solve(*words, "--sigma", "50%")["names"], names)
        self.assertEqual([row[0] for row in self.rows_of("x.csv")[1:]], guarded)
        self.solve(*words, "--path", 2)
        self.assertEqual(self.rows_of("x.csv")[0][-5:], guarded)

    def test_a_bad_destination_is_refused_before_solving(self):
        table = self.write("t.csv", "1,2\n3,4\n")
        (self.folder / "link.csv").symlink_to(table)
        words = ["solve", self.spec(), "--data", table, "--response", 1, "--sigma", 1]
        for more, message in [
            ("--out ./t.csv", "would overwrite an input"),
            ("--out link.csv", "would overwrite an input"),
            ("--report fit.lua", "would overwrite an input"),
            ("--out .", "is a folder"),
            ("--report absent/r.html", "cannot be written"),
            ("--out r --report r", "name the same file"),
        ]:
            self.assert_refused([*words, *more.split()], message)
        self.assertEqual(self.read(table), "1,2\n3,4\n")


if __name__ == "__main__":
    unittest.main()
