"""Matrices that are held as factors, through the polargen module and a generated package."""

import sys
import unittest

import cvxpy as cp
import numpy as np
import polargen
import scipy.sparse
from numpy.testing import assert_allclose
from polargen import Callbacks, DataError, Entries, InfeasibleError, Probes, Settings
from project import POLARGEN, ROOT, Project, spec_text

RANDOM = np.random.default_rng(0)
SHAPE = 40, 30
ROWS, COLS = np.nonzero(RANDOM.random(SHAPE) < 0.5)
KNOWN = Entries(SHAPE, ROWS, COLS)
B = (RANDOM.normal(size=(40, 2)) @ RANDOM.normal(size=(2, 30)))[ROWS, COLS]
B += RANDOM.normal(size=len(B)) / 10
SIGMA = np.sqrt(len(B)) / 10

VECTORS = RANDOM.normal(size=(120, 20, 2)) @ [1, 1j]
INTENSITIES = abs(VECTORS.conj() @ (RANDOM.normal(size=(20, 2)) @ [1, 1j])) ** 2


def complete(A=KNOWN, b=B, sigma=SIGMA, **more):
    return polargen.solve("low_rank_completion", A, b, sigma, **more)


def sample(left, right):
    return np.sum(left[ROWS] * right[COLS], axis=1)


def spread(y, left, right):
    whole = scipy.sparse.coo_array((y, (ROWS, COLS)), SHAPE)
    return whole @ right, whole.T @ left


class Answers(unittest.TestCase):
    def test_completion_has_the_optimum_of_cvxpy(self):
        X = cp.Variable(SHAPE)
        problem = cp.Problem(cp.Minimize(cp.normNuc(X)), [cp.norm2(X[ROWS, COLS] - B) <= SIGMA])
        result = complete()
        assert_allclose(result.objective, problem.solve(cp.SCS, eps=1e-8), rtol=2e-6)
        assert_allclose(result.left @ result.right.T, X.value, atol=1e-3)
        self.assertEqual(result.chance_of_error, 0)

    def test_the_sensitivities_are_derivatives(self):
        fine, step = {"settings": Settings(tol=1e-10)}, RANDOM.normal(size=len(B)) / 1e4
        result = complete(**fine)
        change = complete(b=B + step, **fine).objective - complete(b=B - step, **fine).objective
        assert_allclose(2 * result.b_sensitivity @ step, change, rtol=1e-3)
        change = complete(sigma=SIGMA + 1e-4, **fine).objective - result.objective
        assert_allclose(1e-4 * result.sigma_sensitivity, change, rtol=1e-3)

    def test_callbacks_and_both_layouts_give_the_same_answer(self):
        assert_allclose(complete(Callbacks(SHAPE, sample, spread)).fit, complete().fit, atol=1e-4)
        lifted = Callbacks(
            (20, 20),
            lambda left, right: np.sum(abs(VECTORS.conj() @ left) ** 2, axis=1),
            lambda y, left, right: (VECTORS.T * y) @ (VECTORS.conj() @ left),
        )
        kinds = Probes(VECTORS), Probes(np.asfortranarray(VECTORS)), lifted
        traces = [polargen.solve("phase_lift", A, INTENSITIES, "1%").objective for A in kinds]
        assert_allclose(traces, traces[0], rtol=2e-6)

    def test_products_in_single_precision_cost_no_digits(self):
        vectors = np.random.default_rng(1).normal(size=(700, 100, 2)) @ [1e20, 1e20j]
        for spec, probes in ("phase_lift", vectors), ("low_rank_completion", vectors.real):
            b, fine = abs(probes.conj() @ np.arange(100)) ** 2, Settings(tol=1e-11)
            result = polargen.solve(spec, Probes(probes), b, "1%", settings=fine)
            fit = np.sum((probes.conj() @ result.left) * (probes @ result.right.conj()), axis=1)
            self.assertLess(np.linalg.norm(b - fit), result.sigma * (1 + 2e-11))
            values = np.linalg.eigvalsh((probes.T * result.y) @ probes.conj())
            polar = values[-1] if spec == "phase_lift" else abs(values).max()
            bound = (result.y @ b - result.sigma * np.linalg.norm(result.y)) / polar
            assert_allclose(result.objective, bound, rtol=2e-11)

    def test_a_solve_starts_from_the_last_answer(self):
        solver = polargen.LowRankSolver("low_rank_completion", KNOWN, B)
        path = solver.solve_path(["100%", "50%", 2 * SIGMA, SIGMA, SIGMA])
        self.assertEqual([each.rank for each in path[:3]], [0, 2, 2])
        self.assertLess(4 * path[-1].iterations, complete().iterations)
        solver.update(b=2 * B, sigma=2 * SIGMA)
        assert_allclose(solver.solve().objective, 2 * path[-1].objective, rtol=2e-6)

    def test_negative_intensities_are_proved_out_of_reach(self):
        with self.assertRaises(InfeasibleError) as caught:
            polargen.solve("phase_lift", Probes(VECTORS), INTENSITIES - INTENSITIES.mean(), "1%")
        y, b = caught.exception.result.y, INTENSITIES - INTENSITIES.mean()
        self.assertLess(np.linalg.eigvalsh((VECTORS.T * y) @ VECTORS.conj())[-1], 0)
        assert_allclose(y @ b - np.linalg.norm(b) / 100 * np.linalg.norm(y), 1)

    def test_a_rank_limit_that_is_too_low_proves_nothing(self):
        result = complete(rank_limit=1, check=False)
        self.assertEqual((result.status, result.at_rank_limit), ("numerical_error", True))
        self.assertLessEqual(result.lower_bound, complete().objective)


