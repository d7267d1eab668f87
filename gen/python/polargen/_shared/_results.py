# SPDX-License-Identifier: MIT-0
"""What a solver returns and raises."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

from numpy.typing import NDArray

from ._precision import Real

Vector = NDArray[Real]
Entries = NDArray[Any]  # complex, or with a column for each response, if the spec says so
Status = Literal[
    "optimal", "infeasible", "iteration_limit", "time_limit", "numerical_error", "interrupted"
]


class Conditions(NamedTuple):
    """Relative residuals of the four optimality conditions."""

    primal_activity: float
    dual_activity: float
    objective_alignment: float
    constraint_alignment: float


@dataclass(eq=False)
class Result:
    """The C header documents each field. The arrays are copies, which no later solve changes."""

    status: Status
    x: Entries
    intercept: Any  # one row of x: a float, a complex number, or an array over the responses
    objective: float
    lower_bound: float
    gap: float
    misfit: float
    fit: Entries = field(repr=False)
    y: Entries = field(repr=False)
    alpha: float
    xi: float
    b_sensitivity: Entries = field(repr=False)
    sigma_sensitivity: float
    penalty_weight: float
    conditions: Conditions
    iterations: int
    newton_steps: int
    seconds: float
    levels: Vector
    level_sensitivity: Vector
    multipliers: Entries = field(repr=False)
    sigma: float  # as a number, even if it was given as a share; NaN in the other forms


class Outcome(Protocol):
    """What every kind of result has."""

    status: Status
    gap: float
    misfit: float
    iterations: int


class Progress(NamedTuple):
    """The state of a solve at one of its checks."""

    iterations: int
    seconds: float
    objective: float
    lower_bound: float
    misfit: float
    x: Entries


class SigmaRange(NamedTuple):
    """The least misfit that any x reaches, and the misfit of the empty model."""

    least: float
    empty: float

    def at(self, share: float) -> float:
        """The sigma that lies this share of the way from `least` to `empty`."""
        return share * self.empty + (1 - share) * self.least


class DataError(ValueError):
    """An argument was refused. `subject` names it, and `index` the entry, if one is to blame."""

    def __init__(self, subject: str, message: str, index: tuple[int, ...] = ()) -> None:
        super().__init__(subject, message, index)
        self.subject, self.message, self.index = subject, message, index

    def __str__(self) -> str:
        place = f" (at {list(self.index)})" if self.index else ""
        return f"{self.subject} {self.message}{place}"


class SolveError(RuntimeError):
    """A solve ended without a certified optimum. `result` holds its best point, if it has one."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class InfeasibleError(SolveError):
    """No x meets the constraints, as `result.y` and `result.multipliers` prove."""


def explain_infeasibility(form: str, has_subject_to: bool, has_range: bool) -> str:
    further = "the constraints of subject_to"
    if form == "penalty_weight":
        return f"no x meets {further}" if has_subject_to else "no x has a finite cost"
    limit = "sigma" if form == "sigma" else "the budget"
    unmet = f"no x meets both {limit} and {further}" if has_subject_to else f"no x meets {limit}"
    advice = "; find_sigma_range() gives the least that can be met" if has_range else ""
    return unmet + advice


def require_optimal(result: Outcome, form: str, has_subject_to: bool) -> None:
    """Raises unless the solve succeeded or the caller's own callback stopped it."""
    if result.status == "infeasible":
        has_range = form == "sigma" and isinstance(result, Result)
        reason = explain_infeasibility(form, has_subject_to, has_range)
        raise InfeasibleError(f"infeasible: {reason}", result)
    if result.status not in ("optimal", "interrupted"):
        reached = f"the gap is {result.gap:.3g} and the misfit {result.misfit:.6g}"
        reached += "; rank_limit is too low" if getattr(result, "at_rank_limit", False) else ""
        raise SolveError(f"{result.status} after {result.iterations} iterations: {reached}", result)
