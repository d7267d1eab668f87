"""The catalogue's functions in NumPy and CVXPY, written from their definitions.

Each has `lua` (its spec), `value`, `expression` (for CVXPY: a value and constraints), and, for the
dual: `clip` (onto the cone of the conjugate's domain), `polar` (that domain's gauge), `conjugate`.
Those whose best fit can be planted also have `slope`, a subgradient.
"""

import cvxpy as cp
import numpy as np
from scipy.special import expit, logit, xlogy


class Function:
    is_gauge = False
    of_fit = False  # applied to A x itself, not to b - A x
    inputs = None  # the spec's params and vectors

    def clip(self, s):
        return s

    def nearest(self, x):
        """The nearest point of the domain."""
        return x

    def polar(self, s):
        return 0.0

    def conjugate(self, s):
        return 0.0

    def nearest_zero(self, x):
        """The nearest point where the function is 0, with infinite entries if there is none."""
        return np.zeros_like(x)


def norm(x):
    return np.sqrt(np.sum(x * x))


class Norm1(Function):
    is_gauge = True

    def __init__(self, weights=None):
        self.weights = 1.0 if weights is None else np.asarray(weights, float)
        self.lua = "norm1()" if weights is None else 'norm1(vector("weights"))'
        self.inputs = None if weights is None else {"weights": self.weights}

    def value(self, x):
        return np.sum(self.weights * np.abs(x))

    def slope(self, x):
        return self.weights * np.sign(x)

    def clip(self, s):
        return s * (self.weights > 0)

    def polar(self, s):
        return np.max(np.abs(s) / np.where(self.weights > 0, self.weights, np.inf))

    def expression(self, x):
        return cp.norm1(x if self.inputs is None else cp.multiply(self.weights, x)), []


class Norm2(Function):
    is_gauge, lua = True, "norm2()"
    value = polar = staticmethod(norm)

    def slope(self, x):
        return x / (norm(x) or 1)

    def expression(self, x):
        return cp.norm2(x), []


class NormInf(Function):
    is_gauge, lua = True, "norminf()"

    def value(self, x):
        return np.max(np.abs(x))

    def slope(self, x):
        return np.sign(x) * (np.arange(len(x)) == np.argmax(np.abs(x)))

    def polar(self, s):
        return np.sum(np.abs(s))

    def expression(self, x):
        return cp.norm_inf(x), []


class GroupNorm(Function):
    is_gauge = True

    def __init__(self, labels, name="groups"):
        self.lua, self.inputs = f'group_norm(vector("{name}"))', {name: np.asarray(labels)}
        self.groups = [np.flatnonzero(np.asarray(labels) == k) for k in np.unique(labels)]

    def value(self, x):
        return sum(norm(x[group]) for group in self.groups)

    def polar(self, s):
        return max(norm(s[group]) for group in self.groups)

    def expression(self, x):
        sizes = {len(group) for group in self.groups}
        stacks = [np.array([g for g in self.groups if len(g) == size]) for size in sizes]
        parts = [cp.reshape(x[stack.ravel()], stack.shape, order="C") for stack in stacks]
        return sum(cp.sum(cp.norm(part, 2, axis=1)) for part in parts), []


class SortedNorm1(Function):
    is_gauge = True

    def __init__(self, weights, name="weights"):
        self.weights = np.asarray(weights, float)
        self.lua, self.inputs = f'sorted_norm1(vector("{name}"))', {name: self.weights}

    def value(self, x):
        return np.sort(np.abs(x))[::-1] @ self.weights

    def polar(self, s):
        return np.max(np.cumsum(np.sort(np.abs(s))[::-1]) / np.cumsum(self.weights))

    def expression(self, x):
        return cp.dotsort(cp.abs(x), self.weights), []


class Nuclear(Function):
    is_gauge = True

    def __init__(self, rows, cols):
        self.shape, self.lua = (rows, cols), f"nuclear({rows}, {cols})"

    def singular_values(self, x):
        return np.linalg.svd(x.astype(float).reshape(self.shape, order="F"), compute_uv=False)

    def value(self, x):
        return self.singular_values(x).sum()

    def polar(self, s):
        return self.singular_values(s)[0]

    def expression(self, x):
        return cp.normNuc(cp.reshape(x, self.shape, order="F")), []


