"""Each specialist takes a job, weights of its penalty and a tolerance from 1e-3 down, and gives a
row of coefficients for each weight. Their own tolerances differ in meaning, hence the factors."""

import subprocess
import tempfile
from pathlib import Path

import adelie
import numpy as np
import scipy.sparse
import skglm
import sortedl1
from sklearn import linear_model, svm

PLENTY = 100000  # of iterations


def by_adelie(job, weights, tol):
    """It reaches one weight soonest down a short path."""
    m, n = job.A.shape
    family = {"square": "gaussian", "logistic": "binomial", "Poisson": "poisson"}[job.loss]
    path = weights if len(weights) > 1 else weights[0] * np.geomspace(30, 1, 12)
    firsts = np.unique(job.vectors.get("groups", np.arange(n)), return_index=True)[1]
    state = adelie.grpnet(
        adelie.matrix.sparse(job.A) if scipy.sparse.issparse(job.A) else job.A,
        getattr(adelie.glm, family)(job.b),
        groups=firsts,
        penalty=np.ones(len(firsts)),
        lmda_path=path / m,
        tol=tol / 1e4,
        irls_tol=tol / 1e3,
        intercept=False,
        early_exit=False,
        progress_bar=False,
    )
    return state.betas.toarray()[-len(weights) :]


def by_skglm(job, weights, tol):
    alpha, is_logistic = weights[0] / len(job.b), job.loss == "logistic"
    fit = {"square": skglm.datafits.Quadratic(), "Huber": skglm.datafits.Huber(1.0)}
    method = skglm.solvers.ProxNewton if is_logistic else skglm.solvers.AndersonCD
    model = skglm.GeneralizedLinearEstimator(
        skglm.datafits.Logistic() if is_logistic else fit[job.loss],
        skglm.penalties.L1(alpha),
        method(tol=100 * tol * alpha, max_iter=200, fit_intercept=False),
    )
    return np.atleast_2d(model.fit(job.A, 2 * job.b - 1 if is_logistic else job.b).coef_)


def by_gram_matrix(job, weights, tol):
    options = {"alphas": weights / len(job.b), "precompute": True, "max_iter": PLENTY}
    return linear_model.lasso_path(job.A, job.b, tol=tol, **options)[1].T


def by_liblinear(job, weights, tol):
    options = {"C": 1 / weights[0], "fit_intercept": False, "max_iter": PLENTY}
    if job.loss == "hinge":
        model = svm.LinearSVC(loss="hinge", tol=100 * tol, **options)
    else:
        model = linear_model.LogisticRegression(l1_ratio=1, solver="liblinear", tol=tol, **options)
    return model.fit(job.A, job.b).coef_


def by_sortedl1(job, weights, tol):
    options = {"alpha": weights[0] / len(job.b), "fit_intercept": False, "max_iter": PLENTY}
    model = sortedl1.Slope(lam=job.vectors["ranks"], tol=tol, **options)
    return np.reshape(model.fit(job.A, job.b).coef_, (1, -1))


FRISCH_NEWTON = """
words <- commandArgs(TRUE)
table <- matrix(readBin(words[1], "double", file.size(words[1]) / 8), as.integer(words[2]))
X <- table[, -1]
invisible(loadNamespace("quantreg"))
took <- system.time(fit <- quantreg::rq.fit.fnb(X, table[, 1], 0.3, eps = as.double(words[3])))
writeLines(sprintf("%.17g", c(took[["elapsed"]], fit$coefficients)))
"""


def by_quantreg(job, weights, tol):
    """With the seconds by R's own clock. Two more rows for each column make up the 1-norm."""
    rows = np.kron([[1], [-1]], weights[0] * np.eye(job.A.shape[1]))
    table = np.block([[job.b[:, None], job.A], [np.zeros((len(rows), 1)), rows]])
    with tempfile.TemporaryDirectory() as folder:
        script, data = Path(folder) / "fit.R", Path(folder) / "table"
        script.write_text(FRISCH_NEWTON)
        data.write_bytes(table.tobytes("F"))
        words = ["Rscript", script, data, str(len(table)), str(min(100 * tol, 0.1))]
        seconds, *x = map(float, subprocess.check_output(words).split())
    return np.array([x]), seconds


PEERS = {
    "adelie": by_adelie,
    "skglm": by_skglm,
    "scikit-learn": by_gram_matrix,
    "liblinear": by_liblinear,
    "sortedl1": by_sortedl1,
    "quantreg": by_quantreg,
}
