"""Functions and problems of several terms, each written twice: in Lua, and as a CVXPY primal."""

from collections.abc import Callable
from dataclasses import dataclass, field

import cvxpy as cp
import numpy as np

ROWS, COLS = 16, 12
PICTURES = {ROWS: (2, 8), COLS: (4, 3)}


@dataclass(frozen=True)
class Function:
    lua: str
    at: Callable

    def __add__(self, other):
        return Function(f"({self.lua} + {other.lua})", lambda v: self.at(v) + other.at(v))

    def __rmul__(self, factor):
        return Function(f"({factor} * {self.lua})", lambda v: factor * self.at(v))

    def of(self, inner):
        return Function(f"({self.lua}):of({inner.lua})", lambda v: self.at(inner.matrix @ v))


@dataclass(frozen=True)
class Map:
    lua: str
    matrix: np.ndarray


def largest(*gauges):
    return Function(
        f"max({', '.join(g.lua for g in gauges)})",
        lambda v: cp.maximum(*(g.at(v) for g in gauges)),
    )


def difference(size, order=1):
    return Map(f"difference({order})", np.diff(np.eye(size), order, axis=0))


def total_variation(rows, cols, sides=None):
    def at(v):
        picture = cp.reshape(v, (rows, cols), order="F")
        down = cp.vstack([picture[1:] - picture[:-1], np.zeros((1, cols))])
        across = cp.hstack([picture[:, 1:] - picture[:, :-1], np.zeros((rows, 1))])
        pairs = cp.vstack([cp.vec(down, order="F"), cp.vec(across, order="F")])
        return cp.sum(cp.norm(pairs, 2, axis=0))

    return Function(f"total_variation({sides or f'{rows}, {cols}'})", at)


NORM1 = Function("norm1()", cp.norm1)
NORM2 = Function("norm2()", cp.norm2)
NORMINF = Function("norminf()", cp.norm_inf)
QUANTILE = Function("quantile(0.3)", lambda v: cp.sum(cp.maximum(0.3 * v, -0.7 * v)))
HINGE = Function("hinge()", lambda v: cp.sum(cp.pos(v)))
SQUARE = Function("square()", lambda v: cp.sum_squares(v) / 2)
HUBER = Function("huber(0.5)", lambda v: cp.sum(cp.huber(v, 0.5)) / 2)
LINEX = Function(
    "separable { value = function(r) return exp(r) - r - 1 end }",
    lambda v: cp.sum(cp.exp(v) - v - 1),
)
GAUGES = [NORM1, NORM2, NORMINF, QUANTILE]
OTHERS = [
    SQUARE,
    HUBER,
    LINEX,
    Function("vapnik(0.01)", lambda v: cp.sum(cp.pos(cp.abs(v) - 0.01))),
    Function("elastic_net(0.4)", lambda v: 0.4 * cp.norm1(v) + 0.3 * cp.sum_squares(v)),
]


@dataclass
class Problem:
    """b is near the fit of a planted point, which meets every constraint with room to spare."""

    draw: np.random.Generator
    intercept: bool = False
    data: dict = field(default_factory=dict)
    subject_to: list = field(default_factory=list)  # pairs of Lua and a list of constraints

    def __post_init__(self):
        self.A = self.draw.normal(size=(ROWS, COLS)) / 2
        self.planted = self.draw.normal(size=COLS)
        self.b = self.A @ self.planted + 0.1 * self.draw.normal(size=ROWS)
        self.x = cp.Variable(COLS)
        self.fit = self.A @ self.x + (cp.Variable() if self.intercept else 0)

    def input(self, word, value):
        name = f"{word}{len(self.data)}"
        self.data[name] = value
        return f"{word}('{name}')"

    def entries(self, value):
        """A vector, or a number as itself or as a param."""
        if np.ndim(value):
            return self.input("vector", value)
        return self.input("param", value) if self.draw.random() < 0.5 else repr(float(value))

    def matrix(self, rows, cols):
        values = self.draw.normal(size=(rows, cols)) / 2
        return Map(self.input("matrix", values), values)

    def weighted(self, size):
        w = self.draw.uniform(0.5, 2, size)
        return Function(f"norm1({self.input('vector', w)})", lambda v: w @ cp.abs(v))

    def within(self, g, A=None, b=0.0, sigma=None):
        matrix = A.matrix if A else np.eye(COLS)
        if sigma is None:
            sigma = 1.1 * float(g.at(cp.Constant(b - matrix @ self.planted)).value)
        keys = f"{f'A = {A.lua}, ' if A else ''}b = {self.entries(b)}"
        lua = f"within {{ {g.lua}, {keys}, sigma = {self.entries(sigma) if sigma else 0} }}"
        self.subject_to.append((lua, [g.at(b - matrix @ self.x) <= sigma]))

    def equal(self, C, d):
        lua = f"equal({C.lua}, {self.entries(d)})"
        self.subject_to.append((lua, [C.matrix @ self.x == d]))

    def bounds(self, lo, hi):
        ends = [str(end) if np.all(np.isinf(end)) else self.entries(end) for end in (lo, hi)]
        lo, hi = np.broadcast_to(lo, COLS), np.broadcast_to(hi, COLS)
        sides = [self.x[j] >= lo[j] for j in np.flatnonzero(np.isfinite(lo))]
        sides += [self.x[j] <= hi[j] for j in np.flatnonzero(np.isfinite(hi))]
        self.subject_to.append((f"bounds({ends[0]}, {ends[1]})", sides))

    def sigma_for(self, g):
        return 2 * float(g.at(cp.Constant(self.b - self.A @ self.planted)).value)

    # ---- Random compositions ----

    def choice(self, options):
        return options[self.draw.integers(len(options))]

    def random_map(self, size):
        if self.draw.random() < 0.5:
            return difference(size, int(self.draw.integers(1, 3)))
        return self.matrix(size - int(self.draw.integers(-2, 3)), size)

    def random_function(self, size, depth, is_gauge=False):
        kind = self.choice(["atom", "sum", "sum", "max", "map", "map"]) if depth else "atom"
        if kind == "sum":
            first, second = (self.random_function(size, depth - 1, is_gauge) for _ in range(2))
            return first + self.choice([0.5, 1, 3]) * second
        if kind == "max":
            return largest(*(k * self.random_function(size, depth - 1, True) for k in (1, 2)))
        if kind == "map":
            inner = self.random_map(size)
            return self.random_function(len(inner.matrix), depth - 1, is_gauge).of(inner)
        if size in PICTURES and self.draw.random() < 0.2:
            return total_variation(*PICTURES[size])
        if self.draw.random() < 0.15:
            return self.weighted(size)
        return self.choice(GAUGES if is_gauge else GAUGES + OTHERS)

    def add_random_constraints(self):
        if self.draw.random() < 0.5:
            A = self.random_map(COLS) if self.draw.random() < 0.7 else None
            image = A.matrix @ self.planted if A else self.planted
            b = image + 0.1 * self.draw.normal(size=image.size)
            self.within(self.random_function(image.size, 1), A, b)
        if self.draw.random() < 0.3:
            C = self.matrix(2, COLS)
            self.equal(C, C.matrix @ self.planted)
        if self.draw.random() < 0.4:
            hi = self.choice([np.inf, self.planted.max() + 0.05, self.planted + 0.05])
            self.bounds(self.planted - 0.05, hi)
