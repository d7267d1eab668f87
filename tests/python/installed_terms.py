"""The three forms and several terms, in installed packages, held against Clarabel."""

import gc
import unittest

import composed
import cvxpy as cp
import numpy as np
import scipy.sparse
from composed import DataError, InfeasibleError, Settings
from installed import COLS, Case, huber
from numpy.testing import assert_allclose
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from weighted import Solver

TIGHT = Settings(tol=1e-8)


class Forms(Case):
    def posed(self, **number):
        return Solver(self.A, self.b, **number, weights=self.weights, delta=self.delta)

    def optimum(self, weight=0, budget=1e4):
        x, intercept = cp.Variable(COLS), cp.Variable()
        size, misfit = self.weights @ cp.abs(x), huber(self.b - self.A @ x - intercept, self.delta)
        return cp.Problem(cp.Minimize(misfit + weight * size), [size <= budget]).solve(cp.CLARABEL)

    def test_each_form_from_the_start_and_by_update(self):
        solver = self.posed(penalty_weight=0.7)
        first = solver.solve()
        assert_allclose(first.misfit + 0.7 * first.objective, self.optimum(0.7), rtol=3e-6)
        solver.update(budget=3)
        for each in (solver, self.posed(budget=3)):
            assert_allclose(each.solve().misfit, self.optimum(budget=3), rtol=3e-6)
        solver.update(sigma=self.sigma)
        self.check(solver.solve())
        self.assertEqual((first.levels.size, first.multipliers.size), (0, 0))

    def test_paths(self):
        solver, numbers = self.posed(), [2, 1, 0.5]
        found = [each.lower_bound for each in solver.solve_penalty_weight_path(numbers)]
        assert_allclose(found, [self.optimum(weight) for weight in numbers], rtol=3e-6)
        found = [each.misfit for each in solver.solve_budget_path(numbers)]
        assert_allclose(found, [self.optimum(budget=budget) for budget in numbers], rtol=3e-6)

    def test_bad_numbers(self):
        with self.assertRaisesRegex(ValueError, "^budget cannot be given together with sigma"):
            self.posed(sigma=0, budget=1)
        with self.assertRaisesRegex(ValueError, "^penalty_weight must be finite and not negative"):
            self.posed(penalty_weight=-1)


class SeveralTerms(unittest.TestCase):
    """The spec has a param `budget`, so the form's keyword is `budget_`."""

    def setUp(self):
        random = np.random.default_rng(1)
        self.A, self.b = random.normal(size=(12, 8)), 3 * random.normal(size=12)
        self.data = {
            "mixing": random.normal(size=(5, 8)),
            "steps": random.uniform(1, 2, 4),
            "lo": [-np.inf] * 4 + [0] * 4,
            "budget": 0.8,
        }

    def solver(self, **changes):
        return composed.Solver(self.A, self.b, budget_=1, **{**self.data, **changes})

    def check(self, result):
        x = cp.Variable(8)
        size = self.data["steps"] @ cp.abs(cp.diff(self.data["mixing"] @ x))
        ball = cp.norm2(x) <= self.data["budget"]
        misfit = cp.Minimize(cp.sum_squares(self.b - self.A @ x) / 2)
        optimum = cp.Problem(misfit, [size <= 1, x[4:] >= 0, ball]).solve(cp.CLARABEL)
        assert_allclose(result.misfit, optimum, rtol=1e-6)
        assert_allclose(result.levels, [np.linalg.norm(result.x)])
        assert_allclose(result.level_sensitivity, -ball.dual_value, rtol=1e-2)
        self.assertEqual(result.multipliers.shape, (12 + 4 + 8,))
        assert_allclose(result.multipliers[:12], result.y)

    def test_every_form_of_matrix(self):
        for form in (
            np.asfortranarray,
            np.ndarray.tolist,
            scipy.sparse.csr_array,
            aslinearoperator,
        ):
            solver = self.solver(mixing=form(self.data["mixing"]))
            gc.collect()
            self.check(solver.solve(TIGHT))

    def test_updates(self):
        solver = self.solver()
        solver.solve()
        for name in ("mixing", "steps", "budget"):
            self.data[name] *= 0.7
            solver.update(**{name: self.data[name]})
            self.check(solver.solve(TIGHT))

    def test_bad_data_is_named(self):
        mixing = self.data["mixing"]
        spoilt = np.where(np.arange(40).reshape(5, 8) == 11, np.nan, mixing)
        faults = {
            r"^mixing must have 8 columns, not shape \(5, 7\)": {"mixing": mixing[:, 1:]},
            "^mixing must have two sides": {"mixing": mixing[0]},
            r"^mixing must be finite \(at \[1, 3\]\)": {"mixing": spoilt},
            "^mixing.rmatvec must be the transpose of mixing.matvec": {
                "mixing": LinearOperator(mixing.shape, mixing.dot, lambda y: 2 * mixing.T @ y)
            },
            r"^steps must have shape \(4,\)": {"steps": np.ones(5)},
            r"^lo must leave room for a finite x \(at \[0\]\)": {"lo": [np.inf] * 8},
        }
        for message, changes in faults.items():
            with self.assertRaisesRegex(DataError, message):
                self.solver(**changes)
        with self.assertRaisesRegex(DataError, r"^mixing must keep its shape \(5, 8\)"):
            self.solver().update(mixing=mixing[1:])

    def test_constraints_that_clash(self):
        solver = self.solver(lo=np.ones(8))
        self.assertRaisesRegex(InfeasibleError, "budget and .* subject_to", solver.solve)
        self.assertRaisesRegex(InfeasibleError, "whatever sigma is", solver.find_sigma_range)
