"""Solvers that are generated from the gauge and perspective duals of their problems.

    result = polargen.solve("lasso", A, b, sigma="10%")
    polargen.derive("lasso")

`polargen.estimators` has the same problems as estimators for scikit-learn.
"""

from ._derive import Derivation, derive
from ._programs import CompileError, SpecError
from ._shared._arrays import Matrix
from ._shared._low_rank import LowRankResult
from ._shared._measurements import Callbacks, Entries, Measurements, Probes
from ._shared._results import (
    Conditions,
    DataError,
    InfeasibleError,
    Progress,
    Result,
    SigmaRange,
    SolveError,
)
from ._shared._solver import Settings
from ._solve import LowRankSolver, Solver, solve

__all__ = [
    "Callbacks",
    "CompileError",
    "Conditions",
    "DataError",
    "Derivation",
    "Entries",
    "InfeasibleError",
    "LowRankResult",
    "LowRankSolver",
    "Matrix",
    "Measurements",
    "Probes",
    "Progress",
    "Result",
    "Settings",
    "SigmaRange",
    "SolveError",
    "Solver",
    "SpecError",
    "derive",
    "solve",
]
