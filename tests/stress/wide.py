"""The wide family: large, sparse and awkward problems, whose range of sigma is known if need be."""

from dataclasses import dataclass, replace

import numpy as np
from oracle import functions as fn
from oracle.best_fit import best_fit
from oracle.intercept import best_shift, shifted_misfit
from oracle.precision import DOUBLE, FLOAT, misfit_rounding
from oracle.problem import Problem
from stress import matrices, planting
from stress.case import Case, Range
from stress.ingredients import ORDINARY_OUTLIER, draw_ingredients
from stress.matrices import TALL
from stress.recipes import CONSTRAINTS, OBJECTIVES, start_seed

PATH_POINTS = 5
LARGEST_COMPUTABLE = 1e10  # beside a larger outlier, extended precision loses the other rows
LEAST_WIDTH = {DOUBLE: 1e-7, FLOAT: 1e-5}  # of the range of sigma, as a share of the misfit
LARGEST_STRENGTH = 100  # a signal stays well below an ordinary outlier
LARGEST_LINK = 4  # the drawn fit of counts and labels is at most this far from its mean
LARGEST_COUNT = 1e4
SEPARATION = 15  # a best fit of counts or labels that goes past this is on its way to infinity
GENERATED_CHANCE = 0.15  # for a problem that `polargen solve` could take


@dataclass
class Data:
    problem: Problem
    good: np.ndarray  # an x that fits well
    empty: np.ndarray  # an x with no objective
    are_ends: bool  # no x fits better than the first, and none with no objective than the second
    fits_exactly: bool = False

    def measure(self):
        least = 0.0 if self.fits_exactly else shifted_misfit(self.problem, self.good)
        return Range(least, shifted_misfit(self.problem, self.empty))


def with_signal(problem, parts):
    x = parts.scale * parts.strength * parts.x
    b = parts.mean + problem.A @ x + parts.scale * parts.noise
    return Data(replace(problem, b=b), x, 0 * x, False, not parts.noise.any())


def with_clear_signal(problem, parts, precision):
    """A polyhedral misfit can be flat around its best fit, so a weak signal may gain nothing."""
    while True:
        data = with_signal(problem, parts)
        ends = data.measure()
        if ends.width > LEAST_WIDTH[precision] * ends.empty or parts.strength > LARGEST_STRENGTH:
            return data
        parts.strength *= 3


def draw_regression(rng, recipe, problem, parts):
    planted = recipe.ask != "sigma" or recipe.kind == "weak" or recipe.shape == "tiny"
    slopes = []
    if planted and recipe.shape in TALL:
        slopes = [planting.plant_best_fit(recipe, problem, parts)]
    elif planted:
        planting.plant_exact_fit(rng, parts)
    problem.A = matrices.rounded(problem.A, recipe.precision)
    data = with_clear_signal(problem, parts, recipe.precision)
    if parts.free.any():
        data.empty = planting.plant_empty_model(rng, data.problem, parts, slopes)
        data.good = data.good + data.empty
    data.problem.b = recipe.precision.round(data.problem.b + data.problem.A @ data.empty)
    return replace(data, are_ends=planted)


def draw_counts(rng, recipe, problem, parts):
    """Counts or labels. Nothing can be planted in them, so a range is that of SciPy's fit."""
    A = matrices.rounded(problem.A, recipe.precision)
    signal = A @ parts.x
    signal -= signal.mean() * problem.intercept
    shrink = min(1, LARGEST_LINK / np.abs(signal).max())
    if recipe.g == "poisson":
        g = fn.Poisson(rng.poisson(np.exp(shrink * signal) * np.clip(parts.mean, 1, LARGEST_COUNT)))
    else:
        g = fn.Bernoulli(rng.logistic(size=len(signal)) < shrink * signal)
    data = Data(replace(problem, A=A, g=g, b=g.b), shrink * parts.x, 0 * parts.x, False)
    fits = recipe.shape in TALL and recipe.cols <= planting.FEW_COLUMNS
    if recipe.ask != "sigma" and fits and recipe.f not in ("weighted", "nonnegative"):
        data.good, fit, _ = best_fit(data.problem)
        data.are_ends = np.abs(fit).max() < SEPARATION
    return data


def with_outliers(data, rows, value):
    b = data.problem.b.copy()
    b[rows] = value
    return replace(data, problem=replace(data.problem, b=b))


def choose_sigma(recipe, ends):
    if recipe.ask == "infeasible":
        return ends.least - recipe.share * min(ends.width, ends.least)
    if ends.width > 0:
        return ends.least + recipe.share * ends.width
    return ends.empty * (1 + recipe.share)  # the good x is no better than the empty model


def may_decline(recipe, data, ends):
    """Whether the misfit's rounding is more than tol of sigma's distance from an end."""
    if recipe.kind == "huge outliers" or (recipe.outlier and recipe.precision is DOUBLE):
        return recipe.kind == "huge outliers"
    problem, sigma = data.problem, choose_sigma(recipe, ends)
    distance = min(abs(sigma - end) for end in [ends.empty] + [ends.least] * bool(data.are_ends))
    intercept = best_shift(problem, problem.fit(data.good))[0]
    rounding = misfit_rounding(problem, data.good, intercept, recipe.precision)
    return not rounding <= recipe.precision.tol * distance


def pose(recipe, data):
    ends, precision = data.measure(), recipe.precision
    problem = replace(data.problem, sigma=float(precision.round(choose_sigma(recipe, ends))))
    feasible = recipe.ask != "infeasible" or not problem.sigma < ends.least
    rival = float(problem.f.value(data.good)) if feasible else np.inf
    case = Case(problem, {}, feasible, rival, precision, recipe.storage)
    case.ends, case.may_decline = ends if data.are_ends else None, may_decline(recipe, data, ends)
    if recipe.ask in ("share", "path"):
        case.share, case.points = recipe.share, PATH_POINTS if recipe.ask == "path" else 1
    elif ends.empty <= problem.sigma:
        case.rival = 0.0
    return case


def label(recipe, case):
    outlier = f", outlier {recipe.outlier:g}" * bool(recipe.outlier)
    case.problem.name = f"{recipe.rows}x{recipe.cols}, share {recipe.share}{outlier}"
    case.tags = {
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
    rng, recipe = start_seed(seed)
    parts = draw_ingredients(rng, recipe)
    f, g = OBJECTIVES[recipe.f](rng, recipe.cols), CONSTRAINTS[recipe.g](rng, parts.scale)
    problem = Problem("", f, g, parts.A, parts.noise, intercept=recipe.intercept)
    data = (draw_counts if g.of_fit else draw_regression)(rng, recipe, problem, parts)
    recipe.ask = recipe.ask if data.are_ends else "sigma"
    if abs(recipe.outlier) <= ORDINARY_OUTLIER:
        case = pose(recipe, data)
    else:
        outlier = recipe.precision.round(recipe.outlier)
        case = pose(recipe, with_outliers(data, parts.outlying, outlier))
        case.ordinary = pose(recipe, data) if abs(outlier) > LARGEST_COMPUTABLE else None
    needs_c = recipe.precision is FLOAT or recipe.storage in ("csr", "operator")
    case.generated = needs_c or bool(rng.random() < GENERATED_CHANCE)
    label(recipe, case)
    return case
