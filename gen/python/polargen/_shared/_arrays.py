# SPDX-License-Identifier: MIT-0
"""Python's arrays and operators, checked and put in the forms that the C solver reads."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native as native
from ._precision import Real, c_real
from ._results import DataError, Entries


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


class EntryType(NamedTuple):
    """What a vector has for each row or column of A."""

    is_complex: bool = False
    row: tuple[int, ...] = ()  # the count of responses, if the spec is multivariate

    @property
    def dtype(self) -> Any:
        return np.result_type(Real, np.complex64) if self.is_complex else Real


REAL = EntryType()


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
    entry: EntryType = REAL

    def view(self, layout: int, shape: tuple[int, int], values: Any = None) -> native.Matrix:
        view = self.library.Matrix(layout, *shape, None if values is None else values.ctypes.data)
        if isinstance(view, native.ComplexMatrix):
            view.is_real = values is not None and not np.iscomplexobj(values)
        return view


def from_objects(array: NDArray[Any]) -> NDArray[Any]:
    """A conversion to float would drop the imaginary part of NumPy's complex scalars."""
    has_complex = any(isinstance(item, (complex, np.complexfloating)) for item in array.flat)
    return array.astype(complex if has_complex else float)


def as_numbers(name: str, value: object, may_be_complex: bool = False) -> NDArray[Any]:
    wanted = "numbers" if may_be_complex else "real numbers"
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise DataError(name, "must have no masked entries")
    try:
        array = np.asarray(value)
        array = from_objects(array) if array.dtype == object else array
    except (TypeError, ValueError) as error:
        raise DataError(name, f"must hold {wanted}: {error}") from None
    if array.dtype.kind == "c" and not may_be_complex:
        advice = "imaginary parts are for the data of a spec with complex = true"
        raise DataError(name, f"must hold real numbers, not {array.dtype}; {advice}")
    if array.dtype.kind not in "biufc":
        raise DataError(name, f"must hold {wanted}, not {array.dtype}")
    return array


def as_number(name: str, value: object) -> float:
    array = as_numbers(name, value)
    if array.ndim != 0:
        raise DataError(name, f"must be one number, not an array of shape {array.shape}")
    return float(array)


def entry_type_of(spec: native.Spec, b: object) -> EntryType:
    if not spec.multivariate:
        return EntryType(spec.is_complex)
    shape = as_numbers("b", b, spec.is_complex).shape
    if len(shape) not in (1, 2) or 0 in shape[1:]:
        raise DataError("b", f"must have a column for each response, not shape {shape}")
    return EntryType(spec.is_complex, shape[1:] or (1,))


def as_entries(name: str, value: object, size: int, entry: EntryType = REAL) -> NDArray[Any]:
    array, shape = as_numbers(name, value, entry.is_complex), (size, *entry.row)
    is_column = math.prod(entry.row) == 1 and array.shape in ((size,), (size, 1))
    if array.shape != shape and not is_column:
        raise DataError(name, f"must have shape {shape}, not {array.shape}")
    return array.reshape(shape)


def as_vector(name: str, value: object, size: int, entry: EntryType = REAL) -> Entries:
    return as_entries(name, value, size, entry).astype(entry.dtype, order="C")


def for_each_response(name: str, value: object, size: int, entry: EntryType) -> object:
    """A single column of one of the spec's vectors serves every response."""
    array = as_numbers(name, value, entry.is_complex)
    if entry.row and array.shape in ((size,), (size, 1)):
        return np.broadcast_to(array.reshape(size, 1), (size, *entry.row))
    return array


def as_labels(name: str, value: object, size: int, entry: EntryType = REAL) -> NDArray[np.intc]:
    given = as_entries(name, value, size, entry)
    limits = np.iinfo(np.intc)
    good = (given >= limits.min) & (given <= limits.max) & (given == np.floor(given))
    if not good.all():
        raise DataError(name, "must hold integers that fit a C int", (int(good.argmin()),))
    return given.astype(np.intc, order="C")


def view_vector(address: int, size: int, entry: EntryType = REAL) -> Entries:
    count = size * math.prod(entry.row) * (1 + entry.is_complex)
    memory: Any = (c_real * count).from_address(address)
    view: Entries = np.frombuffer(memory, entry.dtype).reshape(size, *entry.row)
    return view


def copy_vector(address: int | None, size: int, entry: EntryType = REAL) -> Entries:
    if not address:
        return np.full((size, *entry.row), np.nan, entry.dtype)
    return view_vector(address, size, entry).copy()


def copy_intercept(found: Any, entry: EntryType) -> Any:
    """C gives a number, unless the intercept may be more than one."""
    if entry == REAL:
        return found
    row = copy_vector(found, 1, entry)[0] if found else np.zeros(entry.row, entry.dtype)
    return row if entry.row else complex(row)


