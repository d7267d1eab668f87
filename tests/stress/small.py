"""Standalone solvers whose specs list their methods, on random problems, judged as all others are.

The data are well conditioned, since Chambolle-Pock alone promises nothing else.
"""

import argparse
import math
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle.precision import DOUBLE, FLOAT
from oracle.problem import Problem
from stress import draw
from stress.case import Case
from stress.generated import build, driver_source, write_arrays
from stress.judge import SOLVED, UNSOLVED, judge
from stress.solving import Answer, execute

# The methods, f, g, whether there is an intercept, and the precision.
SOLVERS = [
    ('"cp"', "norm1", "huber", False, DOUBLE),
    ('"cp"', "norm1", "huber", False, FLOAT),
    ('"cp"', "norm1", "quantile huber", True, DOUBLE),
    ('"cp"', "weighted", "norm2", True, DOUBLE),
    ('"cp-primal"', "elastic net", "huber", True, FLOAT),
    ('"newton"', "groups", "square", False, DOUBLE),
    ('"interior"', "norm1", "quantile", True, DOUBLE),
]
SHAPES = [(32, 64), (36, 144), (144, 16)]
SHARES = [0.05, 0.2, 0.5, 0.9, 1.5, "infeasible"]
STORAGES = ["rows", "columns", "csc", "csr", "operator"]
MAX_ITERATIONS = 200000  # the solver's default
# Solvers and seeds that end with numerical_error. sigma is 0.1% out of reach, and the errors of the
# projections onto Q keep Chambolle-Pock's y from a proof.
KNOWN_FAILURES = {(2, 69), (2, 107)}


def draw_case(rng, f, g, intercept, precision):
    m, n = SHAPES[rng.integers(len(SHAPES))]
    A = precision.round(draw.draw_matrix(rng, m, n, "plain"))
    signal = A @ (rng.normal(size=n) * (rng.random(n) < 0.2))
    b = precision.round(signal + 0.2 * rng.normal(size=m) * np.where(rng.random(m) < 0.1, 10, 1))
    problem = Problem(
        "", draw.OBJECTIVES[f](rng, n), draw.CONSTRAINTS[g](rng, b), A, b, 0, intercept
    )
    share = draw.choose_sigma(
        rng, problem, SHARES[rng.integers(len(SHARES) - (precision is FLOAT))]
    )
    problem.sigma = float(precision.round(problem.sigma))
    feasible = share != "infeasible"
    rival = draw.rival_objective(problem) if feasible else np.inf
    return Case(
        problem, {}, feasible, rival, precision, STORAGES[rng.integers(len(STORAGES))], True
    )


def solve(polargen, methods, case, root):
    problem = case.problem
    spec = problem.spec(real=case.precision.name).replace("{", f"{{ methods = {{ {methods} }},", 1)
    program = build(polargen, spec, driver_source(problem), False, root / "solvers")
    write_arrays(case, root)
    request = [repr(problem.sigma), 1, MAX_ITERATIONS, math.inf]
    found, message = execute([program, root, case.storage, *problem.A.shape, *request])
    return Answer(found["status"], [found], (), message)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polargen", type=Path)
    parser.add_argument("--count", type=int, default=100, help="of problems for each solver")
    args, verdicts = parser.parse_args(), Counter()
    with tempfile.TemporaryDirectory() as root:
        for k, (methods, *rest) in enumerate(SOLVERS):
            listed = {seed for solver, seed in KNOWN_FAILURES if solver == k}
            for seed in sorted({*range(args.count), *listed}):
                case = draw_case(np.random.default_rng([k, seed]), *rest)
                answer = solve(args.polargen.resolve(), methods, case, Path(root))
                verdict, reason = judge(case, answer)
                verdict = "listed" if seed in listed and verdict == UNSOLVED else verdict
                verdicts[verdict] += 1
                if verdict != SOLVED:
                    print(f"{verdict}: {methods} {rest[:3]} {rest[3].name}, seed {seed}: {reason}")
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))
    return int(set(verdicts) - {"listed"} != {SOLVED})


if __name__ == "__main__":
    sys.exit(main())
