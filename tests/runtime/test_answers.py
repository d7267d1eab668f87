"""Identities that generated solvers must meet: sensitivities, units, and equivalent specs."""

import math

from solving import Case, draw, main, solve

HUBER = 'huber(param("d", 1))'


class Sensitivities(Case):
    def check(self, f, g, A, b, intercept):
        def optimum(b, sigma):
            return solve(f, g, A, b, sigma, "--tol", "1e-10", intercept=intercept)

        answer = optimum(b, "30%")
        sigma, step = answer["sigma"], 1e-4
        above, below = (optimum(b, sigma * (1 + k * step))["objective"] for k in (1, -1))
        slope = (above - below) / (2 * step * sigma)
        self.assert_close(answer["sigma_sensitivity"], slope, 1e-3 * abs(slope))
        self.assert_close(answer["penalty_weight"] * -slope, 1, 1e-3)
        self.assert_close(answer["xi"] * answer["lower_bound"], -slope, 1e-3 * abs(slope))
        way = [math.sin(3 * i + 1) for i in range(len(b))]
        moved = ([v + k * step * d for v, d in zip(b, way)] for k in (1, -1))
        above, below = (optimum(other, sigma)["objective"] for other in moved)
        terms = [rate * d for rate, d in zip(answer["b_sensitivity"], way)]
        self.assert_close(sum(terms), (above - below) / (2 * step), 1e-3 * max(map(abs, terms)))
        for residual in answer["conditions"].values():
            self.assert_close(residual, 0, 1e-8)

    def test_residual_misfits(self):
        for f, g in [
            ("norm1()", "norm2()"),
            ("norm1()", "quantile(0.3)"),
            ("3 * elastic_net(0.5)", "0.25 * huber(0.4)"),
        ]:
            for shape in (30, 6), (12, 30):
                with self.subTest(f=f, g=g, shape=shape):
                    self.check(f, g, *draw(*shape), intercept=shape[0] > shape[1])

    def test_divergences(self):
        A, b = draw(30, 6)
        self.check("2 * norm1()", "3 * poisson()", A, [math.exp(v) for v in b], True)
        self.check(
            "nonnegative(norm1())", "bernoulli()", A, [1 / (1 + math.exp(-v)) for v in b], False
        )

    def test_conditions_show_an_unfinished_solve(self):
        limit = "--method", "cp", "--max-iterations", "6"
        answer = solve("norm1()", "norm2()", *draw(12, 30), 1, *limit, status="iteration_limit")
        for name in "primal_activity", "objective_alignment", "constraint_alignment":
            self.assertTrue(answer["conditions"][name] > 1e-5, name)


class Units(Case):
    def check(self, g, degree, shape, intercept):
        """Scaling b by k scales the misfit by k^degree."""
        A, b = draw(*shape)
        base = solve("norm1()", g, A, b, "10%", "--tol", "1e-9", intercept=intercept)
        for of_a, of_b in (1e-12, 1), (1e12, 1), (1, 1e-12), (1, 1e12), (1e12, 1e-12), (1e-9, 1e12):
            with self.subTest(g=g, shape=shape, of_a=of_a, of_b=of_b):
                data = [[of_a * v for v in row] for row in A], [of_b * v for v in b]
                options = ["--set", f"d={of_b}"] * ("param" in g)
                sigma = base["sigma"] * of_b**degree
                answer = solve("norm1()", g, *data, sigma, *options, intercept=intercept)
                self.assert_close(answer["objective"] * of_a / of_b / base["objective"], 1, 1e-6)
                for found, expected in zip(answer["x"], base["x"]):
                    self.assert_close(found * of_a / of_b, expected, 2e-3 * base["objective"])
                if shape[0] > shape[1]:
                    sigma = 0.99 * base["least_sigma"] * of_b**degree
                    solve(
                        "norm1()",
                        g,
                        *data,
                        sigma,
                        *options,
                        intercept=intercept,
                        status="infeasible",
                    )

    def test_the_answer_is_the_same_in_any_units(self):
        for g, degree in (
            ("norm2()", 1),
            (HUBER, 2),
            ('vapnik(0.1 * param("d", 1))', 1),
            ("gaussian()", 2),
        ):
            self.check(g, degree, (30, 6), True)
            self.check(g, degree, (12, 40), False)


class Equivalents(Case):
    def assert_same(self, one, other):
        self.assert_close(one["objective"], other["objective"], 2e-6 * other["objective"])

    def test_a_rotated_plq_is_huber_on_rotated_rows(self):
        A, b = draw(20, 30)
        g = """plq { W = {{0.6, 0.8}, {-0.6, -0.8}, {-0.8, 0.6}, {0.8, -0.6}},
                     w = {0.3, 0.3, 0.3, 0.3}, L = {{1, 0}, {0, 1}} }"""

        def turn(v):
            return [
                t for p, q in zip(v[::2], v[1::2]) for t in (0.6 * p + 0.8 * q, 0.6 * q - 0.8 * p)
            ]

        turned = list(zip(*map(turn, zip(*A)))), turn(b)
        for sigma in 0, 0.5:
            expected = solve("norm1()", HUBER, *turned, sigma, "--set", "d=0.3")
            self.assert_same(solve("norm1()", g, A, b, sigma), expected)

    def test_a_polyhedral_plq_is_the_largest_magnitude(self):
        diamond = "plq { W = {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}, w = {1, 1, 1, 1} }"
        A, b = draw(9, 3)
        A = [row[:2] for row in A]
        expected = solve("norminf()", "norm2()", A, b, "20%")
        for method in "auto", "cp":
            self.assert_same(
                solve(diamond, "norm2()", A, b, expected["sigma"], "--method", method), expected
            )

    def test_a_plq_with_a_domain_is_a_constraint(self):
        A, b = draw(12, 30)
        one_sided = "plq { W = {{1}}, w = {1} }"
        self.assert_same(
            *(solve(f, "norm2()", A, b, "30%") for f in (one_sided, "nonnegative(norm1())"))
        )
        answer = solve("norm1()", one_sided, A, b, 1)
        residual = [v - fit for v, fit in zip(b, answer["fit"])]
        self.assertTrue(min(residual) >= -1e-6 * math.hypot(*b))
        self.assert_close(sum(residual), 1, 1e-5)

    def test_the_margin_form_is_hinge_on_signed_rows(self):
        A, b = draw(40, 8)
        labels = [math.copysign(1, v) for v in b]
        signed = [[label * v for v in row] for label, row in zip(labels, A)]
        expected = solve("norm1()", "hinge()", signed, [1.0] * 40, "20%")
        self.assert_same(
            solve("norm1()", "margin(hinge())", A, labels, expected["sigma"]), expected
        )

    def test_an_objective_need_not_be_least_at_zero(self):
        shifted = "separable { value = function(r) return (r - 1)^2 + 0.5 end }"
        identity = [[1.0, 0.0], [0.0, 1.0]]
        for method in "auto", "cp", "cp-primal":
            answer = solve(shifted, "norm2()", identity, [4.0, 5.0], 2, "--method", method)
            self.assert_close(answer["objective"], 10, 1e-5)
        self.assertEqual(solve(shifted, "norm2()", identity, [4.0, 5.0], 7)["objective"], 1)


if __name__ == "__main__":
    main()
