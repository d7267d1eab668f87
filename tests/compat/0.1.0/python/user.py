"""Uses every name of three generated packages, and prints what it learns as one JSON object."""

import dataclasses
import json
import sys
import unittest

import fit
import group_lasso
import numpy as np
import own_params
import scipy.sparse
from fit import (
    Conditions,
    DataError,
    InfeasibleError,
    Matrix,
    Progress,
    Result,
    Settings,
    SigmaRange,
    SolveError,
    Solver,
)
from scipy.sparse.linalg import aslinearoperator

REAL = np.dtype(sys.argv[1])
A = np.array([[1, 2, 0], [-1, 1, 1], [2, 0, -1], [0, -2, 1], [-2, 1, -1], [1, -1, 2]], REAL)
B = [5, -1, 7, -2, 1, 3]
ARRAYS = "x", "fit", "y", "b_sensitivity"
NUMBERS = "lower_bound", "misfit", "intercept", "alpha", "xi", "sigma_sensitivity", "penalty_weight"
TOL = 1e-6 if np.float64 == REAL else 1e-3
TIGHT = Settings(tol=1e-9 if np.float64 == REAL else 1e-4)

check = unittest.TestCase()


def posed(matrix: Matrix = A, **more):
    return Solver(matrix, B, 8, weights=[1, 2, 1.5], gain=2, **more)


def point():
    result = posed().solve(TIGHT)
    check.assertIsInstance(result, Result)
    check.assertIsInstance(result.conditions, Conditions)
    check.assertTrue(result.gap <= TIGHT.tol and result.seconds >= 0)
    check.assertTrue(0 <= result.newton_steps <= result.iterations)
    primal, dual, objective, constraint = left = result.conditions
    check.assertEqual((primal, dual), (left.primal_activity, left.dual_activity))
    check.assertEqual(
        (objective, constraint), (left.objective_alignment, left.constraint_alignment)
    )
    check.assertEqual({getattr(result, name).dtype for name in ARRAYS}, {REAL})
    arrays = {name: getattr(result, name).tolist() for name in ARRAYS}
    return {"status": result.status, **arrays, **{name: getattr(result, name) for name in NUMBERS}}


def layouts():
    forms = {
        "by rows": A.tolist(),
        "by columns": np.asfortranarray(A),
        "csr": scipy.sparse.csr_matrix(A),
        "csc": scipy.sparse.csc_array(A),
        "operator": aslinearoperator(A),
    }
    return {name: posed(matrix).solve().objective for name, matrix in forms.items()}


def methods():
    solver = posed(working_set_limit=40)
    cold = (Settings(method=name, warm_start=False) for name in ("auto", "cp", "cp-primal"))
    return {each.method: solver.solve(settings=each, check=True).objective for each in cold}


def changes():
    solver = Solver(A=A, b=B, sigma=8, weights=[1, 2, 1.5], gain=2, delta=1.5)
    steps = {
        "new sigma": {"sigma": 12},
        "new b": {"b": [4, -3, 9, 0, 1, 2]},
        "b changed in place": {"b": [6, -3, 9, 0, 1, 2]},
        "new params": {"delta": 3, "gain": 2, "weights": [1, 2, 1.5]},
        "new A": {"A": A.reshape(3, 6).T, "sigma": 60},
    }
    for name, step in steps.items():
        solver.update(**step)
        yield name, solver.solve().objective


def range_and_path():
    solver = posed()
    least, empty = ends = solver.find_sigma_range(settings=Settings())
    check.assertEqual(ends, SigmaRange(least=ends.least, empty=ends.empty))
    check.assertAlmostEqual(ends.at(share=0.5), (least + empty) / 2)
    first, second, third = solver.solve_path(sigmas=[16, 8, least / 2], settings=Settings())
    check.assertEqual(third.status, "infeasible")
    return {
        "range": [least, empty],
        "path": [first.objective, second.objective],
        "second point of the path": float(abs(second.x) @ [1, 2, 1.5]),
        "recovered": posed().recover(posed().solve(TIGHT).y, Settings(), check=True).objective,
    }


def check_settings():
    defaults = Settings()
    check.assertAlmostEqual(defaults.tol / TOL, 1, places=6)
    in_order = Settings(defaults.tol, "auto", defaults.max_iterations, np.inf, True, 0, None)
    check.assertEqual(defaults, in_order)
    check.assertEqual(dataclasses.replace(defaults, check_interval=5).check_interval, 5)


def check_progress():
    seen = []

    def stop(now):
        seen.append(now)
        return False

    check.assertEqual(posed().solve(Settings(method="cp", progress=stop)).status, "interrupted")
    (now,) = seen
    check.assertIsInstance(now, Progress)
    *numbers, x = now
    check.assertEqual(
        numbers, [now.iterations, now.seconds, now.objective, now.lower_bound, now.misfit]
    )
    check.assertTrue(x is now.x and x.shape == (3,))


def check_exceptions():
    with check.assertRaises(ValueError) as caught:
        Solver(A, [0, 0, np.nan, 0, 0, 0], weights=[1, 1, 1], gain=1)
    error = caught.exception
    check.assertEqual((type(error), error.subject, error.index), (DataError, "b", (2,)))
    check.assertIn(error.message, str(error))
    with check.assertRaises(RuntimeError) as caught:
        posed().solve(Settings(method="cp", max_iterations=1))
    check.assertIs(type(caught.exception), SolveError)
    check.assertEqual(caught.exception.result.status, "iteration_limit")
    hurried = Settings(method="cp", time_limit=1e-12)
    check.assertEqual(posed().solve(hurried, check=False).status, "time_limit")
    with check.assertRaises(SolveError) as caught:
        Solver(A, B, weights=[1, 1, 1], gain=1).solve()
    check.assertIs(type(caught.exception), InfeasibleError)


def other_packages():
    grouped = group_lasso.Solver(A, B, 10, groups=[4, -1, 4])
    named = own_params.Solver(A, B, 20, sample_weight=[1, 2, 3], penalty_weight=30, offset=1)
    before = named.solve().objective
    named.update(budget=20, matrix=2, settings=1, real=2)
    return [grouped.solve().objective, before, named.solve().objective]


check_settings()
check_progress()
check_exceptions()
optima = {**layouts(), **methods(), **dict(changes()), **range_and_path()}
names = dict.fromkeys(fit.__all__, True)
json.dump(
    {"point": point(), "optima": optima, "others": other_packages(), "names": names}, sys.stdout
)
