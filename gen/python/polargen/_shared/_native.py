# SPDX-License-Identifier: MIT-0
"""The structures and functions of the solver's C header, for ctypes."""

from __future__ import annotations

import ctypes
from ctypes import c_bool, c_char, c_char_p, c_int, c_long, c_size_t, c_void_p
from typing import Any, Literal, NamedTuple

from ._precision import c_real

ROW_MAJOR, COL_MAJOR, CSR, CSC, OPERATOR, IDENTITY = range(6)
METHODS = ("auto", "cp", "cp-primal")
FORMS = ("sigma", "penalty_weight", "budget")
NO_INDEX = c_size_t(-1).value
DEFAULT_MAX_ITERATIONS = 200_000


class Input(NamedTuple):
    """A param of the spec. A vector's length is `times * measure.shape[axis] - less`.

    So is a matrix's count of columns. The measure is A or one of the spec's matrices.
    """

    name: str
    kind: Literal["number", "vector", "labels", "matrix"]
    measure: str = "A"
    axis: int = 0
    times: int = 1
    less: int = 0
    default: float | None = None
    is_complex: bool = False


class Spec(NamedTuple):
    """What the generator says of a spec, in _spec.py."""

    name: str
    inputs: list[Input]
    has_subject_to: bool
    is_complex: bool = False
    multivariate: bool = False
    is_factored: bool = False
    has_complex_factors: bool = False


Product = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_void_p)
Callback = ctypes.CFUNCTYPE(c_bool, c_void_p, c_void_p)


def fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Matrix(ctypes.Structure):
    _fields_ = (
        ("layout", c_int),
        *fields(c_size_t, "rows cols"),
        ("values", c_void_p),
        ("stride", c_size_t),
        *fields(c_void_p, "starts indices"),
        *fields(Product, "times transposed_times"),
        ("context", c_void_p),
    )


class ComplexMatrix(Matrix):
    _fields_ = (("is_real", c_bool),)


def structure(name: str, members: list[tuple[str, Any]]) -> Any:
    return type(name, (ctypes.Structure,), {"_fields_": members})


def params_type(inputs: list[Input], matrix: type[Matrix]) -> Any:
    types = {"number": c_real, "vector": c_void_p, "labels": c_void_p, "matrix": matrix}
    members = [(f"field{k}", types[each.kind]) for k, each in enumerate(inputs)]
    return structure("Params", members or fields(c_char, "unused"))


def data_type(params: Any, matrix: type[Matrix]) -> Any:
    members = [
        ("A", matrix),
        ("b", c_void_p),
        ("sigma", c_real),
        ("params", params),
        ("working_set_limit", c_size_t),
        ("form", c_int),
        *fields(c_real, "penalty_weight budget"),
        ("responses", c_size_t),  # which only a multivariate solver reads
    ]
    return structure("Data", members)


class Error(ctypes.Structure):
    _fields_ = (*fields(c_char_p, "subject message"), *fields(c_size_t, "row col"))


class Progress(ctypes.Structure):
    _fields_ = (
        ("iterations", c_long),
        *fields(c_real, "seconds objective lower_bound misfit"),
        ("x", c_void_p),
    )


class Settings(ctypes.Structure):
    _fields_ = (
        ("method", c_int),
        ("tol", c_real),
        ("max_iterations", c_long),
        ("time_limit", c_real),
        ("warm_start", c_bool),
        ("check_interval", c_long),
        ("progress", Callback),
        ("context", c_void_p),
    )


def result_type(intercept: Any) -> Any:
    members = [
        ("status", c_int),
        ("error", Error),
        *fields(c_real, "objective lower_bound gap misfit"),
        ("intercept", intercept),
        *fields(c_void_p, "fit y"),
        *fields(c_real, "alpha xi"),
        ("b_sensitivity", c_void_p),
        *fields(c_real, "sigma_sensitivity penalty_weight"),
        ("conditions", c_real * 4),
        *fields(c_long, "iterations newton_steps"),
        ("seconds", c_real),
        ("level_count", c_size_t),
        *fields(c_void_p, "levels level_sensitivity"),
        ("multiplier_count", c_size_t),
        ("multipliers", c_void_p),
    ]
    return structure("Result", members)


class SigmaRange(ctypes.Structure):
    _fields_ = (("status", c_int), ("error", Error), *fields(c_real, "least empty"))


class Library:
    """A spec's compiled solver: its functions, and the structures that depend on its params."""

    def __init__(self, path: str, spec: Spec) -> None:
        code = ctypes.CDLL(path)

        def function(name: str, returns: Any, *arguments: Any) -> Any:
            return ctypes.CFUNCTYPE(returns, *arguments)((f"{spec.name}_{name}", code))

        self.spec = spec
        self.Matrix: type[Matrix] = ComplexMatrix if spec.is_complex else Matrix
        self.Params = params_type(spec.inputs, self.Matrix)
        self.Data = data_type(self.Params, self.Matrix)
        result = result_type(c_void_p if spec.is_complex or spec.multivariate else c_real)
        self.work_size = function("work_size", c_size_t, c_void_p)
        self.init = function("init", c_void_p, c_void_p, c_void_p, c_size_t, c_void_p)
        self.set_A = function("set_A", None, c_void_p, c_void_p)
        self.set_number = {
            "sigma": function("set_sigma", None, c_void_p, c_real),
            "penalty_weight": function("set_penalty_weight", None, c_void_p, c_real),
            "budget": function("set_budget", None, c_void_p, c_real),
        }
        self.set_params = function("set_params", None, c_void_p, c_void_p)
        self.status_name = function("status_name", c_char_p, c_int)
        self.solve = function("solve", result, c_void_p, c_void_p, c_void_p)
        self.recover = function("recover", result, c_void_p, c_void_p, c_void_p, c_void_p)
        self.find_sigma_range = function("find_sigma_range", SigmaRange, c_void_p, c_void_p)
        responses = [c_size_t] * spec.multivariate
        self.adjoint_error = function("adjoint_error", c_real, c_void_p, *responses, c_void_p)
