"""Clarabel solves each dual that `derive --format cvxpy` prints, and its value must be the
reciprocal of the one that `solve` finds: test_duals.py POLARGEN [TEST]. SEED draws other pairs."""

import json
import os
import re
import sys
import unittest
from pathlib import Path

import numpy as np
import scipy.sparse
from functions import COLS, ROWS, loss, random_pairs
from modules import DualTest, optimum, run

POLARGEN = sys.argv[1]
SEED = int(os.environ.get("SEED", "1"))
SPECS = Path(__file__).resolve().parents[2] / "specs"
RANDOM_PLQS = 4

# What the ready specs take, where that is not any b and 12 columns.
KINDS_OF_B = {
    "gamma_regression": "positive",
    "logistic_regression": "labels",
    "photon_imaging": "photons",
    "poisson_exposure": "counts",
    "poisson_regression": "counts",
    "svm": "signs",
}
COLUMNS = {"phase_retrieval": 16}
BY_ENTRIES = "low_rank_completion", "robust_completion"
BY_COMPLEX_PROBES = "phase_lift", "photon_phase_lift"
PICTURE = {"rows": 4, "cols": 3}
PARAMS = {"deblurring": PICTURE, "photon_imaging": {**PICTURE, "background": np.full(ROWS, 2.0)}}

# This kind of b goes with misfits that may be infinite at x = 0, where sigma has no range to take a
# share of. With fewer rows than columns any sigma can be met.
WALLED = "positive"
FEW_ROWS, SMALL_SIGMA = 8, 0.01


def draw_b(draw, kind, fit):
    chance = 1 / (1 + np.exp(-fit))
    return {
        "real": fit + 0.3 * draw.normal(size=fit.size),
        "positive": np.exp(0.4 * fit),
        "counts": draw.poisson(np.exp(0.7 * fit)).astype(float),
        "photons": np.round(2 + np.exp(0.3 * fit)),
        "labels": (draw.random(fit.size) < chance).astype(float),
        "signs": np.where(draw.random(fit.size) < chance, 1.0, -1.0),
        "shares": draw.binomial(3, chance) / 3,
        "inside": 0.9 * np.tanh(fit),
    }[kind]


def draw_vectors(draw, source, rows, cols):
    """Weights fall to zero, and labels are in no order."""
    vectors = {}
    for name in re.findall(r"vector\(['\"](\w+)", source):
        size = rows if name.endswith("_g") else cols
        if f'offset = vector("{name}")' in source:
            vectors[name] = 0.3 * draw.normal(size=rows)
        elif name.startswith("weights"):
            vectors[name] = np.append(np.sort(draw.uniform(0.5, 2, size - 1))[::-1], 0)
        else:
            vectors[name] = draw.integers(-2, 3, size)
    return vectors


