"""Uses the packages that test_package.py installs, and holds their answers against Clarabel's."""

import copy
import gc
import signal
import unittest
from concurrent.futures import ThreadPoolExecutor

import cvxpy as cp
import groups
import numpy as np
import scipy.sparse
import spikes
import weighted
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from weighted import DataError, Settings

ROWS, COLS = 32, 64


def huber(residual, delta):
    return cp.sum(cp.huber(residual, delta)) / 2


def least(objective, constraint):
    return cp.Problem(cp.Minimize(objective), [constraint]).solve(cp.CLARABEL)


class Case(unittest.TestCase):
    def setUp(self):
        self.random = np.random.default_rng(0)
        self.A = self.random.normal(size=(ROWS, COLS)) * (self.random.random((ROWS, COLS)) < 0.6)
        self.b = self.A[:, :4] @ [1, -2, 3, 1] + 5 + self.random.standard_t(2, ROWS) / 4
        self.weights = self.random.uniform(0.5, 2, COLS)
        self.sigma, self.delta = 2.0, 0.5

    def solver(self, A=None, b=None):
        A, b = self.A if A is None else A, self.b if b is None else b
        return weighted.Solver(A, b, self.sigma, weights=self.weights, delta=self.delta)

    def check(self, result):
        x, intercept = cp.Variable(COLS), cp.Variable()
        misfit = huber(self.b - self.A @ x - intercept, self.delta)
        optimum = least(self.weights @ cp.abs(x), misfit <= self.sigma)
        x.value, intercept.value = result.x, result.intercept
        self.assertEqual(result.status, "optimal")
        assert_allclose([result.objective, self.weights @ abs(result.x)], optimum, rtol=3e-6)
        assert_allclose([misfit.value, result.misfit], self.sigma, rtol=1e-5)
        assert_allclose(result.fit, self.A @ result.x + result.intercept, atol=1e-10)


class Answers(Case):
    def test_every_form_of_matrix(self):
        forms = [
            *(np.array, np.asfortranarray, np.ndarray.tolist, aslinearoperator),
            *(scipy.sparse.csr_array, scipy.sparse.csc_matrix, scipy.sparse.coo_array),
            scipy.sparse.lil_matrix,
            lambda A: np.repeat(A, 2, axis=1)[:, ::2],
            lambda A: A.astype(">f8"),
        ]
        for form in forms:
            solver = self.solver(form(self.A))
            gc.collect()
            self.check(solver.solve())

    def test_none_is_the_identity(self):
        self.A, self.b = np.eye(COLS), self.random.normal(size=COLS)
        data = {"weights": self.weights, "delta": self.delta}
        self.check(weighted.Solver(None, self.b, self.sigma, **data).solve())

    def test_updates_solve_warm_and_leave_old_results(self):
        solver = self.solver()
        first = solver.solve()
        kept = copy.deepcopy(first)
        self.assertEqual(solver.solve().iterations, 0)
        for name in ("b", "sigma", "delta", "weights", "A"):
            setattr(self, name, getattr(self, name) * 1.1)
            solver.update(**{name: getattr(self, name)})
            self.check(solver.solve())
        assert_array_equal([*first.x, *first.y], [*kept.x, *kept.y])

    def test_the_sensitivities_match_differences(self):
        solver, exact = self.solver(), Settings(tol=1e-10)
        base = solver.solve(exact)
        step = 1e-5 * self.random.normal(size=ROWS)
        solver.update(b=self.b + step, sigma=self.sigma + 1e-5)
        predicted = base.b_sensitivity @ step + base.sigma_sensitivity * 1e-5
        assert_allclose(solver.solve(exact).objective - base.objective, predicted, rtol=1e-2)
        assert_allclose(base.penalty_weight, -1 / base.sigma_sensitivity)
        self.assertTrue(all(value < 1e-6 for value in base.conditions))

    def test_a_path_across_the_range_of_sigma(self):
        solver = self.solver()
        ends = solver.find_sigma_range()
        intercept = cp.Variable()
        empty = least(huber(self.b - intercept, self.delta), intercept <= 100)
        assert_allclose(ends, [0, empty], atol=1e-6 * empty)
        sigmas = [ends.at(share) for share in (0.8, 0.3, 0.05)]
        for self.sigma, result in zip(sigmas, solver.solve_path(sigmas), strict=True):
            self.check(result)

    def test_recovery_from_y(self):
        self.check(self.solver().recover(3 * self.solver().solve().y))

    def test_labels(self):
        labels = np.arange(COLS) % 16 * 10 - 7
        x = cp.Variable(COLS)
        objective = sum(cp.norm2(x[labels == label]) for label in set(labels))
        optimum = least(objective, cp.norm2(self.b - self.A @ x) <= 1)
        result = groups.Solver(self.A, self.b, 1, labels=labels).solve()
        assert_allclose(result.objective, optimum, rtol=3e-6)
        with self.assertRaisesRegex(groups.DataError, r"labels must hold integers.*\[0\]"):
            groups.Solver(self.A, self.b, 1, labels=labels + 0.5)

    def test_float(self):
        x = cp.Variable(COLS)
        optimum = least(cp.norm1(x), huber(self.b - self.A @ x, 0.05) <= 0.5)
        result = spikes.Solver(self.A, self.b, 0.5).solve()
        self.assertEqual(result.x.dtype, np.float32)
        assert_allclose(result.objective, optimum, rtol=spikes.Settings().tol)

    def test_threads(self):
        with ThreadPoolExecutor(4) as pool:
            for result in pool.map(lambda _: self.solver().solve(), range(4)):
                self.check(result)


