"""A scratch folder outside the checkout, in which a test acts as a user of polargen would."""

import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ROOT / "tests/projects/sources"
DOUBLE_SPEC = ROOT / "examples/robust_fit/robust_fit.lua"
FLOAT_SPEC = ROOT / "examples/cortex_m4/spikes.lua"

BUILD = Path(os.environ["POLARGEN_BUILD"])
POLARGEN = BUILD / "bin/polargen"
CMAKE = os.environ.get("CMAKE_COMMAND", "cmake")
CFLAGS = shlex.split(os.environ.get("CFLAGS", ""))  # the sanitizers of the build under test
STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
BLAS = ["-llapacke", "-lopenblas"]


def spec_text(name="fit", objective="norm1()", constraint="norm2()", more=""):
    fields = f'name = "{name}", objective = {objective}, constraint = {constraint}, {more}'
    return f"return problem {{ {fields} }}\n"


class Project(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="polargen-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.env = dict(os.environ)

    def call(self, *command, status=0, cwd=None):
        """Returns all the output. A status of None stands for any failure."""
        done = subprocess.run(
            [str(word) for word in command],
            cwd=cwd or self.folder,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        as_expected = done.returncode != 0 if status is None else done.returncode == status
        self.assertTrue(as_expected, f"{done.args} gave {done.returncode}:\n{done.stdout[-2500:]}")
        return done.stdout

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(contents)
        return path

    def emit(self, spec, *options, status=0):
        return self.call(POLARGEN, "emit", spec, "-o", "out", *options, status=status)

    def install(self, name="moved prefix"):
        """Installs polargen, moves the installation, and lets CMake and pkg-config find it."""
        self.call(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        return self.use_prefix((self.folder / "first").rename(self.folder / name))

    def use_prefix(self, prefix):
        self.env["CMAKE_PREFIX_PATH"] = str(prefix)
        self.env["PKG_CONFIG_PATH"] = str(next(prefix.rglob("polargen.pc")).parent)
        return prefix

    def copy_example(self, name):
        return shutil.copytree(ROOT / "examples" / name, self.folder / name)

    def configure(self, source, *options, generator="Ninja", status=0):
        folders = "-S", source, "-B", "build"
        return self.call(CMAKE, *folders, "-G", generator, *options, status=status)

    def build(self, *options, status=0):
        return self.call(CMAKE, "--build", "build", *options, status=status)