class Duals(DualTest):
    def dual_of(self, spec):
        return self.dual_from(POLARGEN, "derive", spec, "--format", "cvxpy")

    def check(self, draw, spec, kind="real", cols=COLS, /, **params):
        rows, sigma = (FEW_ROWS, SMALL_SIGMA) if kind == WALLED else (ROWS, "30%")
        A = draw.normal(size=(rows, cols))
        x = draw.normal(size=cols) * (draw.random(cols) < 0.5) / 2
        b = draw_b(draw, kind, A @ x + A[:, 0])
        data = {**draw_vectors(draw, spec.read_text(), rows, cols), **params}
        answer = self.solve(POLARGEN, spec, A, b, sigma, data)
        dual = self.dual_of(spec)(A, b, answer["sigma"], **data)
        self.assert_reciprocal(dual, answer["objective"])

    def test_ready_specs(self):
        specs = sorted(SPECS.glob("*.lua"))
        self.assertGreater(len(specs), 10)
        for number, spec in enumerate(specs):
            if spec.stem in BY_ENTRIES + BY_COMPLEX_PROBES:
                continue
            with self.subTest(spec.name):
                draw = np.random.default_rng([SEED, number])
                kind, cols = KINDS_OF_B.get(spec.stem, "real"), COLUMNS.get(spec.stem, COLS)
                self.check(draw, spec, kind, cols, **PARAMS.get(spec.stem, {}))

    def test_ready_specs_that_take_known_entries(self):
        draw = np.random.default_rng(SEED)
        known = draw.permutation(5 * 4)[:14]
        b = 3 * draw.normal(size=len(known))
        lines = [f"{k % 5 + 1} {k // 5 + 1} {value:.17g}\n" for k, value in zip(known, b)]
        entries = self.folder / "entries.mtx"
        header = "%%MatrixMarket matrix coordinate real general\n5 4 14\n"
        entries.write_text(header + "".join(lines))
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder)}
        for name in BY_ENTRIES:
            words = "--entries", entries, "--sigma", 2, "--tol", 1e-7, "--json"
            answer = json.loads(self.output(POLARGEN, "solve", name, *words, env=environment))
            dual = self.dual_of(name)(np.eye(5 * 4)[known], b, 2, rows=5)
            self.assert_reciprocal(dual, answer["objective"])

    def test_a_complex_trace_is_said_to_have_no_module(self):
        for name in BY_COMPLEX_PROBES:
            self.assertIn(
                "no conic form", run(POLARGEN, "derive", name, "--format", "cvxpy").stderr
            )

    def test_random_pairs(self):
        for number, pair in enumerate(random_pairs(np.random.default_rng(SEED), RANDOM_PLQS)):
            with self.subTest(pair):
                spec = self.spec(pair.objective, pair.constraint, pair.intercept)
                self.check(np.random.default_rng([SEED, number]), spec, pair.b)

    def test_an_offset_in_each_kind_of_misfit(self):
        for g, kind in (
            ("huber(1)", "real"),
            ("bernoulli()", "labels"),
            ("margin(hinge())", "signs"),
        ):
            with self.subTest(g):
                spec = self.spec("norm1()", g, True)
                spec.write_text(
                    spec.read_text().replace("objective", 'offset = vector("o"), objective')
                )
                self.check(np.random.default_rng(SEED), spec, kind)

    def test_sides_that_are_params(self):
        spec = self.spec("nuclear(param('p'), 2 * param('q'))", "norm2()")
        self.check(np.random.default_rng(SEED), spec, p=2, q=3)

    def test_params_at_the_ends_of_their_ranges(self):
        """There a formula divides by zero."""
        spec = self.spec("elastic_net(param('a'))", "quantile_huber(param('t'), param('d'))")
        for params in [{"a": 1, "t": 0.5, "d": 0}, {"a": 0, "t": 1, "d": 2}]:
            with self.subTest(params):
                self.check(np.random.default_rng(SEED), spec, **params)

    def test_inputs_may_have_the_names_that_the_module_uses(self):
        objective = "param('cp', 1) * param('m', 2) * elastic_net(param('y', 0.5))"
        spec = self.spec(objective, "param('sigma', 1) * huber(param('b', 1) * param('xi', 1))")
        self.check(np.random.default_rng(SEED), spec, cp=3, y=0.2, sigma=2, b=0.3, xi=2)

    def test_data_is_checked_and_may_be_sparse(self):
        dual = self.dual_of(self.spec("norm1()", "huber(param('delta', 1))"))
        A, b = scipy.sparse.eye_array(2, format="csr"), [3, 0]
        # The residual 1 uses up sigma, which leaves x = (2, 0).
        self.assertAlmostEqual(optimum(dual(A, b, sigma=0.5)), 1 / 2, delta=1e-7)
        self.assertRaisesRegex(TypeError, "no input named detla", dual, A, b, 1, detla=1)
        for delta in [-1, np.nan]:
            self.assertRaisesRegex(ValueError, "delta >= 0", dual, A, b, 1, delta=delta)

    def test_a_loss_with_no_conic_form_is_refused(self):
        spec = self.spec("norm1()", loss("exp(r^2) - 1").lua)
        done = run(POLARGEN, "derive", spec, "--format", "cvxpy")
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("CVXPY needs a conic form, and none was found", done.stderr)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