class Faults(Case):
    def test_bad_data_is_named(self):
        spoilt = self.A.copy()
        spoilt[3, 9] = np.nan
        wrong = LinearOperator(self.A.shape, self.A.dot, lambda y: 2 * self.A.T @ y)
        faults = {
            r"^A .*\(at \[3, 9\]\)": {"A": spoilt},
            "^A must have two sides": {"A": self.b},
            "^A must hold real numbers, not complex": {"A": self.A * 1j},
            "^b must hold real numbers, not complex.*imaginary": {
                "b": np.array(list(self.b * 1j), object)
            },
            "^A.rmatvec must be the transpose": {"A": wrong},
            r"^b must have shape \(32,\), not \(31,\)": {"b": self.b[1:]},
            "^b must hold real numbers": {"b": ["1"] * ROWS},
            "^b must have no masked": {"b": np.ma.masked_greater(self.b, 5)},
        }
        for message, data in faults.items():
            with self.assertRaisesRegex(DataError, message):
                self.solver(**data)

    def test_a_refused_update_changes_nothing(self):
        solver = self.solver()
        with self.assertRaisesRegex(DataError, "^weights"):
            solver.update(b=2 * self.b, sigma=1, weights=[1, 2])
        with self.assertRaisesRegex(DataError, "^A must keep its shape"):
            solver.update(A=self.A.T)
        self.check(solver.solve())

    def test_bad_values_are_raised_by_the_solve(self):
        solver = self.solver()
        for settings in (Settings(tol=np.nan), Settings(method="newton")):
            self.assertRaisesRegex(DataError, "^(tol|method)", solver.solve, settings)
        solver.update(delta=-1)
        self.assertRaisesRegex(DataError, "delta", solver.solve)

    def test_an_uncertified_answer_is_raised(self):
        with self.assertRaisesRegex(weighted.SolveError, "^iteration_limit") as caught:
            self.solver().solve(Settings(max_iterations=1))
        self.assertEqual(caught.exception.result.x.shape, (COLS,))
        solver = self.solver(np.zeros((ROWS, COLS)))
        self.assertRaises(weighted.InfeasibleError, solver.solve)
        self.assertEqual(solver.solve(check=False).status, "infeasible")

    def test_the_callback_watches_stops_and_raises(self):
        solver, seen = self.solver(), []
        self.assertEqual(solver.solve(Settings(progress=lambda _: False)).status, "interrupted")
        actions = {
            ZeroDivisionError: lambda _: 1 / 0,
            KeyboardInterrupt: lambda _: signal.raise_signal(signal.SIGINT),
            RuntimeError: lambda _: solver.update(sigma=1),
        }
        for error, action in actions.items():
            self.assertRaises(error, solver.solve, Settings(progress=action, warm_start=False))
        self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)
        self.check(solver.solve(Settings(progress=seen.append, warm_start=False)))
        self.assertEqual(seen[-1].x.shape, (COLS,))

    def test_an_operators_exception_comes_through(self):
        budget = [1e9]

        def times(x):
            budget[0] -= 1
            if budget[0] < 0:
                raise OSError("the disk is gone")
            return self.A @ x

        solver = self.solver(LinearOperator(self.A.shape, times, self.A.T.dot))
        budget[0] = 3
        self.assertRaisesRegex(OSError, "the disk is gone", solver.solve)
        budget[0] = 1e9
        self.check(solver.solve())

    def test_a_solver_cannot_be_copied(self):
        self.assertRaises(TypeError, copy.deepcopy, self.solver())
