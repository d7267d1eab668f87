"""A penalty weight or a budget in place of sigma, held against closed forms."""

import csv
import math
import unittest
from itertools import accumulate

from harness import STACKLOSS, ProgramTest, as_csv

B = [5.0, -3.0, 2.0, 0.5, -1.0, 4.0]
TIGHT = "--tol", "1e-10"


def shrunk(weight):
    """With A the identity, this minimises |b - x|^2 / 2 + weight |x|_1."""
    return [math.copysign(max(abs(entry) - weight, 0), entry) for entry in B]


def misfit_of(x):
    return sum((entry - fit) ** 2 for entry, fit in zip(B, x)) / 2


class Denoising(ProgramTest):
    def words(self, objective="norm1()", constraint="square()", more=""):
        b = self.write("b.csv", as_csv([entry] for entry in B))
        return [self.spec(objective, constraint, more), "--b", b]


class Points(Denoising):
    def test_the_three_forms_give_one_point(self):
        x = shrunk(1.5)
        size, misfit = sum(map(abs, x)), misfit_of(x)
        forms = {
            "sigma": (misfit, size),
            "penalty_weight": (1.5, misfit + 1.5 * size),
            "budget": (size, misfit),
        }
        for form, (number, optimum) in forms.items():
            with self.subTest(form):
                found = self.solve(*self.words(), f"--{form.replace('_', '-')}", number, *TIGHT)
                self.assertEqual((found["form"], found[form]), (form, number))
                self.assert_close(found["x"], x, 1e-4)
                self.assert_close([found["objective"], found["misfit"]], [size, misfit], 1e-4)
                self.assert_close(found["lower_bound"], optimum)
                self.assert_close(found["penalty_weight"], 1.5, 1e-4)
                self.assert_close(found["sigma_sensitivity"], -1 / 1.5, 1e-4)
                self.assertEqual((found["levels"], found["multipliers"]), ([], []))
                for other in {"sigma", "budget"} - {form}:
                    self.assertIsNone(found[other])

    def test_a_share_of_the_weight(self):
        found = self.solve(*self.words(), "--penalty-weight", "30%")
        self.assert_close([found["top_penalty_weight"], found["penalty_weight"]], [5, 1.5], 1e-4)

    def test_a_share_of_the_budget(self):
        found = self.solve(*self.words(constraint="norm2()"), "--budget", "50%")
        whole = sum(map(abs, B))
        self.assertEqual(found["least_budget"], 0)
        self.assert_close([found["top_budget"], found["objective"]], [whole, whole / 2], 1e-3)

    def test_the_top_weight_where_the_dual_is_not_unique(self):
        """For |x|_1 + 2 |x|_inf it is the largest sum of k magnitudes, over k + 2."""
        sums = accumulate(sorted(map(abs, B), reverse=True))
        top = max(total / (k + 2) for k, total in enumerate(sums, 1))
        found = self.solve(*self.words("norm1() + 2 * norminf()"), "--penalty-weight", "100%")
        self.assertTrue(top <= found["penalty_weight"] <= 1.06 * top, found["penalty_weight"])

    def test_a_smooth_objective_has_a_stand_in_for_the_top_weight(self):
        """A ridge leaves (W / (1 + W))^2 of the empty model's misfit."""
        words = "solve", *self.words("square()"), "--penalty-weight", "100%"
        self.assertIn("no penalty weight gives the empty model", self.polargen(*words)[1])
        weight = self.solve(*words[1:])["penalty_weight"]
        self.assert_close((weight / (1 + weight)) ** 2, 0.99, 1e-4)


class Paths(Denoising):
    def test_weights_fall_by_equal_ratios_from_the_empty_model(self):
        path = self.solve(*self.words(), "--penalty-weight", "0.05", "--path", 3, *TIGHT)["path"]
        self.assert_close([point["penalty_weight"] for point in path], [5, 0.5, 0.05], 1e-4)
        self.assertEqual([point["nonzeros"] for point in path[::2]], [0, len(B)])
        for point in path[1:]:
            self.assert_close(point["x"], shrunk(point["penalty_weight"]), 1e-4)

    def test_budgets_rise_by_equal_steps_from_the_least(self):
        words = self.words(more="subject_to = { bounds(0.5, inf) }")
        path = self.solve(*words, "--budget", 7, "--path", 3)["path"]
        for key in ("budget", "objective"):
            self.assert_close([point[key] for point in path], [3, 5, 7], 1e-5)

    def test_a_path_that_would_not_leave_the_empty_model_has_one_point(self):
        for option, number in (("--penalty-weight", 6), ("--budget", 0)):
            words = *self.words(), option, number, "--path", 4
            self.assertIn("has one point", self.polargen("solve", *words)[1])
            self.assertEqual([point["nonzeros"] for point in self.solve(*words)["path"]], [0])

    def test_each_output_names_the_form(self):
        for form, name in (("penalty_weight", "penalty weight"), ("budget", "budget")):
            words = f"--{form.replace('_', '-')}", 1.5, "--path", 3
            saved = "--out", "path.csv", "--report", "page.html"
            brief, _ = self.polargen("solve", *self.words(), *words, *saved)
            self.assertRegex(brief, rf"values of the {name}(.|\n)* {name} +misfit +objective")
            self.assertNotRegex(brief, "sigma|nan")
            titles, *rows = csv.reader(self.read("path.csv").splitlines())
            self.assertEqual((titles[1], rows[-1][1]), (form, "1.5"))
            self.assertEqual({len(row) for row in rows}, {len(set(titles))})
            self.assertIn(f"picks its point by the {name}", self.read("page.html"))
            self.assertNotRegex(self.read("page.html"), r"\bnan\b|\(null\)|meets sigma")


class Faults(Denoising):
    def test_bad_options(self):
        faults = {
            "--sigma 1 --budget 1": "either --sigma or --budget, not both",
            "--budget 1 --penalty-weight 1": "either --penalty-weight or --budget, not both",
            "--penalty-weight -1": "--penalty-weight",
            "--budget 101%": "a share from 0% to 100%",
            "--budget nan": "--budget",
            "--penalty-weight 0 --path 3": "cannot reach 0",
        }
        for words, message in faults.items():
            with self.subTest(words):
                self.assert_refused(["solve", *STACKLOSS, *words.split()], message)

    def test_a_budget_that_is_too_small(self):
        words = self.words(more="subject_to = { bounds(0.5, inf) }")
        brief, _ = self.polargen("solve", *words, "--budget", 1, status=1)
        self.assertIn("no x that meets subject_to has an objective as small as budget = 1", brief)
        self.assertRegex(brief, r"least budget that can be met is 3(\.00000\d)?\.")

    def test_a_limit_is_worded_for_the_form(self):
        hurried = "--method", "cp", "--max-iterations", 1
        for option in ("--penalty-weight", "--budget"):
            brief, _ = self.polargen("solve", *STACKLOSS, option, 1, *hurried, status=1)
            self.assertIn("best point so far", brief)
            self.assertNotIn("sigma", brief)


if __name__ == "__main__":
    unittest.main()
