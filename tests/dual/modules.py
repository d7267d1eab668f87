"""Runs a program that prints a dual for CVXPY, and solves that dual."""

import json
import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import cvxpy as cp
import numpy as np

# The solver's gap is 1e-7, and Clarabel's answers in exponential and power cones are good to 1e-6.
TOLERANCE = 1e-5

# Clarabel's usual 0.99 of the way to the boundary can stall in exponential cones.
CAUTIOUS_STEP = 0.9

# Clarabel's tolerances of 1e-8 are absolute for a value under 1, so a small one needs finer ones.
SMALL_VALUE, FINE = 0.01, dict.fromkeys(["tol_gap_abs", "tol_gap_rel", "tol_feas"], 1e-10)


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )


def optimum(problem):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        problem.solve(solver=cp.CLARABEL)
        if problem.status == cp.OPTIMAL_INACCURATE:
            problem.solve(solver=cp.CLARABEL, max_step_fraction=CAUTIOUS_STEP)
        elif problem.status == cp.OPTIMAL and 1e-6 < problem.value < SMALL_VALUE:
            problem.solve(solver=cp.CLARABEL, **FINE)
        return problem.value


class DualTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def spec(self, objective, constraint, intercept=False):
        path = self.folder / f"spec{len(list(self.folder.glob('*.lua')))}.lua"
        parts = f"objective = {objective}, constraint = {constraint}"
        path.write_text(
            f"return problem {{ name = 'fit', {parts}, intercept = {str(intercept).lower()} }}"
        )
        return path

    def output(self, *command, **options):
        done = run(*command, **options)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout[-2000:]}{done.stderr}")
        return done.stdout

    def dual_from(self, *command):
        """The function `dual` of the module that the command prints."""
        names = {}
        exec(self.output(*command), names)
        return names["dual"]

    def solve(self, polargen, spec, A, b, sigma, data):
        words = []
        for name, value in {"A": A, "b": b}.items():
            np.save(self.folder / f"{name}.npy", value)
            words += [f"--{name}", f"{name}.npy"]
        for name, value in data.items():
            np.save(self.folder / f"set_{name}.npy", value)
            words += ["--set", f"{name}=set_{name}.npy" if np.ndim(value) else f"{name}={value}"]
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder)}
        words += ["--sigma", sigma, "--tol", 1e-7, "--json"]
        return json.loads(
            self.output(polargen, "solve", spec, *words, cwd=self.folder, env=environment)
        )

    def assert_reciprocal(self, dual, primal_value):
        self.assertAlmostEqual(optimum(dual) * primal_value, 1, delta=TOLERANCE)
