"""A whole weight is so many copies of its row, and a weight of 0 is none."""

import math

from solving import Case, draw, main, run, solve, write_column

A, B = draw(36, 6)
WEIGHTS = [(0, 1, 3, 2)[i % 4] for i in range(36)]
SIGNS = [math.copysign(1, v) * (-1) ** (i % 7 == 0) for i, v in enumerate(B)]
COUNTS = [float(round(math.exp(min(v, 2)))) for v in B]
MISFITS = [
    ("huber(0.3)", B),
    ("vapnik(0.2)", B),
    ("margin(squared_hinge())", SIGNS),
    ("2 * poisson()", COUNTS),
    ("separable { value = function(r) return exp(r) - r - 1 end }", B),
]


def weights(values=WEIGHTS):
    return "--set", f"w={write_column('w.csv', values)}"


def copied(g, b, sigma, **fields):
    rows = [i for i, weight in enumerate(WEIGHTS) for _ in range(weight)]
    matrix, response = [A[i] for i in rows], [b[i] for i in rows]
    return solve("norm1()", g, matrix, response, sigma, intercept=True, **fields)


def weighted(g, b, sigma, *options, **fields):
    g = f"weighted({g}, vector('w'))"
    return solve("norm1()", g, A, b, sigma, *weights(), *options, intercept=True, **fields)


class Rows(Case):
    def assert_alike(self, found, expected):
        self.assert_close(found["sigma"], expected["sigma"], 1e-6 * expected["sigma"])
        self.assert_close(found["objective"], expected["objective"], 1e-5 * expected["objective"])

    def test_each_family_with_each_method(self):
        for g, b in MISFITS:
            expected = copied(g, b, "30%")
            for method in "auto", "cp", "cp-primal":
                with self.subTest(g=g, method=method):
                    self.assert_alike(weighted(g, b, "30%", "--method", method), expected)

    def test_outliers_with_and_without_weight(self):
        b = [2.0**31 if i in (4, 6) else v for i, v in enumerate(B)]
        self.assert_alike(weighted("huber(0.3)", b, "30%"), copied("huber(0.3)", b, "30%"))

    def test_the_empty_model_has_the_weighted_intercept(self):
        found, expected = (way("huber(0.3)", B, 1000)["intercept"] for way in (weighted, copied))
        self.assert_close(found, expected, 1e-12)

    def test_too_small_a_sigma_is_infeasible(self):
        found, expected = (
            way("huber(0.3)", B, 0.1, status="infeasible")["least_sigma"]
            for way in (weighted, copied)
        )
        self.assert_close(found, expected, 1e-5 * expected)

    def test_b_sensitivity_by_differences(self):
        g, b, step = "2 * poisson()", [count + 1 for count in COUNTS], 1e-4
        answer = weighted(g, b, "30%", "--tol", "1e-11")
        moved = [[v + h * (i == 2) for i, v in enumerate(b)] for h in (step, -step)]
        up, down = (weighted(g, v, answer["sigma"], "--tol", "1e-11")["objective"] for v in moved)
        self.assert_close(answer["b_sensitivity"][2], (up - down) / (2 * step), 1e-6)
        self.assertEqual(answer["b_sensitivity"][0], 0)

    def test_a_negative_weight_is_named(self):
        g = "weighted(huber(0.3), vector('w'))"
        done = run("norm1()", g, A, B, 1, *weights([1, -1, *WEIGHTS[2:]]), intercept=True)
        self.assertIn("row 2: w must be finite and not negative, but is -1", done.stderr)


class Groups(Case):
    NORM = "group_norm({1, 2, 1, 3, 2, 3}, vector('w'))"

    def test_a_weight_is_a_scale_of_the_columns(self):
        values = [2, 0.5, 2, 3, 0.5, 3]
        scaled = [[a / w for a, w in zip(row, values, strict=True)] for row in A]
        expected = solve("group_norm({1, 2, 1, 3, 2, 3})", "norm1()", scaled, B, "30%")["objective"]
        for method in "auto", "cp", "cp-primal":
            found = solve(self.NORM, "norm1()", A, B, "30%", *weights(values), "--method", method)
            self.assert_close(found["objective"], expected, 1e-5 * expected)

    def test_a_group_of_weight_zero_is_in_the_empty_model(self):
        found = solve(self.NORM, "norm1()", A, B, "100%", *weights([0, 1, 0, 1, 1, 1]))
        self.assertEqual([x != 0 for x in found["x"]], [True, False, True, False, False, False])

    def test_free_groups_do_not_stall_the_interior_method(self):
        wide, b = draw(40, 90, seed=3)
        norm = f"group_norm({{{', '.join(str(j // 3) for j in range(90))}}}, vector('w'))"
        found = solve(norm, "norm1()", wide, b, "50%", *weights([j // 3 % 10 for j in range(90)]))
        self.assertLess(found["newton_steps"], 60)

    def test_a_group_has_one_weight(self):
        done = run(self.NORM, "norm1()", A, B, 1, *weights([1, 1, 2, 1, 1, 1]))
        self.assertIn("w must be the same throughout a group", done.stderr)


if __name__ == "__main__":
    main()
