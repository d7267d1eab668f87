"""Clarabel solves the printed dual of each problem of several terms. Its value must be the
reciprocal of that of the primal, as CVXPY and as `solve` find it: test_several_terms.py POLARGEN
[TEST]. SEED draws other compositions."""

import os
import sys
import unittest

import cvxpy as cp
import numpy as np
from compositions import (
    COLS,
    HINGE,
    HUBER,
    LINEX,
    NORM1,
    NORM2,
    NORMINF,
    QUANTILE,
    ROWS,
    SQUARE,
    Function,
    Problem,
    difference,
    largest,
    total_variation,
)
from modules import DualTest, optimum

POLARGEN = sys.argv[1]
SEED = int(os.environ.get("SEED", "1"))
RANDOM_PROBLEMS = 24


def problem(**options):
    return Problem(np.random.default_rng(1), **options)


class SeveralTerms(DualTest):
    def check(self, p, f, g, sigma=None, misfit=None, more=""):
        """Returns the optimum. `misfit` stands for g of the residual."""
        sigma = sigma or p.sigma_for(g)
        level = (g.at(p.b - p.fit) if misfit is None else misfit) <= sigma
        further = [side for _, sides in p.subject_to for side in sides]
        value = optimum(cp.Problem(cp.Minimize(f.at(p.x)), [level, *further]))
        subject_to = ", ".join(lua for lua, _ in p.subject_to)
        spec = self.spec(f.lua, f"{g.lua}, {more}subject_to = {{ {subject_to} }}", p.intercept)
        with self.subTest(spec.read_text(), optimum=value):
            dual = self.dual_from(POLARGEN, "derive", spec, "--format", "cvxpy")
            self.assert_reciprocal(dual(p.A, p.b, sigma, **p.data), value)
            answer = self.solve(POLARGEN, spec, p.A, p.b, sigma, p.data)
            self.assert_reciprocal(dual(p.A, p.b, sigma, **p.data), answer["objective"])
        return value

    def check_that_they_bind(self, p, f=NORM1, g=NORM2):
        sigma = 0.8 * np.linalg.norm(p.b)
        value = self.check(p, f, g, sigma)
        free = cp.Problem(cp.Minimize(f.at(p.x)), [g.at(p.b - p.fit) <= sigma])
        self.assertLess(optimum(free), 0.999 * value)

    def test_sums_and_maxima(self):
        steps = NORM1.of(difference(COLS))
        for f, g in [
            (NORM1 + 5 * steps, NORM2 + NORM1),
            (HUBER + NORM2 + SQUARE.of(difference(COLS, 2)), LINEX + 2 * NORMINF),
            (largest(NORM1, 5 * NORMINF, steps + NORM2), largest(NORM1, 3 * NORM2)),
            (SQUARE + largest(3 * QUANTILE, NORM1 + HINGE), largest(QUANTILE, 2 * NORM2) + HUBER),
        ]:
            self.check(problem(intercept=True), f, g)

    def test_chains_of_maps_apply_from_the_right(self):
        p = problem(intercept=True)
        f = (NORM1 + SQUARE).of(difference(9)).of(p.matrix(9, COLS))
        self.check(p, f, HUBER.of(difference(20)).of(p.matrix(20, ROWS)))

    def test_vectors_as_long_as_an_image(self):
        p = problem()
        self.check(p, p.weighted(COLS - 2).of(difference(COLS, 2)), NORM2)

    def test_total_variation_with_sides_that_are_params(self):
        p = problem(data={"height": 2})
        f = total_variation(2, 6, "param('height'), 12 / param('height')")
        self.check(p, f, NORM1 + total_variation(8, 2))

    def test_summands_of_the_residual_the_fit_and_the_margin(self):
        p = problem(intercept=True, data={"known": np.linspace(-1, 1, ROWS)})
        p.b = np.sign(p.b)
        v = p.fit + p.data["known"]
        loss = "loss { value = function(v, b) return (v - b)^2 end }"
        g = Function(f"margin(hinge()) + gaussian() + norminf() + {loss} + 2 * {loss}", None)
        misfit = HINGE.at(1 - cp.multiply(p.b, v)) + 7 * SQUARE.at(p.b - v) + NORMINF.at(p.b - v)
        self.check(p, NORM1, g, 30, misfit, "offset = vector('known'), ")

    def test_bounds(self):
        some_open = np.where(np.arange(COLS) % 3 == 0, np.inf, 0.4)
        for lo, hi in [
            (-0.4, 0.3),
            (-0.4, 0.4),
            (0.05, np.inf),
            (-np.inf, 0.2),
            (-np.roll(some_open, 3), np.where(np.arange(COLS) % 2 == 0, np.inf, 0.2)),
            (0.45 - some_open, np.inf),
        ]:
            p = problem()
            p.bounds(lo, hi)
            self.check_that_they_bind(p)

    def test_a_sign_in_each_kind_of_objective(self):
        upper = Function("quantile(0.7)", lambda v: QUANTILE.at(-v))
        for f in [HUBER, upper, NORM1 + NORM2]:
            p = problem()
            p.subject_to.append(("bounds(0, inf)", [p.x >= 0]))
            self.check_that_they_bind(p, f)
        p = problem()
        p.subject_to.append(("bounds(-inf, inf)", [p.x >= 0]))
        self.check_that_they_bind(p, Function("nonnegative(norm1() + norm2())", (NORM1 + NORM2).at))

    def test_within(self):
        p = problem()
        p.within(NORMINF.of(difference(COLS)), b=p.planted, sigma=1.0)
        self.check_that_they_bind(p)
        p = problem()
        p.within(SQUARE.of(p.matrix(5, COLS)), b=1.0, sigma=0.1)
        self.check_that_they_bind(p)

    def test_within_at_a_sigma_of_zero(self):
        p = problem()
        p.within(HINGE, difference(COLS), b=-0.3, sigma=0)
        self.check_that_they_bind(p)
        p = problem()
        w = np.array([1.0, 2.0] + [0.0] * (COLS - 2))
        first_two = Function(f"norm1({p.input('vector', w)})", lambda v: w @ cp.abs(v))
        p.within(first_two, b=0.3, sigma=0)
        self.check_that_they_bind(p)

    def test_equal(self):
        for d in [1.5, np.array([1.0, -2.0])]:
            p = problem(intercept=True)
            p.equal(p.matrix(2, COLS), d)
            self.check_that_they_bind(p)

    def test_random_compositions(self):
        for number in range(RANDOM_PROBLEMS):
            p = Problem(np.random.default_rng([SEED, number]), intercept=number % 2 == 1)
            f, g = p.random_function(COLS, 3), p.random_function(ROWS, 2)
            p.add_random_constraints()
            self.check(p, f, g)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
