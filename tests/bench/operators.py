"""Pictures through fast transforms, beside spgl1. Both solvers call the same Python functions."""

import logging
import time

import numpy as np
import pywt
import pywt.data
import scipy.fft
import spgl1
from bench.command import print_header, print_mean, print_row
from bench.harness import Harness
from oracle import functions as fn
from oracle.problem import Problem
from scipy.sparse.linalg import LinearOperator

logging.getLogger("spgl1").setLevel(logging.ERROR)

ACCURACIES = [1e-3, 1e-4]
TOLERANCES = np.logspace(-1, -7, 13)
NOISE = 0.02


def wavelets(side):
    """Daubechies' orthogonal transform: from coefficients to a picture, and back."""
    options = {"wavelet": "db4", "mode": "periodization"}
    slices = pywt.coeffs_to_array(pywt.wavedec2(np.zeros((side, side)), level=4, **options))[1]
    return (
        lambda c: pywt.waverec2(pywt.array_to_coeffs(c, slices, "wavedec2"), **options),
        lambda picture: pywt.coeffs_to_array(pywt.wavedec2(picture, level=4, **options))[0],
    )


def cosines(_side):
    return lambda c: scipy.fft.idctn(c, norm="ortho"), lambda p: scipy.fft.dctn(p, norm="ortho")


def inpainting(basis, side):
    """Half of the pixels of a photograph are seen, with noise."""
    rng, (synthesis, analysis) = np.random.default_rng(side), basis(side)
    seen = np.flatnonzero(rng.random(side**2) < 0.5)

    def adjoint(y):
        picture = np.zeros(side**2)
        picture[seen] = y
        return analysis(picture.reshape(side, side)).ravel()

    def forward(x):
        return synthesis(x.reshape(side, side)).ravel()[seen]

    A = LinearOperator((len(seen), side**2), forward, adjoint, dtype=float)
    noise = NOISE * rng.normal(size=len(seen))
    b = pywt.data.camera()[:: 512 // side, :: 512 // side].ravel()[seen] / 255 + noise
    return Problem("", fn.Norm1(), fn.Norm2(), A, b, float(np.linalg.norm(noise)))


def error_of(problem, optimum, x):
    excess = np.linalg.norm(problem.b - problem.A @ x) / problem.sigma - 1
    return max(abs(abs(x).sum() / optimum - 1), excess)


def times_to(solve, problem, optimum):
    """For each accuracy, the time of the loosest tolerance that reaches it."""
    times = {}
    for tol in TOLERANCES:
        start = time.perf_counter()
        x = solve(tol)
        seconds, error = time.perf_counter() - start, error_of(problem, optimum, x)
        times = {accuracy: seconds for accuracy in ACCURACIES if error <= accuracy} | times
        if len(times) == len(ACCURACIES):
            break
    return [times.get(accuracy, np.inf) for accuracy in ACCURACIES]


def compare(build, problem):
    harness = Harness(build, problem)
    reference = harness.solve(tol=min(ACCURACIES) / 5)
    assert reference["status"] == "optimal"

    def by_spgl1(tol):
        return spgl1.spgl1(problem.A, problem.b, sigma=problem.sigma, opt_tol=tol, iter_lim=5000)[0]

    solvers = lambda tol: harness.solve(tol=tol)["x"], by_spgl1
    return [times_to(solve, problem, reference["objective"]) for solve in solvers]


def run(args):
    ratios = []
    print_header("Seconds", "Accuracy", "polargen", "spgl1", "Times faster")
    for title, basis, side in (
        ("Wavelets", wavelets, 256),
        ("Cosines", cosines, 256),
        ("Wavelets", wavelets, 512),
    ):
        if args.match not in (name := f"{title}, {side}²"):
            continue
        for accuracy, ours, theirs in zip(
            ACCURACIES, *compare(args.build, inpainting(basis, side))
        ):
            ratios.append(theirs / ours)
            print_row(name, f"{accuracy:.0e}".replace("-0", "-"), ours, theirs, ratios[-1])
    print_mean(ratios)
