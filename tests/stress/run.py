"""Solves seeded problems over the catalogue, and judges each answer independently.

An answer is wrong if it is `optimal` and fails the check by weak duality or is beaten by a point of
Clarabel's, or if its status contradicts how the problem was drawn. The run fails on any wrong
answer, or if under 99.5% are solved.
"""

import argparse
import pickle
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle.problem import run_polargen
from oracle.proof import fault_of_optimal
from stress.draw import draw

TOL = 1e-6
# The check repeats the solver's sums in another order and precision. With a condition number of
# 1e8 their rounding is itself of the order of TOL.
CHECKED_TOL = 2 * TOL


def judge(case, answer):
    """One of "solved", "unsolved" and "wrong", with the reason."""
    status = answer["status"]
    if status not in ("optimal", "infeasible"):
        if not answer["lower_bound"] <= case.rival * (1 + CHECKED_TOL):
            return "wrong", f"{status}, with a bound over Clarabel's {case.rival:.10g}"
        return "unsolved", f"{status}, gap {answer['gap']}"
    if (status == "optimal") != case.feasible:
        return "wrong", status
    if status == "infeasible":
        return "solved", ""
    fault = fault_of_optimal(case.problem, answer, CHECKED_TOL)
    if not fault and not answer["objective"] <= case.rival * (1 + CHECKED_TOL):
        fault = f"objective {answer['objective']:.10g}, but Clarabel reaches {case.rival:.10g}"
    return ("wrong", fault) if fault else ("solved", "")


def load_or_draw(seed, folder):
    saved = folder / "draw.pickle"
    if saved.exists():
        return pickle.loads(saved.read_bytes())
    case = draw(seed)
    words = [*case.problem.write(folder), "--sigma", repr(float(case.problem.sigma))]
    (folder / "arguments").write_text(" ".join(words) + "\n")
    saved.write_bytes(pickle.dumps((case, words)))
    return case, words


def try_seed(polargen, root, seed):
    case, words = load_or_draw(seed, root / str(seed))
    answer = run_polargen(polargen, words, "--tol", TOL)
    verdict, reason = judge(case, answer)
    if reason:
        print(f"{verdict} {seed}: {', '.join(map(str, case.tags.values()))}: {reason}", flush=True)
    return case.tags, verdict, answer["seconds"]


def summarize(outcomes):
    for key in ("f", "g", "shape", "A", "sigma"):
        drawn = Counter(str(tags[key]) for tags, _, _ in outcomes)
        solved = Counter(str(tags[key]) for tags, verdict, _ in outcomes if verdict == "solved")
        print(f"{key}:", ", ".join(f"{tag} {solved[tag]}/{drawn[tag]}" for tag in sorted(drawn)))
    counts = Counter(verdict for _, verdict, _ in outcomes)
    times = sorted(seconds for _, _, seconds in outcomes)
    print(f"seconds: median {times[len(times) // 2]:.2g}, mean {sum(times) / len(times):.2g}")
    print(f"{counts['solved']} solved, {counts['unsolved']} unsolved, {counts['wrong']} wrong")
    return counts["wrong"] == 0 and counts["solved"] >= 0.995 * len(outcomes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polargen", type=Path)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=2340)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the problems for reruns")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(args.jobs) as pool:
        task = partial(try_seed, args.polargen.resolve(), (args.keep or Path(scratch)).resolve())
        outcomes = list(pool.map(task, range(args.first, args.first + args.count)))
    return 0 if summarize(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
