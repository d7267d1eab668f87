"""Functions with data for each entry, or with a corner. Clarabel solves the problem as it is
written here and the dual that polargen prints, and `solve` must agree with both:
test_row_data.py POLARGEN."""

import json
import os
import sys
import unittest

import cvxpy as cp
import numpy as np
from modules import TOLERANCE, DualTest, optimum, run
from scipy.special import xlogy

POLARGEN = sys.argv[1]
DRAW = np.random.default_rng(1)
ROWS, COLS = 30, 12
A = DRAW.normal(size=(ROWS, COLS))
FIT = A[:, :4] @ [0.6, -0.5, 0.4, 0.3]
REAL = FIT + 0.3 * DRAW.normal(size=ROWS)
COUNTS = DRAW.poisson(np.exp(FIT)).astype(float)
TRIALS = np.maximum(COUNTS + DRAW.integers(0, 3, ROWS), 1)
W_ROWS = DRAW.uniform(0.2, 3, ROWS) * (np.arange(ROWS) % 5 > 0)
W_COLS = DRAW.uniform(0.2, 3, COLS) * (np.arange(COLS) % 6 != 1)


def loss(formula, domain="-inf, inf"):
    return f"loss {{ value = function(v, b) {formula} end, domain = {{{domain}}} }}"


class RowData(DualTest):
    def solve(self, spec, b, data):
        words = ["--A", "A.npy", "--b", "b.npy", "--sigma", "30%", "--tol", 1e-7, "--json"]
        for name, value in {"A": A, "b": b, **data}.items():
            np.save(self.folder / f"{name}.npy", value)
            words += ["--set", f"{name}={name}.npy"] if name in data else []
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder)}
        return json.loads(
            self.output(POLARGEN, "solve", spec, *words, cwd=self.folder, env=environment)
        )

    def check(self, objective, constraint, b, **data):
        """Each function is a pair: in Lua, and in CVXPY, of x or of the fit."""
        spec = self.spec(objective[0], constraint[0], intercept=True)
        answer = self.solve(spec, b, data)
        x, intercept = cp.Variable(COLS), cp.Variable()
        meets = cp.sum(constraint[1](A @ x + intercept)) <= answer["sigma"]
        value = optimum(cp.Problem(cp.Minimize(cp.sum(objective[1](x))), [meets]))
        self.assertAlmostEqual(answer["objective"] / value, 1, delta=TOLERANCE)
        dual = self.dual_from(POLARGEN, "derive", spec, "--format", "cvxpy")
        self.assert_reciprocal(dual(A, b, answer["sigma"], **data), value)
        for form in "text", "markdown", "latex":
            self.assertIn("Optimality", self.output(POLARGEN, "derive", spec, "--format", form))

    def check_misfit(self, lua, misfit, b, **data):
        self.check(("norm1()", cp.abs), (lua, misfit), b, **data)

    def test_gamma_with_a_log_link(self):
        b = np.exp(REAL)
        lua = loss("return b * exp(-v) + v - log(b) - 1")
        self.check_misfit(lua, lambda v: cp.multiply(b, cp.exp(-v)) + v - np.log(b) - 1, b)

    def test_counts_with_no_link(self):
        lua = loss("return v - b + xlogy(b, b / v)", "0, inf")
        self.check_misfit(lua, lambda v: cp.kl_div(COUNTS, v), COUNTS)

    def test_trials_in_the_formula(self):
        b, n = COUNTS, TRIALS
        lua = loss(
            "local n = vector('n') "
            "return n * log1p(exp(v)) - b * v + xlogy(b, b / n) + xlogy(n - b, 1 - b / n)"
        )
        least = xlogy(b, b / n) + xlogy(n - b, 1 - b / n)
        self.check_misfit(
            lua, lambda v: cp.multiply(n, cp.logistic(v)) - cp.multiply(b, v) + least, b, n=n
        )

    def test_weighted_misfits(self):
        def deviance(v):
            return cp.exp(v) - cp.multiply(COUNTS, v) + xlogy(COUNTS, COUNTS) - COUNTS

        for lua, misfit, b in [
            ("huber(0.2)", lambda v: cp.huber(REAL - v, 0.2) / 2, REAL),
            ("poisson()", deviance, COUNTS),
            (loss("return exp(v) - b * v + xlogy(b, b) - b"), deviance, COUNTS),
        ]:
            with self.subTest(lua):
                self.check_misfit(
                    f"weighted({lua}, vector('w'))", lambda v, g=misfit: W_ROWS @ g(v), b, w=W_ROWS
                )

    def test_weighted_objectives(self):
        def positive(x):
            return cp.transforms.indicator([x >= 0]) + W_COLS @ cp.square(x) / 2

        squares = "square()", lambda v: cp.square(REAL - v) / 2
        for objective in [
            (
                "weighted(elastic_net(0.5), vector('w'))",
                lambda x: W_COLS @ (cp.abs(x) / 2 + x**2 / 4),
            ),
            ("nonnegative(weighted(square(), vector('w')))", positive),
        ]:
            with self.subTest(objective[0]):
                self.check(objective, squares, REAL, w=W_COLS)

    def test_weighted_groups(self):
        def groups(labels, weights):
            return lambda r: sum(
                weights[labels == k][0] * cp.norm2(r[labels == k]) for k in np.unique(labels)
            )

        lua, by_label = "group_norm(vector('k'), vector('w'))", np.array([2, 0, 0.5, 1.5, 3])
        labels = np.arange(COLS) % 5
        objective = lua, groups(labels, by_label[labels])
        misfit = "norm1()", lambda v: cp.abs(REAL - v)
        self.check(objective, misfit, REAL, k=labels, w=by_label[labels])
        labels = np.arange(ROWS) % 5
        misfit = groups(labels, by_label[labels])
        self.check_misfit(lua, lambda v: misfit(REAL - v), REAL, k=labels, w=by_label[labels])

    def test_a_corner_and_a_smooth_part(self):
        def separable(formula):
            return f"separable {{ value = function(r) return {formula} end }}"

        berhu = separable("abs(r) + max(abs(r) - 0.1, 0)^2 / 0.2")
        weighted = f"weighted({berhu}, vector('w'))"
        self.check(
            (weighted, lambda x: W_COLS @ (cp.abs(x) + cp.pos(cp.abs(x) - 0.1) ** 2 / 0.2)),
            (
                separable("max(r, -0.3 * r) + r^4"),
                lambda v: cp.maximum(REAL - v, 0.3 * (v - REAL)) + (REAL - v) ** 4,
            ),
            REAL,
            w=W_COLS,
        )

    def test_a_loss_whose_formula_turns_on_the_sign_of_b_is_refused(self):
        spec = self.spec("norm1()", loss("return log1p(exp(-b * v))"))
        done = run(POLARGEN, "derive", spec, "--format", "cvxpy")
        self.assertIn("CVXPY needs a conic form, and none was found", done.stderr)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
