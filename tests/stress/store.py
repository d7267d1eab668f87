"""Draws each problem once, and keeps it in a folder with the files that the solvers read."""

import functools
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
from stress import draw, wide
from stress.generated import digest, write_arrays

# The files whose code decides what a family's seeds draw.
SHARED_SOURCES = ["store.py", "case.py", "../oracle/functions.py", "../oracle/problem.py"]
WIDE_SOURCES = [
    "wide.py",
    "recipes.py",
    "ingredients.py",
    "planting.py",
    "matrices.py",
    "generated.py",
]
WIDE_SOURCES += [f"../oracle/{name}.py" for name in ("best_fit", "intercept", "precision", "steep")]


@functools.cache
def version(is_wide):
    names = SHARED_SOURCES + (WIDE_SOURCES if is_wide else ["draw.py"])
    return digest(*((Path(__file__).parent / name).read_bytes() for name in names))


def write_files(case, folder):
    """Returns the words of `polargen solve` that name them."""
    problem = case.problem
    if case.storage == "columns":
        problem = replace(problem, A=np.asfortranarray(problem.A))
    words = problem.write(folder)
    if case.generated:
        write_arrays(case, folder)
    return words


def load_or_draw(name, folder):
    is_wide = name.startswith("w")
    saved = folder / f"{version(is_wide)}.pickle"
    if saved.exists():
        return pickle.loads(saved.read_bytes())
    for stale in folder.glob("*.pickle"):
        stale.unlink()
    case = wide.draw(int(name[1:])) if is_wide else draw.draw(int(name))
    words = write_files(case, folder)
    (folder / "partial").write_bytes(pickle.dumps((case, words)))
    (folder / "partial").replace(saved)
    return case, words
