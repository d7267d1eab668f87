"""polargen beside the specialist of each job. It runs in an environment of its own."""

import argparse
import sys
import time
import warnings
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bench.command import Command, figure, print_header, print_mean, print_row
from bench.jobs import all_jobs
from bench.specialist_peers import PEERS

TOL = 1e-6
PATIENCE = 3  # a peer that has taken this many times the best one's time need not go on


def solve_both_ways(build, job):
    """The answers to sigma and to the weight. Only a path is timed with the finding of its ends."""
    command = Command(build, job.fields(), job.A, job.b, **job.vectors)
    sigma = job.share * job.misfit(np.zeros(job.A.shape[1]))
    path = ["--path", job.points] * (job.points > 1)
    if job.A.shape[0] > job.A.shape[1]:
        share = f"{100 * job.share}%"
        sigma = share if path else command.run("--sigma", share)["sigma"]
    by_sigma = command.best("--sigma", sigma, *path)
    last = by_sigma.get("path", [by_sigma])[-1]
    return by_sigma, command.best("--penalty-weight", last["penalty_weight"], *path)


def excess_cost(job, xs, points):
    """The most by which these coefficients lose to polargen's on the penalised problem."""

    def cost(x, point):
        return job.misfit(x) + point["penalty_weight"] * job.objective(x)

    excess = [cost(x, p) / cost(np.array(p["x"]), p) - 1 for x, p in zip(xs, points)]
    if not min(excess) >= -2 * TOL:
        raise RuntimeError(f"a peer beats a certified answer by {-min(excess):.1e}")
    return max(excess) if len(xs) == len(points) else np.inf


def time_peer(peer, job, points, limit):
    """At the loosest tolerance that matches polargen, and the quicker of two runs."""

    def run(tol):
        start = time.perf_counter()
        found = peer(job, weights, tol)
        return found if isinstance(found, tuple) else (found, time.perf_counter() - start)

    weights = np.array([point["penalty_weight"] for point in points])
    peer(job, weights[:1], 0.1)  # compiles whatever it must
    for tol in np.logspace(-3, -10, 8):
        xs, seconds = run(tol)
        if seconds > limit:
            break
        if excess_cost(job, xs, points) <= TOL:
            return min(seconds, run(tol)[1])
    return np.inf


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--match", default="", help="run only the jobs whose names hold this")
    args, ratios = parser.parse_args(), []
    warnings.simplefilter("ignore")
    print_header("Seconds", "To sigma", "Given the weight", "Fastest peer", "Times faster")
    for name, job in all_jobs(args.seed, args.match):
        by_sigma, by_weight = solve_both_ways(args.build, job)
        points = [p for p in by_sigma.get("path", [by_sigma]) if p["objective"] > 0]
        times = {}
        for peer in job.peers:
            limit = PATIENCE * min([20, *times.values()])
            times[peer] = time_peer(PEERS[peer], job, points, limit)
        peer = min(times, key=times.get)
        ratios += [times[peer] / by_sigma["seconds"]] * (times[peer] < np.inf)
        found = f"{figure(times[peer])}, {peer}", times[peer] / by_sigma["seconds"]
        print_row(name, by_sigma["seconds"], by_weight["seconds"], *found)
    print_mean(ratios)


if __name__ == "__main__":
    main()
