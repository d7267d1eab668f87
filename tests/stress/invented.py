"""Functions from outside the catalogue, as objective and as constraint, against Clarabel.

Random general PLQs have singular L, zeros in w, unbounded U, B, offsets and blocks up to the whole
vector. polargen chooses sigma as a share of its range, and both solvers then get that sigma.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import cvxpy as cp
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle import functions as fn
from oracle.problem import Problem, run_polargen
from stress.draw import clarabel

AGREEMENT = 2e-5  # Clarabel's own default accuracy is near 1e-6 on these


def lua_table(array):
    inner = map(lua_table, array) if np.ndim(array) > 1 else (f"{value:g}" for value in array)
    return "{" + ", ".join(inner) + "}"


class RandomPlq(fn.Function):
    def __init__(self, rng, size):
        block = rng.choice([1, 2, 3, size], p=[0.3, 0.3, 0.3, 0.1])
        order = block + rng.integers(2)
        faces = rng.integers(1, 2 * order + 2)
        self.W = rng.integers(-3, 4, (faces, order))
        self.w = rng.integers(1, 4, faces) * (rng.random(faces) < 0.85)
        self.L = rng.integers(-2, 3, (order, order)) * (rng.random((order, 1)) < 0.7)
        self.B = np.eye(order, block) + np.tril(rng.integers(-1, 2, (order, block)), -1)
        self.offset = rng.integers(-1, 2, order) * rng.choice([0, 0.1])
        terms = (f"{key} = {lua_table(value)}" for key, value in vars(self).items())
        self.lua = f"plq {{ {', '.join(terms)} }}"

    def expression(self, x):
        """The dual of the supremum over u."""
        order, block = self.B.shape
        blocks = cp.reshape(x, (block, x.size // block), order="F")
        z = cp.Variable((order, blocks.shape[1]))
        multipliers = cp.Variable((len(self.w), blocks.shape[1]), nonneg=True)
        balance = self.B @ blocks + self.offset[:, None] == self.L.T @ z + self.W.T @ multipliers
        return cp.sum_squares(z) / 2 + cp.sum(self.w @ multipliers), [balance]


class Formula(fn.Function):
    def __init__(self, lua, expression, of_fit=False):
        self.lua, self.of_fit = lua, of_fit
        self.expression = lambda x: (cp.sum(expression(x)), [])


def loss(formula, expression):
    return Formula(f"separable {{ value = function(r) return {formula} end }}", expression)


def negative_binomial(b):
    phi = "t * log(t / (t + 2)) + 2 * log(2 / (t + 2))"
    constant = fn.xlogy(b, b / (b + 2)) + 2 * np.log(2 / (b + 2))
    lua = f"bregman {{ phi = function(t) return {phi} end, domain = {{0, inf}} }}"
    return Formula(lua, lambda v: -2 * cp.log(1 - cp.exp(v)) - cp.multiply(b, v) + constant, True)


def named_functions(size):
    return [
        loss("abs(r)^1.5", lambda r: cp.abs(r) ** 1.5),
        loss("r^4", lambda r: r**4),
        loss("exp(r) - r - 1", lambda r: cp.exp(r) - r - 1),
        loss("log(1 + exp(r))", cp.logistic),
        loss("max(abs(r) - 0.1, 0)^2", lambda r: cp.pos(cp.abs(r) - 0.1) ** 2),
        fn.Nonnegative(fn.Norm2()),
        fn.Nonnegative(fn.NormInf()),
        fn.Nonnegative(fn.ElasticNet(0.5)),
        fn.Nonnegative(fn.Norm1(np.arange(size) % 3)),
        fn.Norm1(np.arange(size) % 4),
        fn.hinge(),
        fn.squared_hinge(),
    ]


def draw(seed):
    """Even seeds invent the constraint, and odd ones the objective."""
    rng = np.random.default_rng(seed)
    m, n = (12, 24) if seed % 4 < 2 else (24, 6)
    A, size = rng.normal(size=(m, n)) / np.sqrt(n), n if seed % 2 else m
    b = A @ (rng.random(n) * 3 - 1) + 0.1 * rng.normal(size=m)
    named = named_functions(size)
    invented = named[seed // 8 % len(named)] if seed % 8 < 4 else RandomPlq(rng, size)
    f, g = (invented, fn.Norm2()) if seed % 2 else (fn.Norm1(), invented)
    if seed % 50 == 20:
        b = rng.poisson(2, m).astype(float)
        g = negative_binomial(b)
    return Problem(f"seed {seed}", f, g, A, b, intercept=g.of_fit or seed % 3 == 0)


def attains_infimum(f):
    """The softplus only approaches its own."""
    return "log(1 + exp" not in f.lua


def fault(polargen, problem, folder):
    """None for agreement, and "" where there is nothing to compare."""
    words = problem.write(folder)
    try:
        answer = run_polargen(polargen, words, "--sigma", "30%", "--tol", 1e-7)
    except RuntimeError as refusal:
        if "finite somewhere" in str(refusal):
            return ""
        if "no range" not in str(refusal):
            raise
        answer = run_polargen(polargen, words, "--sigma", 3, "--tol", 1e-7)
    if answer["sigma"] is None:
        return f"{answer['status']} in the search for the range of sigma"
    if answer["status"] == "optimal" and answer.get("empty_sigma") and attains_infimum(problem.f):
        sigmas = answer["empty_sigma"] * (1 + AGREEMENT), answer["empty_sigma"] * 100
        top, least = (run_polargen(polargen, words, "--sigma", s)["objective"] for s in sigmas)
        if not top - least <= AGREEMENT * answer["objective"] + 1e-7:
            return f"the objective is {top} at the empty model's sigma, and {least} beyond it"
    problem.sigma = answer["sigma"]
    model = problem.model()[0]
    solved = clarabel(model)
    if answer["status"] == "infeasible":
        return "infeasible, but Clarabel solves it" if solved else None
    if solved and answer["status"] == "numerical_error" and model.value < 1e-7:
        return ""  # an infimum of 0 that no x attains
    if model.status == cp.INFEASIBLE or answer["status"] != "optimal":
        return f"{answer['status']}, and Clarabel's is {model.status}"
    if not solved:
        return ""
    agrees = abs(answer["objective"] - model.value) <= AGREEMENT * abs(model.value) + 1e-7
    return None if agrees else f"objective {answer['objective']}, and Clarabel's is {model.value}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polargen", type=Path)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    args, faults = parser.parse_args(), []
    for seed in range(args.first, args.first + args.count):
        problem = draw(seed)
        with tempfile.TemporaryDirectory() as folder:
            faults.append(fault(args.polargen, problem, Path(folder)))
        if faults[-1]:
            print(f"{seed}: {problem.f.lua} with {problem.g.lua}: {faults[-1]}", flush=True)
    failed = sum(map(bool, faults))
    print(f"{faults.count(None)} passed, {failed} failed, {faults.count('')} skipped")
    return 1 if failed or None not in faults else 0


if __name__ == "__main__":
    sys.exit(main())
