"""Builds the solver of a problem as a user's build would, and times it in this process."""

import ctypes
import hashlib
import subprocess
from pathlib import Path

import numpy as np
import scipy.sparse

ROOT = Path(__file__).resolve().parents[2]
FLAGS = "-O3 -fopenmp-simd -DPG_OPENMP_SIMD -fno-math-errno -fno-trapping-math -shared -fPIC"
STATUSES = ["optimal", "infeasible", "iteration_limit", "time_limit", "numerical_error"]
METHODS = ["auto", "cp", "cp-primal"]
FACTS = "seconds status objective lower_bound intercept xi iterations newton_steps penalty_weight"
ROW_MAJOR, COL_MAJOR, CSR, CSC = range(4)
Numbers = ctypes.POINTER(ctypes.c_double)
Product = ctypes.CFUNCTYPE(None, ctypes.c_void_p, Numbers, Numbers)


class Series(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int64) for name in ["rows", "cols", "layout", "count", "b_stride"]),
        *((name, ctypes.c_int64) for name in ["method", "max_iterations"]),
        ("tol", ctypes.c_double),
        *((name, ctypes.c_void_p) for name in ["values", "starts", "indices", "b", "sigmas"]),
        *((name, Product) for name in ["times", "transposed_times"]),
        *((name, ctypes.c_void_p) for name in ["inputs", "x", "y", "facts"]),
        ("work_size", ctypes.c_int64),
    )


def inputs_of(problem):
    given = {**(problem.f.inputs or {}), **(problem.g.inputs or {})}
    return {
        name: np.array(value, np.int32 if "groups" in name else float)
        for name, value in given.items()
    }


def harness_source(problem):
    lines = [
        f"  data.params.{name} = {'' if value.ndim else '*(const double *)'}s->inputs[{k}];"
        for k, (name, value) in enumerate(inputs_of(problem).items())
    ]
    template = Path(__file__).with_name("harness.c.in").read_text()
    return template.replace("@inputs@", "\n".join(lines))


def build(folder, problem, portable):
    """Against the runtime library, or standalone with no BLAS. Neither uses -march=native."""
    spec, runtime = problem.spec(), folder / "runtime" / "libpolargen_runtime.a"
    key = hashlib.sha256(f"{spec}{portable}{runtime.stat().st_mtime}".encode()).hexdigest()
    place = folder / "bench" / key[:16]
    if not (place / "harness.so").exists():
        place.mkdir(parents=True, exist_ok=True)
        (place / "spec.lua").write_text(spec)
        (place / "harness.c").write_text(harness_source(problem))
        emit = [folder / "bin" / "polargen", "emit", "spec.lua", "-o", "."]
        subprocess.run(
            emit + ["--standalone"] * portable, cwd=place, check=True, capture_output=True
        )
        linked = [] if portable else [f"-I{ROOT}/runtime", runtime, "-llapacke", "-lopenblas"]
        compiler = ["cc", *FLAGS.split(), "harness.c", "problem.c", *linked, "-lm"]
        subprocess.run([*compiler, "-o", "harness.so"], cwd=place, check=True)
    return ctypes.CDLL(str(place / "harness.so"))


def describe_matrix(A):
    """Its layout, and its values, starts and indices."""
    if hasattr(A, "matvec"):
        return 0, None, None, None
    if scipy.sparse.issparse(A):
        arrays = A.data, A.indptr.astype(np.int64), A.indices.astype(np.int32, copy=False)
        return (CSC if A.format == "csc" else CSR), *arrays
    return (COL_MAJOR if A.flags.f_contiguous else ROW_MAJOR), A, None, None


def as_product(call, length, image_length):
    def product(_context, source, target):
        view = np.ctypeslib.as_array
        view(target, (image_length,))[:] = call(view(source, (length,)))

    return Product(product)


def products_of(A):
    if not hasattr(A, "matvec"):
        return [Product(), Product()]
    return [as_product(A.matvec, *A.T.shape), as_product(A.rmatvec, *A.shape)]


class Harness:
    def __init__(self, folder, problem, portable=False):
        self.problem, self.library = problem, build(folder.resolve(), problem, portable)

    def series(self, sigmas, bs=None, tol=1e-6, method="auto", max_iterations=200000):
        """One answer a sigma, each warm from the last. `bs` has a row for each, if b changes."""
        (m, n), count = self.problem.A.shape, len(sigmas)
        layout, *matrix = describe_matrix(self.problem.A)
        inputs = list(inputs_of(self.problem).values())
        x, y, facts = np.ones((count, n)), np.ones(m), np.zeros((count, len(FACTS.split())))
        arrays = [
            *matrix,
            np.array(self.problem.b if bs is None else bs, float),
            np.array(sigmas, float),
        ]
        arrays += [np.array([value.ctypes.data for value in inputs], np.uintp), x, y, facts]
        pointers = [None if array is None else array.ctypes.data for array in arrays]
        pointers[5:5] = products_of(self.problem.A)
        stride = 0 if bs is None else m
        series = Series(
            m, n, layout, count, stride, METHODS.index(method), max_iterations, tol, *pointers
        )
        if not self.library.run_series(ctypes.byref(series)):
            raise ValueError(f"{self.problem.name}: the solver refused the data")
        answers = [dict(zip(FACTS.split(), row), x=point) for row, point in zip(facts, x)]
        for answer in answers:
            answer.update(status=STATUSES[int(answer["status"])], work_size=series.work_size)
        answers[-1]["y"] = y
        return answers

    def solve(self, **settings):
        return self.series([self.problem.sigma], **settings)[0]
