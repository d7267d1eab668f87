"""What the estimators share: their params, the checks of their data, and their predictions."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils.metaestimators import available_if
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._compile import compile_spec
from .._programs import SpecSource
from .._shared._arrays import as_number, as_vector
from .._shared._results import DataError, Result
from .._shared._solver import Settings
from .._solve import own_keyword, refuse_strangers
from ._link import Floats, Link
from ._problem import Problem, Rows

REPORTED = {
    "coef_": "x",
    "intercept_": "intercept",
    "sigma_": "sigma",
    "penalty_weight_": "penalty_weight",
    "gap_": "gap",
    "n_iter_": "iterations",
}


def read_weights(given: ArrayLike | None, count: int) -> Floats | None:
    if given is None:
        return None
    weights = as_vector(
        "sample_weight", np.full(count, given) if np.isscalar(given) else given, count
    )
    is_good = np.isfinite(weights) & (weights >= 0)
    if not is_good.all():
        raise DataError(
            "sample_weight", "must be finite and not negative", (int(is_good.argmin()),)
        )
    if not weights.any():
        raise DataError("sample_weight", "must have a weight that is not zero")
    return weights


class SpecEstimator(BaseEstimator):
    """Keywords that the class does not have are the spec's params, and are checked by `fit`."""

    spec: SpecSource
    _spec_params: dict[str, Any]
    coef_: Floats
    intercept_: Any
    sigma_: Any
    penalty_weight_: Any
    gap_: Any
    n_iter_: Any

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {**super().get_params(deep), **self._spec_params}

    def set_params(self, **params: Any) -> Any:
        own = super().get_params(deep=False)
        others = {name: value for name, value in params.items() if name not in own}
        self._spec_params = {**self._spec_params, **others}
        return super().set_params(**{name: params[name] for name in params if name in own})

    def _read_params(self) -> tuple[Problem, dict[str, Any]]:
        """The problem, and the class's own keywords."""
        compiled, params = compile_spec(self.spec), dict(self._spec_params)
        if compiled.library.spec.is_complex or compiled.library.spec.multivariate:
            raise ValueError("an estimator needs a real spec with one response; use polargen.solve")
        if compiled.library.spec.is_factored:
            raise ValueError("an estimator needs a matrix A, not factors; use polargen.solve")
        own = {
            name: own_keyword(compiled, params, name, getattr(self, name), declared.default)
            for name, declared in inspect.signature(type(self)).parameters.items()
            if name != "spec" and declared.kind != declared.VAR_KEYWORD
        }
        refuse_strangers(compiled, params)
        numbers = {
            each.name: as_number(each.name, value)
            for each in compiled.library.spec.inputs
            if each.kind == "number" and (value := params.get(each.name, each.default)) is not None
        }
        settings = Settings(tol=own["tol"], max_iterations=own["max_iterations"])
        return Problem(self.spec, params, settings, Link(compiled.model, numbers)), own

    def _read_vectors(self, link: Link, given: dict[str, Any], count: int) -> dict[str, Any]:
        for name in given:
            if name not in link.model.per_row:
                raise DataError(name, "is not a vector of the spec that has an entry for each row")
        return {name: as_vector(name, vector, count) for name, vector in given.items()}

    def _read_rows(
        self, problem: Problem, X: Any, y: Any, weights: ArrayLike | None, vectors: dict[str, Any]
    ) -> Rows:
        is_numeric = isinstance(self, RegressorMixin)
        X, y = validate_data(self, X, y, accept_sparse="csc", dtype=float, y_numeric=is_numeric)
        of_rows = {
            name: problem.params[name]
            for name in problem.link.model.per_row
            if name in problem.params
        }
        vectors = self._read_vectors(problem.link, {**of_rows, **vectors}, len(y))
        return Rows(X, y, read_weights(weights, len(y)), vectors)

    def _prepare(self, problem: Problem, rows: Rows) -> None:
        self._link = problem.link

    def _responses(self, y: Any) -> list[Floats]:
        """b for each of the problems that make up the model."""
        raise NotImplementedError

    def _keep(self, results: Sequence[Result]) -> None:
        raise NotImplementedError

    def _fit_rows(self, problem: Problem, rows: Rows, **numbers: Any) -> None:
        self._prepare(problem, rows)
        self._keep([problem.fit(rows, b, **numbers) for b in self._responses(rows.y)])

    def _fits(self, X: Any, vectors: dict[str, Any]) -> Floats:
        """X coef + intercept + offset, with a column for each problem."""
        fits: Floats = X @ np.atleast_2d(self.coef_).T + self.intercept_
        offset = self._link.model.offset
        if offset and offset not in vectors:
            raise DataError(offset, "is the spec's offset, so a prediction needs it as a keyword")
        return fits + vectors[offset][:, None] if offset else fits

    def _checked_fits(self, X: Any, vectors: dict[str, Any]) -> Floats:
        check_is_fitted(self, "coef_")
        X = validate_data(self, X, accept_sparse=("csr", "csc"), dtype=float, reset=False)
        return self._fits(X, self._read_vectors(self._link, vectors, X.shape[0]))


