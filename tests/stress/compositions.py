"""Random problems of several terms, each written both as a spec and in CVXPY."""

from collections.abc import Callable
from dataclasses import dataclass, field

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from scipy.io import mmwrite
from scipy.special import xlogy

SIDE = 6  # of a picture, whose other side makes up the length


@dataclass
class Term:
    lua: str
    at: Callable  # a CVXPY expression of the argument
    is_gauge: bool = True


@dataclass
class Composition:
    A: object  # None for the identity
    b: np.ndarray
    intercept: bool = False
    objective: Term = None
    misfit: Term = None  # of the fit
    sides: list = field(default_factory=list)  # of Lua, a function of x, and its sigma
    bounds: tuple = ()
    data: dict = field(default_factory=dict)
    options: list = field(default_factory=list)  # further keys of the spec

    def named(self, kind, value):
        name = f"{kind[0]}{len(self.data)}"
        self.data[name] = value
        return f'{kind}("{name}")'

    def spec(self):
        sides = [lua for lua, _, _ in self.sides] + list(self.bounds[:1])
        keys = [f"objective = {self.objective.lua}", f"constraint = {self.misfit.lua}"]
        keys += ["intercept = true"] * self.intercept + self.options
        keys += [f"subject_to = {{ {', '.join(sides)} }}"] * bool(sides)
        return f'return problem {{ name = "composed", {", ".join(keys)} }}\n'

    def write(self, folder):
        """Returns the words of `polargen solve` that name the files."""
        (folder / "spec.lua").write_text(self.spec())
        words = [folder / "spec.lua"]
        for name, value in {"A": self.A, "b": self.b, **self.data}.items():
            if value is None:
                continue
            path = folder / f"{name}.{'mtx' if sp.issparse(value) else 'npy'}"
            (mmwrite if sp.issparse(value) else np.save)(path, value)
            words += [f"--{name}", path] if name in "Ab" else ["--set", f"{name}={path}"]
        return words

    def variables(self):
        """x and the intercept."""
        return cp.Variable(len(self.b) if self.A is None else self.A.shape[1]), cp.Variable()

    def value_of(self, printed):
        return np.array(printed)

    def fit(self, x, intercept):
        return (x if self.A is None else self.A @ x) + (intercept if self.intercept else 0)


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def differences(n, order):
    D = sp.identity(n, format="csr")
    for _ in range(order):
        D = D[1:] - D[:-1]
    return D


