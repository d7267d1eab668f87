# SPDX-License-Identifier: MIT-0
"""The solver of a matrix that is held as factors, and its own C structures."""

from __future__ import annotations

import ctypes
from ctypes import byref, c_bool, c_char_p, c_int, c_long, c_size_t, c_void_p
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays as arrays
from . import _native as native
from ._measurements import Measurements, View, factor_type, hold_measurements, view_factor
from ._native import Error, fields
from ._params import Number, choose_form, convert_params, native_params
from ._precision import Real, c_real
from ._results import DataError, Progress, Status, Vector
from ._solver import Session, Settings, data_error, native_settings


@dataclass(eq=False)
class LowRankResult:
    """X is left @ right.conj().T. The C header documents each field. The arrays are copies."""

    status: Status
    rank: int
    left: NDArray[Any] = field(repr=False)
    right: NDArray[Any] = field(repr=False)
    singular_values: Vector
    objective: float
    lower_bound: float
    gap: float
    chance_of_error: float
    at_rank_limit: bool
    misfit: float
    fit: NDArray[Any] = field(repr=False)
    y: NDArray[Any] = field(repr=False)
    xi: float
    b_sensitivity: NDArray[Any] = field(repr=False)
    sigma_sensitivity: float
    penalty_weight: float
    iterations: int
    seconds: float
    sigma: float  # as a number, even if it was given as a share; NaN in the other forms


SCALARS = (
    *("rank", "objective", "lower_bound", "gap", "chance_of_error", "at_rank_limit", "misfit"),
    *("xi", "sigma_sensitivity", "penalty_weight", "iterations", "seconds"),
)


class NativeProgress(ctypes.Structure):
    _fields_ = (("iterations", c_long), *fields(c_real, "seconds objective misfit estimate"))


class NativeSettings(ctypes.Structure):
    _fields_ = (
        ("tol", c_real),
        ("max_iterations", c_long),
        ("time_limit", c_real),
        ("warm_start", c_bool),
        ("progress", native.Callback),
        ("context", c_void_p),
    )


class NativeResult(ctypes.Structure):
    _fields_ = (
        ("status", c_int),
        ("error", Error),
        ("rank", c_size_t),
        *fields(c_void_p, "left right singular_values"),
        *fields(c_real, "objective lower_bound gap chance_of_error"),
        ("at_rank_limit", c_bool),
        ("misfit", c_real),
        *fields(c_void_p, "fit y"),
        ("xi", c_real),
        ("b_sensitivity", c_void_p),
        *fields(c_real, "sigma_sensitivity penalty_weight"),
        ("iterations", c_long),
        ("seconds", c_real),
    )


def data_type(params: Any) -> Any:
    members = [("A", View), ("b", c_void_p), ("sigma", c_real), ("params", params)]
    members += [("rank_limit", c_size_t), ("form", c_int), *fields(c_real, "penalty_weight budget")]
    return native.structure("Data", members)


class LowRankLibrary(native.Library):
    """It has no function that takes a matrix A."""

    def __init__(self, path: str, spec: native.Spec) -> None:
        code = ctypes.CDLL(path)

        def function(name: str, returns: Any, *arguments: Any) -> Any:
            return ctypes.CFUNCTYPE(returns, *arguments)((f"{spec.name}_{name}", code))

        self.spec = spec
        self.Params = native.params_type(spec.inputs, native.Matrix)
        self.Data = data_type(self.Params)
        self.work_size = function("work_size", c_size_t, c_void_p)
        self.init = function("init", c_void_p, c_void_p, c_void_p, c_size_t, c_void_p)
        self.set_number = {
            "sigma": function("set_sigma", None, c_void_p, c_real),
            "penalty_weight": function("set_penalty_weight", None, c_void_p, c_real),
            "budget": function("set_budget", None, c_void_p, c_real),
        }
        self.set_params = function("set_params", None, c_void_p, c_void_p)
        self.status_name = function("status_name", c_char_p, c_int)
        self.solve = function("solve", NativeResult, c_void_p, c_void_p)
        self.find_sigma_range = function("find_sigma_range", native.SigmaRange, c_void_p)


