"""What the program inherits from its parent: signals, and limits on memory."""

import json
import resource
import signal
import subprocess
import unittest

from harness import STACKLOSS, ProgramTest, as_csv, random_rows

MEGABYTE = 1 << 20
PATIENCE = 120  # seconds, for a run that takes less than one

# The loader's words, the compiler's and the program's own.
SHORTAGE = r"loading shared libraries|C compiler \"cc\"|out of memory|not enough memory|be loaded"


class Limits(ProgramTest):
    def run_after(self, prepare, *words):
        process = self.start("solve", *words, "--json", preexec_fn=prepare)
        try:
            out, err = process.communicate(timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
            self.fail("it hangs")
        return process.returncode, out, err


class Signals(Limits):
    def test_it_compiles_although_sigchld_is_ignored(self):
        self.env["POLARGEN_CACHE_DIR"] = str(self.folder / "cache")
        status, out, err = self.run_after(
            lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN), *STACKLOSS, "--sigma", 70
        )
        self.assertEqual((status, err), (0, ""))
        self.assertEqual(json.loads(out)["status"], "optimal")


class Memory(Limits):
    def solves_within(self, kind, megabytes, words, objective):
        """Either the answer is right, or the message says that memory is short."""

        def prepare():
            resource.setrlimit(kind, (megabytes * MEGABYTE,) * 2)
            signal.signal(signal.SIGPROF, signal.SIG_IGN)
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPROF])

        status, out, err = self.run_after(prepare, *words)
        if status == 0:
            self.assert_close(json.loads(out)["objective"], objective, 1e-5)
        else:
            self.assertIn(status, (2, 127), err)
            self.assertRegex(err, SHORTAGE)
            self.assertNotIn("Install", err)
        return status == 0

    def check_limits(self, kind, limits, *words):
        objective = self.solve(*words)["objective"]
        solved = [self.solves_within(kind, limit, words, objective) for limit in limits]
        self.assertEqual(solved, sorted(solved), "more memory must not do harm")
        self.assertTrue(solved[-1])

    def test_address_space(self):
        self.check_limits(resource.RLIMIT_AS, [20, 80, 146, 200, 500], *STACKLOSS, "--sigma", 70)

    def test_data(self):
        self.check_limits(resource.RLIMIT_DATA, [60, 400], *STACKLOSS, "--sigma", 70)

    def test_more_threads_than_there_is_room_for(self):
        self.env["OPENBLAS_NUM_THREADS"] = "8"
        table = self.write("table.csv", as_csv(random_rows(200, 145)))
        words = self.spec("nuclear(12, 12)"), "--data", table, "--response", 1, "--sigma", "50%"
        self.check_limits(resource.RLIMIT_AS, [146, 200, 260, 320, 500, 800], *words)

    def test_too_little_to_compile(self):
        words = *STACKLOSS, "--sigma", 70
        objective = self.solve(*words)["objective"]
        self.env["POLARGEN_CACHE_DIR"] = str(self.folder / "cache")
        self.assertFalse(self.solves_within(resource.RLIMIT_DATA, 8, words, objective))


if __name__ == "__main__":
    unittest.main()
