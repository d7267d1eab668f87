"""The best constant to add to a fit, by bisection on the slope, in extended precision."""

import numpy as np

HALVINGS = 200  # enough to go from a bracket of 1e38 to the last digit of a number near 1
LINK_REACH = 50  # a bracket for counts and labels, whose fits are logarithms


def pull(problem, fit):
    """A subgradient of the misfit in the fit, negated."""
    slope = problem.g.slope(problem.argument(fit))
    return -slope if problem.g.of_fit else slope


def best_shift(problem, fit):
    """The constant, or 0 with no intercept, and a pull there that proves it by summing to 0."""
    fit = fit.astype(np.longdouble)
    if not problem.intercept:
        return 0.0, pull(problem, fit)
    lo, hi = np.min(problem.b - fit), np.max(problem.b - fit)
    if problem.g.of_fit:
        lo, hi = -LINK_REACH - fit.max(), LINK_REACH - fit.min()
    for _ in range(HALVINGS):
        middle = (lo + hi) / 2
        if not lo < middle < hi:
            break
        lo, hi = (middle, hi) if pull(problem, fit + middle).sum() > 0 else (lo, middle)
    up, down = pull(problem, fit + lo), pull(problem, fit + hi)
    weight = up.sum() / ((up.sum() - down.sum()) or 1)
    return hi, up + weight * (down - up)


def shifted_misfit(problem, x):
    """The misfit of x with the best intercept."""
    fit = problem.fit(x)
    return problem.g.value(problem.argument(fit + best_shift(problem, fit)[0]))
