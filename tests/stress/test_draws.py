"""The wide family's ranges agree with Clarabel's, and CI's slices hold what they should."""

import sys
import unittest
from pathlib import Path

import cvxpy as cp
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from stress import draw, wide
from stress.matrices import SHAPES
from stress.recipes import CONSTRAINTS, KINDS, OBJECTIVES, STORAGES, start_seed
from stress.seeds import EXPECTED_FAILURES, expand

AGREEMENT = 1e-6  # Clarabel's own accuracy, as a share of the empty model's misfit
SMALL = 5000  # entries of A, for Clarabel to be quick
TAME = 2e3  # the largest entry of b, for Clarabel to be accurate


def clarabel_end(problem, is_empty):
    """The least misfit, of any x or of one with no objective. NaN if Clarabel fails."""
    x = cp.Variable(problem.A.shape[1])
    misfit, constraints, _ = problem.cvxpy_misfit(problem.A, x)
    penalised = np.flatnonzero(getattr(problem.f, "weights", 1) * np.ones(x.size))
    constraints += [x[penalised] == 0] if is_empty else problem.f.expression(x)[1]
    model = cp.Problem(cp.Minimize(misfit), constraints)
    return model.value if draw.clarabel(model) else np.nan


def small_cases(seeds):
    for seed in seeds:
        recipe = start_seed(seed)[1]
        if recipe.ask != "sigma" and recipe.rows * recipe.cols <= SMALL:
            case = wide.draw(seed)
            case = case.ordinary or case
            if case.ends and np.abs(case.problem.b).max() <= TAME:
                yield seed, recipe.kind, case


class Ranges(unittest.TestCase):
    def test_both_ends_agree_with_clarabel(self):
        compared = set()
        for seed, kind, case in small_cases(range(200)):
            for is_empty, end in enumerate([case.ends.least, case.ends.empty]):
                found = clarabel_end(case.problem, is_empty)
                if not np.isnan(found):
                    compared.add(kind)
                    self.assertLessEqual(abs(found - end), AGREEMENT * case.ends.empty, seed)
        self.assertEqual(compared, set(KINDS))


class Slices(unittest.TestCase):
    def test_the_wide_slice_touches_every_choice(self):
        recipes = [start_seed(int(name[1:]))[1] for name in expand(["ci-wide"])]
        choices = {"kind": KINDS, "f": OBJECTIVES, "g": CONSTRAINTS, "shape": SHAPES}
        choices.update(storage=STORAGES, ask=["sigma", "share", "path", "infeasible"])
        for key, names in choices.items():
            self.assertEqual({getattr(recipe, key) for recipe in recipes}, set(names))
        pairs = {(recipe.kind, recipe.precision.name) for recipe in recipes}
        self.assertEqual(pairs, {(kind, real) for kind in KINDS for real in ("double", "float")})

    def test_the_hard_seeds_of_the_catalogue_keep_their_problems(self):
        for seed, tags in [
            (334, ["psd", "vapnik", "144x16", "scaled columns", 1e-5]),
            (1400, ["psd", "pseudo-huber", "25x64", "zero columns", 1e-3]),
            (1554, ["sorted", "square", "36x36", "condition 1e8", 0.05]),
            (2129, ["elastic net", "nuclear", "144x16", "condition 1e6", "zero"]),
        ]:
            self.assertIn(str(seed), expand(["ci-catalogue"]))
            self.assertEqual(list(draw.draw(seed).tags.values()), tags)

    def test_seeds_are_named_singly_in_ranges_and_in_sets(self):
        self.assertEqual(expand(["7", "w3-17/7", "6-8"]), ["7", "w3", "w10", "w17", "6", "8"])
        self.assertLessEqual(set(EXPECTED_FAILURES), set(expand(["catalogue", "wide"])))
        self.assertRaises(ValueError, expand, ["wider"])


if __name__ == "__main__":
    unittest.main()
