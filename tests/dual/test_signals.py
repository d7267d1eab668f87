"""Clarabel solves the printed dual of problems with complex data or several responses. Its value
must be the reciprocal of the primal's: test_signals.py POLARGEN [FIRST LAST], for those seeds."""

import sys
import unittest
from pathlib import Path

import cvxpy as cp
import numpy as np
from modules import DualTest, optimum

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from stress.signals import draw

POLARGEN = sys.argv[1]
FIRST, LAST = map(int, sys.argv[2:] or (0, 59))
WORDS = "joint_norm nuclear( total_variation group_norm sorted_norm1 weighted( norminf vapnik"
WORDS += " huber elastic_net separable difference matrix( equal( within offset intercept bounds"


def primal_of(c):
    """The optimum at a sigma between the least misfit and that of x = 0, and that sigma."""
    x, intercept = c.variables()
    misfit = c.misfit.at(c.fit(x, intercept))
    sides = [at(x) <= sigma for _, at, sigma in c.sides] + ([x >= 0] if c.bounds else [])
    least = optimum(cp.Problem(cp.Minimize(misfit), sides))
    empty = optimum(cp.Problem(cp.Minimize(misfit), [x == 0]))
    sigma = least + 0.3 * abs(empty - least)
    return optimum(cp.Problem(cp.Minimize(c.objective.at(x)), [misfit <= sigma, *sides])), sigma


class Signals(DualTest):
    def test_each_printed_dual_has_the_reciprocal_value(self):
        checked = ""
        for seed in range(FIRST, LAST + 1):
            c = draw(seed)
            spec = c.write(self.folder)[0]
            with self.subTest(c.spec(), seed=seed):
                for form in ("text", "latex"):
                    self.output(POLARGEN, "derive", spec, "--format", form)
                value, sigma = primal_of(c)
                if value < 1e-3:  # entries without weight are enough, and the dual is infeasible
                    continue
                dual = self.dual_from(POLARGEN, "derive", spec, "--format", "cvxpy")
                A = np.eye(len(c.b)) if c.A is None else c.A
                self.assert_reciprocal(dual(A, c.b, sigma, **c.data), value)
                checked += c.spec()
        self.assertEqual([word for word in WORDS.split() if word not in checked], [])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
