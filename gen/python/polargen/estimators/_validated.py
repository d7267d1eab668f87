"""The estimators that choose sigma by cross-validation, with one warm path in each fold."""

from __future__ import annotations

import copy
import math
import numbers
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import is_classifier
from sklearn.metrics import check_scoring
from sklearn.model_selection import check_cv
from sklearn.utils.parallel import Parallel, delayed

from .._programs import SpecSource
from .._shared._results import DataError, SolveError
from .._shared._solver import DEFAULT_SETTINGS
from ._base import SpecClassifier, SpecEstimator, SpecRegressor
from ._link import Floats
from ._problem import Problem, Rows

# For a quadratic misfit, this share goes with about 1/300 of the weight that empties the model.
LEAST_SHARE = 1e-5
DEFAULT_COUNT = 26  # five shares to each power of ten

Self = TypeVar("Self", bound="Validated")


def read_grid(sigmas: Any, penalty_weights: Any) -> tuple[str, list[Any]]:
    is_count = isinstance(sigmas, numbers.Integral)
    if penalty_weights is not None and not (is_count and sigmas == DEFAULT_COUNT):
        raise DataError("penalty_weights", "cannot be given together with sigmas")
    if penalty_weights is None and is_count and sigmas > 1:
        return "sigma", [f"{100 * share:.3g}%" for share in np.geomspace(1, LEAST_SHARE, sigmas)]
    form, grid = (
        ("sigma", sigmas) if penalty_weights is None else ("penalty_weight", penalty_weights)
    )
    if np.ndim(grid) != 1 or len(grid) == 0:
        choice = ", or a count of 2 or more" if form == "sigma" else ""
        raise DataError(f"{form}s", f"must be a list of the values to try{choice}")
    return form, list(grid)


class Validated(SpecEstimator):
    grid_: list[Any]
    scores_: Floats
    best_params_: dict[str, Any]

    def __init__(
        self,
        spec: SpecSource = "lasso",
        sigmas: int | Sequence[float | str] = DEFAULT_COUNT,
        *,
        penalty_weights: ArrayLike | None = None,
        cv: Any = None,
        scoring: Any = None,
        n_jobs: int | None = None,
        tol: float = DEFAULT_SETTINGS.tol,
        max_iterations: int = DEFAULT_SETTINGS.max_iterations,
        **params: Any,
    ) -> None:
        self.spec = spec
        self.sigmas = sigmas
        self.penalty_weights = penalty_weights
        self.cv = cv
        self.scoring = scoring
        self.n_jobs = n_jobs
        self.tol = tol
        self.max_iterations = max_iterations
        self._spec_params = params

    def _score(self, problem: Problem, rows: Rows, scoring: Any) -> float:
        if scoring is not None:
            weights = {} if rows.weights is None else {"sample_weight": rows.weights}
            return float(check_scoring(self, scoring)(self, rows.X, rows.y, **weights))
        pairs = zip(self._responses(rows.y), self._fits(rows.X, rows.vectors).T)
        return -sum(problem.misfit(rows, b, fit) for b, fit in pairs) / rows.total_weight

    def _score_fold(
        self, problem: Problem, rows: Rows, split: Any, form: str, grid: list[Any], scoring: Any
    ) -> list[float]:
        training, held_out = (rows.take(indices) for indices in split)
        if not held_out.total_weight or not training.total_weight:
            raise DataError("sample_weight", "is zero in all of a fold; give cv other folds")
        model = copy.copy(self)
        model.__dict__.pop("feature_names_in_", None)  # the rows are arrays by now
        model._prepare(problem, training)
        paths = [problem.path(training, b, form, grid) for b in model._responses(training.y)]
        scores = []
        for results in zip(*paths):
            model._keep(results)
            is_met = all(result.status != "infeasible" for result in results)
            scores.append(model._score(problem, held_out, scoring) if is_met else -math.inf)
        return scores

    def fit(
        self: Self,
        X: Any,
        y: Any,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **vectors: ArrayLike,
    ) -> Self:
        """As the plain estimator's. `groups` are for a `cv` that keeps groups of rows together."""
        problem, own = self._read_params()
        rows = self._read_rows(problem, X, y, sample_weight, vectors)
        form, grid = read_grid(own["sigmas"], own["penalty_weights"])
        self._prepare(problem, rows)
        folds = check_cv(own["cv"], rows.y, classifier=is_classifier(self))
        scores = Parallel(n_jobs=own["n_jobs"], prefer="threads")(
            delayed(self._score_fold)(problem, rows, split, form, grid, own["scoring"])
            for split in folds.split(rows.X, rows.y, groups)
        )
        means = np.mean(scores, axis=0)
        if not np.isfinite(means).any():
            raise SolveError(f"no {form} of the grid has a finite score in every fold")
        self.grid_, self.scores_ = grid, np.array(scores)
        self.best_params_ = {form: grid[int(np.nanargmax(means))]}
        self._fit_rows(problem, rows, **self.best_params_)
        return self


class RegressorCV(Validated, SpecRegressor):
    """A Regressor at the sigma that predicts held-out rows best.

    `sigmas` is a list, or a count of shares that fall by equal ratios from 100% to 0.001%.
    `penalty_weights` takes its place. Largest first is quickest. `cv`, `scoring` and `n_jobs` are
    scikit-learn's. With no `scoring`, the score is minus the spec's own misfit for each row.

    A fit also sets `grid_`, `scores_` with a row for each fold, and `best_params_`.
    """


class ClassifierCV(Validated, SpecClassifier):
    """The same as RegressorCV, for a Classifier. All the classes get the same share or weight."""

    def __init__(
        self,
        spec: SpecSource = "logistic_regression",
        sigmas: int | Sequence[float | str] = DEFAULT_COUNT,
        *,
        penalty_weights: ArrayLike | None = None,
        cv: Any = None,
        scoring: Any = None,
        n_jobs: int | None = None,
        tol: float = DEFAULT_SETTINGS.tol,
        max_iterations: int = DEFAULT_SETTINGS.max_iterations,
        **params: Any,
    ) -> None:
        super().__init__(
            spec,
            sigmas,
            penalty_weights=penalty_weights,
            cv=cv,
            scoring=scoring,
            n_jobs=n_jobs,
            tol=tol,
            max_iterations=max_iterations,
            **params,
        )
