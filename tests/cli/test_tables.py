"""What `solve` does to a table before it solves. test_frames.py compares that with pandas."""

import math
import statistics
import unittest

from harness import STACKLOSS, ProgramTest, as_csv, random_rows
from test_files import as_coordinates, as_npy

TABLE = "a,w,y\n1,1,2\n2,3,3\nNA,1,5\n4,2,9\n5,1,9\n"


class Vectors(ProgramTest):
    def words(self, *more, table=TABLE):
        spec = self.spec(constraint='weighted(square(), vector("v"))')
        data = ["--data", self.write("t.csv", table), "--response", "y", "--drop-missing"]
        return [spec, *data, "--penalty-weight", 1, *more]

    def test_from_a_column_or_a_file(self):
        rows = [(1, 1, 2), (2, 3, 3), (4, 2, 9), (5, 1, 9)]
        x = (sum(a * w * y for a, w, y in rows) - 1) / sum(a * w * a for a, w, _ in rows)
        self.write("v.csv", "1\n3\n7\n2\n1\n")
        for more in ["v=w", "v=W", "v=column:w", "v=column:2", "v=v.csv --ignore w"]:
            answer = self.solve(*self.words("--set", *more.split()))
            self.assertEqual((answer["names"], answer["dropped_rows"]), (["a"], [2]))
            self.assert_close(answer["x"], [x], 1e-5)
        self.assertEqual(self.solve(*self.words("--set=v=w", "--columns=a,w"))["names"], ["a", "w"])

    def test_a_file_outranks_a_column(self):
        self.write("w", "1\n1\n1\n1\n1\n")
        self.assertEqual(self.solve(*self.words("--set", "v=w"))["names"], ["a", "w"])
        self.assertEqual(self.solve(*self.words("--set", "v=column:w"))["names"], ["a"])

    def test_what_cannot_be_the_vector(self):
        self.write("v.csv", "1\n3\n2\n1\n")
        for value, table, message in [
            ("v=u", TABLE, 'neither a file nor a column: t.csv: there is no column "u"'),
            ("v=2", TABLE, "write v=column:N"),
            ("v=v.csv", TABLE, "v.csv has 4 entries, but v needs one for each of the 5 rows"),
            ("v=w", TABLE.replace("4,2", "4,-2"), 't.csv: row 5, column "w": v '),
            ("v=w", TABLE.replace("4,2", "4,two"), 'row 5, column 2 (w): "two" is not a number'),
        ]:
            self.assert_refused(["solve", *self.words("--set", value, table=table)], message)
        words = ["weighted_lasso", *STACKLOSS[1:], "--sigma", 1, "--set", "weights=column:1"]
        self.assert_refused(["solve", *words], "does not go with the rows of A")


class Scales(ProgramTest):
    def setUp(self):
        super().setUp()
        self.rows = [[u, 1e3 * max(v, 0), 7, u + v + w] for u, v, w in random_rows(30, 3)]
        self.data = ["--data", self.write("t.csv", "u,v,one,y\n" + as_csv(self.rows))]
        self.data += ["--response", "y", "--sigma", "30%"]

    def test_the_units_of_a_column_do_not_matter(self):
        first = self.solve("lasso", *self.data, "--standardize", "--tol", 1e-10)
        self.assert_close(first["scales"][0], statistics.pstdev(row[0] for row in self.rows))
        self.assertEqual((first["scales"][2], first["x"][2]), (1, 0))
        matrix = [[1e-200 * u, 1e200 * v, one] for u, v, one, _ in self.rows]
        words = ["--A", self.write("A.mtx", as_coordinates(matrix))]
        words += ["--b", self.write("b.csv", as_csv(row[3:] for row in self.rows))]
        second = self.solve("lasso", *words, "--sigma", "30%", "--standardize", "--tol", 1e-10)
        self.assert_close(second["x"][0] * 1e-200, first["x"][0], 1e-4)
        self.assert_close(second["x"][1] * 1e200, first["x"][1], 1e-4)
        self.assert_close(second["intercept"], first["intercept"], 1e-4)

    def test_the_zeros_of_a_sparse_column_count(self):
        lines = [f"{y} 1:{u}" + f" 2:{v}" * (v != 0) + "\n" for u, v, _, y in self.rows]
        words = ["--data", self.write("t.svm", "".join(lines)), "--sigma", "30%", "--standardize"]
        column = [row[1] for row in self.rows]
        self.assert_close(self.solve("lasso", *words)["scales"][1], statistics.pstdev(column))
        about_zero = math.sqrt(statistics.fmean(v * v for v in column))
        self.assert_close(self.solve("nonnegative_recovery", *words)["scales"][1], about_zero)

    def test_a_note_says_when_they_decide(self):
        note = "the scales of the columns decide the model: v has"
        self.assertIn(note, self.polargen("solve", "lasso", *self.data)[1])
        for more in [["--standardize"], ["--ignore", "v"]]:
            self.assertEqual(self.polargen("solve", "lasso", *self.data, *more)[1], "")

    def test_a_constraint_keeps_its_units(self):
        spec = self.spec(more="subject_to = { bounds(0, 1) }")
        self.assert_refused(["solve", spec, *self.data, "--standardize"], "subject_to of fit.lua")


class Options(ProgramTest):
    def test_the_names_of_other_programs_point_to_ours(self):
        for word, advice in [
            ("--lambda=1", "--penalty-weight W"),
            ("--tau", "--budget T"),
            ("--tau", "--set tau="),
            ("--standardise", "did you mean '--standardize'?"),
        ]:
            self.assert_refused(["solve", *STACKLOSS, word], advice)

    def test_options_that_the_data_cannot_take(self):
        self.write("t.npy", as_npy(random_rows(3, 2)))
        self.write("b.csv", "1\n2\n3\n")
        for words, message in [
            ("--A t.npy --b b.csv --drop-missing", "needs A and b in one table"),
            ("--data t.npy --response 1 --drop-missing", "--drop-missing needs a table of text"),
            ("--A t.npy --b b.csv --categorical 1", "--categorical needs a table of text"),
            ("--b b.csv --categorical 1", "need a matrix"),
            ("--b b.csv --standardize", "needs a matrix"),
            ("--b b.csv --working-set-limit 0", "a whole number from 1"),
        ]:
            self.assert_refused(["solve", "lasso", *words.split(), "--sigma", 1], message)

    def test_a_small_working_set_limit_costs_iterations(self):
        self.write("t.csv", as_csv(random_rows(60, 200)))
        words = ["nonnegative_recovery", "--data", "t.csv", "--response", 1, "--sigma", 0]
        roomy, tight = self.solve(*words), self.solve(*words, "--working-set-limit", 1)
        self.assertGreater(tight["iterations"], roomy["iterations"])
        self.assert_close(tight["objective"], roomy["objective"], 1e-5)


if __name__ == "__main__":
    unittest.main()
