"""The ends of the range of sigma, and answers close to them."""

import math

from solving import Case, draw, main, solve

LINEX = "separable { value = function(r) return exp(r) - r - 1 end }"
COSH = "separable { value = function(r) return (exp(r) + exp(-r)) / 2 - 1 end }"
QUARTIC = "separable { value = function(r) return r^4 end }"


def least_of(function, lo, hi):
    """Of a convex function of one number, by ternary search."""
    for _ in range(90):
        left, right = lo + (hi - lo) / 3, hi - (hi - lo) / 3
        lo, hi = (lo, right) if function(left) < function(right) else (left, hi)
    return function(lo)


class Steep(Case):
    def test_linex_on_four_points(self):
        A = [[1.0], [2.0], [3.0], [4.0]]
        for last, least, empty, objective in (
            (40, 34.227435, 111.45482, 11.587643),
            (80, 74.227411, 231.45482, 23.584176),
        ):
            answer = solve("norm1()", LINEX, A, [0, 2, 1, last], "10%", intercept=True)
            self.assert_close(answer["least_sigma"], least, 1e-6 * least)
            self.assert_close(answer["empty_sigma"], empty, 1e-6 * empty)
            self.assert_close(answer["objective"], objective, 2e-6 * objective)

    def test_both_ends_against_a_search(self):
        a, noise = [1.0, -2.0, 0.5, 3.0, -1.0, 2.0], [0.3, -1.0, 2.0, 0.1, -0.7, 1.1]
        for g, term in (
            (LINEX, lambda r: math.expm1(min(r, 700)) - r),
            (COSH, lambda r: math.cosh(min(abs(r), 700)) - 1),
            (QUARTIC, lambda r: r**4),
        ):
            for slope, mean in (1, 0), (20, 0), (20, 1e6), (60, -300):
                b = [mean + slope * v + e for v, e in zip(a, noise)]

                def misfit(x, b=b, term=term):
                    rest = [v - x * u for v, u in zip(b, a)]
                    return least_of(lambda t: sum(term(r - t) for r in rest), min(rest), max(rest))

                with self.subTest(g=g, slope=slope, mean=mean):
                    answer = solve("norm1()", g, [[v] for v in a], b, "30%", intercept=True)
                    least = least_of(misfit, slope - 3, slope + 3)
                    self.assert_close(answer["empty_sigma"], misfit(0), 1e-8 * misfit(0))
                    self.assert_close(answer["least_sigma"], least, 2e-6 * least)
                    self.assert_close(misfit(answer["x"][0]) / answer["sigma"], 1, 1e-5)

    def test_the_intercept_is_found_where_the_mean_overflows(self):
        b = [0.0, 1.0, 5000.0]
        answer = solve("norm1()", LINEX, [[1.0], [0.0], [2.0]], b, 1e5, intercept=True)
        self.assertEqual(answer["objective"], 0)
        self.assert_close(answer["intercept"], 5000 - math.log(3), 1e-9)

    def test_an_intercept_that_runs_off_leaves_a_range_that_can_be_met(self):
        A, _ = draw(8, 3)
        for g in "poisson()", "bernoulli()":
            answer = solve("norm1()", g, A, [0.0] * 8, "30%", intercept=True)
            self.assertTrue(answer["objective"] == 0 and 0 < answer["misfit"] < 1e-6)


class Bounded(Case):
    """Misfits whose domain leaves the intercept only part of the line."""

    def check(self, g, misfit, lo, hi):
        answer = solve("norm1()", g, self.A, self.b, "30%", intercept=True)
        empty = least_of(misfit, lo, hi)
        self.assert_close(answer["empty_sigma"], empty, 2e-6 * empty)
        self.assertTrue(answer["objective"] > 0 and answer["least_sigma"] < 0.9 * empty)

    def setUp(self):
        self.A, signal = draw(24, 4)
        self.b = [math.exp(v / 4) for v in signal]

    def test_an_open_end_at_zero(self):
        gamma = "bregman { phi = function(t) return -log(t) end, domain = {0, inf} }"
        self.check(gamma, lambda v: sum(-v * t - 1 - math.log(-v * t) for t in self.b), -9, 0)

    def test_a_closed_end_at_zero(self):
        def misfit(v):
            return sum(1 / (2 * t) - math.sqrt(-2 * v) - t * v for t in self.b)

        wald = "bregman { phi = function(t) return 1 / (2 * t) end, domain = {0, inf} }"
        self.check(wald, misfit, -9, 0)

    def test_an_open_end_beside_the_data(self):
        def misfit(v):
            return sum(t - v - math.log(1 + t - v) for t in self.b)

        g = "separable { value = function(r) return r - log(1 + r) end, domain = {-1, inf} }"
        self.check(g, misfit, 0, min(self.b) + 1)

    def test_residuals_that_may_not_be_negative(self):
        for name, norm in ("norm1", sum), ("norminf", max), ("norm2", lambda r: math.hypot(*r)):
            misfit = lambda v, norm=norm: norm([t - v for t in self.b])  # noqa: E731
            self.check(f"nonnegative({name}())", misfit, -9, min(self.b))


class Units(Case):
    def test_the_least_misfit_depends_on_neither_the_objective_nor_the_units(self):
        A, b = draw(200, 12)
        scaled = [[v * 10.0 ** (j - 6) for j, v in enumerate(row)] for row in A]
        least = solve("norm1()", "vapnik(0.1)", A, b, "99%")["least_sigma"]
        for f in "norm2()", "norminf()":
            with self.subTest(f=f):
                answer = solve(f, "vapnik(0.1)", scaled, b, "99%")
                self.assert_close(answer["least_sigma"], least, 2e-6 * least)


class NearTheEmptyModel(Case):
    def test_zero_is_not_optimal_while_it_misses_sigma(self):
        """x = 0 misses each sigma by less than tol."""
        for signal in 1e-3, 1e-4:
            empty = math.hypot(signal, 1)
            sigma = 1 + (empty - 1) / 10
            expected = signal - math.sqrt((sigma - 1) * (sigma + 1))
            answer = solve("norm1()", "norm2()", [[1.0], [0.0]], [signal, 1.0], sigma)
            self.assert_close(answer["objective"], expected, 2e-6 * expected)

    def test_an_objective_with_a_floor_is_held_to_the_same(self):
        raised = "separable { value = function(r) return 1e6 * r^2 + 1 end }"
        answer = solve(raised, "norm2()", [[1.0], [0.0]], [1e-3, 1.0], 1 + 5e-8)
        expected = 1 + 1e6 * (1e-3 - math.sqrt(1e-7)) ** 2
        self.assert_close(answer["objective"], expected, 2e-6 * expected)

    def test_a_sigma_just_under_the_least_of_g_is_infeasible(self):
        raised = "separable { value = function(r) return r^2 + 1 end }"
        solve("norm1()", raised, [[1.0]], [2.0], 1 - 1e-9, status="infeasible")

    def test_the_optimum_falls_in_proportion_to_the_end(self):
        A, b = draw(30, 6)
        for g in "norm2()", "huber(0.5)", "quantile(0.3)", "norminf()", LINEX:
            shares = "99.99%", "99.99999%", "100%"
            near, nearer, end = (solve("norm1()", g, A, b, s, intercept=True) for s in shares)
            self.assert_close(nearer["objective"] / near["objective"], 1e-3, 1e-5)
            self.assertEqual(end["objective"], 0)
            self.assertEqual(
                solve("norm1()", g, A, b, end["sigma"], intercept=True)["objective"], 0
            )


if __name__ == "__main__":
    main()
