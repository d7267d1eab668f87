"""A spec's solver: compiled once for each machine, and loaded once in each process."""

from __future__ import annotations

import ctypes
import os
import tempfile
import warnings
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from . import _programs as programs
from ._programs import CompileError, SpecError, SpecSource
from ._shared._low_rank import LowRankLibrary
from ._shared._native import Library

BAD_SPEC, NO_CACHE = 2, 3  # the statuses of compile.c


class Model(NamedTuple):
    """How a spec ties its fit to b.

    A Bregman divergence has two formulas for NumPy, in which `data` has the params by name: `link`
    is the fit of a `mean`, and `means` is the pair of ends of their range.
    """

    per_row: list[str]
    offset: str | None = None
    link: str | None = None
    means: str | None = None
    is_norm2: bool = False


class Compiled(NamedTuple):
    library: Library
    model: Model
    sources: dict[str, bytes | None]  # what the spec's files held

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.library.spec.inputs]


def contents(path: str) -> bytes | None:
    """None for a ready spec, whose name a file would take over."""
    try:
        return Path(path).read_bytes()
    except OSError:
        return None


@cache
def load_runtime() -> str:
    """Once it is loaded, the solvers that are linked to it find it by its name."""
    path = str(next((programs.prefix() / "libexec/polargen").glob("libpolargen_runtime.*")))
    ctypes.CDLL(path)
    return path


def load(printed: bytes) -> Compiled:
    path, spec_module, model, *files = map(os.fsdecode, printed.split(b"\0")[:-1])
    described: dict[str, Any] = {"__package__": f"{__package__}._shared"}
    exec(spec_module, described)
    try:
        spec = described["SPEC"]
        library = (LowRankLibrary if spec.is_factored else Library)(path, spec)
    except (OSError, AttributeError) as error:
        raise CompileError(f"the compiled solver cannot be loaded: {error}") from None
    sources = {file: contents(file) for file in files}
    return Compiled(library, eval(model, {"Model": Model}), sources)


def build(path: str, preface: str, **variables: str) -> Compiled:
    done = programs.run(programs.COMPILER, path, preface, load_runtime(), **variables)
    if done.returncode == 0:
        return load(done.stdout)
    cause = programs.complaint(done)
    if done.returncode != NO_CACHE or variables:
        raise SpecError(cause) if done.returncode == BAD_SPEC else CompileError(cause)
    advice = "POLARGEN_CACHE_DIR can name another folder"
    warnings.warn(f"the solver is not cached ({cause}); {advice}", RuntimeWarning, stacklevel=2)
    with tempfile.TemporaryDirectory(prefix="polargen-") as folder:
        return build(path, preface, POLARGEN_CACHE_DIR=folder)


loaded: dict[tuple[str, str], Compiled] = {}


def compile_spec(spec: SpecSource, preface: str = "") -> Compiled:
    """`preface` is Lua that runs first. A spec whose files have changed is compiled again."""
    is_text = programs.is_text(spec)
    key = os.fspath(spec), preface
    known = loaded.get(key)
    if known and all(contents(file) == held for file, held in known.sources.items()):
        return known
    with programs.as_path(spec) as path:
        fresh = build(path, preface)
    loaded[key] = fresh._replace(sources={}) if is_text else fresh
    return loaded[key]
