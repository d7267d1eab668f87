# SPDX-License-Identifier: MIT-0
"""The spec's params, and the number that picks the point, in the forms that the C solver reads."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays as arrays
from . import _native as native
from ._results import DataError


class Number(NamedTuple):
    """What picks the point. A share is a sigma, as a place in its range from 0 to 1."""

    form: str
    value: float
    is_share: bool = False


def read_share(text: str) -> float:
    try:
        share = float(text[:-1]) / 100 if text.endswith("%") else math.nan
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        raise DataError("sigma", f'must be a number, or a share from "0%" to "100%", not {text!r}')
    return share


def read_number(form: str, given: object) -> Number:
    if isinstance(given, str) and form == "sigma":
        return Number(form, read_share(given), is_share=True)
    if isinstance(given, str):
        raise DataError(form, f"must be a number, not {given!r}; only sigma can be a share")
    return Number(form, arrays.as_number(form, given))


def read_path(form: str, given: ArrayLike) -> list[Number]:
    count = int(np.size(given))
    items = np.asarray(given, object).reshape(count)
    if any(isinstance(item, str) for item in items):
        return [read_number(form, item) for item in items]
    return [Number(form, float(value)) for value in arrays.as_vector(f"{form}s", given, count)]


def choose_form(numbers: dict[str, float | str | None]) -> Number | None:
    """The one of sigma, the penalty weight and the budget that is given."""
    given = [form for form, number in numbers.items() if number is not None]
    if len(given) > 1:
        raise DataError(given[1], f"cannot be given together with {given[0]}")
    return read_number(given[0], numbers[given[0]]) if given else None


def keep_shape(name: str, old: arrays.HeldMatrix, new: arrays.HeldMatrix) -> None:
    if new.shape != old.shape:
        raise DataError(name, f"must keep its shape {old.shape}, not take {new.shape}")


def convert_params(
    values: dict[str, Any], A: arrays.HeldMatrix, old: dict[str, Any], holder: arrays.Holder
) -> dict[str, Any]:
    """The old params, and over them those that `values` gives: floats, arrays and held matrices."""
    given = [each for each in holder.library.spec.inputs if each.name in values]
    params = dict(old)
    for name in (each.name for each in given if each.kind == "matrix"):
        params[name] = arrays.hold_matrix(name, values[name], holder)
        keep_shape(name, old.get(name, params[name]), params[name])
    for name, kind, measure, axis, times, less, _default, is_complex in given:
        length = max(times * params.get(measure, A).shape[axis] - less, 0)
        if kind == "number":
            params[name] = arrays.as_number(name, values[name])
        elif kind != "matrix":
            convert = arrays.as_vector if kind == "vector" else arrays.as_labels
            entry = holder.entry._replace(is_complex=is_complex)
            entries = arrays.for_each_response(name, values[name], length, entry)
            params[name] = convert(name, entries, length, entry)
        elif params[name].shape[1] != length:
            raise DataError(name, f"must have {length} columns, not shape {params[name].shape}")
    return params


def native_field(value: Any) -> Any:
    if isinstance(value, arrays.HeldMatrix):
        return value.view
    return value if isinstance(value, float) else value.ctypes.data


def native_params(library: native.Library, params: dict[str, Any]) -> Any:
    return library.Params(*(native_field(params[each.name]) for each in library.spec.inputs))
