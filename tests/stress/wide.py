"""The wide family: large, sparse and awkward problems whose range of sigma is known.

No second solver finds that range. The empty model needs only its intercept. The best fit is
planted: with b = A x + noise and u a slope of g at the noise, x fits best if A' u = 0, so a tall A
is moved until that holds. A wide A gets a b that it can fit exactly.
"""

from dataclasses import dataclass, replace

import numpy as np
from oracle import functions as fn
from oracle.intercept import best_shift, shifted_misfit
from oracle.precision import DOUBLE, FLOAT, misfit_rounding
from oracle.problem import Problem
from stress import matrices
from stress.case import Case, Range
from stress.matrices import TALL, log_uniform
from stress.recipes import CONSTRAINTS, OBJECTIVES, choose_recipe, pick

PATH_POINTS = 5
ORDINARY_OUTLIER = 1e3  # far from any fit of data whose scale is 1
LARGEST_COMPUTABLE = 1e10  # beside a larger outlier, extended precision loses the other rows
EXPONENT_REACH = 30  # the largest residual of an exponential loss that no intercept can lower
LEAST_WIDTH = 1e-7  # of a weak signal's range, as a share of the misfit
# The largest mean of b and of a column, over their spread, and the largest scale of either.
RAW_LIMITS = {DOUBLE: (1e7, 1e3, 1e4), FLOAT: (1e2, 1e1, 1e2)}


@dataclass
class Ingredients:
    """b is mean + scale (strength A x + noise), and A x has a spread of 1."""

    A: object
    x: np.ndarray
    noise: np.ndarray
    mean: float = 0.0
    scale: float = 1.0
    strength: float = 1.0


