"""Runs the program that POLARGEN names as a user would, in a scratch folder."""

import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ["POLARGEN"]
STACKLOSS_SPEC = ROOT / "examples/stackloss/stackloss.lua"
STACKLOSS_DATA = ROOT / "examples/stackloss/stackloss.csv"
STACKLOSS = [STACKLOSS_SPEC, "--data", STACKLOSS_DATA, "--response", "stack_loss"]

# The tests of a file share a cache, so that each spec is compiled once.
CACHE = tempfile.TemporaryDirectory()


def stackloss_rows():
    lines = STACKLOSS_DATA.read_text().splitlines()[1:]
    return [[float(cell) for cell in line.split(",")] for line in lines]


def random_rows(count, width, seed=1):
    generator = random.Random(seed)
    return [[generator.gauss(0, 1) for _ in range(width)] for _ in range(count)]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.env = {**os.environ, "POLARGEN_CACHE_DIR": CACHE.name}

    def write(self, name, contents):
        data = contents if isinstance(contents, bytes) else contents.encode()
        (self.folder / name).write_bytes(data)
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def spec(self, objective="norm1()", constraint="norm2()", more=""):
        fields = f'name = "fit", objective = {objective}, constraint = {constraint}, {more}'
        return self.write("fit.lua", f"return problem {{ {fields} }}\n")

    def start(self, *words, program=PROGRAM, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        command = [program, *map(str, words)]
        return subprocess.Popen(command, cwd=self.folder, env=self.env, encoding="utf-8", **streams)

    def finish(self, process, status=0):
        """Returns what the process wrote to standard output and to standard error."""
        out, err = process.communicate()
        self.assertEqual(process.returncode, status, f"{out}{err}")
        return out, err

    def polargen(self, *words, status=0):
        return self.finish(self.start(*words), status)

    def solve(self, *words, status=0):
        out, _ = self.polargen("solve", *words, "--json", status=status)
        return json.loads(out, parse_constant=self.fail)

    def assert_refused(self, words, message):
        out, err = self.polargen(*words, status=2)
        self.assertEqual(out, "")
        self.assertIn(message, err)

    def assert_close(self, found, expected, tolerance=1e-6):
        """Compares numbers or lists of them, relative to the largest that is expected."""
        if not isinstance(expected, list):
            found, expected = [found], [expected]
        self.assertEqual(len(found), len(expected))
        limit = tolerance * max(map(abs, expected))
        close = all(abs(one - other) <= limit for one, other in zip(found, expected))
        self.assertTrue(close, f"{found} is not {expected}")
