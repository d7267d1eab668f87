"""Problems with sparse structure, beside Clarabel with the quicker of its two factorisations."""

import io
import subprocess
import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
import pywt.data
import scipy.io
import scipy.sparse
from bench.command import Command, print_header, print_mean, print_row

AGREEMENT = 1e-5  # of the two optima
TOLERANCES = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10]  # Clarabel's own, whose default is 1e-8


@dataclass
class Job:
    """The misfit is the 2-norm, and sigma the length of the noise."""

    lua: str
    objective: object  # of a CVXPY variable
    A: object
    b: np.ndarray
    sigma: float
    in_unit_box: bool = False

    def command(self, build):
        fields = f"objective = {self.lua}, constraint = norm2()"
        fields += ", subject_to = { bounds(0, 1) }" * self.in_unit_box
        return Command(build, fields, self.A, self.b)

    def model(self):
        x = cp.Variable(len(self.b) if self.A is None else self.A.shape[1])
        fit = x if self.A is None else self.A @ x
        constraints = [cp.norm2(self.b - fit) <= self.sigma, *[x >= 0, x <= 1] * self.in_unit_box]
        return cp.Problem(cp.Minimize(self.objective(x)), constraints)


def observed(rng, lua, objective, A, x, spread, **rest):
    clean = x if A is None else A @ x
    noise = spread * rng.normal(size=len(clean))
    return Job(lua, objective, A, clean + noise, np.linalg.norm(noise), **rest)


def differences(rng, n, order):
    """A signal whose differences of this order have 50 jumps."""
    x = np.repeat(rng.normal(size=50), n // 50)
    x = 3 * x if order == 1 else np.cumsum(x) * 100 / n
    lua = f"norm1():of(difference({order}))"
    return observed(rng, lua, lambda x: cp.norm1(cp.diff(x, order)), None, x, 1)


def picture(rng, side, blurred=False):
    """The middle of the photograph of a camera (CC0) that PyWavelets ships."""
    step = 512 // side
    x = pywt.data.camera()[::step, ::step][:side, :side].ravel("F") / 255
    eye = scipy.sparse.eye_array(side)
    forward = scipy.sparse.diags_array(
        [[-1.0] * (side - 1) + [0], [1.0] * (side - 1)], offsets=[0, 1]
    )
    down, across = scipy.sparse.kron(eye, forward), scipy.sparse.kron(forward, eye)

    def variation(x):
        return cp.sum(cp.norm(cp.vstack([down @ x, across @ x]), axis=0))

    lua = f"total_variation({side}, {side})"
    if not blurred:
        return observed(rng, lua, variation, None, x, 0.1)
    taps = scipy.sparse.diags_array(
        np.array([1, 4, 6, 4, 1]) / 16, offsets=range(-2, 3), shape=eye.shape
    )
    blur = scipy.sparse.kron(taps, taps, format="csr")
    return observed(rng, lua, variation, blur, x, 0.02, in_unit_box=True)


def fused(rng, m, n):
    x = np.repeat(rng.normal(size=100) * (np.arange(100) % 12 == 5), n // 100)

    def penalty(x):
        return cp.norm1(x) + 5 * cp.norm1(cp.diff(x))

    lua = "norm1() + 5 * norm1():of(difference())"
    return observed(rng, lua, penalty, rng.normal(size=(m, n)), x, 1)


def surveying(_rng):
    """WELL1850 of the Harwell-Boeing collection, which R's Matrix package ships as KNex."""
    script = (
        "library(Matrix); data(KNex); file <- tempfile();"
        "invisible(writeMM(cbind(KNex$mm, KNex$y), file));"
        "writeLines(readLines(file))"
    )
    table = scipy.io.mmread(io.BytesIO(subprocess.check_output(["Rscript", "-e", script]))).tocsc()
    return Job("norm1()", cp.norm1, table[:, :-1], table[:, [-1]].toarray().ravel(), 20)


JOBS = {
    "Steps, 100,000": (differences, 10**5, 1),
    "Trend filtering, 20,000": (differences, 20000, 2),
    "Denoising, 160²": (picture, 160),
    "Deblurring, 160²": (picture, 160, True),
    "Fused lasso, 150×3,000": (fused, 150, 3000),
    "WELL1850": (surveying,),
}
LARGER = {
    "Steps, 1,000,000": (differences, 10**6, 1),
    "Trend filtering, 200,000": (differences, 200000, 2),
    "Denoising, 512²": (picture, 512),
    "Fused lasso, 150×30,000": (fused, 150, 30000),
}


def draw(recipe):
    return recipe[0](np.random.default_rng(0), *recipe[1:])


def run_clarabel(model, method, tol, limit):
    """The seconds by its own clock, or infinity without an answer."""
    options = {"tol_gap_abs": tol, "tol_gap_rel": tol, "tol_feas": tol, "max_threads": 1}
    try:
        model.solve(
            cp.CLARABEL, direct_solve_method=method, time_limit=limit, warm_start=False, **options
        )
    except cp.SolverError:
        return np.inf
    answered = model.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)
    return model.solver_stats.solve_time if answered else np.inf


def time_clarabel(job, optimum):
    """At the loosest tolerance that agrees with polargen, or else at the one that comes nearest.
    The other factorisation then gets no longer than the first took."""
    model, runs = job.model(), []
    for tol in TOLERANCES:
        seconds = run_clarabel(model, "faer", tol, np.inf)
        runs.append((abs(model.value / optimum - 1) if seconds < np.inf else np.inf, seconds, tol))
        if runs[-1][0] <= AGREEMENT:
            break
    error, seconds, tol = min(runs)
    return min(seconds, run_clarabel(model, "qdldl", tol, seconds)), error


def run(args):
    ratios = []
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    print_header("Seconds", "polargen", "Peak, MB", "Clarabel", "Times faster")
    for name, recipe in {**JOBS, **LARGER}.items():
        if args.match not in name:
            continue
        job = draw(recipe)
        answer = job.command(args.build).best("--sigma", job.sigma)
        cells = ["", ""]
        if name in JOBS:
            seconds, error = time_clarabel(job, answer["objective"])
            ratios.append(seconds / answer["seconds"])
            cells = [seconds, ratios[-1]]
            name += f" (Clarabel is off by {error:.0e})" * (not error <= AGREEMENT)
        print_row(name, answer["seconds"], answer["peak"] / 1e6, *cells)
    if ratios:
        print_mean(ratios)
