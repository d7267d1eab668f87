"""Random problems with complex data, several responses or both, as specs and in CVXPY.

In CVXPY every vector is a matrix, with one column unless there are several responses.
"""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from stress.compositions import SIDE, Composition, Term, differences, pick

KINDS = [(True, False), (False, True), (True, True)]  # whether it is complex, and multivariate


class Signals(Composition):
    is_complex = is_multivariate = False
    responses = 1

    def random(self, rng, rows, cols=None):
        values = rng.standard_normal((rows, cols or self.responses, 2))
        return values @ [1, 1j] if self.is_complex else values[..., 0]

    def variables(self):
        rows = len(self.b) if self.A is None else self.A.shape[1]
        return (cp.Variable((k, self.responses), complex=self.is_complex) for k in (rows, 1))

    def value_of(self, printed):
        return np.array(printed) @ [1, 1j] if self.is_complex else np.array(printed, float)

    def fit(self, x, intercept):
        return super().fit(x, np.ones((len(self.b), 1)) @ intercept)


def moduli(r):
    return cp.vec(cp.abs(r), order="C")


def draw_weights(rng, c, n):
    weights = rng.integers(0, 6, (n, c.responses)) / 2
    return c.named("vector", weights), weights.ravel()


def draw_sum_over_entries(rng, c, n):
    """Each is given for a vector of moduli."""
    lua, each = pick(
        rng,
        [
            ("square()", lambda t: cp.square(t) / 2),
            ("huber(0.5)", lambda t: cp.huber(t, 0.5) / 2),
            ("vapnik(0.05)", lambda t: cp.pos(t - 0.05)),
            ("elastic_net(0.7)", lambda t: 0.7 * t + 0.15 * cp.square(t)),
            ("separable { value = function(r) return abs(r)^1.5 end }", lambda t: t**1.5),
            ("separable { value = function(r) return abs(r) + r^4 end }", lambda t: t + t**4),
        ],
    )
    if rng.random() < 0.75:
        return Term(lua, lambda r: cp.sum(each(moduli(r))))
    name, weights = draw_weights(rng, c, n)
    return Term(f"weighted({lua}, {name})", lambda r: weights @ each(moduli(r)))


def weighted_norm1(rng, c, n):
    name, weights = draw_weights(rng, c, n)
    return Term(f"norm1({name})", lambda r: weights @ moduli(r))


