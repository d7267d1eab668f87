"""Solves seeded problems, and judges each answer independently.

The run fails on a wrong answer, on an unsolved problem that seeds.py does not list, and on a listed
one that is solved.
"""

import argparse
import math
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from stress.judge import DECLINED, SOLVED, UNSOLVED, VERDICTS, judge
from stress.seeds import EXPECTED_FAILURES, SETS, expand
from stress.solving import Solver, command_for, driver_command, solve
from stress.store import load_or_draw

MAX_ITERATIONS = 200000  # the solver's default


@dataclass
class Outcome:
    name: str
    tags: dict
    verdict: str
    seconds: float

    @property
    def is_expected(self):
        allowed = [UNSOLVED] if self.name in EXPECTED_FAILURES else [SOLVED, DECLINED]
        return self.verdict in allowed


def describe(outcome, case, answer, reason):
    tags = ", ".join(map(str, case.tags.values()))
    steps = f"{answer.total('iterations')} steps, {answer.total('newton_steps')} second-order"
    listed = " (listed)" * (outcome.name in EXPECTED_FAILURES)
    return (
        f"{outcome.verdict}{listed} {outcome.name}: {reason or answer.status}\n"
        f"    {tags}; {case.problem.name}; {steps}, {outcome.seconds:.2g} s"
    )


def try_seed(args, solver, root, name):
    folder = root / name
    case, words = load_or_draw(name, folder)
    answer = solve(solver, case, folder, words)
    verdict, reason = judge(case, answer)
    outcome = Outcome(name, case.tags, verdict, answer.total("seconds"))
    if not outcome.is_expected or outcome.seconds >= args.slow or (reason and args.declined):
        commands = [command_for(solver, case, words)]
        commands += [driver_command(solver, case, folder)] if case.generated else []
        lines = [f"    {shlex.join(map(str, words))}" for words in commands if args.keep]
        print("\n".join([describe(outcome, case, answer, reason), *lines]), flush=True)
    if not args.keep:
        shutil.rmtree(folder)
    return outcome


def print_tags(outcomes):
    for key in dict.fromkeys(key for outcome in outcomes for key in outcome.tags):
        tagged = [(str(o.tags[key]), o.verdict) for o in outcomes if key in o.tags]
        drawn = Counter(tag for tag, _ in tagged)
        solved = Counter(tag for tag, verdict in tagged if verdict == SOLVED)
        print(f"{key}:", ", ".join(f"{tag} {solved[tag]}/{drawn[tag]}" for tag in sorted(drawn)))


def summarize(outcomes):
    print_tags(outcomes)
    counts = Counter(outcome.verdict for outcome in outcomes)
    times = sorted(outcome.seconds for outcome in outcomes)
    print(f"seconds: median {times[len(times) // 2]:.2g}, mean {sum(times) / len(times):.2g}")
    print(", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS))
    for verdict in VERDICTS:
        names = [o.name for o in outcomes if o.verdict == verdict and not o.is_expected]
        if names:
            print(f"unexpectedly {verdict}:", *names)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("polargen", type=Path, help="the program, in the folder where it was built")
    add("seeds", nargs="*", help=f"such as 334, w17, w0-99, or {', '.join(SETS)}; all by default")
    add("--jobs", type=int, default=1)
    add("--keep", type=Path, help="keep problems and solvers here, and print commands for them")
    add("--slow", type=float, default=math.inf, help="also print what takes this many seconds")
    add("--declined", action="store_true", help="also print declined and listed problems")
    add("--max-iterations", type=int, default=MAX_ITERATIONS)
    add("--time-limit", type=float, default=math.inf, help="seconds, for each problem")
    args = parser.parse_intermixed_args()
    try:
        args.seeds = expand(args.seeds or ["catalogue", "wide"])
    except ValueError as error:
        parser.error(str(error))
    return args


def main():
    args = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(args.jobs) as pool:
        root, limits = (
            (args.keep or Path(scratch)).resolve(),
            (args.max_iterations, args.time_limit),
        )
        solver = Solver(args.polargen.resolve(), root / "solvers", *limits)
        outcomes = list(pool.map(partial(try_seed, args, solver, root), args.seeds))
    summarize(outcomes)
    return 0 if all(outcome.is_expected for outcome in outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
