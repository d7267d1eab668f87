"""polargen.estimators, against scikit-learn's checks and its own estimators."""

import pickle
import sys
import unittest
import warnings

import numpy as np
import pandas as pd
import scipy.special
from numpy.testing import assert_allclose, assert_array_equal
from polargen import DataError, InfeasibleError, SpecError
from polargen.estimators import Classifier, ClassifierCV, Regressor, RegressorCV
from project import Project, spec_text
from sklearn import linear_model, metrics
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator

RANDOM = np.random.default_rng(0)
ROWS = 60
X = RANDOM.normal(size=(ROWS, 6))
FIT = X[:, :3] @ [1, -0.5, 0.25]
Y = FIT + 2 + RANDOM.normal(size=ROWS) / 2
LABELS = np.where(FIT + RANDOM.logistic(size=ROWS) / 2 > 0, "yes", "no")
EXPOSURE = RANDOM.uniform(1, 3, ROWS)
COUNTS = RANDOM.poisson(EXPOSURE * np.exp(FIT))
WEIGHTS = RANDOM.integers(0, 4, ROWS)
SHARES = ["50%", "10%", "0.5%"]


def minus_log_loss(model, X, y):
    """scikit-learn's own clips the probabilities."""
    return -np.logaddexp(0, np.where(y == "yes", -1, 1) * model.decision_function(X)).mean()


class Case(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", ConvergenceWarning)


class Conventions(Case):
    def test_the_checks_of_scikit_learn(self):
        estimators = [
            *(Regressor(), Regressor("quantile_regression", tau=0.4), RegressorCV(cv=3, sigmas=3)),
            *(Classifier(), Classifier("svm"), ClassifierCV(cv=3, sigmas=SHARES)),
        ]
        for estimator in estimators:
            with self.subTest(estimator):
                check_estimator(estimator, on_skip=None)

    def test_a_parallel_search_of_a_pipeline(self):
        pipeline = make_pipeline(StandardScaler(), Regressor("quantile_regression"))
        grid = {"regressor__sigma": ["90%", "5%"], "regressor__tau": [0.1, 0.5]}
        search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise").fit(X, Y)
        self.assertEqual(search.best_params_, {"regressor__sigma": "5%", "regressor__tau": 0.5})
        self.assertEqual(repr(clone(search.best_estimator_[-1])).count("tau=0.5"), 1)


class Pickles(Project):
    def test_a_model_predicts_without_its_spec_or_a_compiler(self):
        model = Classifier().fit(X, LABELS)
        model.spec = "gone.lua"
        (self.folder / "model").write_bytes(pickle.dumps((model, X)))
        self.env["CC"] = "false"
        load = "import pickle; model, X = pickle.load(open('model', 'rb'))"
        said = self.call(sys.executable, "-c", f"{load}; print(model.predict_proba(X)[0, 1])")
        self.assertEqual(float(said), model.predict_proba(X)[0, 1])


class Answers(Case):
    def test_the_lasso_with_weights(self):
        ours = Regressor(sigma="20%").fit(X, Y, WEIGHTS)
        alpha = ours.penalty_weight_ / WEIGHTS.sum()
        theirs = linear_model.Lasso(alpha, tol=1e-12).fit(X, Y, WEIGHTS)
        assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-7)
        assert_array_equal(ours.coef_ == 0, theirs.coef_ == 0)
        assert_allclose(WEIGHTS @ (Y - ours.predict(X)) ** 2 / 2, ours.sigma_)
        for number in ({"penalty_weight": ours.penalty_weight_}, {"budget": abs(ours.coef_).sum()}):
            assert_allclose(Regressor(**number).fit(X, Y, WEIGHTS).coef_, ours.coef_, atol=1e-7)

    def test_weights_repeat_rows_in_a_norm_and_in_a_spec_that_names_them(self):
        own = spec_text(constraint='weighted(square(), vector("sample_weight"))')
        for spec in ("basis_pursuit_denoising", own):
            repeated = Regressor(spec).fit(X.repeat(WEIGHTS, 0), Y.repeat(WEIGHTS))
            assert_allclose(Regressor(spec).fit(X, Y, WEIGHTS).coef_, repeated.coef_, atol=1e-6)
        as_param = Regressor(own, sample_weight=WEIGHTS).fit(X, Y)
        assert_allclose(as_param.coef_, repeated.coef_, atol=1e-6)

    def test_probabilities(self):
        ours = Classifier(penalty_weight=2).fit(X, LABELS)
        options = {"C": 0.5, "l1_ratio": 1, "solver": "saga", "tol": 1e-10, "max_iter": 9999}
        theirs = linear_model.LogisticRegression(**options).fit(X, LABELS)
        assert_allclose(ours.predict_proba(X), theirs.predict_proba(X), atol=1e-6)
        assert_array_equal(ours.predict(X), theirs.predict(X))
        far = X * np.geomspace(1e-3, 1e4, ROWS)[:, None]
        expected = scipy.special.expit(ours.decision_function(far))
        assert_allclose(ours.predict_proba(far)[:, 1], expected, rtol=1e-12, atol=1e-300)

    def test_a_margin(self):
        ours = Classifier("svm", penalty_weight=2).fit(X, LABELS)
        theirs = SVC(C=0.5, kernel="linear", tol=1e-9).fit(X, LABELS)
        assert_allclose(ours.decision_function(X), theirs.decision_function(X), atol=1e-4)
        self.assertFalse(hasattr(ours, "predict_proba") or hasattr(clone(ours), "predict_proba"))

    def test_counts_with_an_offset(self):
        offset = {"log_exposure": np.log(EXPOSURE)}
        ours = Regressor("poisson_exposure", penalty_weight=1e-9).fit(X, COUNTS, **offset)
        theirs = linear_model.PoissonRegressor(alpha=0, tol=1e-12, solver="newton-cholesky")
        theirs.fit(X, COUNTS / EXPOSURE, EXPOSURE)
        assert_allclose(ours.predict(X, **offset), EXPOSURE * theirs.predict(X), rtol=1e-5)
        self.assertRaisesRegex(DataError, "^log_exposure is the spec's offset", ours.predict, X)

    def test_a_link_with_a_param(self):
        loss = 'bregman { phi = function(t) return param("mean", 1) * t ^ 2 / 2 end }'
        model = Regressor(spec_text(constraint=loss), mean=4).fit(X, Y)
        assert_allclose(model.predict(X), X @ model.coef_ / 4)


