"""Losses that grow much faster than a square, with the members that functions.py describes."""

import cvxpy as cp
import numpy as np

from oracle.functions import Function


def separable(formula):
    return f"separable {{ value = function(r) return {formula} end }}"


class Linex(Function):
    lua = separable("exp(r) - r - 1")
    slope = staticmethod(np.expm1)

    def value(self, x):
        return np.sum(np.expm1(x) - x)

    def polar(self, s):
        return max(np.max(-s), 0)

    def conjugate(self, s):
        inside = s > -1
        return np.sum((1 + s) * np.log1p(np.where(inside, s, 0)) - s)

    def expression(self, x):
        return cp.sum(cp.exp(x) - x - 1), []


class Cosh(Function):
    lua = separable("(exp(r) + exp(-r)) / 2 - 1")
    slope = staticmethod(np.sinh)

    def value(self, x):
        return np.sum(2 * np.sinh(x / 2) ** 2)

    def conjugate(self, s):
        return np.sum(s * np.arcsinh(s) - s * s / (1 + np.sqrt(1 + s * s)))

    def expression(self, x):
        return cp.sum((cp.exp(x) + cp.exp(-x)) / 2 - 1), []


class Quartic(Function):
    lua = separable("r^4")

    def value(self, x):
        return np.sum((x * x) ** 2)

    def slope(self, x):
        return 4 * x * x * x

    def conjugate(self, s):
        quarter = np.abs(s) / 4
        return 3 * np.sum(quarter * np.cbrt(quarter))

    def expression(self, x):
        return cp.sum(x**4), []
