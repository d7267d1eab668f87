"""The benchmark's problems: seeded random ones, real ones, and folders of cases."""

import json
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from oracle import functions as fn
from oracle.problem import Problem
from sklearn import datasets

ROOT = Path(__file__).resolve().parents[2]


def gaussian(rng, m, n, correlation=0.0):
    """Neighbouring columns have the given correlation."""
    A = rng.normal(size=(n, m)).T / np.sqrt(m)
    for j in range(1, n if correlation else 0):
        A[:, j] = correlation * A[:, j - 1] + np.sqrt(1 - correlation**2) * A[:, j]
    return A


def sparse(rng, m, n, per_column):
    starts = np.arange(n + 1) * per_column
    rows = rng.integers(0, m, n * per_column, dtype=np.int32)
    values = rng.normal(size=n * per_column) / np.sqrt(per_column)
    A = scipy.sparse.csc_array((values, rows, starts), shape=(m, n))
    A.sum_duplicates()
    return A


def spikes(rng, n, count):
    x = np.zeros(n)
    values = rng.choice([-1, 1], count) * rng.uniform(0.5, 1.5, count)
    x[rng.choice(n, count, replace=False)] = values
    return x


def regression(rng, name, A, x, f, g, outliers=0.0):
    """Sigma is the misfit of the truth, whose noise is 5% of the signal, apart from outliers."""
    signal = A @ x
    noise = 0.05 * np.std(signal) * rng.normal(size=len(signal))
    noise *= np.where(rng.random(len(signal)) < outliers, 30, 1)
    g = g(0.05 * np.std(signal)) if callable(g) else g
    return Problem(name, f, g, A, signal + noise, float(g.value(noise)))


def glm(rng, name, A, x, kind):
    """Sigma is the misfit of the truth."""
    fit = A @ x
    fit *= (1 if kind is fn.Poisson else 3) / np.std(fit)
    b = rng.poisson(np.exp(fit)) if kind is fn.Poisson else rng.logistic(size=len(fit)) < fit
    g = kind(b)
    return Problem(name, fn.Norm1(), g, A, g.b, float(g.value(fit)))


