"""Matrices that are held as factors, on one core: two large jobs, and two against SCS.

    python tests/bench/low_rank.py [--build FOLDER] [large] [scs]

Times are those that each solver reports, without reading or modelling. SCS has the same tolerance,
and is stopped after a time, which makes its ratio a lower bound. Only that part needs CVXPY.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from command import figure, print_header, print_row

TOL = 1e-6
SCS_SECONDS = 30


@dataclass
class Job:
    title: str
    spec: str
    files: dict
    sigma: float


def completion(side, count):
    """Rank 5, with noise of deviation 0.1 beside entries of 2.2, and entries in no order."""
    rng = np.random.default_rng(side)
    left, right = rng.normal(size=(2, side, 5))
    rows, cols = np.divmod(rng.choice(side * side, count, replace=False), side)
    noise = rng.normal(size=count) / 10
    entries = np.c_[rows + 1, cols + 1, np.sum(left[rows] * right[cols], axis=1) + noise]
    title = f"Completion at {side:,}², {count:,} entries"
    return Job(title, "low_rank_completion", {"entries": entries}, 1.5 * np.linalg.norm(noise))


def phase_retrieval(order):
    """Six complex normal probes an unknown, with noise of 2% and sigma at its norm."""
    rng = np.random.default_rng(order)
    probes = rng.normal(size=(6 * order, order, 2)) @ [1, 1j] / np.sqrt(2)
    signal = rng.normal(size=(order, 2)) @ [1, 1j] / np.sqrt(2 * order)
    clean, noise = abs(probes.conj() @ signal) ** 2, rng.normal(size=6 * order)
    noise *= 0.02 * np.linalg.norm(clean) / np.linalg.norm(noise)
    files = {"probes": probes, "b": clean + noise}
    return Job(f"Phase retrieval at order {order}", "phase_lift", files, np.linalg.norm(noise))


@dataclass
class Run:
    seconds: float
    objective: float
    rank: int
    iterations: int
    megabytes: float


def run_polargen(build, job, repeats):
    """The quickest of the runs. It reads the summary, as JSON of a million rows would take long."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["time", "--format=%M", build / "bin/polargen", "solve", job.spec]
        for name, array in job.files.items():
            np.save(f"{folder}/{name}.npy", array)
            words += [f"--{name}", f"{folder}/{name}.npy"]
        words = [str(word) for word in (*words, "--sigma", job.sigma, "--time-limit", 60)]
        runs = [
            subprocess.run(words, capture_output=True, text=True, check=False)
            for _ in range(repeats)
        ]
    return min(map(read_run, runs), key=lambda run: run.seconds)


def read_run(done):
    if done.returncode != 0:
        sys.exit(f"polargen gave no certificate: {done.stdout}{done.stderr}")
    iterations, time, unit = re.search(r"iterations +(\d+) +in (\S+) (m?s)", done.stdout).groups()
    return Run(
        float(time) / (1000 if unit == "ms" else 1),
        float(re.search(r"objective +(\S+)", done.stdout)[1]),
        int(re.search(r"of rank (\d+)", done.stdout)[1]),
        int(iterations),
        int(done.stderr.split()[-1]) / 1000,
    )


def run_scs(job):
    """Its time, its objective, and whether it finished."""
    import cvxpy as cp

    if "entries" in job.files:
        entries = job.files["entries"]
        rows, cols = entries[:, :2].astype(int).T - 1
        X = cp.Variable((rows.max() + 1, cols.max() + 1))
        cost, residual, cones = cp.normNuc(X), X[rows, cols] - entries[:, 2], []
    else:
        probes = job.files["probes"]
        X = cp.Variable((probes.shape[1],) * 2, hermitian=True)
        lifted = np.einsum("ki,kj->kij", probes.conj(), probes).reshape(len(probes), -1)
        residual = cp.real(lifted @ cp.vec(X, order="C")) - job.files["b"]
        cost, cones = cp.real(cp.trace(X)), [X >> 0]
    problem = cp.Problem(cp.Minimize(cost), [cp.norm2(residual) <= job.sigma, *cones])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        problem.solve(cp.SCS, eps=TOL, time_limit_secs=SCS_SECONDS)
    stats = problem.solver_stats
    return stats.solve_time + stats.setup_time, problem.value, problem.status == cp.OPTIMAL


def large(build):
    print_header("Job", "Seconds", "Rank", "Steps", "Peak MB")
    for job in completion(10_000, 1_000_000), phase_retrieval(512):
        run = run_polargen(build, job, 2)
        print_row(job.title, run.seconds, run.rank, run.iterations, run.megabytes)
    print()


def scs(build):
    print_header("Job", "polargen, s", "SCS, s", "Times faster", "Objectives differ by")
    for job in completion(300, 22_500), phase_retrieval(64):
        run = run_polargen(build, job, 5)
        seconds, objective, finished = run_scs(job)
        cells = [
            ("" if finished else "over ") + figure(x) for x in (seconds, seconds / run.seconds)
        ]
        print_row(job.title, run.seconds, *cells, f"{abs(objective / run.objective - 1):.0e}")
    print()


def main():
    parts = {"large": large, "scs": scs}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=list(parts), help="large, scs, or both")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[2] / "build")
    args = parser.parse_args()
    for name in args.parts:
        parts[name](args.build)


if __name__ == "__main__":
    main()
