"""Answers that are matrices: --entries, --probes, and how a matrix is shown."""

import csv
import math
import unittest

from harness import ProgramTest, as_csv, random_rows

BANNER = "%%MatrixMarket matrix coordinate real"
COMPLETION = "low_rank_completion"

# Of rank 1, with the one singular value 15, and in no order.
ENTRIES = [[i, j, [1, 2, 2][i - 1] * [3, 0, -4][j - 1]] for j in (3, 1, 2) for i in (2, 3, 1)]


def product(answer, row, col):
    return sum(u * v for u, v in zip(answer["left"][row - 1], answer["right"][col - 1]))


def coordinates(entries, sides, kind="general"):
    lines = [f"{BANNER} {kind}", f"{sides} {len(entries)}"]
    return "\n".join(lines + [" ".join(map(str, entry)) for entry in entries]) + "\n"


class Entries(ProgramTest):
    def test_every_kind_of_file_gives_the_matrix_in_its_order(self):
        from_zero = [[i - 1, j - 1, value] for i, j, value in ENTRIES]
        wide = "stars,when,user,film\n" + as_csv([[value, 7, i, j] for i, j, value in ENTRIES])
        for words in [
            [self.write("a.mtx", coordinates(ENTRIES, "3 3"))],
            [self.write("a.csv", as_csv(ENTRIES))],
            [self.write("b.csv", as_csv(from_zero))],
            [self.write("c.csv", wide), "--response", "stars", "--ignore", "when"],
        ]:
            with self.subTest(words[0]):
                answer = self.solve(COMPLETION, "--entries", *words, "--sigma", 3)
                self.assertEqual((answer["shape"], answer["rank"]), ([3, 3], 1))
                self.assertNotIn("x", answer)
                self.assert_close(answer["singular_values"], [12], 1e-5)
                self.assert_close(answer["fit"], [0.8 * value for _, _, value in ENTRIES], 1e-4)
                self.assert_close([product(answer, i, j) for i, j, _ in ENTRIES], answer["fit"])

    def test_a_symmetric_file_is_followed_by_its_mirror_images(self):
        file = self.write(
            "a.mtx", coordinates([[2, 1, 2], [1, 1, 1], [2, 2, 4]], "20 20", "symmetric")
        )
        answer = self.solve(self.spec("psd_trace()"), "--entries", file, "--sigma", 0)
        self.assert_close(answer["fit"], [2, 1, 4, 2], 1e-5)
        self.assertEqual(answer["left"], answer["right"])

    def test_factors_agree_with_the_matrix_stored_whole(self):
        side, values = 18, random_rows(18, 18)
        known = [
            [i + 1, j + 1, values[i][j]]
            for i in range(side)
            for j in range(side)
            if (i + j * j) % 3
        ]
        picks = [[k + 1, i + side * (j - 1), 1] for k, (i, j, _) in enumerate(known)]
        A = self.write("A.mtx", coordinates(picks, f"{len(known)} {side * side}"))
        b = self.write("b.csv", as_csv([entry[2:] for entry in known]))
        sized = [
            "matrix_completion",
            "--set",
            f"rows={side}",
            "--set",
            f"cols={side}",
            "--sigma",
            8,
        ]
        whole = self.solve(*sized, "--A", A, "--b", b)
        factored = self.solve(*sized, "--entries", self.write("a.csv", as_csv(known)))
        self.assertEqual((whole["shape"], len(whole["x"])), ([side, side], side * side))
        self.assert_close(factored["objective"], whole["objective"], 2e-6)
        self.assert_close(factored["singular_values"][:3], whole["singular_values"][:3], 1e-3)

    def test_two_values_of_one_entry_cannot_both_be_met(self):
        file = self.write("a.csv", as_csv([*ENTRIES, [1, 1, 5]]))
        answer = self.solve(COMPLETION, "--entries", file, "--sigma", 1, status=1)
        self.assertEqual(answer["status"], "infeasible")

    def test_the_rank_limit_is_named_when_it_is_the_cause(self):
        file = self.write("a.csv", as_csv([[k, k, k] for k in range(1, 21)]))
        words = "solve", COMPLETION, "--entries", file, "--sigma", "10%", "--rank-limit", 2
        self.assertIn("--rank-limit allows more", self.polargen(*words, status=1)[0])