def draw_coefficients(rng, recipe):
    x = np.zeros(recipe.cols)
    count = max(1, min(recipe.cols // 2, recipe.rows // 8, round(log_uniform(rng, 3, 100))))
    x[rng.choice(recipe.cols, count, replace=False)] = rng.normal(size=count)
    return np.abs(x) if recipe.f == "nonnegative" else x


def draw_noise(rng, m):
    shapes = [rng.normal(size=m), rng.standard_t(3, m), rng.exponential(size=m)]
    return pick(rng, [0.1, 0.3, 1]) * pick(rng, shapes)


def make_raw(rng, recipe, parts):
    b_mean, column_mean, scale = RAW_LIMITS[recipe.precision]
    n = recipe.cols
    means = rng.normal(size=n) * log_uniform(rng, 1, column_mean if recipe.intercept else 3)
    scales = scale ** rng.uniform(-0.5, 1, n)
    parts.A, parts.x = matrices.in_raw_units(parts.A, means, scales), parts.x / scales
    parts.scale = scale ** rng.uniform(-1, 1) if recipe.g != "linex" else log_uniform(rng, 1, 100)
    parts.mean = parts.scale * log_uniform(rng, 1, b_mean) * recipe.intercept


def draw_ingredients(rng, recipe):
    m, n = recipe.rows, recipe.cols
    A = (matrices.sparse if recipe.is_sparse else matrices.dense)(rng, m, n)
    parts = Ingredients(A, draw_coefficients(rng, recipe), draw_noise(rng, m))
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


def fit_exactly(rng, parts):
    """Moves the noise into x, as many small coefficients."""
    rest = rng.normal(size=len(parts.x))
    rest = np.abs(rest) if (parts.x >= 0).all() else rest
    rest /= np.sqrt((parts.A**2).sum(axis=0))
    parts.x = parts.x + rest * np.std(parts.noise) / np.abs(parts.A @ rest).max()
    parts.noise = 0 * parts.noise


def plant(problem, noise):
    """A, moved so that no x improves on the noise. The second pass removes the first's rounding."""
    u = best_shift(replace(problem, b=noise), 0 * noise)[1]
    return matrices.orthogonal_to(matrices.orthogonal_to(problem.A, u), u)


def with_signal(problem, parts, precision):
    """The problem with its b, and the x that made it."""
    x = parts.scale * parts.strength * parts.x
    b = parts.mean + problem.A @ x + parts.scale * parts.noise
    return replace(problem, b=precision.round(b)), x


def with_counts(rng, problem, parts):
    """Counts or labels for b, and the x that made them."""
    signal = problem.A @ parts.x
    centre = signal.mean() if problem.intercept else 0
    shrink = min(1, 4 / np.abs(signal - centre).max())
    v = shrink * (signal - centre)
    if isinstance(problem.g, fn.Poisson):
        g = fn.Poisson(rng.poisson(np.exp(v) * np.clip(parts.mean, 1, 1e4)))
    else:
        g = fn.Bernoulli(rng.logistic(size=len(v)) < v)
    return replace(problem, g=g, b=g.b), shrink * parts.x


def measure(problem, x):
    return Range(shifted_misfit(problem, x), shifted_misfit(problem, 0 * x))


def with_clear_signal(problem, parts, precision):
    """A polyhedral misfit is flat around its planted fit, so a weak signal may gain nothing."""
    while True:
        posed, x = with_signal(problem, parts, precision)
        ends = measure(posed, x)
        if ends.width > LEAST_WIDTH * ends.empty or parts.strength >= 1:
            return posed, x, ends
        parts.strength *= 3


def is_near_rounding(case, x, share):
    """Whether the misfit's rounding is more than tol of sigma's distance from an end."""
    problem = case.problem
    intercept = best_shift(problem, problem.fit(x))[0]
    rounding = misfit_rounding(problem, x, intercept, case.precision)
    return not rounding <= case.precision.tol * case.ends.width * min(share, 1 - share)


def pose(rng, recipe, case, x):
    """Says what is asked. `case.ends` has the misfits of x and of the empty model."""
    problem, ends = case.problem, case.ends
    if recipe.ask == "infeasible":
        problem.sigma = ends.least - recipe.share * min(ends.width, ends.least)
    elif ends.width > 0:
        problem.sigma = ends.least + recipe.share * ends.width
    else:
        problem.sigma = ends.empty * (1 + recipe.share)
    problem.sigma = float(recipe.precision.round(problem.sigma))
    case.feasible = not problem.sigma < ends.least
    case.rival = float(problem.f.value(x)) if case.feasible else np.inf
    if recipe.ask in ("share", "path"):
        case.share, case.points = recipe.share, PATH_POINTS if recipe.ask == "path" else 1
    elif ends.empty <= problem.sigma:
        case.rival = 0.0
    case.generated = case.generated or bool(rng.random() < 0.15)
    promised = recipe.kind == "outliers" and recipe.precision is DOUBLE
    near_rounding = not promised and is_near_rounding(case, x, recipe.share)
    case.may_decline = near_rounding or recipe.kind == "huge outliers"


def with_outliers(case, x, rows, value):
    b = case.problem.b.copy()
    b[rows] = case.precision.round(value)
    problem = replace(case.problem, b=b)
    return replace(case, problem=problem, ends=measure(problem, x))


def draw_outlying_rows(rng, recipe):
    count = pick(rng, [1, 1, 1 + recipe.rows // 100]) if recipe.outlier else 0
    return rng.choice(recipe.rows, count, replace=False)


def draw_data(rng, recipe, outlying):
    """The problem, a good x, and the misfits of that x and of the empty model."""
    parts = draw_ingredients(rng, recipe)
    f, g = OBJECTIVES[recipe.f](rng, recipe.cols), CONSTRAINTS[recipe.g](rng, parts.scale)
    problem = Problem("", f, g, parts.A, parts.noise, intercept=recipe.intercept)
    parts.noise[outlying] = np.clip(recipe.outlier, -ORDINARY_OUTLIER, ORDINARY_OUTLIER)
    fits_best = recipe.ask != "sigma" or recipe.kind == "weak" or recipe.shape == "tiny"
    if fits_best and recipe.shape in TALL:
        problem.A = plant(problem, parts.scale * parts.noise)
    elif fits_best:
        fit_exactly(rng, parts)
    problem.A = matrices.rounded(problem.A, recipe.precision)
    if g.of_fit:
        problem, x = with_counts(rng, problem, parts)
        return problem, x, measure(problem, x)
    problem, x, ends = with_clear_signal(problem, parts, recipe.precision)
    return problem, x, ends if parts.noise.any() else Range(0.0, ends.empty)


def tags_of(recipe, case):
    return {
        "kind": recipe.kind,
        "real": recipe.precision.name,
        "f": recipe.f,
        "g": recipe.g,
        "intercept": "intercept" if recipe.intercept else "no intercept",
        "shape": recipe.shape,
        "storage": recipe.storage,
        "ask": recipe.ask,
        "by": "generated" if case.generated else "solve",
    }


def draw(seed):
    rng = np.random.default_rng([1, seed])
    recipe = choose_recipe(rng, seed)
    outlying = draw_outlying_rows(rng, recipe)
    problem, x, ends = draw_data(rng, recipe, outlying)
    generated = recipe.precision is FLOAT or recipe.storage in ("csr", "operator")
    case = Case(problem, {}, True, np.inf, recipe.precision, recipe.storage, generated, ends=ends)
    if abs(recipe.outlier) > ORDINARY_OUTLIER:
        ordinary = case if abs(recipe.outlier) > LARGEST_COMPUTABLE else None
        case = replace(with_outliers(case, x, outlying, recipe.outlier), ordinary=ordinary)
    pose(rng, recipe, case, x)
    case.tags = tags_of(recipe, case)
    if recipe.ask == "sigma":
        case.ends = None  # x is only known to be good
    outlier = f", outlier {recipe.outlier:g}" * bool(recipe.outlier)
    case.problem.name = f"{recipe.rows}x{recipe.cols}, share {recipe.share}{outlier}"
    return case