class Ceiling(unittest.TestCase):
    """Past an order of 1,024. On a diagonal, the polar is the largest entry of y."""

    ORDER = 1100
    DIAGONAL = Entries((ORDER, ORDER), np.arange(ORDER), np.arange(ORDER))

    def test_the_bound_holds_at_every_stage(self):
        b = np.r_[3, 2, 1.01, np.linspace(0, 0.999, self.ORDER - 3)]
        sigma = np.linalg.norm(np.minimum(b, 1))
        for steps in (1, 3, 10, 30, 10_000):
            settings = Settings(max_iterations=steps)
            result = complete(self.DIAGONAL, b, sigma, settings=settings, check=False)
            proved = result.y @ b - sigma * np.linalg.norm(result.y)
            self.assertLessEqual(result.lower_bound * abs(result.y).max(), proved * (1 + 1e-12))
        self.assertEqual((result.status, result.rank), ("optimal", 3))
        assert_allclose(result.objective, 3.01, rtol=1e-6)
        self.assertTrue(0 < result.chance_of_error < 1e-10)

    def test_an_eigenvalue_that_barely_stands_out_is_not_missed(self):
        b = np.r_[2, 1.0005, np.linspace(0, 0.9995, self.ORDER - 2)]
        result = complete(self.DIAGONAL, b, np.linalg.norm(np.minimum(b, 1)))
        assert_allclose(result.singular_values, [1, 0.0005], atol=1e-5)


class Refusals(unittest.TestCase):
    def test_bad_measurements(self):
        def doubled(y, left, right):
            return spread(2 * y, left, right)

        for A, message in [
            (np.eye(len(B)), "must be Entries, Probes or Callbacks"),
            (Entries((40, 29), ROWS, COLS), "has an entry outside the matrix"),
            (Entries(SHAPE, -ROWS, COLS), "has an entry outside the matrix"),
            (Entries(SHAPE, ROWS + 0.5, COLS), "must hold integers"),
            (Probes(np.full((len(B), 20), np.nan)), "must be finite"),
            (Callbacks(SHAPE, sample, doubled), "not each other's adjoint"),
            (Callbacks(SHAPE, lambda *_: B * np.nan, spread), "not finite"),
            (Callbacks(SHAPE, lambda *_: B[1:], spread), "A.measure must have shape"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(DataError, message):
                complete(A)
        with self.assertRaisesRegex(DataError, "without sizes"):
            polargen.solve("lasso", KNOWN, B)

    def test_an_exception_in_a_callback_leaves_the_solver_usable(self):
        calls = iter(range(10**6))

        def measure(left, right):
            return sample(left, right) * (1 // (next(calls) != 20))

        A = Callbacks(SHAPE, measure, spread)
        solver = polargen.LowRankSolver("low_rank_completion", A, B, SIGMA)
        self.assertRaises(ZeroDivisionError, solver.solve)
        assert_allclose(solver.solve().objective, complete().objective, rtol=2e-6)


IN_FLOAT = """
import numpy as np, single
rng = np.random.default_rng(1)
X = (rng.normal(size=(50, 2, 2)) @ [1, 1j]) @ rng.normal(size=(2, 40))
rows, cols = np.nonzero(rng.random(X.shape) < 0.6)
known = single.Entries(X.shape, rows, cols)
result = single.Solver(known, X[rows, cols], "0.1%", w=np.ones(len(rows))).solve()
assert result.left.dtype == np.complex64 and result.rank == 2, result
assert np.linalg.norm(result.left @ result.right.conj().T - X) < 0.05 * np.linalg.norm(X)
"""


class Package(Project):
    def test_a_standalone_solver_in_float(self):
        constraint, more = 'weighted(square(), vector("w"))', 'real = "float", complex = true'
        spec = self.write("single.lua", spec_text("single", "nuclear()", constraint, more))
        self.call(POLARGEN, "emit", spec, "--python", "-o", ".")
        self.call(sys.executable, "-m", "mypy", "--strict", "python/single")
        self.call(sys.executable, "-m", "ruff", "check", "--config", ROOT / "ruff.toml", "python")
        library = "-shared", "-fPIC", "-o", "python/single/_library.so"
        self.call(
            "cc",
            "-std=c99",
            "-Wall",
            "-Werror",
            *library,
            "single.c",
            "-llapacke",
            "-lopenblas",
            "-lm",
        )
        self.call(sys.executable, "-c", IN_FLOAT, cwd=self.folder / "python")

    def test_the_example_in_the_manual(self):
        example = (ROOT / "docs/low-rank.md").read_text().split("```python")[1].split("```")[0]
        self.call(sys.executable, "-c", example)
