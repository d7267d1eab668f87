"""The least misfit over a few columns, by SciPy's linear programming or its quasi-Newton method."""

import numpy as np
import scipy.linalg
import scipy.optimize
import scipy.sparse

from oracle.intercept import best_shift, pull

MAX_STEPS = 500  # L-BFGS needs a few dozen on an orthonormal basis


def is_piecewise_linear(g):
    return getattr(g, "curvature", None) == 0


def linear_fit(problem, basis):
    """The dual maximises <b, u> - dead |u| over basis' u = 0, here with u split by its sign."""
    g, m, unit = problem.g, len(problem.b), np.median(np.abs(problem.b))
    found = scipy.optimize.linprog(
        np.concatenate([g.dead - problem.b, g.dead + problem.b]) / unit,
        A_eq=np.hstack([basis.T, -basis.T]) * np.sqrt(m),
        b_eq=np.zeros(basis.shape[1]),
        bounds=np.repeat([[0, g.hi], [0, -g.lo]], m, axis=0),
        method="highs-ipm",
    )
    return -unit * np.sqrt(m) * basis @ found.eqlin.marginals, found.x[:m] - found.x[m:]


def smooth_fit(problem, basis):
    """It minimises the logarithm of the misfit, which even a steep loss leaves tame."""
    start = np.full(len(problem.b), best_shift(problem, 0 * problem.b)[0], np.longdouble)

    def value_and_gradient(z):
        fit = start + basis @ z
        misfit = problem.g.value(problem.argument(fit))
        return float(np.log(misfit)), -basis.T @ (pull(problem, fit) / misfit).astype(float)

    options = {"maxiter": MAX_STEPS, "ftol": 0, "gtol": 0}
    with np.errstate(all="ignore"):
        found = scipy.optimize.minimize(
            value_and_gradient,
            np.zeros(basis.shape[1]),
            jac=True,
            method="L-BFGS-B",
            options=options,
        )
    fit = start + basis @ found.x
    return fit.astype(float), pull(problem, fit)


def best_fit(problem):
    """x, its fit with the intercept, and the pull there. None of them is proved."""
    A = problem.A.toarray() if scipy.sparse.issparse(problem.A) else problem.A
    columns = np.column_stack([A, np.ones(len(A))]) if problem.intercept else A
    norms = np.linalg.norm(columns, axis=0)
    basis, triangle = scipy.linalg.qr(columns / norms, mode="economic")
    fit, u = (linear_fit if is_piecewise_linear(problem.g) else smooth_fit)(problem, basis)
    x = scipy.linalg.solve_triangular(triangle, basis.T @ fit) / norms
    return x[: A.shape[1]], fit, u
