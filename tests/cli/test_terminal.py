"""Progress and Ctrl-C, on a pseudo-terminal."""

import fcntl
import json
import math
import os
import pty
import random
import select
import signal
import termios
import unittest

from harness import ProgramTest, as_csv, random_rows


def take_terminal():
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.setsid()
    fcntl.ioctl(2, termios.TIOCSCTTY, 0)


class Terminal(ProgramTest):
    def endless_solve(self):
        """Columns so nearly parallel that first-order steps would run for hours."""
        generator = random.Random(1)
        self.rows = [
            [row[0], *(row[1] + 1e-6 * generator.gauss(0, 1) for _ in range(60))]
            for row in random_rows(30, 2)
        ]
        data = ["--data", self.write("t.csv", as_csv(self.rows)), "--response", 1, "--sigma", 0.1]
        limits = ["--method", "cp-primal", "--tol", 1e-14, "--max-iterations", 2e9]
        return ["solve", self.spec(), *data, *limits, "--json"]

    def test_ctrl_c_returns_the_best_point(self):
        keyboard, screen = pty.openpty()
        self.addCleanup(os.close, keyboard)
        process = self.start(*self.endless_solve(), stderr=screen, preexec_fn=take_terminal)
        self.addCleanup(process.kill)
        os.close(screen)
        shown = b""
        while b"misfit" not in shown:
            self.assertTrue(select.select([keyboard], [], [], 120)[0], shown)
            shown += os.read(keyboard, 1000)
        self.assertRegex(shown.decode(), r"\r[\d.]+ s  iteration \d+  objective")
        os.write(keyboard, b"\3")
        answer = json.loads(self.finish(process, status=1)[0])
        self.assertEqual(answer["status"], "interrupted")
        residuals = [r[0] - sum(a * x for a, x in zip(r[1:], answer["x"])) for r in self.rows]
        self.assert_close(answer["misfit"], math.hypot(*residuals))

    def test_no_progress_goes_to_a_pipe(self):
        _, err = self.polargen(*self.endless_solve(), "--time-limit", 0.7, status=1)
        self.assertEqual(err, "")


if __name__ == "__main__":
    unittest.main()
