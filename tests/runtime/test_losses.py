"""A loss of the fit and the observation gives what the same function gives in another form."""

import math
import random

from solving import Case, draw, main, run, solve, write_column

A, FIT = draw(40, 6)
RANDOM = random.Random(2)
COUNTS = [float(RANDOM.randrange(1 + int(3 * math.exp(min(v, 2))))) for v in FIT]
SIGNS = [math.copysign(1, v + RANDOM.gauss(0, 1)) for v in FIT]
TRIALS = [count + RANDOM.randrange(3) or 1.0 for count in COUNTS]


def loss(formula, domain="-inf, inf"):
    return f"loss {{ value = function(v, b) return {formula} end, domain = {{{domain}}} }}"


POISSON = loss("exp(v) - b * v + xlogy(b, b) - b")
PHOTONS = loss("v - b + xlogy(b, b / v)", "0, inf")
BINOMIAL = loss(
    "vector('n') * log1p(exp(v)) - b * v + xlogy(b, b / vector('n'))"
    " + xlogy(vector('n') - b, 1 - b / vector('n'))"
)


def trials(values=TRIALS):
    return "--set", f"n={write_column('n.csv', values)}"


def fit(g, b, sigma, *options, **fields):
    return solve("norm1()", g, A, b, sigma, *options, intercept=True, **fields)


class Answers(Case):
    def assert_alike(self, found, expected):
        for key in "sigma", "objective":
            self.assert_close(found[key], expected[key], 1e-5 * expected[key])

    def test_zero_counts_with_every_method(self):
        self.assertIn(0, COUNTS)
        expected = fit("poisson()", COUNTS, "30%")
        for method in "auto", "cp", "cp-primal":
            self.assert_alike(fit(POISSON, COUNTS, "30%", "--method", method), expected)

    def test_labels_of_either_sign(self):
        expected = fit("bernoulli()", [(1 + sign) / 2 for sign in SIGNS], "30%")
        self.assert_alike(fit(loss("log1p(exp(-b * v))"), SIGNS, "30%"), expected)

    def test_trials_in_the_formula_or_as_weights(self):
        shares = [count / n for count, n in zip(COUNTS, TRIALS, strict=True)]
        self.assertTrue({0, 1} < set(shares))
        expected = fit("weighted(bernoulli(), vector('n'))", shares, "30%", *trials())
        self.assert_alike(fit(BINOMIAL, COUNTS, "30%", *trials()), expected)

    def test_a_zero_count_closes_the_domain(self):
        """With A = I and no cost below 0, the mean of that row falls to 0, and no further."""
        answer = solve("norm1()", PHOTONS, None, [0.0, 1.0], 1 / math.e, offset=[-1.0, 0.0])
        self.assert_close(answer["x"][0], 1, 1e-5)
        self.assert_close(answer["x"][1], 1 / math.e, 1e-5)

    def test_an_exact_fit_meets_a_sigma_of_zero(self):
        b = [count + 0.1 * abs(v) for count, v in zip(COUNTS, FIT, strict=True)]
        for g, link in (loss("abs(v - b)^1.5"), float), (POISSON, math.log), (PHOTONS, float):
            expected = sum(abs(link(value)) for value in b)
            self.assert_close(
                solve("norm1()", g, None, b, 0)["objective"], expected, 1e-6 * expected
            )

    def test_too_small_a_sigma_is_infeasible(self):
        least = fit("poisson()", COUNTS, 1, status="infeasible")["least_sigma"]
        self.assert_close(fit(POISSON, COUNTS, 1, status="infeasible")["least_sigma"], least, 1e-4)

    def test_b_sensitivity_by_differences(self):
        options, step = (*trials(), "--tol", "1e-11"), 1e-4
        answer = fit(BINOMIAL, COUNTS, "30%", *options)
        row = next(i for i, count in enumerate(COUNTS) if 0 < count < TRIALS[i])
        moved = [[b + h * (i == row) for i, b in enumerate(COUNTS)] for h in (step, -step)]
        up, down = (fit(BINOMIAL, b, answer["sigma"], *options)["objective"] for b in moved)
        self.assert_close(answer["b_sensitivity"][row], (up - down) / (2 * step), 1e-6)


class Corners(Case):
    """berHu is also piecewise linear-quadratic."""

    SMOOTH = "separable { value = function(r) return abs(r) + max(abs(r) - 0.1, 0)^2 / 2 end }"
    PIECES = """plq { W = {{1, 0, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}, w = {1, 1, 0, 0},
        L = {{0, 1, 0}, {0, 0, 1}}, B = {{1}, {1}, {-1}}, offset = {0, -0.1, -0.1} }"""

    def test_both_roles_with_every_method(self):
        expected = solve(self.PIECES, self.PIECES, A, FIT, "30%", intercept=True)
        for method in "auto", "cp", "cp-primal":
            found = solve(
                self.SMOOTH, self.SMOOTH, A, FIT, "30%", "--method", method, intercept=True
            )
            self.assert_close(
                found["objective"], expected["objective"], 1e-5 * expected["objective"]
            )
            self.assertEqual([x == 0 for x in found["x"]], [x == 0 for x in expected["x"]])
            self.assertIn(0, found["x"])


class BadData(Case):
    def assert_refused(self, g, b, message, *options):
        done = run("norm1()", g, A, b, 1, *options, intercept=True)
        self.assertEqual(done.returncode, 2)
        self.assertIn(message, done.stderr)

    def test_the_row_and_the_cause_are_named(self):
        b = [1.0, -1.0, *COUNTS[2:]]
        self.assert_refused(POISSON, b, "row 2: b must satisfy b >= 0, but is -1")
        self.assert_refused(PHOTONS, b, "row 2: b must satisfy b > 0, or b = 0, but is -1")
        self.assert_refused(
            BINOMIAL, COUNTS, "row 1: n must satisfy n > 0", *trials([0, *TRIALS[1:]])
        )
        self.assert_refused(
            BINOMIAL, [99.0, *COUNTS[1:]], "row 1: b must satisfy 0 <= b/n <= 1", *trials()
        )

    def test_a_loss_that_is_negative_in_one_row(self):
        b = [1.0] * 39 + [3.0]
        self.assert_refused(loss("exp(v) - b * v"), b, "row 40: b must not make the loss negative")


if __name__ == "__main__":
    main()
