"""What single features cost: repeated solves, paths, an iteration, portability, and size."""

import contextlib
import ctypes
import importlib
import io
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from dataclasses import replace

import cvxpy as cp
import numpy as np
import scipy.sparse
from bench.compare import TOLERANCES, passes, proved_optimum
from bench.harness import Harness
from bench.problems import random_problem
from oracle.proof import fault_of_optimal


def least_of(count, run):
    return min(run() for _ in range(count))


def total_seconds(answers):
    assert all(answer["status"] == "optimal" for answer in answers)
    return sum(answer["seconds"] for answer in answers)


def build_cvxpygen(problem, folder):
    """ECOS, generated for this A and sigma, with b as the one parameter."""
    x, b = cp.Variable(problem.A.shape[1], name="x"), cp.Parameter(len(problem.b), name="b")
    model = cp.Problem(cp.Minimize(cp.norm1(x)), [cp.norm2(b - problem.A @ x) <= problem.sigma])
    b.value = problem.b
    sys.path.insert(0, folder)
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
        importlib.import_module("cvxpygen.cpg").generate_code(model, "generated", solver=cp.ECOS)
    model.register_solve("generated", importlib.import_module("generated.cpg_solver").cpg_solve)

    def solve(value, tol):
        b.value = value
        model.solve(method="generated", updated_params=["b"], abstol=tol, reltol=tol, feastol=tol)
        return x.value, model.solver_stats.solve_time

    return solve


def drifting(folder):
    """1,000 solves at 30×100, as the truth drifts by 1% a step and the noise by 10%."""
    problem, rng = random_problem("2-norm", 30, 100), np.random.default_rng(0)
    harness = Harness(folder, problem)
    start = harness.solve()["x"]
    noise, bs = problem.b - problem.A @ start, []
    for x in start * np.exp(np.cumsum(0.01 * rng.normal(size=(1000, 100)), axis=0)):
        noise = 0.995 * noise + 0.1 * problem.sigma / np.sqrt(30) * rng.normal(size=30)
        bs.append(problem.A @ x + noise)
    sigmas, steps = [problem.sigma] * 1000, [replace(problem, b=b) for b in bs]
    optima = [proved_optimum(Harness(folder, step))[0] for step in steps]
    assert all(
        passes(p, nu, a["x"], 0) for p, nu, a in zip(steps, optima, harness.series(sigmas, bs))
    )
    ours = least_of(5, lambda: total_seconds(harness.series(sigmas, bs)))
    with tempfile.TemporaryDirectory() as scratch:
        solve = build_cvxpygen(problem, scratch)
        for tol in TOLERANCES:
            answers = [solve(b, tol) for b in bs]
            if all(passes(p, nu, x, 0) for p, nu, (x, _) in zip(steps, optima, answers)):
                return ours, sum(seconds for _, seconds in answers)
    return ours, np.nan


def path_in_cold_solves(folder, problem):
    """Fifty values of sigma, spaced as on the command line, over a cold solve at the last."""
    harness, empty = Harness(folder, problem), float(problem.misfit(np.zeros(problem.A.shape[1])))
    sigmas = problem.sigma + (empty - problem.sigma) * np.linspace(1, 0, 50) ** 2
    path = least_of(3, lambda: total_seconds(harness.series(sigmas)))
    return path / least_of(5, lambda: harness.solve()["seconds"])


def iteration_in_products(folder, kind):
    """One Chambolle-Pock step at 1000×4000, over two calls of the same library's dgemv."""
    problem = random_problem(kind, 1000, 4000)
    harness, x, y = Harness(folder, problem), np.ones(4000), np.ones(1000)

    def products():
        start, number, place = time.perf_counter(), ctypes.c_double, ctypes.c_void_p
        for transposed, source, target in [(111, x, np.empty(1000)), (112, y, np.empty(4000))] * 20:
            harness.library.cblas_dgemv(
                102, transposed, 1000, 4000, number(1), place(problem.A.ctypes.data), 1000,
                place(source.ctypes.data), 1, number(0), place(target.ctypes.data), 1,
            )  # fmt: skip
        return (time.perf_counter() - start) / 20

    def steps(count):
        answer = harness.solve(method="cp", max_iterations=count, tol=1e-14)
        assert answer["iterations"] == count
        return answer["seconds"]

    return (
        (least_of(3, lambda: steps(110)) - least_of(3, lambda: steps(10)))
        / 100
        / least_of(5, products)
    )


def portable_over_blas(folder, problem):
    portable, blas = (Harness(folder, problem, portable) for portable in (True, False))
    return least_of(5, lambda: total_seconds([portable.solve()])) / least_of(
        5, lambda: total_seconds([blas.solve()])
    )


def resident_bytes():
    with open("/proc/self/statm") as statistics:
        return int(statistics.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def measure_size(folder, problem):
    harness, before = Harness(folder, problem), resident_bytes()
    answer = harness.solve()
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 - before
    assert answer["status"] == "optimal" and fault_of_optimal(problem, answer, 1e-6) is None
    return least_of(2, lambda: harness.solve()["seconds"]), grown, np.count_nonzero(answer["x"])


def at_size(folder, recipe):
    """The name, the bytes of A, the seconds, the solver's peak bytes, and the nonzeros of x."""
    problem, context = random_problem(*recipe), multiprocessing.get_context("fork")
    A, results = problem.A, context.SimpleQueue()
    size = A.data.nbytes + 4 * A.nnz + 8 * A.shape[1] if scipy.sparse.issparse(A) else A.nbytes
    child = context.Process(target=lambda: results.put(measure_size(folder, problem)))
    child.start()  # a new process has a peak of its own
    child.join()
    if child.exitcode != 0:
        raise RuntimeError(f"{problem.name} was not solved")
    return problem.name, size, *results.get()