class Validation(Case):
    def check(self, validated, plain, y, scoring, name="sigma", grid=SHARES):
        """The warm paths give the scores of a search that starts each fit afresh."""
        frame = pd.DataFrame(X, columns=list("abcdef"))
        search = GridSearchCV(plain, {name: grid}, cv=KFold(3), scoring=scoring).fit(frame, y)
        validated.set_params(cv=KFold(3), n_jobs=2, tol=1e-9, **{f"{name}s": grid}).fit(frame, y)
        scores = [search.cv_results_[f"split{k}_test_score"] for k in range(3)]
        assert_allclose(validated.scores_, scores, rtol=1e-3)
        self.assertEqual(validated.best_params_, search.best_params_)
        assert_allclose(validated.coef_, search.best_estimator_.coef_, atol=1e-5)

    def test_the_default_score_is_the_misfit(self):
        pinball = metrics.make_scorer(metrics.mean_pinball_loss, alpha=0.8, greater_is_better=False)
        quantile = {"spec": "quantile_regression", "tau": 0.8}
        self.check(RegressorCV(**quantile), Regressor(**quantile), Y, pinball)
        self.check(ClassifierCV(), Classifier(), LABELS, minus_log_loss)

    def test_weights_of_the_penalty_and_a_scorer(self):
        self.check(RegressorCV(scoring="r2"), Regressor(), Y, "r2", "penalty_weight", [30, 3, 0.1])

    def test_an_offset_goes_with_its_rows(self):
        groups, offset = np.arange(ROWS) % 2, np.log(EXPOSURE)
        model = RegressorCV("poisson_exposure", ["5%"], cv=GroupKFold(2))
        model.fit(X, COUNTS, groups=groups, log_exposure=offset)
        train, test = next(GroupKFold(2).split(X, groups=groups))
        plain = Regressor("poisson_exposure", "5%", log_exposure=offset[train])
        means = plain.fit(X[train], COUNTS[train]).predict(X[test], log_exposure=offset[test])
        deviance = metrics.mean_poisson_deviance(COUNTS[test], means)
        assert_allclose(model.scores_[0], -deviance / 2, rtol=1e-3)

    def test_a_sigma_that_a_fold_cannot_meet_is_not_chosen(self):
        model = RegressorCV(sigmas=[20, 0.01]).fit(X, Y)
        self.assertEqual(model.best_params_, {"sigma": 20})
        assert_array_equal(model.scores_[:, 1], -np.inf)


class Faults(Case):
    def test_bad_params_are_named(self):
        faults = {
            "^tau is not a param of lasso": Regressor().set_params(tau=1),
            "^penalty_weight cannot be given together": Regressor(sigma=3, penalty_weight=1),
            "^penalty_weights cannot be given together": RegressorCV(sigmas=3, penalty_weights=[1]),
            "^sigmas must be a list": RegressorCV(sigmas="10%"),
        }
        for message, estimator in faults.items():
            self.assertRaisesRegex(DataError, message, estimator.fit, X, Y)
        self.assertRaises(InfeasibleError, Regressor(sigma=0).fit, X, Y)

    def test_bad_weights_are_named(self):
        with self.assertRaisesRegex(DataError, r"^sample_weight must be .* \(at \[1\]\)"):
            Regressor().fit(X, Y, [1, np.nan] + [1] * (ROWS - 2))
        with self.assertRaisesRegex(SpecError, "cannot take sample_weight.*not a sum over entries"):
            Regressor(spec_text(constraint="norminf()")).fit(X, Y, WEIGHTS)

    def test_a_fit_that_stops_short_warns(self):
        with self.assertWarnsRegex(ConvergenceWarning, "not certified: iteration_limit"):
            Regressor(max_iterations=0).fit(X, Y)
