"""Complex partial Fourier and joint sparsity, beside spgl1: signals.py BUILD_FOLDER [MATCH].

Both are called from Python, with the same array or the same FFT operator. One check judges both,
and each one's tolerance tightens until it passes. Times are the processor's, without compiling.
"""

import logging
import os
import sys
import time
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import scipy.fft
import spgl1
from scipy.sparse.linalg import LinearOperator

TOL = 1e-6
TOLERANCES = np.logspace(-2, -10, 17)
RUNS, MOST_ITERATIONS = 3, 5000


@dataclass
class Problem:
    name: str
    spec: str
    A: object
    b: np.ndarray
    sigma: float


def gaussian(rng, is_complex, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] if is_complex else rng.normal(size=shape)


def measured(rng, name, spec, A, x, used, noise):
    x[rng.permutation(len(x))[used:]] = 0
    b = A @ x
    error = gaussian(rng, np.iscomplexobj(b), *b.shape)
    sigma = noise * np.linalg.norm(b)
    b += sigma * error / np.linalg.norm(error)
    return Problem(f"{name}, {noise:.0%} noise", spec, A, b, sigma)


def partial_fourier(rows, cols, used, noise):
    rng = np.random.default_rng(cols)
    seen = np.sort(rng.permutation(cols)[:rows])

    def adjoint(y):
        spectrum = np.zeros(cols, complex)
        spectrum[seen] = y
        return scipy.fft.ifft(spectrum, norm="ortho", overwrite_x=True)

    A = LinearOperator(
        (rows, cols), lambda x: scipy.fft.fft(x, norm="ortho")[seen], adjoint, dtype=complex
    )
    name = f"Fourier {rows:,}×{cols:,}, {used:,} spikes"
    return measured(rng, name, "complex_recovery", A, gaussian(rng, True, cols), used, noise)


def joint(rows, cols, responses, used, noise, is_complex=False):
    rng = np.random.default_rng(cols)
    A = gaussian(rng, is_complex, rows, cols) / np.sqrt(rows)
    name = f"Joint {rows:,}×{cols:,}, {responses} {'complex ' * is_complex}responses, {used} rows"
    spec = "source_localization" if is_complex else "joint_recovery"
    return measured(rng, name, spec, A, gaussian(rng, is_complex, cols, responses), used, noise)


def problems():
    yield partial_fourier(256, 1024, 30, 0.05)
    yield partial_fourier(4096, 16384, 400, 0.05)
    yield partial_fourier(4096, 16384, 1000, 0.01)
    yield partial_fourier(4096, 16384, 400, 0)
    yield partial_fourier(16384, 65536, 1600, 0.05)
    yield joint(100, 400, 5, 15, 0.05)
    yield joint(400, 2000, 10, 50, 0.05)
    yield joint(400, 2000, 10, 80, 0.01)
    yield joint(400, 2000, 10, 50, 0)
    yield joint(200, 1000, 8, 25, 0.05, is_complex=True)


def row_norms(x):
    return np.linalg.norm(x.reshape(len(x), -1), axis=1)


def proved_optimum(p, result):
    """The bound that y proves, by NumPy, which x must all but reach."""
    polar = row_norms(
        p.A.H @ result.y if isinstance(p.A, LinearOperator) else p.A.conj().T @ result.y
    )
    bound = (np.vdot(result.y, p.b).real - p.sigma * np.linalg.norm(result.y)) / polar.max()
    if not passes(p, bound, result.x, TOL / 10):
        raise RuntimeError(f"{p.name}: no reference")
    return bound


def passes(p, optimum, x, tol=TOL):
    allowed = p.sigma * (1 + tol) or tol * np.linalg.norm(p.b)
    misfit, value = np.linalg.norm(p.b - p.A @ x), row_norms(x).sum()
    return misfit <= allowed and abs(value - optimum) <= tol * optimum


def project_rows(responses, x, weights, radius):
    """spgl1's own drops the phases of complex rows."""
    rows = x.reshape(-1, responses)
    lengths = row_norms(rows)
    kept = spgl1.oneprojector(lengths, weights, radius) / np.where(lengths > 0, lengths, 1)
    return (kept[:, None] * rows).ravel()


def by_spgl1(p, tol):
    options = {"opt_tol": tol, "bp_tol": tol, "ls_tol": tol, "dec_tol": min(tol**0.5, 1e-4)}
    options.update(sigma=p.sigma, iter_lim=MOST_ITERATIONS, iscomplex=np.iscomplexobj(p.b))
    if p.b.ndim == 1:
        return spgl1.spgl1(p.A, p.b, **options)[0]
    return spgl1.spg_mmv(p.A, p.b, project=project_rows, **options)[0]


def seconds_of(run):
    start = time.process_time()
    run()
    return time.process_time() - start


def compare(polargen, p):
    """The seconds of spgl1 and of polargen at the loosest tolerance that passes, and of polargen
    when it proves that accuracy too. They are infinite if no answer passes."""

    def solve(tol):
        return polargen.solve(p.spec, p.A, p.b, p.sigma, settings=polargen.Settings(tol))

    def first_to_pass(find_x, tolerances):
        runs = (partial(find_x, tol) for tol in tolerances)
        return next((run for run in runs if passes(p, optimum, run())), None)

    optimum = proved_optimum(p, solve(TOL / 1000))
    runs = [first_to_pass(partial(by_spgl1, p), TOLERANCES)]
    runs += [first_to_pass(lambda tol: solve(tol).x, each) for each in (TOLERANCES, [TOL])]
    turns = [[seconds_of(run) if run else np.inf for run in runs] for _ in range(RUNS)]
    return np.min(turns, axis=0)


def run(args):
    logging.getLogger("spgl1").setLevel(logging.ERROR)
    sys.path.insert(0, str(args.build / "python"))
    polargen, ratios = import_module("polargen"), {}
    print("| Milliseconds | spgl1 | polargen | Ratio | With its proof | Ratio |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for p in (p for p in problems() if args.match in p.name):
        theirs, *ours = 1e3 * compare(polargen, p)
        ratios.setdefault(p.name.split()[0], []).append(theirs / np.array(ours))
        cells = " | ".join([f"{theirs:,.0f}", *(f"{t:,.1f} | {theirs / t:.1f}" for t in ours)])
        print(f"| {p.name} | {cells.replace('inf', 'failed')} |", flush=True)
    for family, each in ratios.items():
        equal, proved = np.exp(np.log(each).mean(axis=0))
        print(f"| {family}: geometric mean | | | {equal:.1f} | | {proved:.1f} |")


if __name__ == "__main__":
    run(SimpleNamespace(build=Path(sys.argv[1]).resolve(), match="".join(sys.argv[2:])))
