"""Compiling and caching, on machines that make it hard."""

import os
import shutil
import signal
import unittest

from harness import PROGRAM, STACKLOSS, ProgramTest

SOLVE = ["solve", "fit.lua", *STACKLOSS[1:], "--sigma", 70]


class Cache(ProgramTest):
    def setUp(self):
        super().setUp()
        self.spec('param("scale", 1) * norm1()')
        self.cache = self.folder / "my cache"
        self.env["POLARGEN_CACHE_DIR"] = str(self.cache)

    def use_compiler(self, script):
        """Puts a script before the real compiler."""
        path = self.folder / self.write("my cc", f'#!/bin/sh\n{script}\nexec cc "$@"\n')
        path.chmod(0o755)
        self.env["CC"] = str(path)

    def assert_solves(self, *words, **options):
        out, err = self.finish(self.start(*SOLVE, *words, **options))
        self.assertTrue(out.startswith("optimal"), out)
        return err

    def kept(self):
        return [path.suffix for path in self.cache.iterdir()]

    def test_a_spec_is_compiled_once(self):
        self.use_compiler("echo run >> runs")
        self.assertEqual(self.assert_solves(), "")
        runs = self.read("runs")
        self.assert_solves("--set", "scale=2")
        self.assertEqual(self.read("runs"), runs)
        self.spec("norm2()")
        self.assert_solves()
        self.assertEqual(self.kept(), [".so", ".so"])

    def test_runs_at_once(self):
        for process in [self.start(*SOLVE) for _ in range(3)]:
            self.assertEqual(self.finish(process)[1], "")
        self.assertEqual(self.kept(), [".so"])

    def test_a_damaged_entry_is_replaced(self):
        self.assert_solves()
        (entry,) = self.cache.iterdir()
        entry.write_bytes(entry.read_bytes()[:5000])
        self.assert_solves()
        self.assertGreater(entry.stat().st_size, 5000)

    def test_a_killed_compiler(self):
        self.use_compiler("[ -e spare ] || kill -KILL $$")
        self.assert_refused(SOLVE, "was stopped")
        self.assertEqual(self.kept(), [])
        self.write("spare", "")
        self.assert_solves()

    def test_a_run_killed_while_it_compiles(self):
        self.use_compiler("[ -e spare ] || { kill -KILL $PPID; exit; }")
        self.polargen(*SOLVE, status=-signal.SIGKILL)
        (abandoned,) = self.cache.iterdir()
        os.utime(abandoned, (0, 0))
        self.write("spare", "")
        self.assert_solves()
        self.assertEqual(self.kept(), [".so"])

    def test_a_compiler_that_is_missing_or_fails(self):
        self.env["CC"] = "absent-cc"
        self.assert_refused(SOLVE, 'needs a C compiler, and cannot run "absent-cc"')
        self.use_compiler("echo out of order; exit 3")
        self.assert_refused(SOLVE, "failed with status 3:\nout of order")
        self.use_compiler("exit 0")
        self.assert_refused(SOLVE, "wrote nothing")

    def test_a_compiler_without_native_code(self):
        self.use_compiler('case "$*" in *-march=native*) exit 1; esac')
        self.assert_solves()

    def test_a_compiler_with_arguments(self):
        self.env["CC"] = "cc -g"
        self.assert_solves()

    def test_a_home_that_cannot_be_written(self):
        """A file stands in for the home, because permissions do not bind root."""
        (self.folder / "tmp dir").mkdir()
        self.env.update(POLARGEN_CACHE_DIR="", XDG_CACHE_HOME="", TMPDIR="tmp dir")
        self.env["HOME"] = str(self.folder / self.write("home", ""))
        self.assertIn("the solver is not cached", self.assert_solves())
        self.assertEqual(list((self.folder / "tmp dir").iterdir()), [])
        self.env["TMPDIR"] = "home"
        self.assert_refused(SOLVE, "cannot build the solver in TMPDIR")

    def test_a_cache_that_others_can_write_is_not_used(self):
        self.cache.mkdir()
        self.cache.chmod(0o777)
        self.assertIn("other users can write there", self.assert_solves())
        self.assertEqual(self.kept(), [])

    def test_a_lone_copy_of_the_program(self):
        self.assert_solves(program=shutil.copy(PROGRAM, self.folder / "lone copy"))


if __name__ == "__main__":
    unittest.main()
