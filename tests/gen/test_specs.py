"""The ready specs and the wider language, through the program: test_specs.py POLARGEN CC [TEST]."""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

POLARGEN, COMPILER = sys.argv[1:3]
SPECS = sorted((Path(__file__).resolve().parents[2] / "specs").glob("*.lua"))
WARNINGS = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wdouble-promotion", "-Werror"]

# Between them these use every printer of the kernels and of the derivation.
INVENTED = [
    ("elastic_net(param('theta', 0.3))", "quantile_huber(param('p', 0.2), param('h_2', 1e-20))"),
    ("param('c', 2) * norm1 { 1, 0.1, param('x') }", "margin(squared_hinge()) / 3"),
    ("nonnegative(huber(0.1))", "bernoulli()"),
    ("separable { value = function(r) return abs(r)^1.7 + r^2 end }", "nonnegative(norminf())"),
    ("quantile(0.3)", "plq { W = {{1, 1}}, w = {0.1}, L = {{1, 0.3}, {0, 1}}, offset = {0.1, 0} }"),
    (
        "plq { W = {{1, 0}, {0, -1}}, w = {0.1, 0}, L = {{0.3, 0}} }",
        "separable { value = function(r) return log((exp(r) + exp(-r)) / 2) end }",
    ),
    ("group_norm { 1, 1, 2 }", "plq { W = {{1, 1}}, w = {1}, B = {{1}, {2}} }"),
    (
        "max(norm1(), 2 * quantile(0.3)) + total_variation(param('k'), 3):of(matrix('smear'))",
        "huber(1):of(difference(2)) + poisson() + margin(hinge()), offset = vector('o')",
    ),
    (
        "square():of(difference())",
        "norm2(), subject_to = { equal(matrix('C'), 0.1), bounds(vector('lo'), inf),"
        " within { huber(0.1), b = vector('c'), sigma = param('radius', 2) / 3 } }",
    ),
    ("norm1()", "norm2(), subject_to = { bounds(vector('lo'), 0.1) }"),
]


DRIVER = """
#include "fit.h"
#include <stdio.h>
#include <stdlib.h>

static const float A[] = {%(A)s}, b[] = {%(b)s};

int main(void) {
  fit_data data = fit_default_data();
  data.A = fit_dense(%(rows)d, %(cols)d, A, FIT_ROW_MAJOR);
  data.b = b;
  data.sigma = %(sigma)r;
  size_t size = fit_work_size(&data);
  float x[%(cols)d];
  fit_result result = fit_solve(fit_init(&data, malloc(size), size, NULL), NULL, x);
  printf("%%g", result.objective);
  return result.status != FIT_OPTIMAL;
}
"""

# The constant must cover the workspace that the solver asks for, and not by much.
WORKSPACE = """
#include "fit.h"

int main(void) {
  fit_data data = fit_default_data();
  size_t size = fit_work_size(&data);
  return !(size > 0.9 * FIT_WORK_SIZE && size <= FIT_WORK_SIZE);
}
"""


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    if done.returncode:
        raise AssertionError(f"{command}\n{done.stdout[-2000:]}{done.stderr}")
    return done.stdout


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def spec(self, objective, constraint, more=""):
        path = self.folder / f"spec{len(list(self.folder.glob('*.lua')))}.lua"
        parts = f"objective = {objective}, constraint = {constraint}, {more}"
        path.write_text(f"return problem {{ name = 'fit', {parts} }}")
        return path


