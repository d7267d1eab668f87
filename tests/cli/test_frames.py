"""A table that `solve` prepares gives the model that pandas and scikit-learn make of it."""

import unittest

import numpy as np
import pandas as pd
from harness import ProgramTest
from sklearn.linear_model import Lasso
from sklearn.preprocessing import StandardScaler

ROWS, WEIGHT = 120, 9.0


def survey():
    generator = np.random.default_rng(2)
    frame = pd.DataFrame(
        {
            "region": generator.choice(["north", "south, far", "Île"], ROWS),
            "income": generator.normal(4e4, 1e4, ROWS),
            "smoker": generator.choice(["yes", "no"], ROWS),
            "grade": generator.choice([1, 2, 10], ROWS),
            "dose": generator.uniform(0, 0.01, ROWS),
            "count": generator.integers(1, 4, ROWS),
        }
    )
    effects = 2 * (frame.region == "north") + (frame.smoker == "yes") - 3 * (frame.grade == 2)
    frame["y"] = effects + frame.income / 1e4 + 300 * frame.dose + generator.normal(size=ROWS)
    return frame.mask(generator.random(frame.shape) < 0.03)


def design(frame):
    """The columns in the order of the table. Of two categories, the first needs no indicator."""
    frame = frame.astype({"grade": int})
    parts = [
        pd.get_dummies(frame[[name]], columns=[name], prefix_sep="=", drop_first=name == "smoker")
        if name in ["region", "smoker", "grade"]
        else frame[[name]]
        for name in frame.columns.drop(["count", "y"])
    ]
    return pd.concat(parts, axis=1).astype(float)


class Frames(ProgramTest):
    def setUp(self):
        super().setUp()
        self.whole = survey()
        self.frame = self.whole.dropna()
        self.A = design(self.frame)

    def fit(self, *more):
        spec = self.spec(constraint='weighted(square(), vector("w"))', more="intercept = true")
        words = ["--response", "y", "--set", "w=count", "--categorical", "grade", "--drop-missing"]
        return self.solve(spec, "--data", "t.csv", *words, *more, "--tol", 1e-10)

    def lasso(self, A):
        weights = self.frame["count"]
        model = Lasso(WEIGHT / weights.sum(), tol=1e-14, max_iter=10**6)
        return model.fit(A, self.frame.y, sample_weight=weights)

    def test_indicators_weights_and_missing_rows(self):
        expected = self.lasso(self.A)
        for style in [{"index": False}, {"sep": ";", "decimal": ",", "na_rep": "NA"}]:
            self.whole.to_csv(self.folder / "t.csv", **style)
            answer = self.fit("--penalty-weight", WEIGHT)
            self.assertEqual(answer["names"], list(self.A.columns))
            self.assertEqual(answer["dropped_rows"], list(self.whole.index.drop(self.frame.index)))
            self.assert_close(answer["x"], expected.coef_.tolist(), 1e-5)
            self.assert_close(answer["fit"], expected.predict(self.A).tolist(), 1e-5)

    def test_standardized_coefficients_are_in_the_units_of_the_table(self):
        self.whole.to_csv(self.folder / "t.csv", index=False)
        scaler = StandardScaler().fit(self.A)
        expected = self.lasso(scaler.transform(self.A))
        for more in [[], ["--path", 4]]:
            answer = self.fit("--penalty-weight", WEIGHT, "--standardize", *more)
            self.assert_close((answer["scales"] / scaler.scale_).tolist(), [1] * len(scaler.scale_))
            self.assert_close((answer["x"] * scaler.scale_).tolist(), expected.coef_.tolist(), 1e-5)
            fit = self.A.to_numpy() @ answer["x"] + answer["intercept"]
            self.assert_close(fit.tolist(), expected.predict(scaler.transform(self.A)).tolist())
        for point in answer["path"][1:]:
            self.assert_close(np.abs(point["x"] * scaler.scale_).sum(), point["objective"])

    def test_the_least_misfit_is_that_of_least_squares(self):
        self.whole.to_csv(self.folder / "t.csv", index=False)
        roots = np.sqrt(self.frame["count"].to_numpy())
        A, b = np.c_[self.A, np.ones(len(roots))] * roots[:, None], self.frame.y.to_numpy() * roots
        least = np.sum((b - A @ np.linalg.lstsq(A, b)[0]) ** 2) / 2
        self.assert_close(self.fit("--sigma", "10%")["least_sigma"], least)


if __name__ == "__main__":
    unittest.main()
