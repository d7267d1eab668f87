"""The commands and their options."""

import re
import unittest

from harness import ROOT, STACKLOSS, STACKLOSS_SPEC, ProgramTest

COMMANDS = ["derive", "emit", "solve", "list"]


class Commands(ProgramTest):
    def test_version_and_help(self):
        self.assertRegex(self.polargen("--version")[0], r"^polargen \d+\.\d+\.\d+\n$")
        overview, _ = self.polargen("--help")
        for command in COMMANDS:
            self.assertRegex(overview, rf"\n  {command} ")
            self.assertIn(f"Usage: polargen {command}", self.polargen(command, "--help")[0])

    def test_the_manuals_have_every_option(self):
        manual = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
        man_page = (ROOT / "docs/polargen.1").read_text().replace("\\-", "-")
        helps = "".join(self.polargen(command, "--help")[0] for command in COMMANDS)
        options = re.findall(r"^  (-[-\w]+)", helps, re.MULTILINE)
        self.assertIn("--sigma", options)
        for option in options:
            self.assertRegex(manual, rf"\| `{option}[ `]")
            self.assertRegex(man_page, rf'\n\.BI? "?{option}\s')

    def test_list_names_the_catalogue(self):
        self.assertIn("huber(", self.polargen("list")[0])

    def test_list_describes_each_ready_spec(self):
        shown = self.polargen("list")[0].split("\n\n")[0]
        names = sorted(path.stem for path in (ROOT / "specs").glob("*.lua"))
        self.assertEqual(sorted(re.findall(r"^  (\w+) +[A-Z]", shown, re.MULTILINE)), names)
        self.assertRegex(shown, r"\n  lasso +Sparse linear regression\n")
        self.assertNotRegex(shown, r"--|return problem")

    def test_a_ready_spec_is_its_file(self):
        expected = self.polargen("derive", ROOT / "specs/svm.lua")[0]
        self.assertEqual(self.polargen("derive", "svm")[0], expected)
        self.polargen("emit", "svm", "-o", "svm", "--depfile", "svm.d")
        self.assertTrue(self.read("svm.d").endswith("svm/svm.c:\n"))
        self.polargen("emit", "svm", "-o", "svm", "--check")  # a folder has the name by now
        self.polargen("emit", ROOT / "specs/svm.lua", "-o", "svm", "--check")

    def test_a_file_outranks_a_ready_spec(self):
        self.write("lasso", self.read(self.spec()))
        self.assertIn("wrote out/fit.c", self.polargen("emit", "lasso", "-o", "out")[0])

    def test_a_name_near_a_ready_one_gets_advice(self):
        self.assert_refused(["derive", "laso"], "did you mean the ready spec 'lasso'?")
        self.assert_refused(["derive", "lasso.lua"], "did you mean the ready spec 'lasso'?")
        self.assert_refused(["derive", "nothing_like_it"], "`polargen list` names the ready")
        self.assert_refused(["derive", "./lasso"], "./lasso: No such file or directory\n")

    def test_derive_in_each_format(self):
        shown = {
            name: self.polargen("derive", STACKLOSS_SPEC, f"--format={name}")[0]
            for name in ["text", "ascii", "markdown", "latex"]
        }
        self.assertEqual(len(set(shown.values())), 4)
        self.assertEqual(self.polargen("derive", STACKLOSS_SPEC)[0], shown["text"])
        self.assertTrue(shown["ascii"].isascii())
        self.assertIn("\\documentclass", shown["latex"])
        summary, _ = self.polargen("derive", "--summary", STACKLOSS_SPEC)
        self.assertTrue(0 < len(summary) < len(shown["text"]))

    def test_emit_and_check(self):
        self.polargen("emit", self.spec(), "-o", "out", "--check", status=1)
        self.assertIn("wrote out/fit.c", self.polargen("emit", "fit.lua", "-o", "out")[0])
        self.polargen("emit", "fit.lua", "-o", "out", "--check")
        self.polargen("emit", "fit.lua", "-o", "out", "--check", "--standalone", status=1)

    def test_a_bad_spec_is_refused_at_its_line(self):
        self.write("bad.lua", 'return problem {\n  name = "a",\n  objective = nrom1(),\n}\n')
        self.assert_refused(["derive", "bad.lua"], "bad.lua:3:")
        self.assert_refused(["derive", "absent.lua"], "absent.lua")

    def test_a_bad_command_line_is_refused(self):
        for words, message in [
            ([], "a command is missing"),
            (["slove"], '"slove" is not a command'),
            (["derive"], "the spec is missing"),
            (["list", "more"], 'unexpected "more"'),
            (["derive", STACKLOSS_SPEC, "--format", "pdf"], "text|ascii|markdown|latex"),
            (["emit", STACKLOSS_SPEC], "-o DIR"),
            (["solve", STACKLOSS_SPEC, "--sigma", 1], "solve needs data"),
            (["solve", STACKLOSS_SPEC, "--A", "A.csv", "--sigma", 1], "--b FILE is missing"),
            (["solve", *STACKLOSS[:3], "--sigma", 1], "--response COLUMN"),
            (["solve", *STACKLOSS], "try --sigma 10%"),
        ]:
            with self.subTest(words):
                self.assert_refused(words, message)

    def test_a_bad_option_of_solve_is_refused(self):
        for words, message in [
            ("--sigma -1", "--sigma needs a number that is not negative"),
            ("--sigma nan", "--sigma needs"),
            ("--sigma 1e999", "--sigma needs"),
            ("--sigma 0,5", "--sigma needs"),
            ("--sigma 101%", "a share from 0% to 100%"),
            ("--sigma --json", "--sigma needs a value"),
            ("--sigma 1 --sigma 2", "--sigma is given twice"),
            ("--sigam 1", "no option --sigam; did you mean '--sigma'?"),
            ("--path 1", "--path needs a whole number from 2"),
            ("--sigma 70 --tol 0", "--tol needs a positive number"),
            ("--sigma 70 --tol 1", "--tol needs a number below 1"),
            ("--sigma 70 --method newton", "auto|cp|cp-primal"),
            ("--sigma 70 --max-iterations 1.5", "a whole number"),
            ("--sigma 70 --json=yes", "--json takes no value"),
            ("--sigma 70 --A A.csv", "not both"),
            ("--sigma 70 --set delta", "NAME=NUMBER or NAME=FILE"),
            ("--sigma 70 --set gamma=1", 'no param, vector or matrix "gamma"; it has delta'),
            ("--sigma 70 --set delta=1 --set delta=2", "delta is given twice"),
            ("--sigma 70 --set delta=big", "needs a finite number"),
            ("--sigma 70 --set delta=-1", "delta"),
        ]:
            with self.subTest(words):
                self.assert_refused(["solve", *STACKLOSS, *words.split()], message)

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w") as full:
            _, err = self.finish(self.start("list", stdout=full), status=2)
        self.assertIn("standard output", err)


if __name__ == "__main__":
    unittest.main()
