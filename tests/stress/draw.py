"""Seeded problems over the catalogue, each known to be feasible or known not to be."""

import warnings

import cvxpy as cp
import numpy as np
import scipy.linalg
from oracle import functions as fn
from oracle.precision import DOUBLE, misfit_rounding
from oracle.problem import Problem
from stress.case import Case

# Every side is a square, so that any function fits any side.
SHAPES = [(25, 64), (36, 144), (64, 9), (144, 16), (36, 36), (9, 25)]
MATRICES = ["plain", "rank-deficient", "duplicates", "zero columns", "scaled columns"]
MATRICES += ["condition 1e2", "condition 1e4", "condition 1e6", "condition 1e8"]
SHARES = [1e-5, 1e-3, 0.05, 0.5, 0.999, 0.99999, "zero", "infeasible"]


def side(size):
    return round(size**0.5)


def weights_with_zeros(rng, size):
    return rng.uniform(0.2, 3, size) * (np.arange(size) % 8 != 3)


def falling(rng, size):
    return np.sort(rng.uniform(0.1, 2, size))[::-1]


def labels(rng, size):
    return rng.integers(-3, size // 4, size) * 7


OBJECTIVES = {
    "norm1": lambda rng, n: fn.Norm1(),
    "weighted": lambda rng, n: fn.Norm1(weights_with_zeros(rng, n)),
    "nonnegative": lambda rng, n: fn.Nonnegative(fn.Norm1()),
    "norm2": lambda rng, n: fn.Norm2(),
    "norminf": lambda rng, n: fn.NormInf(),
    "groups": lambda rng, n: fn.GroupNorm(labels(rng, n)),
    "nonnegative groups": lambda rng, n: fn.Nonnegative(fn.GroupNorm(labels(rng, n))),
    "sorted": lambda rng, n: fn.SortedNorm1(falling(rng, n)),
    "nuclear": lambda rng, n: fn.Nuclear(side(n), side(n)),
    "psd": lambda rng, n: fn.PsdTrace(side(n)),
    "elastic net": lambda rng, n: fn.ElasticNet(rng.uniform(0.1, 0.9)),
    "huber": lambda rng, n: fn.huber(10 ** rng.uniform(-2, 0), "fd"),
    "vapnik": lambda rng, n: fn.vapnik(10 ** rng.uniform(-2, 0), "fe"),
}

CONSTRAINTS = {
    "norm2": lambda rng, b: fn.Norm2(),
    "norm1": lambda rng, b: fn.Norm1(),
    "norminf": lambda rng, b: fn.NormInf(),
    "groups": lambda rng, b: fn.GroupNorm(labels(rng, len(b)), "row_groups"),
    "sorted": lambda rng, b: fn.SortedNorm1(falling(rng, len(b)), "row_weights"),
    "nuclear": lambda rng, b: fn.Nuclear(side(len(b)), side(len(b))),
    "square": lambda rng, b: fn.square(),
    "huber": lambda rng, b: fn.huber(10 ** rng.uniform(-2, 0.5)),
    "quantile": lambda rng, b: fn.quantile(rng.uniform(0.05, 0.95)),
    "quantile huber": lambda rng, b: fn.quantile_huber(rng.uniform(0.1, 0.9), rng.uniform(0.05, 1)),
    "vapnik": lambda rng, b: fn.vapnik(10 ** rng.uniform(-2, -1)),
    "hinge": lambda rng, b: fn.hinge(),
    "squared hinge": lambda rng, b: fn.squared_hinge(),
    "elastic net": lambda rng, b: fn.ElasticNet(rng.uniform(0.1, 0.9), "ga"),
    "pseudo-huber": lambda rng, b: fn.PseudoHuber(),
    "gaussian": lambda rng, b: fn.Gaussian(b),
    "poisson": lambda rng, b: fn.Poisson(rng.poisson(np.exp(np.clip(b, -3, 3)))),
    "bernoulli": lambda rng, b: fn.Bernoulli(rng.logistic(size=len(b)) < 2 * b),
}


def draw_matrix(rng, m, n, kind):
    A = rng.normal(size=(m, n)) / np.sqrt(min(m, n))
    some = rng.permutation(n)[: n // 3]
    if kind == "rank-deficient":
        rank = min(m, n) // 2
        return A[:, :rank] @ rng.normal(size=(rank, n)) / np.sqrt(rank)
    if kind == "duplicates":
        A[:, some] = A[:, rng.integers(0, n, len(some))]
    elif kind == "zero columns":
        A[:, some] = 0
    elif kind == "scaled columns":
        A *= 10 ** rng.uniform(-3, 3, n)
    elif kind.startswith("condition"):
        U, _, Vt = np.linalg.svd(A, full_matrices=False)
        return 3 * (U * np.geomspace(1, 1 / float(kind.split()[1]), min(m, n))) @ Vt
    return A


def clarabel(model):
    """Whether Clarabel claims to have solved it. Its point is of use either way."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            model.solve(cp.CLARABEL, canon_backend=cp.SCIPY_CANON_BACKEND)
        except cp.SolverError:
            return False
    return model.status == cp.OPTIMAL


def least_misfit(problem):
    """A misfit that some x reaches, and whether that is known to be the least."""
    A, n = problem.A, problem.A.shape[1]
    has_domain = isinstance(problem.f, (fn.Nonnegative, fn.PsdTrace))
    basis = A if has_domain else scipy.linalg.orth(A, rcond=1e-12)
    z = cp.Variable(basis.shape[1])
    misfit, constraints, intercept = problem.cvxpy_misfit(basis, z)
    domain = problem.f.expression(z)[1] if has_domain else []
    solved = clarabel(cp.Problem(cp.Minimize(misfit), constraints + domain))
    if z.value is None:
        return float(problem.misfit(np.zeros(n))), False
    x = z.value if has_domain else np.linalg.lstsq(A, basis @ z.value, rcond=1e-12)[0]
    reached = float(problem.misfit(problem.f.nearest(x), intercept.value))
    return reached, solved and not has_domain


def empty_misfit(problem):
    shifts = np.linspace(-3, 3, 601) if problem.intercept else [0.0]
    return float(min(problem.g.value(problem.argument(0 * problem.b + t)) for t in shifts))


def has_free_exact_fit(problem, x, intercept):
    """No x has a misfit of exactly 0. A least-squares step takes a near one to rounding."""
    x = x + np.linalg.lstsq(problem.A, problem.b - problem.fit(x, intercept).astype(float))[0]
    rounding = misfit_rounding(problem, x, intercept, DOUBLE)
    return problem.f.value(x) == 0 and problem.misfit(x, intercept) <= rounding


def rival_objective(problem):
    model, x, intercept = problem.model()
    clarabel(model)
    if x.value is None:
        return np.inf
    point = problem.f.nearest(x.value)
    if problem.sigma == 0 and has_free_exact_fit(problem, point, intercept.value):
        return 0.0
    meets = problem.misfit(point, intercept.value) <= problem.sigma
    return float(problem.f.value(point)) if meets else np.inf


def choose_sigma(rng, problem, share):
    """Sets sigma, and returns the share that it stands for."""
    least, is_least = least_misfit(problem)
    empty = empty_misfit(problem)
    if share == "infeasible" and is_least and least > 1e-3 * empty:
        problem.sigma = least * rng.choice([0, 0.5, 0.999])
    elif share == "zero" and not isinstance(problem.g, (fn.Poisson, fn.Bernoulli)):
        n = problem.A.shape[1]
        problem.b = problem.A @ problem.f.nearest(rng.normal(size=n) * (rng.random(n) < 0.3))
        problem.g = fn.Gaussian(problem.b) if problem.g.of_fit else problem.g
    else:
        share = 0.01 if isinstance(share, str) else share
        problem.sigma = least + share * max(empty - least, 1e-3 * empty)
    return share


def draw(seed):
    """Consecutive seeds run through every pair of functions."""
    rng = np.random.default_rng(seed)
    objective = list(OBJECTIVES)[seed % len(OBJECTIVES)]
    constraint = list(CONSTRAINTS)[seed % len(CONSTRAINTS)]
    m, n = SHAPES[rng.integers(len(SHAPES))]
    matrix, share = MATRICES[rng.integers(len(MATRICES))], SHARES[rng.integers(len(SHARES))]
    A = draw_matrix(rng, m, n, matrix)
    signal = A @ (rng.normal(size=n) * (rng.random(n) < 0.3))
    noise = 0.2 * rng.normal(size=m) * np.where(rng.random(m) < 0.1, 10, 1)
    b = signal / (np.std(signal) or 1) + noise
    f, g = OBJECTIVES[objective](rng, n), CONSTRAINTS[constraint](rng, b)
    problem = Problem(f"seed {seed}", f, g, A, getattr(g, "b", b), intercept=seed % 468 >= 312)
    share = choose_sigma(rng, problem, share)
    tags = {"f": objective, "g": constraint, "shape": f"{m}x{n}", "A": matrix, "sigma": share}
    feasible = share != "infeasible"
    return Case(problem, tags, feasible, rival_objective(problem) if feasible else np.inf)