def wrap_progress(settings: Settings, raised: list[BaseException]) -> Any:
    def report(_context: int, address: int) -> bool:
        if raised or settings.progress is None:
            return not raised
        try:
            now = NativeProgress.from_address(address)
            numbers = now.iterations, now.seconds, now.objective, now.estimate, now.misfit
            answer = settings.progress(Progress(*numbers, np.empty(0, Real)))
            return answer is None or bool(answer)
        except BaseException as error:
            raised.append(error)
            return False

    return native.Callback(report)


class LowRankBase(Session[LowRankResult]):
    def _start(
        self,
        library: native.Library,
        A: Measurements,
        b: ArrayLike,
        numbers: dict[str, float | str | None],
        params: dict[str, Any],
        rank_limit: int,
    ) -> None:
        self._open(library, b)
        if rank_limit < 0:
            raise DataError("rank_limit", "must not be negative")
        form, number, _ = self._number = choose_form(numbers) or Number("sigma", 0.0)
        with self._calling(watch=True):
            self._A = hold_measurements(A, b, self._holder)
            self._rows = arrays.HeldMatrix(native.Matrix(rows=self._A.view.count))
            self._b = arrays.as_vector("b", b, self._A.view.count, self._entry)
            self._params = convert_params(params, self._rows, {}, self._holder)
            data = library.Data(self._A.view, self._b.ctypes.data, **{form: number})
            data.form, data.rank_limit = native.FORMS.index(form), rank_limit
            data.params = native_params(library, self._params)
            self._build(data)

    def _change(
        self, b: ArrayLike | None, numbers: dict[str, float | str | None], params: dict[str, Any]
    ) -> None:
        """Converts all the arguments before it stores any, so that a refusal changes nothing."""
        changed = {name: value for name, value in params.items() if value is not None}
        with self._calling(watch=False):
            new_b = self._b if b is None else arrays.as_vector("b", b, len(self._b), self._entry)
            chosen = choose_form(numbers)
            self._params = convert_params(changed, self._rows, self._params, self._holder)
            self._b[:] = new_b
            self._number, self._range = chosen or self._number, None
            self._library.set_params(
                self._solver, byref(native_params(self._library, self._params))
            )

    def _needs_watching(self, settings: Settings) -> bool:
        return True

    def _checked(self, found: Any) -> tuple[Any, Any]:
        status = self._library.status_name(found.status).decode()
        if status == "invalid_data":
            raise data_error(found.error, {**self._params, "b": self._b})
        return status, found

    def _call_for_range(self, settings: Settings) -> tuple[Any, Any]:
        return self._checked(self._library.find_sigma_range(self._solver))

    def _copy_factor(self, address: int, rows: int, rank: int) -> NDArray[Any]:
        if rank == 0:
            return np.empty((rows, 0), factor_type(self._holder).dtype)
        return view_factor(address, rows, rank, self._holder).copy()

    def _answer(self, settings: Settings) -> LowRankResult:
        if settings.method != "auto":
            raise DataError("method", "must be auto for a matrix that is held as factors")
        given = native_settings(settings, wrap_progress(settings, self._raised))
        own = NativeSettings(*(getattr(given, name) for name, *_ in NativeSettings._fields_))
        sigma, view = self._pose(settings), self._A.view
        status, found = self._checked(self._library.solve(self._solver, byref(own)))
        return LowRankResult(
            status=status,
            sigma=sigma,
            left=self._copy_factor(found.left, view.rows, found.rank),
            right=self._copy_factor(found.right, view.cols, found.rank),
            singular_values=arrays.copy_vector(found.singular_values, found.rank),
            fit=arrays.copy_vector(found.fit, view.count, self._entry),
            y=arrays.copy_vector(found.y, view.count, self._entry),
            b_sensitivity=arrays.copy_vector(found.b_sensitivity, view.count, self._entry),
            **{name: getattr(found, name) for name in SCALARS},
        )
