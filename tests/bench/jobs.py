"""Regressions and classifications at the sizes that the specialists' users bring."""

from dataclasses import dataclass, field

import numpy as np
import scipy.signal
import scipy.sparse
import scipy.special
from sklearn import datasets, preprocessing

NEIGHBOURS_CORRELATION = 0.6

# Each loss in Lua, and as a function of the fit and the observations.
LOSSES = {
    "square": ("square()", lambda v, b: np.square(b - v) / 2),
    "logistic": ("bernoulli()", lambda v, b: np.logaddexp(0, (1 - 2 * b) * v)),
    "Poisson": ("poisson()", lambda v, b: scipy.special.kl_div(b, np.exp(v))),
    "Huber": ("huber(1)", lambda v, b: scipy.special.huber(1, b - v)),
    "quantile": ("quantile(0.3)", lambda v, b: (b - v) * (0.3 - (b < v))),
    "hinge": ("margin(hinge())", lambda v, b: np.clip(1 - b * v, 0, None)),
}
OWN_LOGISTIC = "loss { value = function(v, b) return log1p(exp(v)) - b * v end }"


@dataclass
class Job:
    """sigma is `share` of the way from the least misfit, which is 0 for a wide A, to the most."""

    A: object
    b: np.ndarray
    loss: str
    share: float
    peers: list
    penalty: str = "norm1()"
    vectors: dict = field(default_factory=dict)
    points: int = 1
    lua: str = ""

    def fields(self):
        return f"objective = {self.penalty}, constraint = {self.lua or LOSSES[self.loss][0]}"

    def misfit(self, x):
        return LOSSES[self.loss][1](self.A @ x, self.b).sum()

    def objective(self, x):
        if "ranks" in self.vectors:
            return -np.sort(-abs(x)) @ self.vectors["ranks"]
        if "groups" in self.vectors:
            return np.sqrt(np.bincount(self.vectors["groups"], x**2)).sum()
        return abs(x).sum() if self.penalty == "norm1()" else x @ x / 2


def dense(rng, m, n):
    """Each row is a stationary autoregression."""
    rho = NEIGHBOURS_CORRELATION
    shocks = rng.normal(size=(n, m))
    shocks[1:] *= np.sqrt(1 - rho**2)
    return scipy.signal.lfilter([1], [1, -rho], shocks, axis=0).T


def documents(rng, m, n, words=70):
    """Rows of unit length, whose words follow Zipf's law."""
    frequency = 1 / np.arange(10, n + 10)
    places = np.arange(m * words) // words, rng.choice(n, m * words, p=frequency / frequency.sum())
    A = scipy.sparse.csr_matrix((rng.exponential(size=m * words), places), (m, n))
    return preprocessing.normalize(A).tocsc()


def planted(rng, A, loss, support, share, peers, **rest):
    """In documents, only the commonest tenth of the words can matter."""
    m, n = A.shape
    used = rng.choice(n // 10 if scipy.sparse.issparse(A) else n, support, replace=False)
    v = A[:, used] @ rng.normal(size=support)
    v /= v.std()
    if loss in ("logistic", "hinge"):
        b = np.where(rng.random(m) < scipy.special.expit(3 * v), 1.0, -1.0 * (loss == "hinge"))
    elif loss == "Poisson":
        b = rng.poisson(np.exp(0.7 * v)).astype(float)
    else:
        b = v + rng.normal(size=m) / 2 if loss == "square" else 3 * v + rng.standard_t(2, m)
    return Job(A, b, loss, share, peers, **rest)


def products_of(table, degree):
    """The standardised products of a real table's columns, without the constant ones."""
    A = preprocessing.PolynomialFeatures(degree).fit_transform(preprocessing.scale(table))
    return np.asfortranarray(preprocessing.scale(A[:, A.std(axis=0) > 1e-9]))


def real_jobs():
    images, digit = datasets.load_digits(return_X_y=True)
    peers = ["adelie", "skglm", "liblinear"]
    yield "Logistic, digits", Job(products_of(images, 2), digit % 2 * 1.0, "logistic", 0.1, peers)
    table, progress = datasets.load_diabetes(return_X_y=True)
    A, b = products_of(table, 4), progress - progress.mean()
    yield "Lasso, diabetes", Job(A, b, "square", 0.3, ["adelie", "skglm"])


GROUPS = {"penalty": 'group_norm(vector("groups"))', "vectors": {"groups": np.arange(10**4) // 10}}
RANKS = {
    "penalty": 'sorted_norm1(vector("ranks"))',
    "vectors": {"ranks": np.linspace(1, 0.5, 5000)},
}
PATH = {"points": 100}

# The name, A's kind and shape, the loss, the true support, the share, the peers, and the rest.
PLANTED = [
    ("Lasso", dense, 1000, 20000, "square", 100, 0.1, "adelie skglm", {}),
    ("Lasso path", dense, 500, 10000, "square", 50, 0.02, "adelie", PATH),
    ("Lasso", dense, 20000, 500, "square", 100, 0.002, "adelie scikit-learn", {}),
    ("Lasso path", dense, 20000, 500, "square", 100, 0.001, "scikit-learn", PATH),
    ("Lasso, text", documents, 20000, 50000, "square", 500, 0.15, "skglm adelie", {}),
    ("Logistic, text", documents, 20000, 50000, "logistic", 500, 0.4, "liblinear skglm", {}),
    ("Logistic", dense, 500, 10000, "logistic", 30, 0.2, "adelie skglm liblinear", {}),
    ("Logistic path", dense, 5000, 300, "logistic", 30, 0.005, "adelie", PATH),
    ("Poisson", dense, 2000, 5000, "Poisson", 30, 0.35, "adelie", {}),
    ("Group lasso", dense, 500, 10000, "square", 20, 0.1, "adelie", GROUPS),
    ("SLOPE", dense, 200, 5000, "square", 20, 0.1, "sortedl1", RANKS),
    ("Huber", dense, 2000, 5000, "Huber", 30, 0.35, "skglm", {}),
    ("Quantile", dense, 50000, 50, "quantile", 10, 0.01, "quantreg", {}),
    ("SVM, text", documents, 20000, 50000, "hinge", 500, 0.4, "liblinear", {"penalty": "square()"}),
    ("Logistic as a `loss`, text", documents, 20000, 50000, "logistic", 500, 0.4, "liblinear",
     {"lua": OWN_LOGISTIC}),
]  # fmt: skip


def all_jobs(seed, wanted):
    """Names and jobs, for the names that hold the word `wanted`."""
    for place, (name, kind, m, n, loss, support, share, peers, rest) in enumerate(PLANTED):
        if wanted in (name := f"{name} {m:,}×{n:,}"):
            rng = np.random.default_rng([seed, place])
            yield name, planted(rng, kind(rng, m, n), loss, support, share, peers.split(), **rest)
    for name, job in real_jobs():
        if wanted in (name := "{} {:,}×{:,}".format(name, *job.A.shape)):
            yield name, job
