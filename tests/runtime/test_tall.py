"""Tall tables, drawn by NumPy or shipped with scikit-learn."""

import numpy as np
from sklearn.datasets import load_diabetes
from solving import Case, main, solve

QUANTILE = 'quantile(param("tau"))'
MOST_STEPS = 110  # the most that Clarabel takes on such tables


def fit_quantile(rows, tau, sigma):
    rng = np.random.default_rng(0)
    A = rng.normal(size=(rows, 3))
    b = A @ [1, -2, 0] + rng.standard_t(3, size=rows)
    data = A.tolist(), b.tolist()
    return solve("norm1()", QUANTILE, *data, sigma, "--set", f"tau={tau}", intercept=True)


class Tall(Case):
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