def random_problem(kind, m, n, design="", support=None):
    rng = np.random.default_rng([m, n, *kind.encode()])
    name = f"{kind} {m}×{n} {design}".strip()
    if design == "sparse":
        A = sparse(rng, m, n, 10)
    else:
        A = gaussian(rng, m, n, 0.8 if design == "correlated" else 0)
    x = spikes(rng, n, support or max(min(m // 8, n // 3), 1))
    if kind in ("Poisson", "logistic"):
        return glm(rng, name, A, x, fn.Poisson if kind == "Poisson" else fn.Bernoulli)
    if kind == "group":
        x = np.repeat(spikes(rng, n // 4, m // 24), 4) * rng.normal(size=n)
        return regression(rng, name, A, x, fn.GroupNorm(np.arange(n) // 4), fn.Norm2())
    if kind == "nuclear":
        side = round(n**0.5)
        x = (rng.normal(size=(side, 2)) @ rng.normal(size=(2, side))).ravel()
        if design == "completion":
            A = scipy.sparse.eye_array(n, format="csr")[rng.choice(n, m, replace=False)].tocsc()
        return regression(rng, name, A, x, fn.Nuclear(side, side), fn.Norm2())
    g = {"2-norm": fn.Norm2(), "Huber": fn.huber, "quantile": fn.quantile(0.3)}[kind]
    return regression(rng, name, A, x, fn.Norm1(), g, 0 if kind == "2-norm" else 0.05)


def real_problems():
    """Raw data. All but stackloss (Brownlee 1965) ships with scikit-learn."""

    def real(name, g, A, b, sigma, intercept=True):
        name = f"{name} {A.shape[0]}×{A.shape[1]}"
        return Problem(name, fn.Norm1(), g, np.asfortranarray(A, float), b, sigma, intercept)

    plant = np.genfromtxt(ROOT / "examples/stackloss/stackloss.csv", delimiter=",", skip_header=1)
    yield real("Huber stackloss", fn.huber(2), plant[:, :3], plant[:, 3], 70)
    A, b = datasets.load_diabetes(return_X_y=True, scaled=False)
    yield real("2-norm diabetes", fn.Norm2(), A, b, 1150)
    yield real("quantile diabetes", fn.quantile(0.9), A, b, 4200)
    A, b = datasets.load_breast_cancer(return_X_y=True)
    yield real("logistic cancer", fn.Bernoulli(b), A, b, 55)
    images, digit = datasets.load_digits(return_X_y=True)
    yield real("logistic digits", fn.Bernoulli(digit % 2), images, digit % 2, 400)
    yield real("2-norm digits", fn.Norm2(), images[1:].T, images[0], 3, intercept=False)


RANDOM = [
    ("2-norm", 30, 100),
    ("2-norm", 120, 512),
    ("2-norm", 200, 1000),
    ("2-norm", 100, 2000, "correlated"),
    ("2-norm", 500, 5000),
    ("2-norm", 2000, 100),
    ("2-norm", 1000, 4000, "sparse"),
    ("Huber", 120, 512),
    ("Huber", 2000, 50),
    ("Huber", 1000, 4000, "sparse"),
    ("quantile", 120, 512),
    ("quantile", 2000, 50),
    ("Poisson", 120, 512),
    ("Poisson", 2000, 50),
    ("logistic", 120, 512),
    ("logistic", 100, 2000, "correlated"),
    ("logistic", 2000, 50),
    ("group", 120, 512),
    ("group", 200, 1000, "correlated"),
    ("nuclear", 200, 256),
    ("nuclear", 450, 900, "completion"),
]


def standard_problems():
    for recipe in RANDOM:
        yield random_problem(*recipe)
    yield from real_problems()


def moreau_huber(eta):
    lua = 'plq { W = {{1}, {-1}}, w = {1, 1}, L = {{sqrt(param("eta"))}} }'
    return fn.Clipped(lua, -1, 1, eta, eta=eta)


def function_of_model(model, b):
    """From a list such as ["huber", 0.5]. KeyError if the benchmark has no such function."""
    name, *given = model
    if name == "nonnegative":
        return fn.Nonnegative(function_of_model(given[0], b))
    makers = {
        "norm1": fn.Norm1, "norm2": fn.Norm2, "norminf": fn.NormInf, "group_norm": fn.GroupNorm,
        "sorted_norm1": fn.SortedNorm1, "nuclear": fn.Nuclear, "psd_trace": fn.PsdTrace,
        "elastic_net": fn.ElasticNet, "square": fn.square, "huber": fn.huber,
        "moreau_huber": moreau_huber,
        "quantile": fn.quantile, "vapnik": fn.vapnik, "hinge": fn.hinge,
        "pseudo_huber": fn.PseudoHuber,
        "poisson": lambda: fn.Poisson(b), "bernoulli": lambda: fn.Bernoulli(b),
    }  # fmt: skip
    return makers[name](*given)


def problems_in(folder):
    """Each subfolder has case.json, b.csv, and A.csv or A.mtx."""
    for place in sorted(path.parent for path in folder.glob("*/case.json")):
        case = json.loads((place / "case.json").read_text())
        b = np.loadtxt(place / "b.csv", ndmin=1)
        if case["status"] != "optimal" or not case["optimum"] > 0:
            print(f"{place.name}: skipped, as it has no positive optimum to time")
            continue
        try:
            f, g = (function_of_model(case[role], b) for role in ("objective", "constraint"))
        except KeyError as unknown:
            print(f"{place.name}: skipped, as the benchmark has no model of {unknown}")
            continue
        if (place / "A.mtx").exists():
            A = scipy.sparse.csc_array(scipy.io.mmread(place / "A.mtx"), dtype=float)
        else:
            A = np.asfortranarray(np.loadtxt(place / "A.csv", delimiter=",", ndmin=2))
        yield Problem(place.name, f, g, A, b, case["sigma"], case["intercept"])
