"""Tall tables, drawn by NumPy or shipped with scikit-learn."""

import numpy as np
from scipy.optimize import linprog
from sklearn.datasets import load_diabetes
from solving import Case, main, solve, write_column

QUANTILE = 'quantile(param("tau"))'
MOST_STEPS = 110  # the most that Clarabel takes on such tables


def fit_quantile(rows, tau, sigma):
    rng = np.random.default_rng(0)
    A = rng.normal(size=(rows, 3))
    b = A @ [1, -2, 0] + rng.standard_t(3, size=rows)
    data = A.tolist(), b.tolist()
    return solve("norm1()", QUANTILE, *data, sigma, "--set", f"tau={tau}", intercept=True)


def least_penalised_cost(A, b, pieces, weights, penalty):
    """By the dual linear program, for a misfit that is a sum of max(lo t, hi t) with t = r - kink,
    and an intercept."""
    gains = np.concatenate([b - kink for _, _, kink in pieces])
    bounds = np.vstack([np.outer(weights, piece[:2]) for piece in pieces])
    columns = np.tile(A.T, len(pieces))
    sides = np.vstack([columns, -columns])
    ones = np.ones((1, len(gains)))
    return -linprog(-gains, sides, np.full(len(sides), penalty), ones, [0], bounds).fun


class Tall(Case):
    def test_folded_rows_give_the_optimum_of_the_linear_program(self):
        rng = np.random.default_rng(1)
        A = rng.lognormal(size=(4000, 5))
        b = A @ [1, -2, 0, 0, 0.3] + rng.standard_t(2, size=len(A))
        ones, counts = np.ones(len(A)), rng.integers(4, size=len(A))
        given = "--set", "w=" + write_column("w.csv", counts.tolist())
        for g, pieces, weights, options in (
            ("norm1()", [(-1, 1, 0)], ones, ()),
            ("vapnik(0.5)", [(0, 1, 0.5), (-1, 0, -0.5)], ones, ()),
            ('weighted(quantile(0.2), vector("w"))', [(-0.8, 0.2, 0)], counts, given),
        ):
            for target in b, np.round(b):
                with self.subTest(g=g):
                    data = A.tolist(), target.tolist()
                    answer = solve("norm1()", g, *data, "3%", *options, intercept=True)
                    penalty = answer["penalty_weight"]
                    cost = answer["misfit"] + penalty * answer["objective"]
                    least = least_penalised_cost(A, target, pieces, weights, penalty)
                    self.assert_close(cost, least, 2e-6 * least)

    def test_a_tail_quantile_has_clarabels_optimum(self):
        answer = fit_quantile(5000, 0.995, 248.96164631595622)
        self.assert_close(answer["objective"], 0.4535386, 1e-6)

    def test_the_steps_hardly_grow_with_the_rows(self):
        for rows in 2000, 20000:
            for tau in 0.001, 0.05, 0.5, 0.95, 0.995, 0.999:
                for share in "5%", "60%":
                    with self.subTest(rows=rows, tau=tau, share=share):
                        steps = fit_quantile(rows, tau, share)["newton_steps"]
                        self.assertLessEqual(steps, MOST_STEPS)

    def test_a_raw_target_under_a_steep_loss(self):
        A, b = (array.tolist() for array in load_diabetes(return_X_y=True))
        linex = "separable { value = function(r) return exp(r) - r - 1 end }"
        answer = solve("norm1()", linex, A, b, 100000, intercept=True)
        self.assertEqual(answer["objective"], 0)
        self.assert_close(answer["intercept"], 339.9155, 1e-4)
        self.assert_close(answer["misfit"], 82999.63, 1e-2)
        path = solve("norm1()", linex, A, b, "1%", "--path", "4", intercept=True)["path"]
        objectives = [point["objective"] for point in path]
        self.assertTrue(0 == objectives[0] < objectives[1] < objectives[2] < objectives[3])


if __name__ == "__main__":
    main()
