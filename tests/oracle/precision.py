"""What docs/solver.md promises in each precision, and how much of a misfit is rounding."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Precision:
    name: str
    dtype: type
    tol: float  # the solver's default
    flat: float  # <a, y> is zero below this share of |a| |y|: the solver's figure, times 20 to 40
    delta: float  # the most that the certificate of `infeasible` may leave
    echo: float  # how closely a reported number must repeat what x gives

    @property
    def epsilon(self):
        return float(np.finfo(self.dtype).eps)

    def round(self, value):
        """The nearest numbers of this precision, as doubles."""
        return np.asarray(value).astype(self.dtype).astype(float)[()]


DOUBLE = Precision("double", np.float64, tol=1e-6, flat=1e-12, delta=1e-9, echo=1e-10)
FLOAT = Precision("float", np.float32, tol=1e-3, flat=1e-4, delta=1e-4, echo=1e-4)

ROUNDINGS = 4  # in an entry of the residual: the product, the centring, the intercept, and b


def misfit_rounding(problem, x, intercept, precision):
    """How far rounding could move the misfit of x: that of each entry, and that of their sum."""
    g, used = problem.g, np.flatnonzero(x)
    argument = problem.argument(problem.fit(x, intercept))
    sizes = abs(problem.A[:, used]) @ np.abs(x[used]) + abs(intercept)
    sizes = sizes + (0 if g.of_fit else np.abs(problem.b))
    outward = np.sign(argument - g.nearest_zero(argument))
    misfit = g.value(argument)
    moved = g.value(argument + outward * ROUNDINGS * precision.epsilon * sizes)
    terms = misfit + (np.abs(problem.b) @ (1 + np.abs(argument)) if g.of_fit else 0)
    return abs(moved - misfit) + precision.epsilon * np.sqrt(len(argument)) * terms
