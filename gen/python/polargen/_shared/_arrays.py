# SPDX-License-Identifier: MIT-0
"""Python's arrays and operators, checked and put in the forms that the C solver reads."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native as native
from ._precision import Real, c_real
from ._results import DataError, Vector


class Sparse(Protocol):
    """A SciPy sparse matrix or array."""

    def tocsc(self) -> Any: ...


class Operator(Protocol):
    """A matrix known by its products, such as a SciPy LinearOperator."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def matvec(self, x: Any, /) -> Any: ...

    def rmatvec(self, y: Any, /) -> Any: ...


Matrix = Union[ArrayLike, Sparse, Operator]


class HeldMatrix(NamedTuple):
    """A matrix for C, and the objects that it points into."""

    view: native.Matrix
    owners: tuple[object, ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return self.view.rows, self.view.cols


class Holder(NamedTuple):
    """How a solver takes its matrices."""

    library: native.Library
    raised: list[BaseException]  # an exception cannot cross C, so it waits here
    borrows: bool = False  # the caller cannot change them while the solver lives


def from_objects(array: NDArray[Any]) -> NDArray[Any]:
    """A conversion to float would drop the imaginary part of NumPy's complex scalars."""
    has_complex = any(isinstance(item, (complex, np.complexfloating)) for item in array.flat)
    return array.astype(complex if has_complex else float)


def as_numbers(name: str, value: object) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise DataError(name, "must have no masked entries")
    try:
        array = np.asarray(value)
        array = from_objects(array) if array.dtype == object else array
    except (TypeError, ValueError) as error:
        raise DataError(name, f"must hold real numbers: {error}") from None
    if array.dtype.kind == "c":
        advice = "pose the problem in its real and imaginary parts"
        raise DataError(name, f"must hold real numbers, not {array.dtype}; {advice}")
    if array.dtype.kind not in "biuf":
        raise DataError(name, f"must hold real numbers, not {array.dtype}")
    return array


def as_number(name: str, value: object) -> float:
    array = as_numbers(name, value)
    if array.ndim != 0:
        raise DataError(name, f"must be one number, not an array of shape {array.shape}")
    return float(array)


def as_entries(name: str, value: object, size: int) -> NDArray[Any]:
    array = as_numbers(name, value)
    if array.shape not in ((size,), (size, 1)):
        raise DataError(name, f"must have shape ({size},), not {array.shape}")
    return array.reshape(size)


def as_vector(name: str, value: object, size: int) -> Vector:
    return as_entries(name, value, size).astype(Real)


def as_labels(name: str, value: object, size: int) -> NDArray[np.intc]:
    given = as_entries(name, value, size)
    limits = np.iinfo(np.intc)
    good = (given >= limits.min) & (given <= limits.max) & (given == np.floor(given))
    if not good.all():
        raise DataError(name, "must hold integers that fit a C int", (int(good.argmin()),))
    return given.astype(np.intc)


def view_vector(address: int, size: int) -> Vector:
    memory: Any = (c_real * size).from_address(address)
    view: Vector = np.frombuffer(memory, Real)
    return view


def copy_vector(address: int | None, size: int) -> Vector:
    return view_vector(address, size).copy() if address else np.full(size, np.nan, Real)


def checked_shape(name: str, shape: tuple[int, ...]) -> tuple[int, int]:
    if len(shape) != 2 or not all(0 < side < 2**31 for side in shape):
        raise DataError(name, f"must have two sides, each from 1 to 2**31 - 1, not shape {shape}")
    return int(shape[0]), int(shape[1])


def stride_in_place(lines: NDArray[Any]) -> int:
    """From one row to the next, if C can read the rows where they lie, or else 0."""
    step, left = divmod(lines.strides[0], lines.itemsize)
    is_readable = lines.dtype == Real and lines.flags.aligned and lines[0].flags.c_contiguous
    return step if is_readable and not left and lines.shape[1] <= step < 2**31 else 0


def hold_dense(name: str, A: object, holder: Holder) -> HeldMatrix:
    array = as_numbers(name, A)
    rows, cols = checked_shape(name, array.shape)
    for layout, lines in ((native.ROW_MAJOR, array), (native.COL_MAJOR, array.T)):
        if holder.borrows and (stride := stride_in_place(lines)):
            view = native.Matrix(layout, rows, cols, array.ctypes.data, stride)
            return HeldMatrix(view, (array,))
    by_rows = array.flags.c_contiguous
    values = np.require(array, Real, ["C", "A"] if by_rows else ["F", "A"])
    layout, stride = (native.ROW_MAJOR, cols) if by_rows else (native.COL_MAJOR, rows)
    return HeldMatrix(native.Matrix(layout, rows, cols, values.ctypes.data, stride), (values,))


def hold_sparse(name: str, A: Any, holder: Holder) -> HeldMatrix:
    """Working sets need columns. SciPy reorders entries in place, unless they are canonical."""
    rows, cols = checked_shape(name, A.shape)
    is_ready = holder.borrows and getattr(A, "has_canonical_format", False)
    columns = A.tocsc(copy=not is_ready)
    columns.sum_duplicates()
    values = np.ascontiguousarray(as_numbers(name, columns.data), Real)
    starts = np.ascontiguousarray(columns.indptr, np.int64)
    indices = np.ascontiguousarray(columns.indices, np.int32)
    view = native.Matrix(native.CSC, rows, cols, values.ctypes.data)
    view.starts, view.indices = starts.ctypes.data, indices.ctypes.data
    return HeldMatrix(view, (values, starts, indices))


def wrap_product(
    name: str, A: Any, method: str, shape: tuple[int, int], raised: list[BaseException]
) -> Any:
    """After an exception, NaNs end the solve."""
    multiply: Callable[[Vector], object] = getattr(A, method)

    def product(_context: int, source: int, target: int) -> None:
        out = view_vector(target, shape[0])
        try:
            if not raised:
                result = multiply(copy_vector(source, shape[1]))
                out[:] = as_entries(f"the result of {name}.{method}", result, shape[0])
        except BaseException as error:
            raised.append(error)
        if raised:
            out[:] = np.nan

    return native.Product(product)


def hold_operator(name: str, A: Any, holder: Holder) -> HeldMatrix:
    rows, cols = checked_shape(name, A.shape)
    view = native.Matrix(native.OPERATOR, rows, cols)
    view.times = wrap_product(name, A, "matvec", (rows, cols), holder.raised)
    view.transposed_times = wrap_product(name, A, "rmatvec", (cols, rows), holder.raised)
    work = np.empty(2 * (rows + cols), Real)
    error = holder.library.adjoint_error(ctypes.byref(view), work.ctypes.data)
    if not holder.raised and not error <= np.finfo(Real).eps ** (1 / 3):
        fault = f"must be the transpose of {name}.matvec, but is {error:.2g} off"
        raise DataError(f"{name}.rmatvec", fault)
    return HeldMatrix(view)


def hold_identity(b: object) -> HeldMatrix:
    order = as_numbers("b", b).size
    return HeldMatrix(native.Matrix(native.IDENTITY, *checked_shape("A", (order, order))))


def hold_matrix(name: str, A: Matrix, holder: Holder) -> HeldMatrix:
    if callable(getattr(A, "tocsc", None)):
        return hold_sparse(name, A, holder)
    is_operator = callable(getattr(A, "matvec", None))
    return hold_operator(name, A, holder) if is_operator else hold_dense(name, A, holder)
