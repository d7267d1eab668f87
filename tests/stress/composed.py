"""Problems of several terms, or with complex data or several responses, in each of the three
forms, against Clarabel.

Each seed asks for a share of sigma's range, and then for the penalty weight and the budget of that
answer, which must give the same point of the trade-off. It also asks for the empty model and for a
sigma that is out of reach. Values are recomputed from the x that polargen returns.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import cvxpy as cp
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from stress import compositions, signals
from stress.compositions import pick
from stress.draw import clarabel

TOL = 1e-6  # polargen's default
AGREEMENT = 2e-5  # Clarabel's own accuracy is near 1e-6 on these
TRACE = 1e-6  # of an ordinary value, under which Clarabel cannot tell it from 0

FAMILIES = {"terms": compositions.draw, "signals": signals.draw}

# The seeds of each family that end with an honest status but no certificate, each with the reason.
EXPECTED_FAILURES = {
    "terms": {15: "the empty model's fit drifts along dependent columns, so its end is not proved"},
    "signals": {
        93: "a complex vapnik is least on discs, over which the empty model is not proved",
        113: "the same discs, with sigma at the empty model's misfit",
        114: "a complex sorted_norm1 has no cone, and Newton alone stalls beside a 1-norm",
    },
}


class WrongError(Exception):
    pass


class UnsolvedError(Exception):
    pass


def require(holds, message):
    if not holds:
        raise WrongError(message)


class Trial:
    def __init__(self, polargen, c, folder, options):
        self.c = c
        self.command = [polargen, "solve", *c.write(folder), "--json", *options]
        self.x, self.intercept = c.variables()
        self.f, self.g = c.objective.at(self.x), c.misfit.at(c.fit(self.x, self.intercept))
        self.sides = [(at(self.x), sigma) for _, at, sigma in c.sides]
        self.constraints = [value <= sigma for value, sigma in self.sides]
        for sign, end in zip((-1, 1), c.bounds[1:], strict=False):
            near = np.abs(end) < 1e10
            self.constraints += [sign * (self.x - np.where(near, end, 0))[near] <= 0] * int(
                near.any()
            )

    def ask(self, *words):
        self.last = [str(word) for word in (*self.command, *words)]
        done = subprocess.run(self.last, capture_output=True, text=True, check=False)
        require(done.returncode in (0, 1), f"exit {done.returncode}: {done.stderr.strip()}")
        return json.loads(done.stdout)

    def peer(self, cost, *constraints):
        """The optimum, infinity if nothing is feasible, or None if Clarabel cannot say."""
        model = cp.Problem(cp.Minimize(cost), [*self.constraints, *constraints])
        if clarabel(model):  # with what its point gains by its misses
            misses = (np.sum(c.dual_value * c.violation()) for c in model.constraints)
            return cost.value + sum(misses)
        return np.inf if model.status == cp.INFEASIBLE else None

    def check_point(self, answer):
        for variable, key in ((self.x, "x"), (self.intercept, "intercept")):
            variable.value = self.c.value_of(answer[key]).reshape(variable.shape)
        size = np.linalg.norm(self.x.value)
        if self.c.bounds:
            _, lo, hi = self.c.bounds
            require(np.all((lo <= self.x.value) & (self.x.value <= hi)), "x is out of bounds")
        for value, sigma in self.sides:
            require(value.value <= sigma + 2 * TOL * (sigma or 30 * size), "x misses a constraint")
        for key, value in (("objective", self.f.value), ("misfit", self.g.value)):
            require(abs(answer[key] - value) <= 1e-9 * (value + size + 1), f"the {key} is not x's")

    def check(self, answer, cost, *constraints, unit=1):
        """`constraints` are pairs of an expression and its limit."""
        optimum = self.peer(cost, *(value <= limit for value, limit in constraints))
        if answer["status"] == "infeasible":
            require(optimum in (np.inf, None), "infeasible, but Clarabel solves it")
            return answer
        if answer["status"] != "optimal":
            raise UnsolvedError(f"{answer['status']}, and Clarabel's optimum is {optimum}")
        self.check_point(answer)
        for value, limit in constraints:
            require(value.value <= limit * (1 + 2 * TOL) + 1e-10 * unit, "x misses its limit")
        if optimum not in (np.inf, None):
            slack = AGREEMENT * abs(optimum) + TRACE * unit
            require(cost.value <= optimum + slack, f"{cost.value}, but Clarabel reaches {optimum}")
        return answer

    def check_sigma(self, word):
        answer = self.ask("--sigma", word)
        limits = [] if answer["sigma"] is None else [(self.g, answer["sigma"])]
        return self.check(answer, self.f, *limits)


def run_trial(trial, rng):
    first = trial.check_sigma(pick(rng, ["1%", "10%", "10%", "50%", "90%"]))
    if first["status"] == "infeasible" or first["objective"] < TRACE:
        return
    least, width = first["least_sigma"], first["empty_sigma"] - first["least_sigma"]
    reached = trial.peer(trial.g)
    require(reached is None or least <= reached + AGREEMENT * (width + least), "least sigma")
    weight, budget = first["penalty_weight"], first["objective"]
    if weight:
        trial.check(trial.ask("--penalty-weight", weight), trial.g + weight * trial.f)
    trial.check(
        trial.ask("--budget", budget), trial.g, (trial.f, budget), unit=first["empty_sigma"]
    )
    trial.check_sigma("100%")
    trial.check_sigma(2 * first["empty_sigma"])
    if least > 1e-3 * width:
        beyond = trial.check_sigma(least / 2)
        require(beyond["status"] == "infeasible", "optimal under the least sigma")


def try_seed(args, seed):
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep / str(seed) if args.keep else Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        options = ["--method", args.method, "--time-limit", args.time_limit]
        trial = Trial(args.polargen, FAMILIES[args.family](seed), folder, options)
        try:
            run_trial(trial, np.random.default_rng(seed))
        except (WrongError, UnsolvedError) as fault:
            verdict = "wrong" if isinstance(fault, WrongError) else "unsolved"
            print(
                f"{verdict} {seed}: {fault}\n    {trial.c.spec()}    {' '.join(trial.last)}",
                flush=True,
            )
            return verdict
    return "solved"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polargen", type=Path)
    parser.add_argument("seeds", nargs="*", default=["0-499"], help="such as 7 or 0-99")
    parser.add_argument("--family", choices=FAMILIES, default="terms")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", default="60", help="seconds, for each solve")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="keep the problems here")
    args = parser.parse_intermixed_args()
    ends = [word.partition("-") for word in args.seeds]
    seeds = [k for first, _, last in ends for k in range(int(first), int(last or first) + 1)]
    with ProcessPoolExecutor(args.jobs) as pool:
        verdicts = list(pool.map(partial(try_seed, args), seeds))
    print(", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).items()))
    listed = EXPECTED_FAILURES[args.family]
    expected = ["unsolved" if seed in listed else "solved" for seed in seeds]
    return int(verdicts != expected)


if __name__ == "__main__":
    sys.exit(main())
