"""The matrix, the coefficients and the noise from which a problem of the wide family is made."""

from dataclasses import dataclass

import numpy as np
from oracle.precision import DOUBLE, FLOAT
from stress import matrices
from stress.matrices import log_uniform
from stress.recipes import free_columns, pick

ORDINARY_OUTLIER = 1e3  # far from any fit of data whose scale is 1
EXPONENT_REACH = 30  # the largest residual of an exponential loss that no intercept can lower
# The largest mean of b and of a column, over their spread, and the largest scale of either.
RAW_LIMITS = {DOUBLE: (1e7, 1e3, 1e4), FLOAT: (1e2, 1e1, 1e2)}


@dataclass
class Ingredients:
    """b is mean + scale (strength A x + noise), and A x has a spread of 1."""

    A: object
    x: np.ndarray
    noise: np.ndarray
    free: np.ndarray  # whether each column is free of the objective; x is 0 there
    outlying: np.ndarray  # the rows whose noise is an outlier
    mean: float = 0.0
    scale: float = 1.0
    strength: float = 1.0


def draw_coefficients(rng, recipe, free):
    x = np.zeros(recipe.cols)
    count = max(1, min(recipe.cols // 2, recipe.rows // 8, round(log_uniform(rng, 3, 100))))
    x[rng.choice(np.flatnonzero(~free), count, replace=False)] = rng.normal(size=count)
    return np.abs(x) if recipe.f == "nonnegative" else x


def draw_noise(rng, recipe):
    """It, and the rows of its outliers, which are cut down to an ordinary size."""
    m = recipe.rows
    shapes = [rng.normal(size=m), rng.standard_t(3, m), rng.exponential(size=m)]
    noise = pick(rng, [0.1, 0.3, 1]) * pick(rng, shapes)
    outlying = rng.choice(
        m, pick(rng, [1, 1, 1 + m // 100]) if recipe.outlier else 0, replace=False
    )
    noise[outlying] = np.clip(recipe.outlier, -ORDINARY_OUTLIER, ORDINARY_OUTLIER)
    return noise, outlying


def make_raw(rng, recipe, parts):
    b_mean, column_mean, scale = RAW_LIMITS[recipe.precision]
    n = recipe.cols
    means = rng.normal(size=n) * log_uniform(rng, 1, column_mean if recipe.intercept else 3)
    scales = scale ** rng.uniform(-0.5, 1, n)
    parts.A, parts.x = matrices.in_raw_units(parts.A, means, scales), parts.x / scales
    parts.scale = scale ** rng.uniform(-1, 1) if recipe.g != "linex" else log_uniform(rng, 1, 100)
    parts.mean = parts.scale * log_uniform(rng, 1, b_mean) * recipe.intercept


def draw_ingredients(rng, recipe):
    A = (matrices.sparse if recipe.is_sparse else matrices.dense)(rng, recipe.rows, recipe.cols)
    free = free_columns(recipe.cols) & (recipe.f == "weighted")
    noise, outlying = draw_noise(rng, recipe)
    parts = Ingredients(A, draw_coefficients(rng, recipe, free), noise, free, outlying)
    if recipe.kind == "raw":
        make_raw(rng, recipe, parts)
    elif recipe.kind == "steep":
        parts.scale, parts.mean = log_uniform(rng, 0.3, 50), pick(rng, [0, 150]) * recipe.intercept
    elif recipe.kind == "weak":
        parts.strength = log_uniform(rng, 1e-3, 1e-1)
    signal = parts.A @ parts.x
    parts.x = parts.x / (np.std(signal) if recipe.intercept else np.sqrt(np.mean(signal**2)))
    if recipe.g == "cosh" or (recipe.g == "linex" and not recipe.intercept):
        reach = np.abs(parts.A @ parts.x).max() + np.abs(parts.noise).max()
        parts.scale = min(parts.scale, EXPONENT_REACH / reach)
    return parts
