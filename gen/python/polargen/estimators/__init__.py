"""A spec's problem as an estimator for scikit-learn.

model = Regressor("quantile_regression", sigma="5%", tau=0.9).fit(X, y)
model = ClassifierCV("logistic_regression").fit(X, labels)
"""

import importlib.util

if importlib.util.find_spec("sklearn") is None:
    raise ImportError("polargen.estimators needs scikit-learn: pip install scikit-learn")

from ._plain import Classifier, Regressor
from ._validated import ClassifierCV, RegressorCV

__all__ = ["Classifier", "ClassifierCV", "Regressor", "RegressorCV"]