def checked_shape(name: str, shape: tuple[int, ...]) -> tuple[int, int]:
    if len(shape) != 2 or not all(0 < side < 2**31 for side in shape):
        raise DataError(name, f"must have two sides, each from 1 to 2**31 - 1, not shape {shape}")
    return int(shape[0]), int(shape[1])


def stride_in_place(lines: NDArray[Any], dtype: Any) -> int:
    """From one row to the next, if C can read the rows where they lie, or else 0."""
    step, left = divmod(lines.strides[0], lines.itemsize)
    is_readable = lines.dtype == dtype and lines.flags.aligned and lines[0].flags.c_contiguous
    return step if is_readable and not left and lines.shape[1] <= step < 2**31 else 0


def hold_dense(name: str, A: object, holder: Holder) -> HeldMatrix:
    array = as_numbers(name, A, holder.entry.is_complex)
    rows, cols = shape = checked_shape(name, array.shape)
    dtype = EntryType(np.iscomplexobj(array)).dtype
    for layout, lines in ((native.ROW_MAJOR, array), (native.COL_MAJOR, array.T)):
        if holder.borrows and (stride := stride_in_place(lines, dtype)):
            view = holder.view(layout, shape, array)
            view.stride = stride
            return HeldMatrix(view, (array,))
    by_rows = array.flags.c_contiguous
    values = np.require(array, dtype, ["C", "A"] if by_rows else ["F", "A"])
    view = holder.view(native.ROW_MAJOR if by_rows else native.COL_MAJOR, shape, values)
    view.stride = cols if by_rows else rows
    return HeldMatrix(view, (values,))


def hold_sparse(name: str, A: Any, holder: Holder) -> HeldMatrix:
    """Working sets need columns. SciPy reorders entries in place, unless they are canonical."""
    shape = checked_shape(name, A.shape)
    is_ready = holder.borrows and getattr(A, "has_canonical_format", False)
    columns = A.tocsc(copy=not is_ready)
    columns.sum_duplicates()
    values = as_numbers(name, columns.data, holder.entry.is_complex)
    values = np.ascontiguousarray(values, EntryType(np.iscomplexobj(values)).dtype)
    starts = np.ascontiguousarray(columns.indptr, np.int64)
    indices = np.ascontiguousarray(columns.indices, np.int32)
    view = holder.view(native.CSC, shape, values)
    view.starts, view.indices = starts.ctypes.data, indices.ctypes.data
    return HeldMatrix(view, (values, starts, indices))


def product_of(A: Any, method: str, entry: EntryType) -> tuple[str, Callable[[Entries], object]]:
    """Several responses go through `matmat` or `rmatmat`, or else one at a time."""
    whole = method.replace("vec", "mat")
    if not entry.row:
        return method, getattr(A, method)
    if hasattr(A, whole):
        return whole, getattr(A, whole)
    return method, lambda x: np.column_stack([getattr(A, method)(column) for column in x.T])


def wrap_product(name: str, A: Any, method: str, shape: tuple[int, int], holder: Holder) -> Any:
    """After an exception, NaNs end the solve."""
    raised, entry = holder.raised, holder.entry
    method, multiply = product_of(A, method, entry)

    def product(_context: int, source: int, target: int) -> None:
        out = view_vector(target, shape[0], entry)
        try:
            if not raised:
                result = multiply(copy_vector(source, shape[1], entry))
                out[:] = as_entries(f"the result of {name}.{method}", result, shape[0], entry)
        except BaseException as error:
            raised.append(error)
        if raised:
            out[:] = np.nan

    return native.Product(product)


def hold_operator(name: str, A: Any, holder: Holder) -> HeldMatrix:
    rows, cols = checked_shape(name, A.shape)
    view = holder.view(native.OPERATOR, (rows, cols))
    view.times = wrap_product(name, A, "matvec", (rows, cols), holder)
    view.transposed_times = wrap_product(name, A, "rmatvec", (cols, rows), holder)
    work = np.empty((2 * (rows + cols), *holder.entry.row), holder.entry.dtype)
    error = holder.library.adjoint_error(ctypes.byref(view), *holder.entry.row, work.ctypes.data)
    if not holder.raised and not error <= np.finfo(Real).eps ** (1 / 3):
        other = "adjoint" if holder.entry.is_complex else "transpose"
        fault = f"must be the {other} of {name}.matvec, but is {error:.2g} off"
        raise DataError(f"{name}.rmatvec", fault)
    return HeldMatrix(view)


def hold_identity(b: object, holder: Holder) -> HeldMatrix:
    order = as_numbers("b", b, holder.entry.is_complex).size // math.prod(holder.entry.row)
    return HeldMatrix(holder.view(native.IDENTITY, checked_shape("A", (order, order))))


def hold_matrix(name: str, A: Matrix, holder: Holder) -> HeldMatrix:
    if callable(getattr(A, "tocsc", None)):
        return hold_sparse(name, A, holder)
    is_operator = callable(getattr(A, "matvec", None))
    return hold_operator(name, A, holder) if is_operator else hold_dense(name, A, holder)
