"""What `solve` answers, held against closed forms and against the data."""

import json
import math
import re
import unittest

from harness import STACKLOSS, ProgramTest, as_csv, random_rows, stackloss_rows


def huber(residuals, delta=2):
    return sum(r * r / 2 if abs(r) <= delta else delta * (abs(r) - delta / 2) for r in residuals)


def stackloss_residuals(answer):
    return [
        row[3] - answer["intercept"] - sum(a * x for a, x in zip(row, answer["x"]))
        for row in stackloss_rows()
    ]


class Answers(ProgramTest):
    def denoising(self, objective="norm1()", more=""):
        """A = I over a row of zeros, so x shrinks b, and the least misfit is 2."""
        self.write("A.csv", "1,0,0\n0,1,0\n0,0,1\n0,0,0\n")
        self.write("b.csv", "5\n-3\n0.5\n2\n")
        return [self.spec(objective, more=more), "--A", "A.csv", "--b", "b.csv", "--tol", 1e-9]

    def test_every_method_finds_the_soft_threshold(self):
        for method in ["auto", "cp", "cp-primal"]:
            with self.subTest(method):
                answer = self.solve(*self.denoising(), "--sigma", 2.5, "--method", method)
                self.assertEqual(answer["status"], "optimal")
                self.assert_close(answer["x"], [4, -2, 0], 1e-4)
                self.assert_close(answer["lower_bound"], 6)

    def test_json_has_what_the_dual_knows(self):
        answer = self.solve(*self.denoising(), "--sigma", 2.5)
        self.assertEqual((answer["nonzeros"], answer["names"]), (2, None))
        self.assert_close(answer["fit"], [4, -2, 0, 0], 1e-4)
        self.assert_close(answer["y"], [1 / 6, -1 / 6, 0.5 / 6, 2 / 6], 1e-4)
        self.assert_close(answer["b_sensitivity"], [1, -1, 0.5, 2], 1e-4)
        self.assert_close(answer["sigma_sensitivity"], -2.5, 1e-4)
        self.assert_close(answer["penalty_weight"], 0.4, 1e-4)
        self.assertEqual([value < 1e-4 for value in answer["conditions"].values()], [True] * 4)

    def test_a_float_spec_is_solved_in_double(self):
        answer = self.solve(*self.denoising(more='real = "float"'), "--sigma", 2.5)
        self.assert_close(answer["objective"], 6, 2e-9)

    def test_vectors_and_labels_are_set_from_files(self):
        self.write("w.csv", "2,2,2\n")
        weighted = self.denoising('norm1(vector("w"))')
        self.assert_close(
            self.solve(*weighted, "--sigma", 2.5, "--set", "w=w.csv")["objective"], 12
        )
        self.write("g.csv", "7\n7\n7\n")
        grouped = self.denoising('group_norm(vector("g"))')
        answer = self.solve(*grouped, "--sigma", 2.5, "--set", "g=g.csv")
        self.assert_close(answer["objective"], math.sqrt(34.25) - 1.5)

    def test_a_share_lies_between_the_least_and_the_empty_misfit(self):
        answer = self.solve(*self.denoising(), "--sigma", "25%")
        self.assert_close(answer["least_sigma"], 2)
        self.assert_close(answer["empty_sigma"], math.sqrt(38.25))
        self.assert_close(answer["misfit"], 2 + (math.sqrt(38.25) - 2) / 4)
        self.assertEqual(self.solve(*self.denoising(), "--sigma", "100%")["x"], [0, 0, 0])

    def test_the_empty_model_has_the_best_intercept(self):
        b = [row[3] for row in stackloss_rows()]
        best = min(huber(entry - k / 1000 for entry in b) for k in range(10000, 20000))
        out, err = self.polargen("solve", *STACKLOSS, "--sigma", "100%", "--json")
        self.assert_close(json.loads(out)["empty_sigma"], best)
        self.assertEqual(err, "")

    def test_stackloss_by_name(self):
        answer = self.solve(*STACKLOSS, "--sigma", 90, "--set", "delta=3")
        self.assertEqual(answer["names"], ["air_flow", "water_temp", "acid_conc"])
        self.assert_close(huber(stackloss_residuals(answer), delta=3), 90, 1e-5)
        shown, _ = self.polargen("solve", *STACKLOSS, "--sigma", 90, "--set", "delta=3")
        self.assertTrue(shown.startswith("optimal: "))
        self.assert_close(float(re.search(r"air_flow +(\S+)", shown)[1]), answer["x"][0])

    def test_infeasible_tells_a_sigma_that_can_be_met(self):
        answer = self.solve(*self.denoising(), "--sigma", 1, status=1)
        self.assertEqual(answer["status"], "infeasible")
        self.assert_close(answer["least_sigma"], 2)
        self.assert_close([y / answer["y"][3] for y in answer["y"]], [0, 0, 0, 1])
        shown, _ = self.polargen("solve", *STACKLOSS, "--sigma", 1, "--out", "x.csv", status=1)
        self.assertFalse((self.folder / "x.csv").exists())
        least = re.search(r"least sigma that can be met is (\S+)\.\n", shown)[1]
        self.assertEqual(self.solve(*STACKLOSS, "--sigma", least)["status"], "optimal")

    def test_each_point_of_a_path_is_the_single_answer(self):
        answer = self.solve(*STACKLOSS, "--path", 6)
        sigmas = [point["sigma"] for point in answer["path"]]
        least, empty = answer["least_sigma"], answer["empty_sigma"]
        self.assertEqual(sigmas, sorted(set(sigmas), reverse=True))
        self.assert_close([sigmas[0], sigmas[5]], [empty, least + (empty - least) / 100])
        self.assertEqual(answer["path"][0]["x"], [0, 0, 0])
        self.assertEqual(answer["x"], answer["path"][5]["x"])
        for point in answer["path"][1:]:
            self.assert_close(huber(stackloss_residuals(point)), point["sigma"], 1e-5)
            alone = self.solve(*STACKLOSS, "--sigma", point["sigma"])
            self.assert_close(point["objective"], alone["objective"], 1e-5)

    def test_a_path_stops_where_it_becomes_infeasible(self):
        answer = self.solve(*self.denoising(), "--path", 9, "--sigma", 0, status=1)
        statuses = [point["status"] for point in answer["path"]]
        self.assertEqual(statuses, ["optimal"] * 4 + ["infeasible"])

    def test_a_limit_returns_the_best_point(self):
        self.write("t.csv", as_csv(random_rows(40, 101)))
        words = [self.spec(), "--data", "t.csv", "--response", 1, "--sigma", 0.1, "--method", "cp"]
        for limit, value, status in [
            ("--max-iterations", 3, "iteration_limit"),
            ("--time-limit", 1e-9, "time_limit"),
        ]:
            answer = self.solve(*words, limit, value, status=1)
            self.assertEqual((answer["status"], len(answer["x"])), (status, 100))
            self.assertIn(limit, self.polargen("solve", *words, limit, value, status=1)[0])

    def test_a_share_of_an_unfinished_range_is_not_optimal(self):
        answer = self.solve(*STACKLOSS, "--sigma", "10%", "--time-limit", 1e-9, status=1)
        self.assertEqual(answer["status"], "time_limit")


if __name__ == "__main__":
    unittest.main()
