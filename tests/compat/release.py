"""Runs the build under test on a copy of a release's folder, and compares with what it recorded.

With POLARGEN_RECORD=1, a value that the folder's recorded.json lacks is added to it. No value is
ever replaced.
"""

import inspect
import json
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from project import POLARGEN, Project

RECORD = "recorded.json"

# The tests of a file share a cache, so that each spec is compiled once.
CACHE = tempfile.TemporaryDirectory()

# These follow the path that a method takes, which may change. Only their types are promised.
FREE_KEYS = {
    *("iterations", "newton_steps", "seconds", "gap"),
    *("primal_activity", "dual_activity", "objective_alignment", "constraint_alignment"),
}
COUNT_KEYS = {"iterations", "newton_steps", "nonzeros"}


def is_number(value):
    return type(value) in (int, float)


def keeps_scalar(found, recorded, tolerance, key):
    if not is_number(recorded):
        return type(found) is type(recorded) and found == recorded
    if not is_number(found) or (key in COUNT_KEYS and type(found) is not int):
        return False
    return key in FREE_KEYS or abs(found - recorded) <= tolerance * abs(recorded)


def keeps_numbers(found, recorded, tolerance):
    limit = tolerance * max(map(abs, recorded))
    return all(is_number(new) and abs(new - old) <= limit for new, old in zip(found, recorded))


def departures(found, recorded, tolerance, place=""):
    """Yields each way in which `found` breaks the record. An object may gain keys."""
    is_list = isinstance(recorded, list) and isinstance(found, list) and len(found) == len(recorded)
    if isinstance(recorded, dict) and isinstance(found, dict):
        yield from (f"{place}/{key} is gone" for key in recorded if key not in found)
        for key in sorted(recorded.keys() & found.keys()):
            yield from departures(found[key], recorded[key], tolerance, f"{place}/{key}")
    elif is_list and recorded and all(map(is_number, recorded)):
        if not keeps_numbers(found, recorded, tolerance):
            yield f"{place} is {found}, and was {recorded}"
    elif is_list:
        for k, (new, old) in enumerate(zip(found, recorded)):
            yield from departures(new, old, tolerance, f"{place}/{k}")
    elif not keeps_scalar(found, recorded, tolerance, place.rpartition("/")[2]):
        yield f"{place} is {found!r}, and was {recorded!r}"


def record(path, name, value):
    values = json.loads(path.read_text()) if path.exists() else {}
    values.setdefault(name, value)
    lines = (f"{json.dumps(key)}: {json.dumps(values[key])}" for key in sorted(values))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


class Release(Project):
    """The release is the folder that holds the test's own file."""

    def setUp(self):
        super().setUp()
        self.frozen = Path(inspect.getfile(type(self))).resolve().parent
        shutil.copytree(self.frozen, self.folder, dirs_exist_ok=True)
        self.env["POLARGEN_CACHE_DIR"] = CACHE.name

    def compile_quickly(self):
        """Turns optimisation off, which other tests cover and which takes most of the time."""
        script = self.write("quick-cc", '#!/bin/sh\nexec cc "$@" -O0\n')
        script.chmod(0o755)
        self.env["CC"] = str(script)

    def polargen(self, line, status=0):
        """Returns the standard output."""
        command = [POLARGEN, *shlex.split(line)]
        done = subprocess.run(
            command, cwd=self.folder, env=self.env, capture_output=True, encoding="utf-8"
        )
        self.assertEqual(done.returncode, status, f"polargen {line}\n{done.stdout}{done.stderr}")
        self.assertTrue(done.stderr or status != 2, "a refusal must say why")
        return done.stdout

    def solve(self, line, status=0):
        return json.loads(self.polargen(f"solve {line} --json", status), parse_constant=self.fail)

    def recorded(self, name):
        return json.loads((self.frozen / RECORD).read_text())[name]

    def assert_as_recorded(self, name, found, tolerance):
        """The tolerance is relative: to a number, or to the largest in a list of numbers."""
        if os.environ.get("POLARGEN_RECORD"):
            record(self.frozen / RECORD, name, found)
        broken = list(departures(found, self.recorded(name), tolerance, name))
        self.assertFalse(broken, "\n".join(broken))
