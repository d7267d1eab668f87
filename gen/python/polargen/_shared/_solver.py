# SPDX-License-Identifier: MIT-0
"""The part of the solver that is the same for every spec."""

from __future__ import annotations

import math
import signal
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import byref
from dataclasses import dataclass, replace
from typing import Any, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays as arrays
from . import _native as native
from ._params import Number, choose_form, convert_params, keep_shape, native_params, read_path
from ._precision import DEFAULT_TOL
from ._results import (
    Conditions,
    DataError,
    Entries,
    InfeasibleError,
    Outcome,
    Progress,
    Result,
    SigmaRange,
    SolveError,
    require_optimal,
)

Answer = TypeVar("Answer", bound=Outcome)

BRIEF_ENTRIES = 20_000
LONGEST = int(np.iinfo("l").max)
SCALARS = (
    *("objective", "lower_bound", "gap", "misfit", "alpha", "xi"),
    *("sigma_sensitivity", "penalty_weight", "iterations", "newton_steps", "seconds"),
)


@dataclass(frozen=True)
class Settings:
    """How to solve. `progress` is called at each check, and stops the solve by returning False."""

    tol: float = DEFAULT_TOL
    method: Literal["auto", "cp", "cp-primal"] = "auto"
    max_iterations: int = native.DEFAULT_MAX_ITERATIONS
    time_limit: float = math.inf
    warm_start: bool = True
    check_interval: int = 0
    progress: Callable[[Progress], bool | None] | None = None


DEFAULT_SETTINGS = Settings()


def data_error(error: native.Error, vectors: dict[str, Any]) -> DataError:
    """C counts the entries of a vector across its responses."""
    index = tuple(k for k in (error.row, error.col) if k != native.NO_INDEX)
    vector = vectors.get(error.subject.decode())
    if len(index) == 1 and isinstance(vector, np.ndarray):
        index = tuple(map(int, np.unravel_index(index[0], vector.shape)))
    return DataError(error.subject.decode(), error.message.decode(), index)


def native_settings(settings: Settings, callback: Any) -> native.Settings:
    if settings.method not in native.METHODS:
        raise DataError("method", f"must be one of {native.METHODS}, not {settings.method!r}")
    return native.Settings(
        native.METHODS.index(settings.method),
        settings.tol,
        int(max(-1, min(settings.max_iterations, LONGEST))),
        settings.time_limit,
        settings.warm_start,
        settings.check_interval,
        callback,
    )


def wrap_progress(settings: Settings, cols: int, holder: arrays.Holder) -> Any:
    raised = holder.raised

    def report(_context: int, address: int) -> bool:
        if raised or settings.progress is None:
            return not raised
        try:
            now = native.Progress.from_address(address)
            numbers = now.iterations, now.seconds, now.objective, now.lower_bound, now.misfit
            x = arrays.copy_vector(now.x, cols, holder.entry)
            answer = settings.progress(Progress(*numbers, x))
            return answer is None or bool(answer)
        except BaseException as error:
            raised.append(error)
            return False

    return native.Callback(report)


