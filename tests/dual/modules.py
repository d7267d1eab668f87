"""Runs a program that prints a dual for CVXPY, and solves that dual."""

import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import cvxpy as cp

# The solver's gap is 1e-7, and Clarabel's answers in exponential and power cones are good to 1e-6.
TOLERANCE = 1e-5


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )


def optimum(problem):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        return problem.solve(solver=cp.CLARABEL)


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

    def assert_reciprocal(self, dual, primal_value):
        self.assertAlmostEqual(optimum(dual) * primal_value, 1, delta=TOLERANCE)