class PsdTrace(Function):
    is_gauge = True

    def __init__(self, order):
        self.order, self.lua = order, f"psd_trace({order})"

    def eigen(self, x):
        matrix = x.astype(float).reshape(self.order, self.order)
        return np.linalg.eigh((matrix + matrix.T) / 2)

    def nearest(self, x):
        values, vectors = self.eigen(x)
        return ((vectors * np.maximum(values, 0)) @ vectors.T).ravel()

    def value(self, x):
        return np.sum(x[:: self.order + 1])

    def polar(self, s):
        return max(self.eigen(s)[0][-1], 0.0)

    def expression(self, x):
        matrix = cp.Variable((self.order, self.order), PSD=True)
        return cp.trace(matrix), [cp.vec(matrix, order="F") == x]


class Nonnegative(Function):
    def __init__(self, inner):
        self.inner, self.lua = inner, f"nonnegative({inner.lua})"
        self.is_gauge, self.inputs, self.value = inner.is_gauge, inner.inputs, inner.value

    def nearest(self, x):
        return np.maximum(x, 0)

    def clip(self, s):
        return np.minimum(s, 0) + self.inner.clip(np.maximum(s, 0))

    def polar(self, s):
        return self.inner.polar(np.maximum(s, 0))

    def conjugate(self, s):
        return self.inner.conjugate(np.maximum(s, 0))

    def expression(self, x):
        return self.inner.expression(x)[0], [x >= 0]


class Clipped(Function):
    """The sum of sup {u r - curvature u^2 / 2 - dead |u| : lo <= u <= hi}."""

    def __init__(self, lua, lo, hi, curvature=0.0, dead=0.0, **inputs):
        self.lua, self.lo, self.hi, self.inputs = lua, lo, hi, inputs
        self.curvature, self.dead, self.is_gauge = curvature, dead, curvature == dead == 0

    def value(self, x):
        r = x - np.clip(x, -self.dead, self.dead)
        if self.curvature == 0:
            return np.sum(np.maximum(self.hi * r, self.lo * r))
        u = np.clip(r / self.curvature, self.lo, self.hi)
        return np.sum(u * r - self.curvature * u * u / 2)

    def slope(self, x):
        r = x - np.clip(x, -self.dead, self.dead)
        if self.curvature == 0:
            return self.hi * (r > 0) + self.lo * (r < 0)
        return np.clip(r / self.curvature, self.lo, self.hi)

    def nearest_zero(self, x):
        return np.clip(x, -self.dead if self.lo < 0 else -np.inf, self.dead)

    def clip(self, s):
        return s if self.lo < 0 else np.maximum(s, 0)

    def polar(self, s):
        return max(np.max(s / self.hi), np.max(s / self.lo) if self.lo < 0 else 0, 0)

    def conjugate(self, s):
        return np.sum(self.curvature * s * s / 2 + self.dead * np.abs(s))

    def expression(self, x):
        """x appears once, so that a conic solver gets one copy of A."""
        if self.hi == np.inf:
            return cp.sum_squares(x if self.lo < 0 else cp.pos(x)) / (2 * self.curvature), []
        above, below = (cp.Variable(x.shape, nonneg=True) for _ in range(2))
        value, rest = cp.sum(self.hi * above - self.lo * below), cp.Variable(x.shape)
        if self.curvature > 0:
            return value + cp.sum_squares(rest) / (2 * self.curvature), [x == above - below + rest]
        if self.dead > 0:
            return value, [x == above - below + rest, cp.abs(rest) <= self.dead]
        return value, [x == above - below]


def square():
    return Clipped("square()", -np.inf, np.inf, 1)


def huber(d, name="d"):
    return Clipped(f'huber(param("{name}"))', -d, d, 1, **{name: d})