class Session(ABC, Generic[Answer]):
    """Holds every array that the C solver points to, for as long as it does."""

    _borrows = False
    _number: Number
    _b: Entries
    _params: dict[str, Any]

    def _open(self, library: native.Library, b: ArrayLike) -> None:
        self._busy = threading.Lock()
        self._library = library
        self._raised: list[BaseException] = []
        self._entry = arrays.entry_type_of(library.spec, b)
        self._holder = arrays.Holder(library, self._raised, self._borrows, self._entry)
        self._range: SigmaRange | None = None

    def _build(self, data: Any) -> None:
        """What a callback has raised comes before the refusal that it causes."""
        self._work = np.empty(self._library.work_size(byref(data)), np.uint8)
        error = native.Error()
        address, size = self._work.ctypes.data, self._work.size
        self._solver = self._library.init(byref(data), address, size, byref(error))
        if not self._solver:
            raise data_error(error, {**self._params, "b": self._b})

    @abstractmethod
    def _needs_watching(self, settings: Settings) -> bool: ...

    @abstractmethod
    def _answer(self, settings: Settings) -> Answer: ...

    @abstractmethod
    def _call_for_range(self, settings: Settings) -> tuple[Any, Any]: ...

    def _pose(self, settings: Settings) -> float:
        """Gives C the number that picks the point, and returns it if it is a sigma."""
        form, number, is_share = self._number
        if is_share:
            number = self._sigma_at(number, settings)
        self._library.set_number[form](self._solver, number)
        return number if form == "sigma" else math.nan

    def _sigma_at(self, share: float, settings: Settings) -> float:
        """The caller's method, callback and limit on iterations are for the problem itself."""
        ends = self._range or self._find_range(
            Settings(settings.tol, time_limit=settings.time_limit)
        )
        if not math.isfinite(ends.empty):
            raise DataError("sigma", "cannot be a share: the misfit of the empty model is infinite")
        return ends.at(share)

    @contextmanager
    def _calling(self, watch: bool) -> Iterator[None]:
        """Brackets calls into C, and then raises what a callback or a watched Ctrl-C did."""
        if not self._busy.acquire(blocking=False):
            raise RuntimeError("this solver is in use: give each thread its own")
        defers = watch and threading.current_thread() is threading.main_thread()
        defers = defers and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        try:
            if defers:
                signal.signal(signal.SIGINT, lambda *_: self._raised.append(KeyboardInterrupt()))
            yield
        finally:
            raised = self._raised[:1]
            self._raised.clear()
            self._busy.release()
            if defers:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if raised:
                raise raised[0]

    def solve(self, settings: Settings = DEFAULT_SETTINGS, *, check: bool = True) -> Answer:
        """With `check`, raises SolveError unless x is optimal or `progress` stopped the solve."""
        with self._calling(self._needs_watching(settings)):
            result = self._answer(settings)
        if check:
            require_optimal(result, self._number.form, self._library.spec.has_subject_to)
        return result

    def _follow(self, form: str, numbers: ArrayLike, settings: Settings) -> list[Answer]:
        results: list[Answer] = []
        with self._calling(self._needs_watching(settings)):
            for number in read_path(form, numbers):
                self._number = number
                results.append(self._answer(settings))
                if self._raised or results[-1].status == "interrupted":
                    break
                settings = replace(settings, warm_start=True)
        return results

    def solve_path(self, sigmas: ArrayLike, settings: Settings = DEFAULT_SETTINGS) -> list[Answer]:
        """One result for each sigma or share, with its own status. Largest first is quickest.

        An interrupted point ends the path. The solver keeps the last sigma.
        """
        return self._follow("sigma", sigmas, settings)

    def solve_penalty_weight_path(
        self, weights: ArrayLike, settings: Settings = DEFAULT_SETTINGS
    ) -> list[Answer]:
        """As `solve_path`, for penalty weights. Largest first is quickest."""
        return self._follow("penalty_weight", weights, settings)

    def solve_budget_path(
        self, budgets: ArrayLike, settings: Settings = DEFAULT_SETTINGS
    ) -> list[Answer]:
        """As `solve_path`, for budgets. Least first is quickest."""
        return self._follow("budget", budgets, settings)

    def _find_range(self, settings: Settings) -> SigmaRange:
        status, found = self._call_for_range(settings)
        if status == "infeasible":
            raise InfeasibleError("infeasible: no x meets the constraints, whatever sigma is")
        if status != "optimal":
            raise SolveError(f"{status} in the search for the range of sigma")
        self._range = SigmaRange(found.least, found.empty)
        return self._range

    def find_sigma_range(self, settings: Settings = DEFAULT_SETTINGS) -> SigmaRange:
        """The values of sigma between which the constraint both can be met and matters.

        Shares refer to the range that was found last, until the data change.
        """
        with self._calling(self._needs_watching(settings)):
            return self._find_range(settings)

    def __getstate__(self) -> None:
        raise TypeError("a Solver cannot be copied or pickled: make another from the same data")