class Output(ProgramTest):
    def setUp(self):
        super().setUp()
        self.words = "solve", COMPLETION, "--entries", self.write("a.csv", as_csv(ENTRIES))

    def test_the_terminal_the_table_and_the_page(self):
        out, _ = self.polargen(*self.words, "--sigma", 3, "--out", "x.csv", "--report", "x.html")
        self.assertRegex(out, r"matrix +3 by 3, of rank 1\n +singular values 12\n\n +2.4 ")
        rows = list(csv.DictReader(self.read("x.csv").splitlines()))
        self.assertEqual([row["factor"] for row in rows], 3 * ["left"] + 3 * ["right"])
        self.assert_close(float(rows[1]["column1"]) * float(rows[5]["column1"]), -6.4, 1e-4)
        page = self.read("x.html")
        self.assertIn('class="down" opacity="1" d="M2 1h1v1h-1zM2 2h1v1h-1z"', page)
        self.assertIn("Singular values", page)

    def test_a_path_counts_the_rank(self):
        self.polargen(*self.words, "--path", 3, "--out", "x.csv", "--report", "x.html")
        rows = list(csv.DictReader(self.read("x.csv").splitlines()))
        self.assertEqual([row["rank"] for row in rows], ["0", "1", "1"])

    def test_several_responses_are_a_matrix_too(self):
        spec = self.spec("nuclear()", more="multivariate = true")
        answer = self.solve(
            spec, "--b", self.write("b.csv", "3,0\n0,4\n0,0\n"), "--sigma", math.sqrt(2)
        )
        self.assertEqual(answer["shape"], [3, 2])
        self.assert_close(answer["singular_values"], [3, 2], 1e-3)


class Refusals(ProgramTest):
    def test_files_and_options(self):
        good = self.write("a.csv", as_csv(ENTRIES))
        oblong = self.write("o.mtx", coordinates(ENTRIES, "3 4"))
        for words, message in [
            (["--entries", self.write("b.csv", "1,2\n3,4\n")], "a row, a column and a value"),
            (["--entries", self.write("c.csv", "1,1,2\n1.5,2,3\n")], "row 2: the row of an entry"),
            (
                ["--entries", self.write("d.csv", "1,1,2\n1,-2,3\n")],
                "row 2: the column of an entry",
            ),
            (["--entries", self.write("e.mtx", coordinates([[4, 1, 1]], "3 3"))], "from 1 to 3"),
            (["--entries", self.write("f.mtx", coordinates([], "3 3"))], "no entry is known"),
            (["--entries", good, "--b", good], "--b has no use"),
            (["--entries", good, "--probes", good], "--probes does not go with --entries"),
            (["--entries", good, "--method", "cp"], "method must be auto"),
            (["--probes", good], "--b FILE is missing"),
            (["--probes", good, "--b", self.write("g.csv", "1\n2\n")], "has 2 entries"),
            (["--A", good, "--b", good], "takes the shape of its matrix from --entries"),
        ]:
            with self.subTest(message):
                self.assert_refused(["solve", COMPLETION, *words, "--sigma", 1], message)
        for spec, message in [
            (("norm1()",), "needs an objective that is nuclear() or psd_trace() alone"),
            (("nuclear(3, 3)",), "measures a matrix of 3 by 4"),
            (("psd_trace()",), "must measure a square matrix"),
        ]:
            with self.subTest(message):
                self.assert_refused(
                    ["solve", self.spec(*spec), "--entries", oblong, "--sigma", 1], message
                )
        words = "solve", "phase_lift", "--entries", good, "--sigma", 1
        self.assert_refused(words, "a complex psd_trace has real measurements")

    def test_specs(self):
        for fields, message in [
            (("nuclear() + norm1()",), "nuclear() or psd_trace() alone"),
            (("norm1()", "nuclear()"), "nuclear() or psd_trace() alone"),
            (("nuclear()", "nuclear()"), "one function of the residual or the fit"),
            (("nuclear()", "norm2():of(difference())"), "with no map"),
            (("nuclear()", "norm2()", "intercept = true"), "cannot have an intercept"),
            (("psd_trace()", "norm2()", "subject_to = { bounds(0, 1) }"), "cannot have subject_to"),
            (("nuclear()", "quantile(0.3)", "complex = true"), "depends on the sign"),
        ]:
            with self.subTest(fields):
                self.assert_refused(["derive", self.spec(*fields)], message)


if __name__ == "__main__":
    unittest.main()
