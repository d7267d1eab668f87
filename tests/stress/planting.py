"""Adjusts the data so that both ends of the range of sigma are known without trusting a solver.

If u is a slope of g at a residual, and A' u = 0, then no change of x lowers that misfit. So A is
moved until that holds. With few columns the noise first becomes the residual of its own best fit,
so that A hardly moves and the data keep no trace of it.
"""

from dataclasses import replace

import numpy as np
from oracle.best_fit import best_fit, is_piecewise_linear
from oracle.intercept import best_shift
from stress import matrices

FEW_COLUMNS = 60  # SciPy fits these in a second or so
UNFITTED = ["norm1", "norminf"]  # the constraints that best_fit cannot take


def settle_noise(problem, parts):
    """Returns the slope there, or None if an outlier has the leverage to be fitted."""
    _, fit, u = best_fit(replace(problem, b=parts.scale * parts.noise))
    settled = parts.noise - fit / parts.scale
    if not np.all(settled[parts.outlying] / parts.noise[parts.outlying] > 1 / 2):
        return None
    parts.noise = settled
    return u


def plant_best_fit(recipe, problem, parts):
    """Makes parts.x the best fit of a tall matrix."""
    u = None
    if recipe.cols <= FEW_COLUMNS and recipe.g not in UNFITTED:
        u = settle_noise(problem, parts)
    if u is None or not is_piecewise_linear(problem.g):
        u = best_shift(replace(problem, b=parts.scale * parts.noise), 0 * parts.noise)[1]
    for _ in range(2):  # the second pass removes the rounding of the first
        problem.A = matrices.orthogonal_to(problem.A, u)
    return u


def plant_exact_fit(rng, parts):
    """Moves the noise into x, as many small coefficients of a wide matrix."""
    rest = rng.normal(size=len(parts.x)) * ~parts.free / np.sqrt((parts.A**2).sum(axis=0))
    rest = np.abs(rest) if (parts.x >= 0).all() else rest
    parts.x = parts.x + rest * np.std(parts.noise) / np.abs(parts.A @ rest).max()
    parts.noise = 0 * parts.noise


def plant_empty_model(rng, problem, parts, kept):
    """Returns the best x among the free columns. They stay orthogonal to the slopes in `kept`."""
    slopes = np.column_stack([best_shift(problem, 0 * problem.b)[1], *kept])
    x = np.zeros(len(parts.x))
    for j in np.flatnonzero(parts.free):
        column = matrices.orthogonalize_column(problem.A, j, slopes)
        x[j] = parts.scale * rng.normal() / np.abs(column).max()
    return x
