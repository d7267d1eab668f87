"""Complex data and several responses, through polargen.solve and Solver."""

import unittest

import cvxpy as cp
import numpy as np
import polargen
import scipy.sparse
from numpy.testing import assert_allclose
from polargen import DataError, Settings
from project import spec_text
from scipy.sparse.linalg import aslinearoperator

RANDOM = np.random.default_rng(0)
ROWS, COLS, RESPONSES = 40, 150, 3  # enough columns for a working set


def gaussian(*shape):
    return RANDOM.normal(size=(*shape, 2)) @ [1, 1j]


A = (gaussian(ROWS, COLS) + 1 - 2j) * (RANDOM.random((ROWS, COLS)) < 0.6)
X = gaussian(COLS, RESPONSES) * (np.arange(COLS) % 40 == 7)[:, None]
B = A @ X + 5 * gaussian(RESPONSES) + gaussian(ROWS, RESPONSES) / 10


class VectorsOnly:
    def __init__(self, matrix):
        self.shape, self.matvec, self.rmatvec = matrix.shape, matrix.dot, matrix.conj().T.dot


FORMS = [np.array, np.asfortranarray, scipy.sparse.csr_array, aslinearoperator, VectorsOnly]
FORMS += [lambda A: np.c_[A, A][:, :COLS]]


def joint(keys):
    return spec_text(
        objective="joint_norm()", more=f"multivariate = true, intercept = true, {keys}"
    )


def joint_optimum(A, B, sigma):
    is_complex = np.iscomplexobj(B)
    x, intercept = (cp.Variable((k, B.shape[1]), complex=is_complex) for k in (COLS, 1))
    misfit = cp.norm(B - A @ x - np.ones((ROWS, 1)) @ intercept, "fro")
    cost = cp.sum(cp.norm(cp.abs(x), axis=1))
    return cp.Problem(cp.Minimize(cost), [misfit <= sigma]).solve(cp.CLARABEL)


class Entries(unittest.TestCase):
    def check_forms(self, spec, A, b):
        optimum = joint_optimum(A, b.reshape(ROWS, -1), 2)
        for number, form in enumerate(FORMS):
            with self.subTest(spec, form=number):
                r = polargen.solve(spec, form(A), b, 2)
                self.assertEqual((r.x.shape, r.x.dtype), ((COLS, *b.shape[1:]), b.dtype))
                self.assertEqual(np.shape(r.intercept), b.shape[1:])
                assert_allclose(r.fit, A @ r.x + r.intercept, atol=1e-10)
                assert_allclose(np.linalg.norm(b - r.fit), 2, 1e-5)
                sizes = np.linalg.norm(r.x.reshape(COLS, -1), axis=1)
                assert_allclose([sizes.sum(), r.objective, r.lower_bound], optimum, 1e-5)
                pulls = np.linalg.norm((A.conj().T @ r.y).reshape(COLS, -1), axis=1)
                assert_allclose(pulls.max() * optimum, 1, 1e-5)
                self.assertFalse(sizes[pulls < 0.99 * pulls.max()].any())

    def test_every_form_of_matrix(self):
        self.check_forms(spec_text(more="complex = true, intercept = true"), A, B[:, 0])
        self.check_forms(joint(""), A.real, B.real)
        self.check_forms(joint("complex = true"), A, B)
        self.check_forms(joint("complex = true"), A.real, B)

    def test_new_data_starts_warm_and_recovery_finds_x(self):
        solver = polargen.Solver(joint("complex = true"), A, B, "5%")
        cold = solver.solve()
        self.assertEqual(solver.solve().iterations, 0)
        assert_allclose(solver.recover(cold.y).objective, cold.objective, 1e-5)
        solver.update(A=np.asfortranarray(1j * A), b=B + 3j)
        seen = []
        turned = solver.solve(Settings(progress=lambda now: seen.append(now.x.shape)))
        assert_allclose(turned.x, -1j * cold.x, atol=1e-2)
        assert_allclose(turned.intercept, cold.intercept + 3j, atol=2e-2)
        self.assertEqual(set(seen), {X.shape})

    def test_the_sensitivity_to_b_has_the_derivative_in_each_part(self):
        step = 1e-4 * gaussian(ROWS, RESPONSES)
        ahead, here, behind = (
            polargen.solve("source_localization", A, B + k * step, 20, settings=Settings(1e-11))
            for k in (1, 0, -1)
        )
        slope = np.vdot(here.b_sensitivity, step).real
        assert_allclose((ahead.objective - behind.objective) / 2, slope, 1e-4)

    def test_a_long_matrix_of_low_rank(self):
        b = A.real @ np.outer(X[:, 0].real, [1, 2, 3]) + B.imag / 100
        r = polargen.solve("reduced_rank_regression", A.real, b, "1%")
        values = np.linalg.svd(r.x, compute_uv=False)
        self.assertLess(values[1], 1e-9 * values[0])
        residual = b - A.real @ r.x - r.intercept
        pull = A.real.T @ residual
        assert_allclose(np.sum(residual**2) / 2, r.sigma, 1e-5)
        assert_allclose(np.vdot(pull, r.x), np.linalg.norm(pull, 2) * values.sum(), 1e-5)

    def test_vectors_and_their_faults(self):
        misfit = 'weighted(huber(1), vector("w"))'
        spec = spec_text("fit", "joint_norm()", misfit, "multivariate = true, complex = true")
        w = 1.0 + np.arange(ROWS) % 3
        by_row, by_entry = (polargen.solve(spec, A, B, 50, w=w) for w in (w, np.c_[w, w, w]))
        self.assertEqual(by_row.objective, by_entry.objective)
        spoiled = np.arange(B.size).reshape(B.shape) == 5 * RESPONSES + 2
        cases = {
            r"^w must be finite and not negative \(at \[5, 2\]": {"w": 1.0 - 2 * spoiled},
            r"^b must be finite \(at \[5, 2\]": {"b": np.where(spoiled, complex(0, np.nan), B)},
            r"^A must be finite \(at \[0, 4\]": {"A": np.where(np.arange(COLS) == 4, np.inf, A)},
            r"^w must hold real numbers": {"w": 1j * w},
            r"^b must have shape \(40, 40\), not \(3, 40\)": {"b": B.T},
        }
        for message, changes in cases.items():
            with self.subTest(message), self.assertRaisesRegex(DataError, message):
                polargen.solve(spec, **{"A": A, "b": B, "w": w, **changes})

    def test_a_transpose_is_no_adjoint(self):
        wrong = VectorsOnly(A)
        wrong.rmatvec = A.T.dot
        with self.assertRaisesRegex(DataError, "must be the adjoint of A.matvec"):
            polargen.solve("complex_recovery", wrong, B[:, 0], 1)