def quantile(t):
    return Clipped('quantile(param("t"))', t - 1, t, t=t)


def quantile_huber(t, d):
    return Clipped('quantile_huber(param("t"), param("d"))', t - 1, t, d, t=t, d=d)


def vapnik(e, name="e"):
    return Clipped(f'vapnik(param("{name}"))', -1, 1, dead=e, **{name: e})


def hinge():
    return Clipped("hinge()", 0, 1)


def squared_hinge():
    return Clipped("squared_hinge()", 0, np.inf, 1)


class ElasticNet(Function):
    def __init__(self, a, name="a"):
        self.a, self.lua, self.inputs = a, f'elastic_net(param("{name}"))', {name: a}

    def value(self, x):
        return np.sum(self.a * np.abs(x) + (1 - self.a) * x * x / 2)

    def conjugate(self, s):
        return np.sum(np.maximum(np.abs(s) - self.a, 0) ** 2) / (2 * (1 - self.a))

    def expression(self, x):
        return self.a * cp.norm1(x) + (1 - self.a) * cp.sum_squares(x) / 2, []


class PseudoHuber(Function):
    lua = "separable { value = function(r) return sqrt(1 + r^2) - 1 end }"

    def value(self, x):
        return np.sum(x * x / (np.sqrt(1 + x * x) + 1))

    def slope(self, x):
        return x / np.sqrt(1 + x * x)

    def polar(self, s):
        return np.max(np.abs(s))

    def conjugate(self, s):
        return np.sum(s * s / (1 + np.sqrt(np.maximum(1 - s * s, 0))))

    def expression(self, x):
        return cp.sum(cp.norm(cp.vstack([np.ones(x.shape), x]), 2, axis=0)) - x.size, []


class Divergence(Function):
    """The sum of cumulant(v) + phi(b) - b v, where phi has the domain [lo, hi]."""

    of_fit = True
    lo, hi = -np.inf, np.inf

    def __init__(self, b):
        self.b = np.asarray(b, float)

    def value(self, v):
        return np.sum(self.cumulant(v) + self.phi(self.b) - self.b * v)

    def slope(self, v):
        return self.mean(v) - self.b

    def nearest_zero(self, v):
        with np.errstate(divide="ignore"):
            return self.link(self.b)

    def clip(self, s):
        return np.where((self.b == self.lo) & (s < 0) | (self.b == self.hi) & (s > 0), 0, s)

    def polar(self, s):
        room = np.where(s > 0, self.hi, self.lo) - self.b
        return np.max(s / np.where(s == 0, 1, room))

    def conjugate(self, s):
        inside = np.clip((self.b + s).astype(float), self.lo, self.hi)
        return np.sum(self.phi(inside) - self.phi(self.b))

    def expression(self, v):
        return cp.sum(self.cvxpy_cumulant(v)) + np.sum(self.phi(self.b)) - self.b @ v, []


class Gaussian(Divergence):
    lua = "gaussian()"
    mean = link = staticmethod(np.positive)

    def value(self, v):
        return np.sum((v - self.b) ** 2) / 2

    def conjugate(self, s):
        return np.sum(self.b * s + s * s / 2)

    def expression(self, v):
        return cp.sum_squares(v - self.b) / 2, []


class Poisson(Divergence):
    lua, lo = "poisson()", 0.0
    cumulant, cvxpy_cumulant = staticmethod(np.exp), staticmethod(cp.exp)
    mean, link = staticmethod(np.exp), staticmethod(np.log)

    def phi(self, t):
        return xlogy(t, t) - t


class Bernoulli(Divergence):
    lua, lo, hi = "bernoulli()", 0.0, 1.0
    cvxpy_cumulant = staticmethod(cp.logistic)
    mean, link = staticmethod(expit), staticmethod(logit)

    def value(self, v):
        return np.sum(self.b * np.logaddexp(0, -v) + (1 - self.b) * np.logaddexp(0, v)) + np.sum(
            self.phi(self.b)
        )

    def phi(self, t):
        return xlogy(t, t) + xlogy(1 - t, 1 - t)
