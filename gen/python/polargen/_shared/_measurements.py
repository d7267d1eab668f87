# SPDX-License-Identifier: MIT-0
"""The measurements of a matrix X = left @ right.conj().T, and the forms in which C reads them."""

from __future__ import annotations

import ctypes
import operator
from collections.abc import Callable
from ctypes import c_int, c_size_t, c_void_p
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays as arrays
from ._native import COL_MAJOR, ROW_MAJOR, fields
from ._results import DataError


class Entries(NamedTuple):
    """Measurement i is X[rows[i], cols[i]]. They may repeat, in any order."""

    shape: tuple[int, int]
    rows: ArrayLike
    cols: ArrayLike


class Probes(NamedTuple):
    """Measurement i is a.conj() @ X @ a, where a is row i of `vectors`."""

    vectors: ArrayLike


class Callbacks(NamedTuple):
    """Any linear measurements, one for each entry of b.

    `measure(left, right)` returns them. Let M be the matrix for which the real parts of
    vdot(y, measurements) and vdot(M, X) agree. `adjoint(y, left, right)` returns the pair
    M @ right and M.conj().T @ left. Under psd_trace, right is left, and it returns only the first.
    """

    shape: tuple[int, int]
    measure: Callable[[NDArray[Any], NDArray[Any]], ArrayLike]
    adjoint: Callable[[NDArray[Any], NDArray[Any], NDArray[Any]], Any]


Measurements = Union[Entries, Probes, Callbacks]

ENTRIES, PROBES, CALLBACKS = range(3)
Measure = ctypes.CFUNCTYPE(None, c_void_p, c_size_t, *[c_void_p] * 3)
Adjoint = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_size_t, *[c_void_p] * 4)


class View(ctypes.Structure):
    _fields_ = (
        ("kind", c_int),
        *fields(c_size_t, "count rows cols"),
        *fields(c_void_p, "row_of col_of probes"),
        ("layout", c_int),
        ("stride", c_size_t),
        ("measure", Measure),
        ("adjoint", Adjoint),
        ("context", c_void_p),
    )


class Held(NamedTuple):
    """Measurements for C, and the arrays that they point into."""

    view: View
    owners: tuple[object, ...] = ()


def factor_type(holder: arrays.Holder) -> arrays.EntryType:
    return arrays.EntryType(holder.library.spec.has_complex_factors)


def view_factor(address: int, rows: int, rank: int, holder: arrays.Holder) -> NDArray[Any]:
    return arrays.view_vector(address, rows * rank, factor_type(holder)).reshape(rank, rows).T


def sides_of(shape: tuple[int, int]) -> tuple[int, int]:
    try:
        sides = tuple(map(operator.index, shape))
    except TypeError:
        raise DataError("A.shape", f"must be two whole numbers, not {shape!r}") from None
    return arrays.checked_shape("A", sides)


def hold_entries(A: Entries) -> Held:
    count = int(np.size(A.rows))
    rows, cols = (
        arrays.as_labels("A.rows", A.rows, count),
        arrays.as_labels("A.cols", A.cols, count),
    )
    view = View(ENTRIES, count, *sides_of(A.shape), rows.ctypes.data, cols.ctypes.data)
    return Held(view, (rows, cols))


def hold_probes(A: Probes, holder: arrays.Holder) -> Held:
    entry = factor_type(holder)
    given = arrays.as_numbers("A", A.vectors, entry.is_complex)
    count, order = arrays.checked_shape("A", given.shape)
    by_rows = not given.flags.f_contiguous
    values = np.require(given, entry.dtype, ["C" if by_rows else "F", "A"])
    view = View(PROBES, count, order, order, probes=values.ctypes.data)
    view.layout, view.stride = (ROW_MAJOR, order) if by_rows else (COL_MAJOR, count)
    return Held(view, (values,))


def deliver(
    name: str, targets: list[Any], compute: Callable[[], Any], holder: arrays.Holder
) -> None:
    """Writes what a callback computes. After an exception, NaNs end the solve."""
    try:
        results = () if holder.raised else compute()
        if not holder.raised and len(results) != len(targets):
            raise DataError(name, "must be a pair of arrays")
        for target, result in zip(targets, results):
            values = arrays.as_numbers(name, result, np.iscomplexobj(target))
            if values.shape != target.shape:
                raise DataError(name, f"must have shape {target.shape}, not {values.shape}")
            target[...] = values
    except BaseException as error:
        holder.raised.append(error)
    for target in targets if holder.raised else ():
        target[...] = np.nan


def hold_callbacks(A: Callbacks, count: int, holder: arrays.Holder) -> Held:
    sides = sides_of(A.shape)

    def factors(rank: int, *addresses: int) -> list[NDArray[Any]]:
        return [view_factor(at, rows, rank, holder) for at, rows in zip(addresses, sides) if at]

    def measure(_context: int, rank: int, left: int, right: int, fit: int) -> None:
        given = [each.copy() for each in factors(rank, left, right)]
        targets = [arrays.view_vector(fit, count, holder.entry)]
        deliver("the result of A.measure", targets, lambda: [A.measure(*given)], holder)

    def adjoint(_context: int, y: int, rank: int, left: int, right: int, *outs: int) -> None:
        def compute() -> Any:
            given = [each.copy() for each in factors(rank, left, right)]
            result = A.adjoint(arrays.copy_vector(y, count, holder.entry), *given)
            return result if outs[1] else [result]

        deliver("the result of A.adjoint", factors(rank, *outs), compute, holder)

    return Held(View(CALLBACKS, count, *sides, measure=Measure(measure), adjoint=Adjoint(adjoint)))


def hold_measurements(A: object, b: object, holder: arrays.Holder) -> Held:
    if isinstance(A, Entries):
        return hold_entries(A)
    if isinstance(A, Probes):
        return hold_probes(A, holder)
    if isinstance(A, Callbacks):
        return hold_callbacks(A, arrays.as_numbers("b", b, holder.entry.is_complex).size, holder)
    name = holder.library.spec.name
    raise DataError(
        "A", f"must be Entries, Probes or Callbacks: {name} holds its matrix as factors"
    )
