"""Runs a case through `polargen solve` or a generated solver, and gives both one form of answer."""

import json
import math
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from stress.generated import driver_for

REFUSED = 2  # the exit status of both programs for data that they will not take


@dataclass
class Solver:
    polargen: Path
    cache: Path
    max_iterations: int
    time_limit: float = math.inf


@dataclass
class Answer:
    status: str  # of the whole request: a status of the solver's, "refused" or "crashed"
    points: list = field(default_factory=list)  # the JSON object of each
    ends: tuple = ()  # the least and the empty sigma, if they are given as proved
    message: str = ""

    def total(self, key):
        return sum(point[key] for point in self.points)


def sigma_word(case):
    return repr(float(case.problem.sigma)) if case.share is None else f"{100 * case.share:g}%"


def solve_command(solver, words, sigma, *options):
    limits = ["--max-iterations", solver.max_iterations]
    limits += ["--time-limit", solver.time_limit] * math.isfinite(solver.time_limit)
    return [solver.polargen, "solve", *words, "--sigma", sigma, *options, *limits]


def command_for(solver, case, words):
    """The request as `polargen solve` takes it, which is in double and has its own storage."""
    path = ["--path", case.points] * (case.points > 1)
    return solve_command(solver, words, sigma_word(case), *path)


def driver_command(solver, case, folder):
    program = driver_for(solver.polargen, case, solver.cache)
    request = [sigma_word(case), case.points, solver.max_iterations, solver.time_limit]
    return [program, folder, case.storage, *case.problem.A.shape, *request]


def with_nan(pairs):
    return {key: math.nan if value is None else value for key, value in pairs}


def execute(command):
    """The JSON object, in which NaN stands for null, and what went to standard error."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        status = "refused" if done.returncode == REFUSED else "crashed"
        return {"status": status, "path": []}, done.stderr.strip() or f"exit {done.returncode}"
    return json.loads(done.stdout, object_pairs_hook=with_nan), done.stderr.strip()


def run_driver(solver, case, folder):
    found, message = execute(driver_command(solver, case, folder))
    points = found.get("path", [found])
    statuses = [found.get("status"), found.get("range_status"), *(p["status"] for p in points)]
    status = next((s for s in statuses if s not in (None, "optimal")), "optimal")
    proved = found.get("range_status") == "optimal"
    ends = (found["least_sigma"], found["empty_sigma"]) if proved else ()
    return Answer(status, points, ends, message)


def borrow_dual(solver, case, words, point):
    """A path prints no y but its last. Any y gives a true bound, so a cold solve can lend one."""
    tighter = ["--tol", case.precision.tol / 4, "--json"]
    lender = execute(solve_command(solver, words, repr(point["sigma"]), *tighter))[0]
    if lender["status"] == "optimal":
        point.update({key: lender[key] for key in ("y", "xi")})


def run_solve(solver, case, words):
    found, message = execute([*command_for(solver, case, words), "--json"])
    points = found.get("path", [found])
    if points and "y" in found:
        points[-1]["y"] = found["y"]
    for point in points[:-1]:
        if point["status"] == "optimal" and point["objective"] != 0:
            borrow_dual(solver, case, words, point)
    ends = found.get("least_sigma", math.nan), found.get("empty_sigma", math.nan)
    used = case.share is not None and found["status"] == "optimal"
    advised = found["status"] == "infeasible" and not message and not math.isnan(ends[0])
    return Answer(found["status"], points, ends if used or advised else (), message)


def solve(solver, case, folder, words):
    return run_driver(solver, case, folder) if case.generated else run_solve(solver, case, words)
