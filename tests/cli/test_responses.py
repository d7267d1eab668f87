"""Complex data and several responses, on the command line. With the identity for A and a penalty
weight, the answer is b with each row shrunk by that weight."""

import csv
import unittest

from harness import ProgramTest, as_csv, random_rows

BANNER = "%%MatrixMarket matrix array complex general\n"
JOINT = "joint_norm()", "square()"


def flat(rows):
    return [number for row in rows for number in row]


class Responses(ProgramTest):
    def table(self, name):
        return list(csv.reader(self.read(name).splitlines()))

    def test_a_complex_answer_in_each_output(self):
        b = self.write("b.mtx", f"{BANNER}3 1\n3 4\n0.5 -0.5\n0 -2\n")
        words = self.spec("norm1()", "square()", "complex = true"), "--b", b, "--penalty-weight", 1
        answer = self.solve(*words, "--tol", 1e-12)
        for found, expected in zip(answer["x"], [[2.4, 3.2], [0, 0], [0, -1]], strict=True):
            self.assert_close(found, expected)
        self.assertEqual((answer["nonzeros"], answer["intercept"]), (2, [0, 0]))
        self.assertEqual([len(row) for row in answer["y"] + answer["fit"]], [2] * 6)
        out, _ = self.polargen(
            "solve", *words, "--tol", 1e-12, "--out", "x.csv", "--report", "r.html"
        )
        self.assertRegex(out, r"column 1 +2\.4\+3\.2i\n")
        self.assertEqual(
            self.table("x.csv")[::2], [["name", "real", "imaginary"], ["column 2", "0", "0"]]
        )
        self.assertIn("Each number is a modulus", self.read("r.html"))

    def test_complex_responses_are_rows_of_pairs(self):
        b = self.write("b.mtx", f"{BANNER}2 2\n1 2\n0 0.5\n2 4\n0.5 0\n")
        spec = self.spec(*JOINT, "complex = true, multivariate = true")
        answer = self.solve(spec, "--b", b, "--penalty-weight", 1, "--tol", 1e-12, "--out", "x.csv")
        self.assert_close(flat(answer["x"][0]), [0.8, 1.6, 1.6, 3.2])
        self.assertEqual(answer["x"][1], [[0, 0], [0, 0]])
        self.assertEqual(self.table("x.csv")[0][2:4], ["column 1: imaginary", "column 2: real"])

    def test_the_response_names_several_columns(self):
        rows = [[p + 2 * q + 3, q, r, p - 1, p] for p, q, r in random_rows(12, 3)]
        data = self.write("t.csv", as_csv([["u", "q", "r", "v", "p"], *rows]))
        words = "multitask_lasso", "--data", data, "--response", "v,U", "--penalty-weight"
        answer = self.solve(*words, 1e-7)
        self.assertEqual((answer["names"], answer["responses"]), (["q", "r", "p"], ["v", "u"]))
        self.assert_close(
            flat([answer["intercept"], *answer["x"]]), [-1, 3, 0, 2, 0, 0, 1, 1], 1e-5
        )
        out, _ = self.polargen("solve", *words, 1e-7)
        self.assertRegex(out, r" v +u\n  \(intercept\) +-1 +3\n")
        self.polargen("solve", *words, 1, "--path", 3, "--out", "path.csv", "--report", "r.html")
        header, *points = self.table("path.csv")
        self.assertEqual(header[5:9], ["(intercept): v", "(intercept): u", "q: v", "q: u"])
        self.assertEqual([len(point) for point in points], [len(header)] * 3)
        self.assertIn("b is v and 1 more", self.read("r.html"))
        for spec, names, message in [
            ("lasso", "u,v", "--response names 2 columns, which needs a spec with multivariate"),
            ("multitask_lasso", "u,1", "--response names column 1 twice"),
        ]:
            self.assert_refused(
                ["solve", spec, "--data", data, "--response", names, "--sigma", 1], message
            )

    def test_a_vector_has_one_column_or_one_for_each_response(self):
        spec = self.spec("norm1()", "weighted(square(), vector('w'))", "multivariate = true")
        words = [
            spec,
            "--b",
            self.write("b.csv", "3,4\n5,6\n7,8\n"),
            "--penalty-weight",
            1,
            "--set",
        ]
        for weights, x in [("1\n2\n4\n", [2, 3, 4.5, 5.5]), ("1,2\n4,1\n1,1\n", [2, 3.5, 4.75, 5])]:
            answer = self.solve(*words, f"w={self.write('w.csv', weights)}", "--tol", 1e-12)
            self.assert_close(flat(answer["x"][:2]), x, 1e-5)
        for weights, message in [
            (
                "1,1\n1,-1\n1,1\n",
                "w.csv: row 2, column 2: w must be finite and not negative, but is -1",
            ),
            ("1,1,1\n" * 3, "has 3 columns, but w needs one, or one for each of the 2 responses"),
        ]:
            self.assert_refused(["solve", *words, f"w={self.write('w.csv', weights)}"], message)

    def test_data_of_the_wrong_kind_is_refused(self):
        A, b = self.write("A.csv", "1,2\n3,4\n5,6\n"), self.write("b.mtx", f"{BANNER}1 1\n1 1\n")
        self.assert_refused(
            ["solve", "lasso", "--b", b, "--sigma", 1], "a spec with complex = true"
        )
        wide = self.write("b.csv", "1,2,3\n4,5,6\n")
        words = ["solve", "joint_recovery", "--A", A, "--b", wide, "--sigma", 1]
        self.assert_refused(words, "is b transposed?")

    def test_a_function_without_a_meaning_is_refused(self):
        for f, g, more, message in [
            ("norm1()", "quantile(0.3)", "complex = true", "quantile depends on the sign"),
            ("norm1()", "poisson()", "complex = true", "is defined for a real fit"),
            ("norm1()", "margin(hinge())", "complex = true", "margin is defined for a real fit"),
            ("nonnegative(norm1())", "norm2()", "complex = true", "x >= 0 needs an order"),
            (
                "norm1()",
                "norm2()",
                "complex = true, subject_to = { bounds(-1, 1) }",
                "bounds needs an",
            ),
            ("norm1()", "plq { L = {{1, 1}} }", "complex = true", "takes blocks of 2"),
            (
                "norm1()",
                "weighted(square(), vector('v'))",
                "complex = true, offset = vector('v')",
                "both complex data and real weights",
            ),
            ("joint_norm()", "norm2()", "", "needs multivariate = true"),
            ("nuclear(2, 3)", "norm2()", "multivariate = true", "write nuclear(), with no sizes"),
            ("norm1 { 1, 2 }", "norm2()", "multivariate = true", "give it as a vector"),
            ("norm1()", "norm2()", "complex = 1", "complex must be true or false"),
        ]:
            with self.subTest(message):
                self.assert_refused(["derive", self.spec(f, g, more)], message)


if __name__ == "__main__":
    unittest.main()
