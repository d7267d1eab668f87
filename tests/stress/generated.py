"""Builds driver.c.in around a generated solver, for what `polargen solve` cannot run."""

import functools
import hashlib
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import scipy.sparse

# A float source holds the whole runtime, which takes twice as long to compile at -O3.
FLAGS = ["-O1", "-g1", "-fno-math-errno", "-fno-trapping-math"]


def driver_source(problem):
    lines = [
        f"  data.params.{name} = {'' if np.ndim(value) else '*(problem_real *)'}"
        f'load(folder, "input_{name}");'
        for name, value in problem.inputs().items()
    ]
    return Path(__file__).with_name("driver.c.in").read_text().replace("@inputs@", "\n".join(lines))


def runtime_of(polargen):
    """The folder of headers and the library that were built with this program."""
    build = polargen.parents[1]
    source = re.search(
        "^polargen_SOURCE_DIR:STATIC=(.*)", (build / "CMakeCache.txt").read_text(), re.M
    )
    return Path(source[1]) / "runtime", build / "runtime" / "libpolargen_runtime.a"


def digest(*contents):
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]


def compile_in(place, polargen, is_linked, cache):
    """Compiles the sources in `place`, unless the cache has the program that they give."""
    headers, library = runtime_of(polargen)
    files = [place / "driver.c", place / "problem.c", place / "problem.h", *[library] * is_linked]
    program = cache / f"driver-{digest(*map(Path.read_bytes, files), ' '.join(FLAGS).encode())}"
    if not program.exists():
        linked = [f"-I{headers}", library, "-llapacke", "-lopenblas"] if is_linked else []
        command = ["cc", *FLAGS, "driver.c", "problem.c", *linked, "-lm", "-o", "driver"]
        subprocess.run(command, cwd=place, check=True)
        (place / "driver").replace(program)
    return program


@functools.cache
def build(polargen, spec, driver, is_linked, cache):
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache) as folder:
        place = Path(folder)
        (place / "spec.lua").write_text(spec)
        (place / "driver.c").write_text(driver)
        emit = [polargen, "emit", "spec.lua", "-o", ".", *["--standalone"] * (not is_linked)]
        subprocess.run(emit, cwd=place, check=True, capture_output=True)
        return compile_in(place, polargen, is_linked, cache)


def driver_for(polargen, case, cache):
    real = case.precision.name
    spec, driver = case.problem.spec(real=real), driver_source(case.problem)
    return build(polargen, spec, driver, real == "double", cache)


def matrix_arrays(A, storage, dtype):
    if storage in ("rows", "columns"):
        return {"values": A.ravel("C" if storage == "rows" else "F").astype(dtype)}
    A = scipy.sparse.csc_array(A) if storage == "csc" else scipy.sparse.csr_array(A)
    starts, indices = A.indptr.astype(np.int64), A.indices.astype(np.int32)
    return {"values": A.data.astype(dtype), "starts": starts, "indices": indices}


def write_arrays(case, folder):
    problem, dtype = case.problem, case.precision.dtype
    arrays = {"b": problem.b.astype(dtype), **matrix_arrays(problem.A, case.storage, dtype)}
    for name, value in problem.inputs().items():
        arrays[f"input_{name}"] = np.array(value, np.int32 if "groups" in name else dtype)
    for name, array in arrays.items():
        array.tofile(folder / f"{name}.bin")