class SolverBase(Session[Result]):
    """The solver of an x that is stored whole."""

    def _start(
        self,
        library: native.Library,
        A: arrays.Matrix | None,
        b: ArrayLike,
        numbers: dict[str, float | str | None],
        params: dict[str, Any],
        limit: int,
    ) -> None:
        self._open(library, b)
        if limit < 0:
            raise DataError("working_set_limit", "must not be negative")
        form, number, _ = self._number = choose_form(numbers) or Number("sigma", 0.0)
        with self._calling(watch=any(hasattr(each, "matvec") for each in (A, *params.values()))):
            self._A = arrays.hold_identity(b, self._holder) if A is None else self._hold(A)
            self._shape = self._A.shape
            self._b = self._for_rows("b", b)
            self._params = convert_params(params, self._A, {}, self._holder)
            data = library.Data(self._A.view, self._b.ctypes.data, **{form: number})
            data.form, data.responses = native.FORMS.index(form), math.prod(self._entry.row)
            data.params, data.working_set_limit = native_params(library, self._params), limit
            self._build(data)

    def _for_rows(self, name: str, value: object) -> Entries:
        return arrays.as_vector(name, value, self._shape[0], self._entry)

    def _hold(self, A: arrays.Matrix) -> arrays.HeldMatrix:
        return arrays.hold_matrix("A", A, self._holder)

    def _change(
        self,
        A: arrays.Matrix | None,
        b: ArrayLike | None,
        numbers: dict[str, float | str | None],
        params: dict[str, Any],
    ) -> None:
        """Converts all the arguments before it stores any, so that a refusal changes nothing."""
        changed = {name: value for name, value in params.items() if value is not None}
        with self._calling(watch=A is not None or bool(changed)):
            held = self._A if A is None else self._hold(A)
            keep_shape("A", self._A, held)
            new_b = self._b if b is None else self._for_rows("b", b)
            chosen = choose_form(numbers)
            new_params = convert_params(changed, held, self._params, self._holder)
            if self._raised:
                return
            self._A, self._params = held, new_params
            self._b[:] = new_b
            self._number = chosen or self._number
            if A is not None or b is not None or changed:
                self._range = None
            if A is not None:
                self._library.set_A(self._solver, byref(held.view))
            if changed:
                fields = native_params(self._library, self._params)
                self._library.set_params(self._solver, byref(fields))

    def _needs_watching(self, settings: Settings) -> bool:
        """Watching for Ctrl-C would double the time of a small solve, which soon ends anyway."""
        return bool(settings.progress) or settings.method != "auto" or not self._is_brief()

    def _is_brief(self) -> bool:
        held = [each for each in self._params.values() if isinstance(each, arrays.HeldMatrix)]
        most = BRIEF_ENTRIES // math.prod(self._entry.row)
        return all(
            each.view.layout != native.OPERATOR and each.view.rows * each.view.cols <= most
            for each in (self._A, *held)
        )

    def _call(self, function: Any, settings: Settings, *arguments: int) -> tuple[Any, Any]:
        """The name of the status that the C function gives, and its whole result."""
        callback = native.Callback()
        if self._needs_watching(settings):
            callback = wrap_progress(settings, self._shape[1], self._holder)
        found = function(self._solver, byref(native_settings(settings, callback)), *arguments)
        status = self._library.status_name(found.status).decode()
        if status == "invalid_data":
            raise data_error(found.error, {**self._params, "b": self._b})
        return status, found

    def _find_x(self, function: Any, settings: Settings, *arguments: int) -> Result:
        rows, cols = self._shape
        entry = self._entry
        x = np.empty((cols, *entry.row), entry.dtype)
        sigma = self._pose(settings)
        status, found = self._call(function, settings, *arguments, x.ctypes.data)
        return Result(
            status=status,
            x=x,
            intercept=arrays.copy_intercept(found.intercept, entry),
            sigma=sigma,
            fit=arrays.copy_vector(found.fit, rows, entry),
            y=arrays.copy_vector(found.y, rows, entry),
            b_sensitivity=arrays.copy_vector(found.b_sensitivity, rows, entry),
            levels=arrays.copy_vector(found.levels, found.level_count),
            level_sensitivity=arrays.copy_vector(found.level_sensitivity, found.level_count),
            multipliers=arrays.copy_vector(
                found.multipliers, found.multiplier_count // math.prod(entry.row), entry
            ),
            conditions=Conditions(*found.conditions),
            **{name: getattr(found, name) for name in SCALARS},
        )

    def _answer(self, settings: Settings) -> Result:
        return self._find_x(self._library.solve, settings)

    def _call_for_range(self, settings: Settings) -> tuple[Any, Any]:
        return self._call(self._library.find_sigma_range, settings)

    def recover(
        self, y: ArrayLike, settings: Settings = DEFAULT_SETTINGS, *, check: bool = True
    ) -> Result:
        """Finds x from a solution y of the dual alone, and certifies it as `solve` does.

        With a weight or a budget, and where a result has multipliers, this is an ordinary solve.
        """
        dual = self._for_rows("y", y)
        with self._calling(self._needs_watching(settings)):
            result = self._find_x(self._library.recover, settings, dual.ctypes.data)
        if check:
            require_optimal(result, self._number.form, self._library.spec.has_subject_to)
        return result
