"""The rules of the dual on lists of terms that no spec can state, against the primal problem in
CVXPY: test_several_terms.py COMPOSE_TERMS [TEST]."""

import sys
import unittest

import cvxpy as cp
import numpy as np
from modules import DualTest, optimum

COMPOSE_TERMS = sys.argv[1]
DRAW = np.random.default_rng(1)
A = DRAW.normal(size=(10, 14))
B = A @ DRAW.normal(size=14) + 1
SIGMA = 1.5


class SeveralTerms(DualTest):
    def setUp(self):
        super().setUp()
        self.x, self.intercept = cp.Variable(14), cp.Variable()
        self.r = B - A @ self.x

    def check(self, words, objective, constraints):
        """Each further constraint must matter."""
        value = optimum(cp.Problem(cp.Minimize(objective), constraints))
        self.assertLess(value, np.inf)
        for k in range(1, len(constraints)):
            looser = cp.Problem(cp.Minimize(objective), constraints[:k] + constraints[k + 1 :])
            self.assertLess(optimum(looser), 0.999 * value)
        self.assert_reciprocal(self.dual_from(COMPOSE_TERMS, *words)(A, B, SIGMA), value)

    def cost(self, objective):
        return ["cost", self.spec(objective, "norm2()")]

    def test_a_sum_of_gauges(self):
        words = [
            self.spec("norm1()", "norm2()"),
            *self.cost("3 * norminf()"),
            *self.cost("norm2()"),
        ]
        objective = cp.norm1(self.x) + 3 * cp.norm_inf(self.x) + cp.norm2(self.x)
        self.check(words, objective, [cp.norm2(self.r) <= SIGMA])

    def test_a_sum_of_other_functions(self):
        words = [
            self.spec("huber(0.5)", "norm1()", True),
            *self.cost("norm2()"),
            *self.cost("square()"),
        ]
        objective = (cp.sum(cp.huber(self.x, 0.5)) + cp.sum_squares(self.x)) / 2 + cp.norm2(self.x)
        self.check(words, objective, [cp.norm1(self.r - self.intercept) <= SIGMA])

    def test_two_levels_of_which_one_has_the_intercept(self):
        words = [
            self.spec("norm1()", "square()", True),
            "level",
            self.spec("norm1()", "norminf()"),
            0.7,
        ]
        levels = [cp.sum_squares(self.r - self.intercept) / 2 <= SIGMA, cp.norm_inf(self.r) <= 0.7]
        self.check(words, cp.norm1(self.x), levels)

    def test_bounds(self):
        for lo, hi in [(-1.4, 1.0), (-np.inf, 0.7), (-1.3, np.inf)]:
            with self.subTest(lo=lo, hi=hi):
                words = [self.spec("norm1()", "norm2()"), "bounds", lo, hi]
                excess = cp.maximum(max(lo, -100) - self.x, self.x - min(hi, 100))
                self.check(words, cp.norm1(self.x), [cp.norm2(self.r) <= SIGMA, excess <= 0])

    def test_a_sign_that_no_function_can_take_in(self):
        words = [self.spec("quantile(0.3)", "norm2() / 4"), "bounds", 0, np.inf]
        objective = cp.sum(cp.maximum(0.3 * self.x, -0.7 * self.x))
        self.check(words, objective, [cp.norm2(self.r) / 4 <= SIGMA, self.x >= 0])


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
