"""The solver of any spec, whose params are known only once it is compiled."""

from __future__ import annotations

from typing import Any, overload

from numpy.typing import ArrayLike

from ._compile import Compiled, compile_spec
from ._programs import SpecSource
from ._shared._arrays import Matrix
from ._shared._low_rank import LowRankBase, LowRankResult
from ._shared._measurements import Callbacks, Entries, Measurements, Probes
from ._shared._results import DataError, Result
from ._shared._solver import DEFAULT_SETTINGS, Settings, SolverBase


def own_keyword(
    compiled: Compiled, params: dict[str, Any], name: str, given: Any, default: Any = None
) -> Any:
    """A param that has the name of a keyword keeps it, and the keyword gains an underscore."""
    if name not in compiled.names:
        return given
    if given is not default:
        params[name] = given
    while name in compiled.names:
        name += "_"
    return params.pop(name, default)


def refuse_strangers(compiled: Compiled, params: dict[str, Any]) -> None:
    for name in params:
        if name not in compiled.names:
            known = ", ".join(compiled.names) or "none"
            raise DataError(name, f"is not a param of {compiled.library.spec.name}; it has {known}")


def take_numbers(compiled: Compiled, params: dict[str, Any], **given: Any) -> dict[str, Any]:
    """Sigma, the weight and the budget. What is left in `params` must be the spec's."""
    numbers = {name: own_keyword(compiled, params, name, value) for name, value in given.items()}
    refuse_strangers(compiled, params)
    return numbers


def with_defaults(compiled: Compiled, params: dict[str, Any]) -> dict[str, Any]:
    values = {}
    for each in compiled.library.spec.inputs:
        given = params.get(each.name)
        values[each.name] = each.default if given is None else given
        if values[each.name] is None:
            raise DataError(each.name, f"is needed by {compiled.library.spec.name}")
    return values


class Solver(SolverBase):
    """A problem's data and a workspace, for several solves that each start from the last answer.

    The arguments are those of `solve`. The solver may refer to the values of a dense matrix without
    copying them: after changing them in place, pass the matrix to `update`.
    """

    def __init__(
        self,
        spec: SpecSource,
        /,
        A: Matrix | None,
        b: ArrayLike,
        sigma: float | str | None = None,
        *,
        penalty_weight: float | None = None,
        budget: float | None = None,
        working_set_limit: int = 0,
        **params: Any,
    ) -> None:
        self._compiled = compiled = compile_spec(spec)
        if compiled.library.spec.is_factored:
            raise DataError("spec", "holds its matrix as factors, and so needs a LowRankSolver")
        numbers = take_numbers(
            compiled, params, sigma=sigma, penalty_weight=penalty_weight, budget=budget
        )
        values = with_defaults(compiled, params)
        self._start(compiled.library, A, b, numbers, values, working_set_limit)

    def update(
        self,
        *,
        A: Matrix | None = None,
        b: ArrayLike | None = None,
        sigma: float | str | None = None,
        penalty_weight: float | None = None,
        budget: float | None = None,
        **params: Any,
    ) -> None:
        """Changes some of the data, though not its sizes. The next solve checks the values."""
        numbers = take_numbers(
            self._compiled, params, sigma=sigma, penalty_weight=penalty_weight, budget=budget
        )
        self._change(A, b, numbers, params)


class LowRankSolver(LowRankBase):
    """As `Solver`, for nuclear() or psd_trace() without sizes, and their measurements."""

    def __init__(
        self,
        spec: SpecSource,
        /,
        A: Measurements,
        b: ArrayLike,
        sigma: float | str | None = None,
        *,
        penalty_weight: float | None = None,
        budget: float | None = None,
        rank_limit: int = 0,
        **params: Any,
    ) -> None:
        self._compiled = compiled = compile_spec(spec)
        if not compiled.library.spec.is_factored:
            raise DataError("spec", "must have nuclear() or psd_trace() without sizes, for this A")
        limit = own_keyword(compiled, params, "rank_limit", rank_limit, 0)
        numbers = take_numbers(
            compiled, params, sigma=sigma, penalty_weight=penalty_weight, budget=budget
        )
        self._start(compiled.library, A, b, numbers, with_defaults(compiled, params), limit)

    def update(
        self,
        *,
        b: ArrayLike | None = None,
        sigma: float | str | None = None,
        penalty_weight: float | None = None,
        budget: float | None = None,
        **params: Any,
    ) -> None:
        """Changes some of the data, though not its sizes. The next solve checks the values."""
        numbers = take_numbers(
            self._compiled, params, sigma=sigma, penalty_weight=penalty_weight, budget=budget
        )
        self._change(b, numbers, params)


class BriefSolver(SolverBase):
    """One that is gone before its caller can change the data, and so need not copy them."""

    _borrows = True

    def __init__(
        self,
        compiled: Compiled,
        A: Matrix | None,
        b: ArrayLike,
        numbers: dict[str, Any],
        params: dict[str, Any],
        limit: int = 0,
    ) -> None:
        self._start(compiled.library, A, b, numbers, with_defaults(compiled, params), limit)


@overload
def solve(
    spec: SpecSource,
    /,
    A: Measurements,
    b: ArrayLike,
    sigma: float | str | None = None,
    *,
    penalty_weight: float | None = None,
    budget: float | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    check: bool = True,
    rank_limit: int = 0,
    **params: Any,
) -> LowRankResult: ...


@overload
def solve(
    spec: SpecSource,
    /,
    A: Matrix | None,
    b: ArrayLike,
    sigma: float | str | None = None,
    *,
    penalty_weight: float | None = None,
    budget: float | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    check: bool = True,
    working_set_limit: int = 0,
    **params: Any,
) -> Result: ...


def solve(
    spec: SpecSource,
    /,
    A: Any,
    b: ArrayLike,
    sigma: float | str | None = None,
    *,
    penalty_weight: float | None = None,
    budget: float | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    check: bool = True,
    working_set_limit: int = 0,
    **params: Any,
) -> Any:
    """Solves the problem of a spec: a ready spec's name, the path of a file, or Lua text.

    A is an array, a DataFrame, a SciPy sparse matrix, a LinearOperator, or None for the identity.
    For nuclear() or psd_trace() without sizes, it is Entries, Probes or Callbacks.
    The spec's params, vectors and matrices are keywords. One of three numbers picks the point:

        sigma: minimize f(x) subject to misfit <= sigma. "10%" is a tenth of the way from the best
            fit to the empty model. With none of the three, sigma is 0.
        penalty_weight: minimize misfit + weight * f(x)
        budget: minimize the misfit subject to f(x) <= budget

    With `check`, raises SolveError unless x is optimal or `settings.progress` stopped the solve.
    """
    compiled = compile_spec(spec)
    settings = own_keyword(compiled, params, "settings", settings, DEFAULT_SETTINGS)
    check = own_keyword(compiled, params, "check", check, True)
    if compiled.library.spec.is_factored or isinstance(A, (Entries, Probes, Callbacks)):
        factored = LowRankSolver(
            spec, A, b, sigma, penalty_weight=penalty_weight, budget=budget, **params
        )
        return factored.solve(settings, check=check)
    numbers = take_numbers(
        compiled, params, sigma=sigma, penalty_weight=penalty_weight, budget=budget
    )
    solver = BriefSolver(compiled, A, b, numbers, params, working_set_limit)
    return solver.solve(settings, check=check)
