"""polargen beside its peers: all answers face one check, and a peer tightens until it passes."""

import multiprocessing
from dataclasses import dataclass

import numpy as np
from bench.harness import Harness
from bench.peers import PEERS, run_peer
from oracle.functions import norm
from oracle.proof import fault_of_optimal

TOL = 1e-6
TOLERANCES = [1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-12]


@dataclass
class Timing:
    """`verdict` is "" for a pass, or "failed", or "timed out" with the limit as the seconds."""

    seconds: float
    verdict: str = ""


def proved_optimum(harness):
    """The optimum to a tenth of TOL, from a tight solve whose proof NumPy has checked."""
    answer = harness.solve(tol=1e-9)
    fault = fault_of_optimal(harness.problem, answer, TOL / 10)
    if fault:
        raise RuntimeError(f"{harness.problem.name}: no reference, as {fault}")
    return answer["objective"], answer["penalty_weight"]


def passes(problem, optimum, x, intercept):
    if x is None or not np.isfinite(x).all():
        return False
    x, given = problem.f.nearest(x), x
    allowed = problem.sigma * (1 + TOL) or TOL * problem.misfit(0 * x)
    return (
        norm(x - given) <= TOL * norm(x)
        and problem.misfit(x, intercept) <= allowed
        and abs(problem.f.value(x) - optimum) <= TOL * optimum
    )


def best_time(run, first):
    """The least of several runs: up to nine more, within about a second."""
    return min([first, *(run() for _ in range(min(9, int(1 / first))))])


def time_polargen(harness, optimum):
    answer = harness.solve()
    if not passes(harness.problem, optimum, answer["x"], answer["intercept"]):
        return Timing(answer["seconds"], "failed")
    return Timing(best_time(lambda: harness.solve()["seconds"], answer["seconds"]))


def tighten(name, problem, optimum, weight, pipe):
    """Reports after each run, so that the parent can time a single one out."""
    for tol in TOLERANCES:
        x, intercept, seconds = run_peer(name, problem, tol, weight)
        pipe.send(None)
        if passes(problem, optimum, x, intercept):
            pipe.send(
                Timing(best_time(lambda t=tol: run_peer(name, problem, t, weight)[2], seconds))
            )
            return
    pipe.send(Timing(seconds, "failed"))


def time_peer(name, problem, optimum, weight, limit):
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(
        target=tighten, args=(name, problem, optimum, weight, theirs)
    )
    child.start()
    theirs.close()  # so that a child that crashes is an error here, not a time-out
    timing = None
    while timing is None:
        timing = ours.recv() if ours.poll(limit) else Timing(limit, "timed out")
    child.kill()
    child.join()
    return timing


def compare(folder, problem, limit):
    """The timing of each solver that applies."""
    harness = Harness(folder, problem)
    optimum, weight = proved_optimum(harness)
    row = {"polargen": time_polargen(harness, optimum)}
    for name, (_, applies) in PEERS.items():
        if not applies(problem):
            continue
        if name == "skglm":  # compiles its kernels here, so that no child has to
            run_peer(name, problem, 1e-2, weight)
        row[name] = time_peer(name, problem, optimum, weight, limit)
    return row
