"""The choices that make up a problem of the wide family, before any data are drawn."""

from dataclasses import dataclass

import numpy as np
from oracle import functions as fn
from oracle import steep
from oracle.precision import DOUBLE, FLOAT, Precision
from stress.matrices import ALWAYS_SPARSE, SHAPES, TALL, draw_shape, log_uniform

FILL = 2.0**31  # the largest outlier that must not change a robust fit
STUCK = 65535.0  # a 16-bit sensor at its limit
OUTLIERS = {"double": [1e3, STUCK, 999999, 1e8, FILL - 1, FILL], "float": [30, 100, 999]}
HUGE_OUTLIERS = {"double": [1e10, 1e12, 1e15, 1e20, 9.96921e36], "float": [9999, STUCK, FILL]}
TAILS = [0.001, 0.005, 0.01, 0.05, 0.95, 0.99, 0.995, 0.999]
SHARES = [0.001, 0.01, 0.1, 0.1, 0.5, 0.9, 0.999]
DENSE_STORAGES, SPARSE_STORAGES = ["rows", "columns"], ["csc", "csr", "operator"]
STORAGES = DENSE_STORAGES + SPARSE_STORAGES


def exact(value):
    """A param that both precisions hold exactly."""
    return float(FLOAT.round(value))


def free_columns(n):
    """Those that the weighted objective leaves out."""
    return np.isin(np.arange(n), [2, 7, 8])


