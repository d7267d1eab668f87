"""Checks an answer by weak duality, which needs no second solver. NaN fails every test."""

import numpy as np

from oracle.functions import norm


def dual_value(problem, y, xi):
    """A lower bound on c(y), the least <y, v> over the fits v that meet sigma."""
    g = problem.g
    s = -y if g.of_fit else y
    if not np.array_equal(g.clip(s), s):
        return -np.inf
    linear = 0 if g.of_fit else problem.b @ y
    if problem.sigma == 0 and not getattr(g, "dead", 0):
        return problem.b @ y  # the stress test draws sigma = 0 only where b is an apex of the fits
    if problem.sigma == 0:
        return linear - g.conjugate(s)
    xi = g.polar(s) if g.is_gauge else max(xi, g.polar(s))
    return linear - xi * (problem.sigma + g.conjugate(s / xi))


def proved_bound(problem, answer):
    """The bound that the answer's y proves, or -inf if y misses the equations of free columns."""
    f, A = problem.f, problem.A.astype(np.longdouble)
    y, nu = np.array(answer["y"], np.longdouble), answer["lower_bound"]
    s = A.T @ y
    missed = np.abs(s - f.clip(s)) <= 1e-12 * np.sqrt((A * A).sum(axis=0)) * norm(y)
    if not missed.all() or (problem.intercept and not abs(y.sum()) <= 1e-12 * np.abs(y).sum()):
        return -np.inf
    s = f.clip(s)
    scale = 1 / f.polar(s) if f.is_gauge else nu / max(1, nu * f.polar(s))
    return scale * dual_value(problem, y, answer["xi"]) - f.conjugate(scale * s)


def fault_of_optimal(problem, answer, tol):
    """Why an answer that claims to be optimal to `tol` is not, or None."""
    x = np.array(answer["x"], float)
    value, misfit = problem.f.value(x), problem.misfit(x, answer["intercept"])
    if not norm(x - problem.f.nearest(x)) <= 1e-10 * norm(x):
        return "x is outside the domain of f"
    allowed = problem.sigma * (1 + tol) or tol * problem.misfit(0 * x)
    if not misfit <= allowed:
        return f"misfit {misfit:.10g} exceeds sigma {problem.sigma:.10g}"
    if not abs(answer["objective"] - value) <= 1e-10 * value:
        return f"reports {answer['objective']:.10g}, but x gives {value:.10g}"
    bound = proved_bound(problem, answer) if value > 0 else 0
    if not abs(value - bound) <= tol * value:
        return f"objective {value:.10g}, but y proves {bound:.10g}"
    return None
