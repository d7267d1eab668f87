"""The functions whose duals are solved, in Lua, and random pairs of them."""

from dataclasses import dataclass

import numpy as np

ROWS, COLS = 24, 12  # every block and every matrix below fits these


@dataclass(frozen=True)
class Function:
    lua: str
    even: bool = False
    b: str = "real"  # the kind of data that it takes as a constraint
    one_sided: bool = False  # an intercept alone would meet it, but for a margin
    fit: bool = False  # whether it is a function of the fit, and so no objective


def loss(formula, domain="{-inf, inf}", **traits):
    return Function(
        f"separable {{ value = function(r) return {formula} end, domain = {domain} }}", **traits
    )


def divergence(phi, domain, b):
    return Function(
        f"bregman {{ phi = function(t) return {phi} end, domain = {domain} }}", b=b, fit=True
    )


GAUGES = [
    Function("norm1()", even=True),
    Function("norm1(vector('weights@'))", even=True),
    Function("norm2()", even=True),
    Function("norminf()", even=True),
    Function("group_norm(vector('labels@'))", even=True),
    Function("sorted_norm1(vector('weights@'))", even=True),
]

CATALOGUE = [
    Function("square()", even=True),
    Function("huber(param('delta@', 0.6))", even=True),
    Function("quantile(param('tau@', 0.3))"),
    Function("quantile_huber(0.7, param('d@', 0.5))"),
    Function("vapnik(0.02)", even=True),
    Function("elastic_net(param('a@', 0.4))", even=True),
]

# As objectives these would make too many points free of cost.
ONLY_CONSTRAINTS = [
    Function("hinge()", one_sided=True),
    Function("squared_hinge()", one_sided=True),
    Function("nuclear(6, 4)"),
    Function("gaussian()", fit=True),
    Function("poisson()", b="counts", fit=True),
    Function("bernoulli()", b="shares", fit=True),
    divergence("t * log(t / (t + 2)) + 2 * log(2 / (t + 2))", "{0, inf}", "positive"),
    divergence("t^param('p', 1.5)", "{0, inf}", "counts"),
    divergence("1 / (2 * t)", "{0, inf}", "positive"),
    divergence("-sqrt(1 - t^2)", "{-1, 1}", "inside"),
    divergence("t^2 / 2", "{0, 1}", "shares"),
    loss("log(1 + exp(2 * r - 1))", one_sided=True),
]

ONLY_OBJECTIVES = [
    Function("nuclear(4, 3)"),
    Function("norm1 { 1, 2, param('w', 0.5), 0, 1, 2, 3, 1, 2, 3, 1, 2 }", even=True),
    Function("group_norm { 1, 1, 2, 2, 2, 3, 1, 7, 7, 7, 4, 4 }", even=True),
]

USERS = [
    Function(
        "plq { W = {{-1, 0}, {0, -1}}, w = {0, 0}, L = {{1, 0}, {0, 1}}, B = {{1}, {-1}},"
        " offset = {-0.01, -0.01} }",
        even=True,
    ),
    Function(  # a conjugate with cases
        "plq { W = {{1, 0}, {-1, 0}}, w = {0.3, 0.3}, L = {{1, 0}, {0, 2}}, B = {{1}, {1}} }",
        even=True,
    ),
    loss("abs(r)^1.5", even=True),
    loss("0.3 * abs(r)^param('p@', 2.5)", even=True),
    loss("r^4 + r^2", even=True),
    loss("exp(r) - r - 1"),
    loss("4 * (sqrt(1 + (r / 2)^2) - 1)", even=True),
    loss("log(cosh(r))", even=True),
    loss("cosh(r) - 1", even=True),
    loss("abs(r) - log(1 + abs(r))", even=True),
    loss("0.3 * max(r, 0)^2 + 0.7 * min(r, 0)^2"),
    loss("max(0.1 - r, 0)^3 + log1p(exp(r / param('s@', 2)))"),
    loss("r^2", "{-9, 12}"),
    loss("10 - sqrt(100 - r^2)", "{-10, 10}", even=True),
]


def table(rows):
    return "{" + ", ".join(table(row) if row.ndim else f"{row:.3f}" for row in rows) + "}"


def random_plq(draw):
    """A PLQ function of a block, positive away from a point, and finite everywhere."""
    block = int(draw.integers(1, 4))
    order = block + int(draw.integers(0, 2))
    W = np.vstack([np.eye(order), -np.eye(order), draw.normal(size=(2, order))])
    parts = {"W": W, "w": draw.uniform(0.5, 2, len(W))}
    if order > block or draw.random() < 0.5:
        parts["B"] = np.eye(order, block) + 0.3 * draw.normal(size=(order, block))
    if draw.random() < 0.7:
        parts["L"] = 0.5 * draw.normal(size=(int(draw.integers(1, order + 1)), order))
    if draw.random() < 0.5:
        parts["offset"] = 0.1 * draw.normal(size=order)
    return Function("plq { " + ", ".join(f"{k} = {table(v)}" for k, v in parts.items()) + " }")


@dataclass(frozen=True)
class Pair:
    objective: str
    constraint: str
    intercept: bool
    b: str


def scaled(draw, lua, name):
    forms = [lua, lua, f"0.4 * {lua}", f"{lua} / 0.3", f"param('{name}', 2) * {lua}"]
    return forms[draw.integers(len(forms))]


def pair_of(draw, f, g):
    objective, constraint, b = f.lua.replace("@", "_f"), g.lua.replace("@", "_g"), g.b
    intercept = bool(draw.random() < 0.5)
    if not g.fit and draw.random() < 0.25:
        constraint, b = f"margin({constraint})", "signs"
    elif g.even and draw.random() < 0.3:
        constraint, b = f"nonnegative({constraint})", "positive"
    if f.even and b != "positive" and draw.random() < 0.3:  # or no x may meet sigma
        objective = f"nonnegative({objective})"
    if g.one_sided and b != "signs":
        intercept = False
    return Pair(scaled(draw, objective, "alpha"), scaled(draw, constraint, "xi"), intercept, b)


def random_pairs(draw, plq_count):
    """Each function is an objective, and each a constraint, at least once."""
    shared = GAUGES + CATALOGUE + USERS
    objectives = shared + ONLY_OBJECTIVES + [random_plq(draw) for _ in range(plq_count)]
    constraints = shared + ONLY_CONSTRAINTS + [random_plq(draw) for _ in range(plq_count)]
    order = draw.permutation(len(objectives))
    return [pair_of(draw, objectives[order[k % len(order)]], g) for k, g in enumerate(constraints)]