OBJECTIVES = {
    "norm1": lambda rng, n: fn.Norm1(),
    "weighted": lambda rng, n: fn.Norm1(rng.uniform(0.2, 3, n) * ~free_columns(n)),
    "nonnegative": lambda rng, n: fn.Nonnegative(fn.Norm1()),
    "norm2": lambda rng, n: fn.Norm2(),
    "groups": lambda rng, n: fn.GroupNorm(rng.permutation(n) // 4),
    "elastic net": lambda rng, n: fn.ElasticNet(exact(rng.uniform(0.1, 0.9))),
}

# Counts and labels get their b later.
CONSTRAINTS = {
    "norm2": lambda rng, scale: fn.Norm2(),
    "square": lambda rng, scale: fn.square(),
    "norm1": lambda rng, scale: fn.Norm1(),
    "norminf": lambda rng, scale: fn.NormInf(),
    "huber": lambda rng, scale: fn.huber(exact(scale * log_uniform(rng, 0.1, 3))),
    "quantile": lambda rng, scale: fn.quantile(exact(rng.uniform(0.2, 0.8))),
    "vapnik": lambda rng, scale: fn.vapnik(exact(scale * log_uniform(rng, 0.01, 0.1))),
    "pseudo-huber": lambda rng, scale: fn.PseudoHuber(),
    "tail quantile": lambda rng, scale: fn.quantile(exact(rng.choice(TAILS))),
    "tail quantile huber": lambda rng, scale: fn.quantile_huber(exact(rng.choice(TAILS)), 0.25),
    "linex": lambda rng, scale: steep.Linex(),
    "cosh": lambda rng, scale: steep.Cosh(),
    "quartic": lambda rng, scale: steep.Quartic(),
    "poisson": lambda rng, scale: fn.Poisson([]),
    "bernoulli": lambda rng, scale: fn.Bernoulli([]),
}
ROBUST = ["huber", "quantile", "vapnik"]
COMMON = ["norm2", "square", "norm1", "norminf", "pseudo-huber", *ROBUST]
POLYHEDRAL = ["norm1", "norminf", "quantile", "vapnik", "tail quantile", "tail quantile huber"]

# The constraints of each kind of problem.
KINDS = {
    "plain": [*COMMON, "poisson", "poisson", "bernoulli", "bernoulli"],
    "outliers": ROBUST,
    "huge outliers": ROBUST,
    "tail": ["tail quantile"] * 4 + ["tail quantile huber"],
    "steep": ["linex", "linex", "cosh", "quartic"],
    "raw": [*COMMON, "linex", "tail quantile", "poisson"],
    "weak": ["norm2", "square", "linex", *ROBUST],
}

# A float solver carries its own runtime and takes seconds to compile, so each constraint has one
# objective there, and an intercept. The first has none.
FLOAT_OBJECTIVES = {
    "norm2": "norm1",
    "huber": "norm1",
    "quantile": "norm1",
    "tail quantile": "norm1",
    "linex": "norm1",
    "vapnik": "nonnegative",
    "square": "elastic net",
    "bernoulli": "groups",
}


@dataclass
class Recipe:
    kind: str
    precision: Precision
    f: str
    g: str
    intercept: bool
    shape: str
    rows: int
    cols: int
    storage: str
    is_sparse: bool
    ask: str  # "sigma", "share", "path" or "infeasible"
    share: float
    outlier: float  # 0 for none


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def choose_functions(rng, kind, precision):
    """The objective, the constraint, and whether there is an intercept."""
    if precision is FLOAT:
        g = pick(rng, [name for name in KINDS[kind] if name in FLOAT_OBJECTIVES])
        return FLOAT_OBJECTIVES[g], g, g != "norm2"
    f = pick(rng, ["norm1"] * 4 + list(OBJECTIVES))
    return f, pick(rng, KINDS[kind]), bool(rng.random() < 0.75)


def shapes_for(kind, g):
    """docs/solver.md promises nothing of a polyhedral problem that is too large to factor."""
    if kind == "huge outliers":
        return TALL[1:]
    names = TALL if kind == "weak" else list(SHAPES)
    names = names + ["20,000 rows"] * 3 * (kind == "tail")  # a tail needs many rows to be one
    names = [name for name in names if name != "large" or g not in POLYHEDRAL]
    return [name for name in names if name != "tiny" or g not in ("poisson", "bernoulli")]


def choose_ask(rng, kind, shape):
    """A wide matrix fits an outlier exactly, but only with an x that cancels most of its digits."""
    if kind == "huge outliers":
        return pick(rng, ["share", "share", "path"])
    if kind == "outliers" and shape not in TALL:
        return "sigma"
    asks = ["sigma"] * 4 + ["share"] * 3 + ["path"] * 2
    return pick(rng, asks + ["infeasible"] * (shape in TALL))


def choose_outlier(rng, kind, precision):
    sizes = {"outliers": OUTLIERS, "huge outliers": HUGE_OUTLIERS}.get(kind)
    return float(pick(rng, sizes[precision.name]) * pick(rng, [1, 1, -1])) if sizes else 0.0


def choose_storage(rng, shape):
    """It, and whether the matrix is sparse."""
    if shape in ALWAYS_SPARSE:
        return pick(rng, SPARSE_STORAGES), True
    storage = pick(rng, DENSE_STORAGES * 2 + SPARSE_STORAGES)
    return storage, bool(
        rng.random() < 0.5
    ) if storage == "operator" else storage in SPARSE_STORAGES


def start_seed(seed):
    """Its generator and recipe. Seeds run through the kinds, and every fifth is in float."""
    rng = np.random.default_rng([1, seed])
    kind, precision = list(KINDS)[seed % len(KINDS)], FLOAT if seed % 5 == 4 else DOUBLE
    f, g, intercept = choose_functions(rng, kind, precision)
    shape, m, n = draw_shape(rng, shapes_for(kind, g))
    storage, is_sparse = choose_storage(rng, shape)
    ask, share = choose_ask(rng, kind, shape), pick(rng, SHARES)
    if ask == "path":
        share = pick(rng, [0.01, 0.1])
    outlier = choose_outlier(rng, kind, precision)
    return rng, Recipe(
        kind, precision, f, g, intercept, shape, m, n, storage, is_sparse, ask, share, outlier
    )
