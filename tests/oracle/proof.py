"""Checks an answer by weak duality, which needs no second solver. NaN fails every test.

Each `fault_of_` function says why the answer breaks its promise in docs/solver.md, or returns None.
"""

import numpy as np

from oracle.functions import norm
from oracle.precision import DOUBLE, misfit_rounding


def best_xi(problem, s, xi):
    """The answer's xi or the least that s allows, whichever proves more."""
    g = problem.g
    least = g.polar(s)
    if g.is_gauge:
        return least
    choices = [choice for choice in (max(xi, least), least) if 0 < choice < np.inf]
    return min(choices, key=lambda t: t * (problem.sigma + g.conjugate(s / t)), default=np.nan)


def dual_value(problem, y, xi):
    """A lower bound on c(y), the least <y, v> over the fits v that meet sigma."""
    g = problem.g
    s = -y if g.of_fit else y
    if not np.array_equal(g.clip(s), s):
        return -np.inf
    linear = 0 if g.of_fit else problem.b @ y
    if problem.sigma == 0 and g.of_fit:
        return g.nearest_zero(y) @ y
    if problem.sigma == 0:
        return linear - getattr(g, "dead", 0) * np.abs(s).sum()
    xi = best_xi(problem, s, xi)
    return linear - xi * (problem.sigma + g.conjugate(s / xi))


def proved_bound_and_multiplier(problem, answer, precision=DOUBLE):
    """The bound that y proves, -inf if y misses the equations of free columns, and |dnu/dsigma|."""
    f, y, nu = problem.f, np.array(answer["y"], np.longdouble), answer["lower_bound"]
    s = problem.A.astype(np.longdouble).T @ y
    missed, unbalanced = s - f.clip(s), y.sum() if problem.intercept else 0
    is_flat = np.abs(missed) <= precision.flat * problem.column_norms() * norm(y)
    if not (y.any() and is_flat.all() and abs(unbalanced) <= precision.flat * np.abs(y).sum()):
        return -np.inf, np.nan
    # What rounding leaves of those equations is multiplied by x, whose intercept may be huge.
    leak = missed @ np.array(answer["x"], float) + unbalanced * answer["intercept"]
    s = f.clip(s)
    scale = 1 / f.polar(s) if f.is_gauge else nu / max(1, nu * f.polar(s))
    bound = scale * (dual_value(problem, y, answer["xi"]) - leak) - f.conjugate(scale * s)
    xi = best_xi(problem, -y if problem.g.of_fit else y, answer["xi"]) if problem.sigma else 0
    return bound, scale * xi


def proved_bound(problem, answer, precision=DOUBLE):
    return proved_bound_and_multiplier(problem, answer, precision)[0]


def misfit_of(problem, answer):
    fit = problem.fit(np.array(answer["x"], float), answer["intercept"])
    return problem.g.value(problem.argument(fit))


def rounding_of(problem, answer, precision):
    return misfit_rounding(problem, np.array(answer["x"], float), answer["intercept"], precision)


def fault_of_point(problem, answer, precision=DOUBLE):
    """Whatever the status, x is in the domain of f, and has the objective that is reported."""
    x = np.array(answer["x"], float)
    value = problem.f.value(x)
    if not norm(x - problem.f.nearest(x)) <= precision.echo * norm(x):
        return "x is outside the domain of f"
    if not abs(answer["objective"] - value) <= precision.echo * value:
        return f"reports {answer['objective']:.10g}, but x gives {value:.10g}"
    return None


def fault_of_zero(problem, answer, excess, precision):
    """With f(x) = 0, no excess misfit is worth under tol f(x), so only rounding is excused."""
    if excess <= 0 or excess <= rounding_of(problem, answer, precision):
        return None
    return f"objective 0, but the misfit exceeds sigma {problem.sigma:.10g} by {excess:.3g}"


def fault_of_optimal(problem, answer, tol, precision=DOUBLE, optimum_is_zero=False):
    """`optimum_is_zero` says that some other x with f(x) = 0 is known to meet sigma."""
    fault = fault_of_point(problem, answer, precision)
    if fault:
        return fault
    x = np.array(answer["x"], float)
    value, misfit = problem.f.value(x), misfit_of(problem, answer)
    excess = misfit - problem.sigma
    if not excess <= tol * (problem.sigma or problem.misfit(0 * x)):
        return f"misfit {misfit:.10g} exceeds sigma {problem.sigma:.10g}"
    if value == 0:
        return None if optimum_is_zero else fault_of_zero(problem, answer, excess, precision)
    bound, multiplier = proved_bound_and_multiplier(problem, answer, precision)
    if not abs(value - bound) <= tol * value:
        return f"objective {value:.10g}, but y proves {bound:.10g}"
    if not excess * multiplier <= tol * value:
        return f"objective {value:.10g}, but its excess misfit is worth {excess * multiplier:.3g}"
    return None


def fault_of_bounds(problem, answer, tol, precision=DOUBLE):
    """For a status that claims neither optimality nor infeasibility."""
    fault = fault_of_point(problem, answer, precision)
    if fault:
        return fault
    misfit, reported = misfit_of(problem, answer), answer["misfit"]
    allowed = tol * misfit + rounding_of(problem, answer, precision)
    overflows = misfit > np.finfo(precision.dtype).max and not reported < np.inf
    if not (overflows or abs(reported - misfit) <= allowed):
        return f"reports the misfit {reported:.10g}, but x gives {misfit:.10g}"
    claimed = answer["lower_bound"]
    if claimed <= 0:  # no objective here is ever negative
        return None
    # Such an x may be far from any solution, where the rounding of A' y would count for too much.
    centre = np.median(problem.b) if problem.intercept and not problem.g.of_fit else 0.0
    at_centre = {**answer, "x": np.zeros(len(answer["x"])), "intercept": centre}
    bound = np.fmax(*(proved_bound(problem, at, precision) for at in (answer, at_centre)))
    if not claimed * (1 - tol) <= bound:
        return f"reports the bound {claimed:.10g}, but y proves {bound:.10g}"
    return None