def total_variation(n):
    def step(k):
        return sp.vstack([differences(k, 1), sp.csr_matrix((1, k))])

    down, across = (
        sp.kron(sp.identity(n // SIDE), step(SIDE)),
        sp.kron(step(n // SIDE), np.eye(SIDE)),
    )
    return Term(
        f"total_variation({SIDE}, {n // SIDE})",
        lambda x: cp.sum(cp.norm(cp.vstack([down @ x, across @ x]), axis=0)),
    )


def draw_gauge(rng, c, n):
    def groups():
        labels = np.arange(n) // 3
        return Term(
            f"group_norm({c.named('vector', labels)})",
            lambda r: sum(cp.norm(r[labels == k]) for k in np.unique(labels)),
        )

    def weighted():
        weights = rng.integers(0, 4, n).astype(float)
        return Term(f"norm1({c.named('vector', weights)})", lambda r: weights @ cp.abs(r))

    plain = [
        Term("norm1()", cp.norm1),
        Term("norm1()", cp.norm1),
        Term("norm2()", cp.norm2),
        Term("norminf()", cp.norm_inf),
        Term("quantile(0.8)", lambda r: cp.sum(cp.maximum(0.8 * r, -0.2 * r))),
    ]
    return pick(rng, [groups, weighted])() if rng.random() < 0.25 else pick(rng, plain)


NO_GAUGES = [
    Term("square()", lambda r: cp.sum_squares(r) / 2, False),
    Term("huber(0.5)", lambda r: cp.sum(cp.huber(r, 0.5)) / 2, False),
    Term("vapnik(0.05)", lambda r: cp.sum(cp.pos(cp.abs(r) - 0.05)), False),
    Term(
        "separable { value = function(r) return sqrt(1 + r^2) - 1 end }",
        lambda r: cp.sum(cp.norm(cp.vstack([r, np.ones(r.size)]), axis=0) - 1),
        False,
    ),
]


def draw_map(rng, c, n):
    """Its Lua and its matrix."""
    if rng.random() < 0.6:
        order = pick(rng, [1, 1, 2, 3])
        return f"difference({order})", differences(n, order)
    M = rng.normal(size=(pick(rng, [n // 2, 2 * n]), n)) * pick(rng, [1, 1, 100, 0.01])
    M = sp.csc_matrix(M * (rng.random(M.shape) < 0.2)) if rng.random() < 0.5 else M
    return c.named("matrix", M), M


def draw_atom(rng, c, n, gauge, mapped):
    if mapped and n % SIDE == 0 and rng.random() < 0.15:
        return total_variation(n)
    lua, M = draw_map(rng, c, n) if mapped else (None, sp.identity(n))
    h = draw_gauge(rng, c, M.shape[0]) if gauge or rng.random() < 0.6 else pick(rng, NO_GAUGES)
    return Term(f"{h.lua}:of({lua})", lambda r: h.at(M @ r), h.is_gauge) if mapped else h


def draw_function(rng, c, n, rule, gauge=False):
    if rule in ("plain", "mapped"):
        return draw_atom(rng, c, n, gauge, rule == "mapped")
    gauge, factor = gauge or rule == "max", pick(rng, [0.1, 1, 7])
    f = draw_atom(rng, c, n, gauge, rng.random() < 0.2)
    g = draw_function(rng, c, n, pick(rng, ["plain", "mapped"] * 3 + ["sum", "max"]), gauge)
    if rule == "max":
        return Term(
            f"max({f.lua}, {factor} * ({g.lua}))", lambda r: cp.maximum(f.at(r), factor * g.at(r))
        )
    return Term(
        f"{f.lua} + {factor} * ({g.lua})",
        lambda r: f.at(r) + factor * g.at(r),
        f.is_gauge and g.is_gauge,
    )


def draw_misfit(rng, c, fit):
    """Draws b too."""
    kind = pick(rng, ["plain"] * 6 + ["mapped", "sum", "max", "poisson", "bernoulli", "margin"])
    if kind == "poisson":
        b = c.b = rng.poisson(np.exp(fit / fit.std())).astype(float)
        return Term("poisson()", lambda v: cp.sum(cp.exp(v) - cp.multiply(b, v) + xlogy(b, b) - b))
    if kind in ("bernoulli", "margin"):
        labels = (fit + 0.5 * fit.std() * rng.logistic(size=len(fit)) > np.median(fit)) * 1.0
        b = c.b = labels if kind == "bernoulli" else 2 * labels - 1
        if kind == "margin":
            return Term("margin(hinge())", lambda v: cp.sum(cp.pos(1 - cp.multiply(b, v))))
        return Term("bernoulli()", lambda v: cp.sum(cp.logistic(v) - cp.multiply(b, v)))
    b = c.b = fit + 0.1 * fit.std() * rng.standard_t(3, len(fit))
    g = draw_function(rng, c, len(b), kind)
    return Term(g.lua, lambda v: g.at(b - v))


def draw_bounds(rng, c, x):
    lo, hi = pick(rng, [(0, np.inf), (0, 2), (0.2, 1e20), (-np.inf, 1), (x - 0.3, 3)])
    ends = [c.named("vector", end) if np.ndim(end) else str(end) for end in (lo, hi)]
    return f"bounds({', '.join(ends)})", np.broadcast_to(lo, x.shape), np.broadcast_to(hi, x.shape)


def draw_side(rng, c, x):
    """The planted x nearly meets it."""
    n = len(x)
    if rng.random() < 0.4:
        C = rng.normal(size=(2, n))
        d = C @ x
        return (
            f"equal({c.named('matrix', C)}, {c.named('vector', d)})",
            lambda z: cp.norm(d - C @ z),
            0,
        )
    if rng.random() < 0.2:
        D = differences(n, 1)
        return "within { hinge(), A = difference() }", lambda z: cp.sum(cp.pos(-D @ z)), 0
    lua, M = draw_map(rng, c, n)
    centre = M @ (x + 0.1 * rng.normal(size=n))
    g = draw_function(rng, c, len(centre), pick(rng, ["plain"] * 4 + ["sum", "max"]))
    sigma = float(f"{1.2 * g.at(cp.Constant(centre - M @ x)).value + 1e-3:.3g}")
    lua = f"within {{ {g.lua}, A = {lua}, b = {c.named('vector', centre)}, sigma = {sigma} }}"
    return lua, lambda z: g.at(centre - M @ z), sigma


def draw(seed):
    rng = np.random.default_rng(seed)
    m, n = pick(rng, [(18, 36), (60, 18), (30, 30), (48, 48), (120, 120)])
    x = np.repeat(rng.random(n // 3) * 2 * (rng.random(n // 3) < 0.5), 3)
    A = None if m == n and rng.random() < 0.7 else rng.normal(size=(m, n)) / np.sqrt(n)
    if A is not None and rng.random() < 0.3:
        A = pick(rng, [A * 10.0 ** rng.uniform(-1, 1, n), A * 100, sp.csc_matrix(A * (A > 0))])
    c = Composition(A, None, intercept=A is not None and rng.random() < 0.4)
    c.misfit = draw_misfit(rng, c, c.fit(x, 1.5))
    c.objective = draw_function(
        rng, c, n, pick(rng, ["plain", "mapped", "mapped", "sum", "sum", "max"])
    )
    c.bounds = draw_bounds(rng, c, x) if rng.random() < 0.35 else ()
    c.sides = [draw_side(rng, c, x) for _ in range(pick(rng, [0, 0, 0, 1, 1, 2]))]
    return c
