"""The runner of the examples must be able to fail."""

import os
import tempfile
import unittest
from pathlib import Path

from run_examples import output_matches, page_faults


class Runner(unittest.TestCase):
    def test_output_that_matches(self):
        for shown, printed in [
            ("a  b\n\nc", " a b\nc\n"),
            ("gap 1.3598 in ... ms", "gap 1.359848 in 0.2 ms"),
            ("x = -0.25", "x = -0.2531"),
            ("iterations ...", "iterations 12 in 3 ms"),
            ("a\n...\nd\n...", "a\nb\nc\nd"),
        ]:
            self.assertTrue(output_matches(shown, printed), shown)

    def test_output_that_does_not(self):
        for shown, printed in [
            ("1.3598", "1.3612"),
            ("3 of 3", "2 of 3"),
            ("0.5", "-0.5"),
            ("0.5", "nan"),
            ("... 5", "x 15"),
            ("a", "a\nb"),
            ("a\n...\nc", "a\nb"),
            ("z\n...", "a"),
        ]:
            self.assertFalse(output_matches(shown, printed), shown)

    def faults_of(self, markdown):
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder, "page.md")
            page.write_text(markdown)
            return len(page_faults(page, dict(os.environ), heavy=False))

    def test_pages(self):
        written = "```text file=a/b.txt\nhello\n```\n```console\n$ cat \\\n  a/b.txt\n%s\n```\n"
        self.assertEqual(self.faults_of(written % "hello"), 0)
        self.assertEqual(self.faults_of(written % "goodbye"), 1)
        self.assertEqual(self.faults_of("```console\n$ false\n$ true\n$ false\n```\n"), 2)
        self.assertEqual(self.faults_of("```sh\n$ false\n```\n```console heavy\n$ false\n```\n"), 0)
        self.assertEqual(self.faults_of("```lua\nreturn problem {\n```\n"), 1)
        self.assertEqual(self.faults_of("[here](page.md#top) and [gone](absent.md)"), 1)


if __name__ == "__main__":
    unittest.main()
