"""A fill value in b leaves a robust fit as an ordinary outlier does."""

import math

from solving import Case, draw, main, solve

FILL = 2**31 - 1
ORDINARY = 1000
# Each misfit, with its slopes far below and far above.
ROBUST = [("huber(2)", -2, 2), ("quantile(0.25)", -0.75, 0.25), ("vapnik(0.3)", -1, 1)]


def line(outlier):
    """b = 2 a + 1, but for the fifth row."""
    return [[float(a)] for a in range(1, 11)], [
        outlier if a == 5 else 2.0 * a + 1 for a in range(1, 11)
    ]


def filled(b, value, every=12):
    return [value * (-1) ** (i // every) if i % every == 3 else v for i, v in enumerate(b)]


class Line(Case):
    def fit(self, outlier, sigma, *options, status="optimal"):
        return solve(
            "norm1()", "huber(2)", *line(outlier), sigma, *options, intercept=True, status=status
        )

    def test_a_share_gives_one_model_with_every_method(self):
        for outlier in ORDINARY, FILL:
            for method in "auto", "cp", "cp-primal":
                answer = self.fit(outlier, "10%", "--method", method)
                self.assert_close(answer["objective"], 1.557817, 3e-6)

    def test_sigma_is_met_to_its_last_digits(self):
        answer = self.fit(FILL, 4294967279)
        self.assert_close(answer["objective"], 1.509665, 3e-6)
        self.assert_close(answer["misfit"], 4294967279, 1e-4)

    def test_a_sigma_just_too_small_is_infeasible(self):
        answer = self.fit(FILL, 4294967254, status="infeasible")
        self.assert_close(answer["least_sigma"], 4294967269.77027, 1e-4)
        for sigma in 0, 5, 2e9, 4294960000:
            self.fit(FILL, sigma, status="infeasible")

    def test_a_sigma_too_coarse_for_the_other_rows_proves_nothing(self):
        self.fit(1e20, 2e20, status="numerical_error")
        self.assertEqual(self.fit(1e20, 3e20)["objective"], 0)
        self.fit(1e20, 1e20, status="infeasible")


class Tables(Case):
    def assert_same_model(self, answer, ordinary, tolerance=3e-6):
        self.assert_close(
            answer["objective"], ordinary["objective"], tolerance * ordinary["objective"]
        )
        for found, expected in zip(answer["x"], ordinary["x"]):
            self.assert_close(found, expected, 3e-3 * ordinary["objective"])

    def test_any_fill_value_at_a_share(self):
        A, b = draw(48, 6)
        for g, _, _ in ROBUST:
            for intercept in True, False:
                ordinary = solve("norm1()", g, A, filled(b, ORDINARY), "5%", intercept=intercept)
                for value in 65535, FILL, 1e20, 9.97e36:
                    with self.subTest(g=g, intercept=intercept, value=value):
                        answer = solve("norm1()", g, A, filled(b, value), "5%", intercept=intercept)
                        self.assert_same_model(answer, ordinary)

    def test_a_wide_table_at_the_same_sigma(self):
        """The fit could follow the outliers here, but at this sigma it does not."""
        A, b = draw(24, 60)
        for g, below, above in ROBUST:
            empty = solve("norm1()", g, A, filled(b, ORDINARY), "100%", intercept=True)["sigma"]
            sigma = math.floor(empty) - 3
            ordinary = solve("norm1()", g, A, filled(b, ORDINARY), sigma, intercept=True)
            sigma += (above - below) * (FILL - ORDINARY)
            answer = solve("norm1()", g, A, filled(b, FILL), sigma, intercept=True)
            self.assert_same_model(answer, ordinary)

    def test_a_fit_follows_an_outlier_where_sigma_needs_that(self):
        """The first column serves the first row alone, and is the cheaper."""
        A = [[100.0, 0.0]] + [[0.0, 0.01]] * 20
        b = [FILL] + [(-1.0) ** i for i in range(20)]
        for gain in 10, 1e4, 1e9:
            answer = solve("norm1()", "norm1()", A, b, FILL + 20 - gain)
            self.assert_close(answer["x"][0], gain / 100, 2e-8 * gain)
        self.assert_close(solve("norm1()", "norm1()", A, b, "50%")["least_sigma"], 20, 1e-4)

    def test_a_path_is_that_of_an_ordinary_outlier(self):
        A, b = draw(48, 6)
        paths = [
            solve("norm1()", "huber(2)", A, filled(b, value), "1%", "--path", "6", intercept=True)
            for value in (ORDINARY, FILL)
        ]
        for ordinary, point in zip(paths[0]["path"], paths[1]["path"]):
            self.assert_same_model(point, ordinary)

    def test_other_robust_losses_give_the_model_or_admit_that_they_cannot(self):
        """They never become exactly straight, so the size of an outlier matters a little."""
        A, b = draw(24, 3)
        pairs = "{" + ", ".join(str(i // 2) for i in range(24)) + "}"
        for g in (
            "separable { value = function(r) return sqrt(1 + r^2) - 1 end }",
            "plq { W = {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}, w = {1, 1, 1, 1} }",
            f"group_norm({pairs})",
        ):
            ordinary = solve("norm1()", g, A, filled(b, 3e4), "5%", intercept=True)
            for value in 65535, 1e13, 1e20:
                honest = "optimal numerical_error" if value > 65535 else "optimal"
                with self.subTest(g=g, value=value):
                    data = A, filled(b, value), "5%"
                    answer = solve("norm1()", g, *data, intercept=True, status=honest)
                    if answer["status"] == "optimal":
                        self.assert_same_model(answer, ordinary, 1e-3)
            self.assertEqual([answer[key] for key in ("sigma", "least_sigma", "gap")], [None] * 3)


if __name__ == "__main__":
    main()
