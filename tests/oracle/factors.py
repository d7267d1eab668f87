"""Problems on factors, from their definitions: NumPy forms and decomposes the whole matrix."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

# How far y may lie outside a conjugate's domain, as rounding.
SLACK = 1e-9


@dataclass
class Misfit:
    """G(fit), and the least of G(v) + <u, v> over all fits v, which is -G*(-u)."""

    lua: str
    value: Callable
    floor: Callable


def inner(u, v):
    return np.vdot(u, v).real


def within(condition, value):
    return value if np.all(condition) else -np.inf


def of_residual(lua, value, allowed, conjugate=lambda u: 0.0):
    return Misfit(
        lua,
        lambda fit, b: np.sum(value(b - fit)),
        lambda u, b: within(allowed(u), inner(u, b) - np.sum(conjugate(u))),
    )


def norm2():
    return of_residual("norm2()", np.linalg.norm, lambda u: np.linalg.norm(u) <= 1 + SLACK)


def norm1():
    return of_residual("norm1()", np.abs, lambda u: abs(u) <= 1 + SLACK)


def square():
    return of_residual(
        "square()", lambda r: abs(r) ** 2 / 2, np.isfinite, lambda u: abs(u) ** 2 / 2
    )


def huber(delta):
    return of_residual(
        'huber(param("delta"))',
        lambda r: np.where(abs(r) <= delta, abs(r) ** 2 / 2, delta * (abs(r) - delta / 2)),
        lambda u: abs(u) <= delta * (1 + SLACK),
        lambda u: abs(u) ** 2 / 2,
    )


def quantile(t):
    return of_residual(
        f"quantile({t})",
        lambda r: np.maximum(t * r, (t - 1) * r),
        lambda u: (t - 1 - SLACK <= u) & (u <= t + SLACK),
    )


def vapnik(delta):
    return of_residual(
        'vapnik(param("delta"))',
        lambda r: np.maximum(abs(r) - delta, 0),
        lambda u: abs(u) <= 1 + SLACK,
        lambda u: delta * abs(u),
    )


def photons():
    """Half the deviance of counts whose means are the fit."""
    formula = "function(v, b) return v - b + xlogy(b, b / v) end"
    return Misfit(
        f"loss {{ value = {formula}, domain = {{ 0, inf }} }}",
        lambda v, b: np.sum(np.maximum(v, 0) - b + xlogy(b, b) - xlogy(b, np.maximum(v, 0))),
        lambda u, b: within(u >= -1 - SLACK, np.sum(xlogy(b, np.maximum(1 + u, 0)))),
    )


def poisson():
    """The same, where the means are the exponentials of the fit."""

    def floor(u, b):
        mean = np.maximum(b - u, 0)
        return within(b - u >= -SLACK, np.sum(mean - xlogy(mean, mean) + xlogy(b, b) - b))

    return Misfit("poisson()", lambda v, b: np.sum(np.exp(v) - b * v + xlogy(b, b) - b), floor)


def bernoulli():
    def floor(u, b):
        p = np.clip(b - u, 0, 1)
        return within(abs(b - u - p) <= SLACK, -np.sum(xlogy(p, p) + xlogy(1 - p, 1 - p)))

    return Misfit("bernoulli()", lambda v, b: np.sum(np.logaddexp(0, v) - b * v), floor)


@dataclass
class Entries:
    shape: tuple
    rows: np.ndarray
    cols: np.ndarray

    def measure(self, left, right):
        return np.sum(left[self.rows] * right[self.cols].conj(), axis=1)

    def adjoint(self, y):
        whole = np.zeros(self.shape, y.dtype)
        np.add.at(whole, (self.rows, self.cols), y)
        return whole


@dataclass
class Probes:
    vectors: np.ndarray

    @property
    def shape(self):
        return (self.vectors.shape[1],) * 2

    def measure(self, left, right):
        return np.sum((self.vectors.conj() @ left) * (self.vectors @ right.conj()), axis=1)

    def adjoint(self, y):
        return (self.vectors.T * y) @ self.vectors.conj()


def polar(matrix, semidefinite):
    if semidefinite:
        return max(np.linalg.eigvalsh((matrix + matrix.conj().T) / 2)[-1], 0.0)
    return np.linalg.norm(matrix, 2)


def singular_values(left, right):
    return np.linalg.svd(np.linalg.qr(left)[1] @ np.linalg.qr(right)[1].conj().T, compute_uv=False)


def array_of(listed, dimensions):
    """From JSON, where a complex number adds a dimension."""
    values = np.array(listed, float)
    return values @ [1, 1j] if values.ndim > dimensions else values
