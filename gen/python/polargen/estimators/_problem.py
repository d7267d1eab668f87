"""A spec with its params, fitted to rows that may have weights."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from sklearn.exceptions import ConvergenceWarning

from .._compile import Compiled, compile_spec
from .._programs import SpecError, SpecSource
from .._shared._results import InfeasibleError, Result, SolveError, require_optimal
from .._shared._solver import Settings
from .._solve import BriefSolver
from ._link import Floats, Link

WEIGHTS, HELD_OUT_FIT = "sample_weight", "held_out_fit"

# Changes to the table p that a spec gives to `problem`.
WEIGH = f'p.constraint = weighted(p.constraint, vector("{WEIGHTS}"))'
SCALE_ROWS = f'p.constraint = p.constraint:of(matrix("{WEIGHTS}"))'
KEEP_ONLY_MISFIT = f"""
    p.objective, p.intercept, p.offset = norm1(), false, p.offset or vector("{HELD_OUT_FIT}")
    p.subject_to, p.rows, p.cols, p.layout, p.methods = nil
"""

# A gap of tol leaves x right only to about its root, which would show in the predictions as noise
# from the order of the rows. From there a few second-order steps usually reach rounding.
FINE_TOL, FINE_ITERATIONS = 1e-12, 30


class Rows(NamedTuple):
    """Some rows of the data. `vectors` has the spec's own that go with them."""

    X: Any
    y: Any
    weights: Floats | None
    vectors: dict[str, Any]

    def take(self, indices: Any) -> Rows:
        weights = None if self.weights is None else self.weights[indices]
        vectors = {name: vector[indices] for name, vector in self.vectors.items()}
        return Rows(self.X[indices], self.y[indices], weights, vectors)

    @property
    def total_weight(self) -> float:
        return float(len(self.y) if self.weights is None else self.weights.sum())


class Problem(NamedTuple):
    spec: SpecSource
    params: dict[str, Any]
    settings: Settings
    link: Link

    def _variant(self, rows: Rows, *changes: str) -> tuple[Compiled, dict[str, Any]]:
        """The spec with these changes and with the rows' weights, and the values of its inputs."""
        values = {**self.params, **rows.vectors}
        if WEIGHTS in self.link.model.per_row:
            given = values.get(WEIGHTS, np.ones(len(rows.y)))
            values[WEIGHTS] = given if rows.weights is None else given * rows.weights
        elif rows.weights is not None and self.link.model.is_norm2:
            changes += (SCALE_ROWS,)
            values[WEIGHTS] = scipy.sparse.diags(np.sqrt(rows.weights))
        elif rows.weights is not None:
            changes += (WEIGH,)
            values[WEIGHTS] = rows.weights
        preface = (
            f"local plain = problem function problem(p) {' '.join(changes)} return plain(p) end"
        )
        try:
            return compile_spec(self.spec, preface if changes else ""), values
        except SpecError as error:
            if WEIGH not in changes:
                raise
            raise SpecError(f"the misfit cannot take sample_weight: {error}") from None

    def _solver(self, rows: Rows, b: Floats, **numbers: Any) -> BriefSolver:
        compiled, values = self._variant(rows)
        return BriefSolver(compiled, rows.X, b, numbers, values)

    def fit(self, rows: Rows, b: Floats, **numbers: Any) -> Result:
        solver = self._solver(rows, b, **numbers)
        result = solver.solve(self.settings, check=False)
        self._report(result, next(form for form, given in numbers.items() if given is not None))
        if result.status == "optimal" and self.settings.tol > FINE_TOL:
            fine = replace(self.settings, tol=FINE_TOL, max_iterations=FINE_ITERATIONS)
            with suppress(SolveError):
                return solver.solve(fine)
        return result

    def path(self, rows: Rows, b: Floats, form: str, grid: Sequence[Any]) -> list[Result]:
        solver = self._solver(rows, b)
        follow = solver.solve_path if form == "sigma" else solver.solve_penalty_weight_path
        results = follow(grid, self.settings)
        for result in results:
            with suppress(InfeasibleError):
                self._report(result, form)
        return results

    def _report(self, result: Result, form: str) -> None:
        """As elsewhere in scikit-learn, a fit that stops short is kept, with a warning."""
        try:
            require_optimal(result, form, compile_spec(self.spec).library.spec.has_subject_to)
        except InfeasibleError:
            raise
        except SolveError as error:
            warnings.warn(f"the fit is not certified: {error}", ConvergenceWarning, stacklevel=2)

    def misfit(self, rows: Rows, b: Floats, fit: Floats) -> float:
        """The spec's own measure of a given fit: that of a problem in which x changes nothing."""
        compiled, values = self._variant(rows, KEEP_ONLY_MISFIT)
        values[self.link.model.offset or HELD_OUT_FIT] = fit
        solver = BriefSolver(compiled, np.zeros((len(b), 1)), b, {"penalty_weight": 1}, values)
        misfit = solver.solve(Settings(max_iterations=0), check=False).misfit
        return math.inf if math.isnan(misfit) else misfit
