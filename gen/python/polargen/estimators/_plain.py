"""The estimators that fit at one sigma, penalty weight or budget."""

from __future__ import annotations

from typing import Any, TypeVar

from numpy.typing import ArrayLike

from .._programs import SpecSource
from .._shared._solver import DEFAULT_SETTINGS
from ._base import SpecClassifier, SpecEstimator, SpecRegressor

DEFAULT_SIGMA = "10%"

Self = TypeVar("Self", bound="Plain")


class Plain(SpecEstimator):
    def __init__(
        self,
        spec: SpecSource = "lasso",
        sigma: float | str | None = DEFAULT_SIGMA,
        *,
        penalty_weight: float | None = None,
        budget: float | None = None,
        tol: float = DEFAULT_SETTINGS.tol,
        max_iterations: int = DEFAULT_SETTINGS.max_iterations,
        **params: Any,
    ) -> None:
        self.spec = spec
        self.sigma = sigma
        self.penalty_weight = penalty_weight
        self.budget = budget
        self.tol = tol
        self.max_iterations = max_iterations
        self._spec_params = params

    def fit(
        self: Self, X: Any, y: Any, sample_weight: ArrayLike | None = None, **vectors: ArrayLike
    ) -> Self:
        """A weight of 2 counts its row twice. `vectors` are the spec's that go with the rows."""
        problem, own = self._read_params()
        rows = self._read_rows(problem, X, y, sample_weight, vectors)
        numbers = {
            form: own[form] for form in ("penalty_weight", "budget") if own[form] is not None
        }
        sigma = DEFAULT_SIGMA if own["sigma"] is None else own["sigma"]
        if not numbers or sigma != DEFAULT_SIGMA:
            numbers = {"sigma": sigma, **numbers}
        self._fit_rows(problem, rows, **numbers)
        return self


class Regressor(Plain, SpecRegressor):
    """A linear model, fitted by the problem of a spec with A = X and b = y.

    `spec` is a ready spec's name, the path of a file, or Lua text, and its params are keywords.
    `sigma` is a number or a share. A `penalty_weight` or a `budget` takes its place.

    A fit sets `coef_`, `intercept_`, `sigma_` as a number, the `penalty_weight_` that gives the
    same model, the certificate's `gap_`, and `n_iter_`.
    """


class Classifier(Plain, SpecClassifier):
    """As Regressor, for classes. With more than two, each is fitted against the rest.

    b is 1 in the class. Outside it, b is 0 for a Bregman divergence whose means lie between 0 and
    1, which also gives `predict_proba`, and otherwise -1. What a fit sets has an entry, or a row,
    for each of those problems.
    """

    def __init__(
        self,
        spec: SpecSource = "logistic_regression",
        sigma: float | str | None = DEFAULT_SIGMA,
        *,
        penalty_weight: float | None = None,
        budget: float | None = None,
        tol: float = DEFAULT_SETTINGS.tol,
        max_iterations: int = DEFAULT_SETTINGS.max_iterations,
        **params: Any,
    ) -> None:
        super().__init__(
            spec,
            sigma,
            penalty_weight=penalty_weight,
            budget=budget,
            tol=tol,
            max_iterations=max_iterations,
            **params,
        )