class SpecRegressor(RegressorMixin, SpecEstimator):
    def _responses(self, y: Any) -> list[Floats]:
        return [y]

    def _keep(self, results: Sequence[Result]) -> None:
        for attribute, field in REPORTED.items():
            setattr(self, attribute, getattr(results[0], field))

    def predict(self, X: Any, **vectors: ArrayLike) -> Floats:
        """The fit, or for a Bregman divergence the mean that it stands for, as exp(fit) in
        Poisson's. A spec's offset is a keyword."""
        fit = self._checked_fits(X, vectors)[:, 0]
        return self._link.mean_of(fit)


class SpecClassifier(ClassifierMixin, SpecEstimator):
    classes_: NDArray[Any]

    def _prepare(self, problem: Problem, rows: Rows) -> None:
        check_classification_targets(rows.y)
        classes = np.unique(rows.y if rows.weights is None else rows.y[rows.weights > 0])
        if len(classes) < 2:
            raise DataError("y", "has only one class, and a classifier needs two or more")
        super()._prepare(problem, rows)
        self.classes_ = classes

    def _responses(self, y: Any) -> list[Floats]:
        """Each class against the rest, or of two classes the second."""
        absent = 0.0 if self._link.gives_probabilities else -1.0
        chosen = self.classes_[1:] if len(self.classes_) == 2 else self.classes_
        return [np.where(y == label, 1.0, absent) for label in chosen]

    def _keep(self, results: Sequence[Result]) -> None:
        for attribute, field in REPORTED.items():
            setattr(self, attribute, np.array([getattr(result, field) for result in results]))

    def decision_function(self, X: Any, **vectors: ArrayLike) -> Floats:
        """A score for each class, or of two classes one that is positive for the second."""
        scores = self._checked_fits(X, vectors)
        if self._link.gives_probabilities:
            scores -= self._link.fit_of(0.5)
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Any, **vectors: ArrayLike) -> NDArray[Any]:
        scores = self.decision_function(X, **vectors)
        places = (scores > 0).astype(int) if scores.ndim == 1 else scores.argmax(axis=1)
        labels: NDArray[Any] = self.classes_[places]
        return labels

    def _gives_probabilities(self) -> bool:
        link = self._link if hasattr(self, "coef_") else self._read_params()[0].link
        return link.gives_probabilities

    @available_if(_gives_probabilities)
    def predict_proba(self, X: Any, **vectors: ArrayLike) -> Floats:
        """For a Bregman divergence whose means lie between 0 and 1, such as Bernoulli's."""
        fits = self._checked_fits(X, vectors)
        means = self._link.mean_of(fits)
        if len(self.classes_) == 2:
            return np.hstack([1 - means, means])
        shares: Floats = means / means.sum(axis=1, keepdims=True)
        return shares
