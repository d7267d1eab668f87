"""The benchmark. It prints Markdown tables, and writes its plot in the build folder."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

for variable in "OPENBLAS", "OMP", "MKL", "NUMBA", "RAYON":
    os.environ[f"{variable}_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bench import costs, operators, publish, signals, structured  # noqa: E402
from bench.command import Command, print_header, print_row  # noqa: E402
from bench.compare import compare  # noqa: E402
from bench.problems import problems_in, random_problem, standard_problems  # noqa: E402

SAMPLE = [
    ("2-norm", 120, 512),
    ("2-norm", 500, 5000),
    ("2-norm", 2000, 100),
    ("Huber", 120, 512),
    ("Huber", 2000, 50),
    ("quantile", 120, 512),
    ("logistic", 100, 2000, "correlated"),
    ("group", 120, 512),
]
SIZES = [
    ("2-norm", 10000, 100000, "sparse", 500),
    ("2-norm", 100000, 1000000, "sparse", 5000),
    ("logistic", 10000, 100000, "sparse", 500),
    ("logistic", 100000, 1000000, "sparse", 5000),
    *(
        (kind, m, 100)
        for kind in ("2-norm", "Huber", "quantile", "logistic")
        for m in (10**4, 10**5)
    ),
]
THREADED = [
    ("2-norm", 120, 512),
    ("2-norm", 1000, 20000),
    ("2-norm", 50000, 500000, "sparse", 2500),
]


def run_peers(args):
    results = []
    for problem in problems_in(args.cases) if args.cases else standard_problems():
        if args.match not in problem.name:
            continue
        results.append((problem, compare(args.build, problem, args.limit)))
        print(publish.table(results[-1:]).splitlines()[-1], file=sys.stderr, flush=True)
    print(publish.table(results), publish.means(results), sep="\n")
    publish.plot(results, args.build / "benchmark.svg")


def run_specialists(args):
    script, python = Path(__file__).with_name("specialists.py"), "specialists-venv/bin/python"
    options = "--match", args.match, "--seed", str(args.seed)
    subprocess.run([args.build / python, "-B", script, args.build, *options], check=True)


def run_low_rank(args):
    script = Path(__file__).with_name("low_rank.py")
    subprocess.run([sys.executable, "-B", script, "--build", args.build], check=True)


def run_drift(args):
    ours, theirs = costs.drifting(args.build)
    print(f"1,000 drifting solves: polargen {ours:.3g} s, CVXPYgen {theirs:.3g} s\n")


def run_costs(args):
    rows = []
    for problem in (random_problem(*recipe) for recipe in SAMPLE):
        measures = costs.path_in_cold_solves, costs.portable_over_blas
        rows.append(
            [problem.name, *(f"{measure(args.build, problem):.1f}" for measure in measures)]
        )
    print(publish.markdown(["Problem", "Path of 50, in cold solves", "Portable over BLAS"], rows))
    for kind in "2-norm", "Huber", "logistic":
        ratio = costs.iteration_in_products(args.build, kind)
        print(f"{kind}: one step over two products is {ratio:.2f}")


def run_threads(args):
    print_header("Seconds", "One thread", "Two threads")
    for recipe in THREADED:
        problem = random_problem(*recipe)
        fields = f"objective = {problem.f.lua}, constraint = {problem.g.lua}"
        command = Command(args.build, fields, problem.A, problem.b)
        times = [command.best("--sigma", problem.sigma, threads=k)["seconds"] for k in (1, 2)]
        print_row(problem.name, *times)
    print()


def run_scale(args):
    rows = [
        [name, f"{size / 1e6:.0f}", f"{grown / 1e6:.0f}", f"{seconds:.3g}", f"{nonzeros:,}"]
        for name, size, seconds, grown, nonzeros in (costs.at_size(args.build, r) for r in SIZES)
    ]
    print(publish.markdown(["Problem", "A, MB", "Solver, MB", "Seconds", "Nonzeros"], rows))


def main():
    parts = {
        "specialists": run_specialists,
        "structured": structured.run,
        "operators": operators.run,
        "signals": signals.run,
        "low-rank": run_low_rank,
        "peers": run_peers,
        "drift": run_drift,
        "costs": run_costs,
        "scale": run_scale,
        "threads": run_threads,
    }
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--only", choices=parts, action="append", help="run just this part")
    parser.add_argument("--match", default="", help="run just the rows whose names hold this")
    parser.add_argument("--seed", type=int, default=0, help="of the specialists' data")
    parser.add_argument("--cases", type=Path, help="compare with the peers on a folder of cases")
    parser.add_argument("--limit", type=float, default=10, help="seconds for one run of a peer")
    args = parser.parse_args()
    for name in ["peers"] if args.cases else args.only or parts:
        parts[name](args)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
