"""Runs the programs of the installation that this module belongs to."""

from __future__ import annotations

import os
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Union

SpecSource = Union[str, "os.PathLike[str]"]

COMPILER = "libexec/polargen/polargen-compile"
NAME_OF_TEXT = "<spec>"


class SpecError(ValueError):
    """A spec was not found, or was refused. The message gives the line and the cause."""


class CompileError(RuntimeError):
    """A spec's solver could not be compiled or loaded."""


@cache
def prefix() -> Path:
    """pip puts the installation in a folder above the module, unless it is editable."""
    for folder in (*Path(__file__).absolute().parents, Path(sysconfig.get_path("data"))):
        if os.path.isfile(folder / COMPILER):
            return folder
    raise CompileError(f"{COMPILER} is not in any folder above {__file__}: install polargen again")


def run(program: str, *words: str, **variables: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        [prefix() / program, *words],
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )


def is_text(spec: SpecSource) -> bool:
    if not isinstance(spec, (str, os.PathLike)):
        raise SpecError(f"a spec must be a name, a path or Lua text, not {type(spec).__name__}")
    is_like_lua = isinstance(spec, str) and any(mark in spec for mark in ("{", "\n", "return "))
    return is_like_lua and not os.path.isfile(spec)


@contextmanager
def as_path(spec: SpecSource) -> Iterator[str]:
    """What names the spec on a command line. Text goes in a file that errors do not mention."""
    if not is_text(spec):
        path = os.fspath(spec)
        yield os.path.join(os.curdir, path) if path.startswith("-") else path
        return
    with tempfile.TemporaryDirectory(prefix="polargen-") as folder:
        file = Path(folder, "spec.lua")
        file.write_text(os.fspath(spec), encoding="utf-8")
        try:
            yield str(file)
        except SpecError as error:
            message = str(error).replace(str(file), NAME_OF_TEXT).replace(folder + os.sep, "")
            raise SpecError(message) from None


def complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    said = done.stderr.decode(errors="replace").strip().removeprefix("polargen: ")
    return said or f"{done.args[0]} ended with status {done.returncode}"
