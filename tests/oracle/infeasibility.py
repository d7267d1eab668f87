"""Checks the certificate of `infeasible` by its definition in docs/solver.md."""

import numpy as np

from oracle.functions import Clipped, norm
from oracle.intercept import best_shift
from oracle.precision import DOUBLE
from oracle.proof import dual_value

SLACK = 2  # the solver's own sums are rounded, and it only estimates the norms of an operator
REACH = 100  # an outlier is drawn in to this many times the median residual


def away_from_zero_set(problem, shift):
    """The way from the fit `shift` to the nearest fit with no misfit, where that is finite."""
    argument = problem.argument(np.full(len(problem.b), shift))
    away = argument - problem.g.nearest_zero(argument)
    return (-away if problem.g.of_fit else away)[np.isfinite(away)]


def size_without_outliers(problem):
    away = away_from_zero_set(problem, best_shift(problem, 0 * problem.b)[0])
    sizes = np.abs(away[away != 0])
    return norm(np.minimum(sizes, REACH * np.median(sizes))) if len(sizes) else norm(problem.b)


def size_of_b(problem):
    """An entry that no fit attains, such as a count of zero, is taken to be at a distance of 1."""
    if isinstance(problem.g, Clipped) and -np.inf < problem.g.lo < 0:
        return size_without_outliers(problem)
    away = away_from_zero_set(problem, 0.0)
    if problem.intercept and len(away):
        away = away_from_zero_set(problem, away.mean())
    return norm(away) + np.sqrt(len(problem.b) - len(away))


def leftover(problem, y):
    """The sum of |<a_j, y>| / |a_j|, without what the domain of f allows."""
    s, norms = problem.f.nearest(problem.A.astype(np.longdouble).T @ y), problem.column_norms()
    of_intercept = abs(y.sum()) / np.sqrt(len(y)) if problem.intercept else 0
    return np.sum(np.abs(s[norms > 0]) / norms[norms > 0]) + of_intercept


def fault_of_infeasible(problem, answer, precision=DOUBLE):
    y = np.array(answer["y"], np.longdouble)
    if problem.sigma == 0 and not np.isfinite(problem.g.nearest_zero(y)).all():
        return None  # g never attains 0
    support = dual_value(problem, y, answer["xi"])
    if not 1 / SLACK <= support <= SLACK:
        return f"infeasible, but c(y) is {support:.10g}"
    delta = leftover(problem, y) * size_of_b(problem) / support
    if not delta <= SLACK * precision.delta:
        return f"infeasible, but y leaves a delta of {delta:.3g}"
    return None
