"""From a linear fit to the mean of the response."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compile import Model

Floats = NDArray[np.float64]
BITS = 64


def swap_negatives(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Turns the bits of floats into integers that are in the same order, and back."""
    return np.where(bits < 0, bits ^ np.iinfo(np.int64).max, bits)


def ranks_of(values: Floats) -> NDArray[np.int64]:
    return swap_negatives(values.view(np.int64))


def floats_of(ranks: NDArray[np.int64]) -> Floats:
    return swap_negatives(ranks).view(np.float64)


class Link(NamedTuple):
    """All that a fitted model needs of its spec, so that it predicts without a compiler."""

    model: Model
    numbers: dict[str, float]

    def _evaluate(self, formula: str, **names: Any) -> Any:
        with np.errstate(all="ignore"):
            return eval(formula, {"np": np, "data": self.numbers, **names})

    @property
    def gives_probabilities(self) -> bool:
        return self.model.means is not None and self._evaluate(self.model.means) == (0, 1)

    def fit_of(self, mean: Any) -> Any:
        return self._evaluate(self.model.link or "mean", mean=mean)

    def mean_of(self, fit: Floats) -> Floats:
        """Bisects the floats themselves: a link's inverse may overflow, or have no formula."""
        if self.model.means is None:
            return fit
        ends = self._evaluate(self.model.means)
        low, high = (ranks_of(np.full(fit.shape, end, np.float64)) for end in ends)
        for _ in range(BITS):
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            is_enough = (self.fit_of(floats_of(middle)) >= fit) & (middle > low)
            low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
        return floats_of(high)