class Specs(InFolder):
    def solve(self, spec, A, b, sigma, *options):
        (self.folder / "A.csv").write_text("".join(",".join(map(repr, row)) + "\n" for row in A))
        (self.folder / "b.csv").write_text("".join(f"{entry!r}\n" for entry in b))
        data = ["--A", "A.csv", "--b", "b.csv", "--sigma", sigma, "--json", *options]
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder)}
        return json.loads(run(POLARGEN, "solve", spec, *data, cwd=self.folder, env=environment))

    def compile(self, spec):
        out = self.folder / f"{spec.stem}-out"
        run(POLARGEN, "emit", spec, "-o", out, "--standalone")
        run(COMPILER, *WARNINGS, "-fsyntax-only", *out.glob("*.c"))

    def test_ready_specs_derive_and_compile(self):
        self.assertGreater(len(SPECS), 10)
        for spec in SPECS:
            with self.subTest(spec.name):
                self.assertIn(f"dual of `{spec.stem}`", run(POLARGEN, "derive", spec))
                if "LAPACKE" not in spec.read_text():
                    self.compile(spec)

    def test_float_kernels_compile_cleanly(self):
        for objective, constraint in INVENTED:
            with self.subTest(objective):
                self.compile(self.spec(objective, constraint, "real = 'float'"))

    def test_a_fixed_workspace_holds_every_term(self):
        objective = "max(norm1(), 2 * hinge()) + total_variation(5, 8) + square():of(difference())"
        further = "within { weighted(huber(1), vector('w')), sigma = 1 }, bounds(-1, 1)"
        more = f"rows = 30, cols = 40, intercept = true, subject_to = {{ {further} }}"
        spec = self.spec(objective, "norm2() + poisson()", more)
        run(POLARGEN, "emit", spec, "-o", self.folder, "--standalone")
        (self.folder / "main.c").write_text(WORKSPACE)
        run(COMPILER, "main.c", "fit.c", "-lm", "-o", "fit", cwd=self.folder)
        run(self.folder / "fit")

    def test_lengths_inside_a_map_are_those_of_its_image(self):
        spec = self.spec("norm1 { 1, 2 }:of(difference()) + norm1()", "norm2()")
        self.assertEqual(self.solve(spec, [[1, 1, 1]], [4], 1)["status"], "optimal")
        with self.assertRaisesRegex(AssertionError, "must give 2 entries.*columns of A, less 1"):
            self.solve(spec, [[1, 1]], [4], 1)

    def test_svm_finds_the_widest_margin(self):
        """The nearest points of the two classes are (0, 1) and (2, 3)."""
        A, labels = [[0, 1], [-1, 0.5], [2, 3], [3, 4]], [-1, -1, 1, 1]
        answer = self.solve(SPECS[0].with_name("svm.lua"), A, labels, 0, "--tol", 1e-9)
        for found, expected in zip([*answer["x"], answer["intercept"]], [0.5, 0.5, -1.5]):
            self.assertAlmostEqual(found, expected, delta=1e-4)

    def test_weights_follow_their_params(self):
        """Either column alone can meet b, so the one with the lower weight does."""
        spec = self.spec("nonnegative(norm1 { param('first', 1), 2 })", "norm2()")
        for first, expected in [(1, [3, 0]), (5, [0, 3])]:
            x = self.solve(spec, [[1, 1]], [4], 1, "--set", f"first={first}")["x"]
            self.assertLess(math.dist(x, expected), 1e-5)

    def solve_in_float(self, spec, A, b, sigma):
        """`polargen solve` works in double, so this builds the solver as a user would."""
        run(POLARGEN, "emit", spec, "-o", self.folder, "--standalone")
        values = ", ".join(repr(entry) for row in A for entry in row)
        slots = {"A": values, "b": ", ".join(map(repr, b)), "rows": len(A), "cols": len(A[0])}
        (self.folder / "main.c").write_text(DRIVER % {**slots, "sigma": sigma})
        run(COMPILER, "main.c", "fit.c", "-lm", "-o", "fit", cwd=self.folder)
        return float(run(self.folder / "fit"))

    def test_smooth_kernels_in_float_agree_with_double(self):
        draw = random.Random(1)
        A = [[draw.gauss(0, 1) for _ in range(8)] for _ in range(40)]
        fits = [row[0] - 0.5 * row[3] for row in A]
        counts = [round(math.exp(1 + fit)) for fit in fits]
        for constraint, b, sigma in [
            ("poisson()", counts, 20),
            ("bernoulli()", [int(fit > 0) for fit in fits], 8),
            ("separable { value = function(r) return exp(r) + exp(-r) - 2 end }", fits, 0.01),
            (
                "bregman { phi = function(t) return t * log(t) + t^2 end, domain = {0, inf} }",
                counts,
                300,
            ),
        ]:
            with self.subTest(constraint):
                spec = self.spec("norm1()", constraint, "intercept = true, real = 'float'")
                expected = self.solve(spec, A, b, sigma)["objective"]
                self.assertGreater(expected, 0)
                found = self.solve_in_float(spec, A, b, sigma)
                self.assertAlmostEqual(found / expected, 1, delta=2e-3)


class Latex(InFolder):
    def test_derivations_compile(self):
        for spec in SPECS + [self.spec(*pair) for pair in INVENTED]:
            with self.subTest(spec.name):
                source = run(POLARGEN, "derive", spec, "--format", "latex")
                (self.folder / "dual.tex").write_text(source)
                log = run("pdflatex", "-halt-on-error", "dual.tex", cwd=self.folder, input="")
                self.assertNotIn("Overfull", log)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
