"""Runs `polargen solve`, which the first argument names, on data in lists."""

import json
import os
import random
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

POLARGEN = sys.argv.pop(1)
FOLDER = tempfile.TemporaryDirectory()


def write_column(name, values):
    (Path(FOLDER.name) / name).write_text("".join(f"{value!r}\n" for value in values))
    return name


def run(f, g, A, b, sigma, *options, intercept=False, offset=None):
    """An A of None is the identity."""
    place = Path(FOLDER.name)
    fields = f"objective = {f}, constraint = {g}, intercept = {str(intercept).lower()}"
    words = ["spec.lua", "--b", write_column("b.csv", b), "--sigma", str(sigma), "--json"]
    if A is not None:
        (place / "A.csv").write_text("".join(",".join(map(repr, row)) + "\n" for row in A))
        words += ["--A", "A.csv"]
    if offset is not None:
        fields += ', offset = vector("known")'
        words += ["--set", f"known={write_column('known.csv', offset)}"]
    (place / "spec.lua").write_text(f'return problem {{ name = "test", {fields} }}')
    return subprocess.run(
        [POLARGEN, "solve", *words, *options],
        cwd=place,
        env={**os.environ, "POLARGEN_CACHE_DIR": FOLDER.name},
        capture_output=True,
        text=True,
    )


def solve(f, g, A, b, sigma, *options, status="optimal", **fields):
    done = run(f, g, A, b, sigma, *options, **fields)
    assert done.stdout, done.stderr
    answer = json.loads(done.stdout)
    assert answer["status"] in status.split(), (f, g, sigma, answer["status"])
    return answer


def draw(m, n, seed=1):
    rng = random.Random(seed)
    A = [[rng.gauss(0.3, 1) * (1 + j % 3) for j in range(n)] for _ in range(m)]
    return A, [0.5 * row[0] - 0.3 * row[2] + rng.gauss(0, 0.5) for row in A]


class Case(unittest.TestCase):
    def assert_close(self, found, expected, tolerance):
        self.assertTrue(abs(found - expected) <= tolerance, (found, expected))


def main():
    with FOLDER:
        unittest.main()