def group_norm(rng, c, n):
    labels = rng.integers(0, n // 3, (n, c.responses))
    groups = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    return Term(
        f"group_norm({c.named('vector', labels)})",
        lambda r: sum(cp.norm(moduli(r)[group]) for group in groups),
    )


def sorted_norm1(_, c, n):
    weights = np.where(np.arange(n * c.responses) < 5, 2.0, 1.0).reshape(n, -1)
    return Term(
        f"sorted_norm1({c.named('vector', weights)})",
        lambda r: cp.sum(moduli(r)) + cp.sum_largest(moduli(r), 5),
    )


def total_variation(_, __, n):
    def step(k):
        return sp.vstack([differences(k, 1), sp.csr_matrix((1, k))])

    down, across = sp.kron(np.eye(n // SIDE), step(SIDE)), sp.kron(step(n // SIDE), np.eye(SIDE))
    return Term(
        f"total_variation({SIDE}, {n // SIDE})",
        lambda x: cp.sum(cp.norm(cp.abs(cp.hstack([down @ x, across @ x])), axis=1)),
    )


def nuclear(_, c, n):
    if c.is_multivariate:
        return Term("nuclear()", cp.normNuc)
    return Term(
        f"nuclear(3, {n // 3})", lambda r: cp.normNuc(cp.reshape(r, (3, n // 3), order="F"))
    )


NORM1 = Term("norm1()", lambda r: cp.sum(moduli(r)))
NORM2 = Term("norm2()", lambda r: cp.norm(moduli(r)))
NORMINF = Term("norminf()", lambda r: cp.max(moduli(r)))
JOINT_NORM = Term("joint_norm()", lambda r: cp.sum(cp.norm(cp.abs(r), axis=1)))
QUANTILE = Term("quantile(0.8)", lambda r: cp.sum(cp.maximum(0.8 * r, -0.2 * r)))


def draw_atom(rng, c, n, usual):
    rare = [draw_sum_over_entries] * 3 + [weighted_norm1, group_norm]
    plain = [usual, usual, NORM1, NORM2, NORMINF]
    plain += [JOINT_NORM] * c.is_multivariate + [QUANTILE] * (not c.is_complex)
    return pick(rng, rare)(rng, c, n) if rng.random() < 0.5 else pick(rng, plain)


def draw_mapped(rng, c, n, usual):
    if rng.random() < 0.5:
        lua, M = "difference()", differences(n, 1)
    else:
        M = c.random(rng, n + 3, n)
        M = M.real if rng.random() < 0.3 else M
        lua = c.named("matrix", M)
    inner = draw_atom(rng, c, M.shape[0], usual)
    return Term(f"{inner.lua}:of({lua})", lambda r: inner.at(M @ r))


def draw_objective(rng, c, n):
    usual, chance = JOINT_NORM if c.is_multivariate else NORM1, rng.random()
    if chance < 0.55:
        return draw_atom(rng, c, n, usual)
    if chance < 0.8:
        return pick(rng, [nuclear, nuclear, total_variation, sorted_norm1])(rng, c, n)
    second = draw_mapped(rng, c, n, usual)
    return Term(f"{usual.lua} + 2 * {second.lua}", lambda x: usual.at(x) + 2 * second.at(x))


def add_constraint(rng, c, planted):
    n, chance = len(planted), rng.random()
    if chance < 0.08:
        C = c.random(rng, 2, n)
        d = C @ planted
        lua = f"equal({c.named('matrix', C)}, {c.named('vector', d)})"
        c.sides.append((lua, lambda x: NORM2.at(d - C @ x), 0))
    elif chance < 0.16:
        reach = float(np.abs(planted).max())
        lua = f"within {{ norminf(), b = 0.25, sigma = {reach} }}"
        c.sides.append((lua, lambda x: NORMINF.at(0.25 - x), reach))
    elif chance < 0.35 and not c.is_complex:
        c.bounds = ("bounds(0, inf)", 0.0, np.inf)


def draw_matrix(rng, c, m, n):
    A = c.random(rng, m, n) * 10 ** rng.uniform(-0.5, 0.5, n) + c.intercept * c.random(rng, 1, n)
    A = A.real if rng.random() < 0.2 else A
    return sp.csc_matrix(A * (rng.random((m, n)) < 0.3)) if rng.random() < 0.3 else A


def draw(seed):
    rng = np.random.default_rng([seed, 2])
    c = Signals(None, None, intercept=bool(rng.random() < 0.35))
    c.is_complex, c.is_multivariate = KINDS[seed % len(KINDS)]
    c.responses = pick(rng, [1, 2, 3, 3]) if c.is_multivariate else 1
    c.options = ["complex = true"] * c.is_complex + ["multivariate = true"] * c.is_multivariate
    m, n = pick(rng, [(12, 24), (18, 48), (40, 12), (18, 18)])
    c.A = None if m == n else draw_matrix(rng, c, m, n)
    planted = c.random(rng, n) * (rng.permutation(n) < 4)[:, None]
    c.b = 0.1 * c.random(rng, m)
    c.b += c.fit(planted, 5 * c.random(rng, 1))
    c.b[0] += pick(rng, [0, 0, 10])
    c.objective = draw_objective(rng, c, n)
    g = (draw_mapped if rng.random() < 0.1 else draw_atom)(rng, c, m, NORM2)
    offset = c.random(rng, m) if rng.random() < 0.15 else 0
    c.options += [f"offset = {c.named('vector', offset)}"] if np.ndim(offset) else []
    c.misfit = Term(g.lua, lambda fit: g.at(c.b - offset - fit))
    add_constraint(rng, c, planted)
    return c
