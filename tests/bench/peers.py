"""The other solvers. From a problem and a tolerance, each gives x, the intercept and seconds."""

import logging
import time
import warnings

import celer
import cvxpy as cp
import numpy as np
import scipy.sparse
import skglm
import spgl1
from oracle import functions as fn

logging.getLogger("spgl1").setLevel(logging.ERROR)


def conic_peer(solver, options):
    def solve(problem, tol, _weight):
        model, x, intercept = problem.model()
        data, chain, inverse = model.get_problem_data(
            solver, canon_backend=cp.SCIPY_CANON_BACKEND, solver_opts=options(tol)
        )
        start = time.perf_counter()
        raw = chain.solve_via_data(model, data, solver_opts=options(tol))
        seconds = time.perf_counter() - start
        try:
            model.unpack_results(raw, chain, inverse)
        except cp.SolverError:
            return None, None, seconds
        stats = model.solver_stats  # the solver's own clock leaves out CVXPY's conversions
        own = (stats.setup_time or 0) + stats.solve_time
        return x.value, intercept.value, min(seconds, own)

    return solve


def timed(call):
    start = time.perf_counter()
    result = call()
    return result, time.perf_counter() - start


def solve_spgl1(problem, tol, _weight):
    """It has no intercept, which centring removes exactly for the 2-norm."""
    means = problem.A.mean(axis=0) if problem.intercept else None
    A, b = (
        (problem.A - means, problem.b - problem.b.mean())
        if problem.intercept
        else (problem.A, problem.b)
    )
    options = {"opt_tol": tol, "bp_tol": tol, "ls_tol": tol, "dec_tol": min(tol**0.5, 1e-4)}
    (x, *_), seconds = timed(
        lambda: spgl1.spgl1(A, b, sigma=problem.sigma, iter_lim=50000, **options)
    )
    return x, problem.b.mean() - means @ x if problem.intercept else 0.0, seconds


def penalized_peer(lasso, logistic):
    """Handed the weight at which the penalised problem has the same solution."""

    def solve(problem, tol, weight):
        A, m = problem.A, len(problem.b)
        if scipy.sparse.issparse(A):
            A = scipy.sparse.csc_matrix(
                (A.data, A.indices.astype(np.int32), A.indptr.astype(np.int32)), A.shape
            )
        if isinstance(problem.g, fn.Norm2):
            model = lasso(weight * problem.sigma / m, tol, problem.intercept)
        else:
            model = logistic(weight, m, tol, problem.intercept)
        _, seconds = timed(lambda: model.fit(A, problem.b))
        return model.coef_.ravel(), float(np.ravel(model.intercept_)[0]), seconds

    return solve


def is_lasso(problem):
    plain = isinstance(problem.f, fn.Norm1) and problem.f.inputs is None
    return plain and isinstance(problem.g, fn.Norm2)


def is_wide_penalized(problem):
    plain = isinstance(problem.f, fn.Norm1) and problem.f.inputs is None
    kind = isinstance(problem.g, (fn.Norm2, fn.Bernoulli))
    return plain and kind and problem.sigma > 0 and problem.A.shape[0] < problem.A.shape[1]


def is_small_enough(problem):
    """A conic solver takes minutes and gigabytes on a dense matrix with over a million entries."""
    return scipy.sparse.issparse(problem.A) or problem.A.size <= 10**6


# Each peer's function, and the problems that it is run on.
PEERS = {
    "ECOS": (
        conic_peer(
            cp.ECOS, lambda tol: {"abstol": tol, "reltol": tol, "feastol": tol, "max_iters": 500}
        ),
        lambda problem: (
            is_small_enough(problem) and not isinstance(problem.f, (fn.Nuclear, fn.PsdTrace))
        ),
    ),
    "Clarabel": (
        conic_peer(
            cp.CLARABEL,
            lambda tol: {"tol_gap_abs": tol, "tol_gap_rel": tol, "tol_feas": tol, "max_threads": 1},
        ),
        is_small_enough,
    ),
    "SCS": (conic_peer(cp.SCS, lambda tol: {"eps_abs": tol, "eps_rel": tol}), is_small_enough),
    "spgl1": (solve_spgl1, is_lasso),
    "celer": (
        penalized_peer(
            lambda alpha, tol, intercept: celer.Lasso(alpha, tol=tol, fit_intercept=intercept),
            lambda weight, m, tol, intercept: celer.LogisticRegression(
                C=1 / weight, tol=tol, fit_intercept=intercept
            ),
        ),
        lambda problem: is_wide_penalized(problem) and (is_lasso(problem) or not problem.intercept),
    ),
    "skglm": (
        penalized_peer(
            lambda alpha, tol, intercept: skglm.Lasso(alpha, tol=tol, fit_intercept=intercept),
            lambda weight, m, tol, intercept: skglm.SparseLogisticRegression(
                weight / m, tol=tol, fit_intercept=intercept
            ),
        ),
        is_wide_penalized,
    ),
}


def run_peer(name, problem, tol, weight):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return PEERS[name][0](problem, tol, weight)
