"""A drawn problem, what is asked of the solver, and what is known of the answer."""

from __future__ import annotations

from dataclasses import dataclass

from oracle.precision import DOUBLE, Precision
from oracle.problem import Problem


@dataclass
class Range:
    """The true ends of the range of sigma. `least` is 0 if some x fits exactly."""

    least: float
    empty: float

    @property
    def width(self):
        return self.empty - self.least


@dataclass
class Case:
    problem: Problem
    tags: dict
    feasible: bool
    rival: float  # f at a known point that meets sigma, or infinity
    precision: Precision = DOUBLE
    storage: str = "rows"  # or "columns", "csc", "csr", "operator"
    generated: bool = False  # solved through the C interface, and not by `polargen solve`
    share: float | None = None  # asked for in place of problem.sigma
    points: int = 1  # of a path from the empty model down to the share
    ends: Range | None = None
    may_decline: bool = False  # rounding may excuse an honest status
    ordinary: Case | None = None  # the same, with outliers small enough to compute with

    def shares(self):
        """Those of each point, spaced as docs/command-line.md says."""
        steps = max(self.points - 1, 1)
        left = range(self.points - 1, -1, -1)
        return [self.share + (1 - self.share) * (k / steps) ** 2 for k in left]
