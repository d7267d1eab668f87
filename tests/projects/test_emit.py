"""How `emit` treats the files that it writes."""

import re
import shutil

from project import DOUBLE_SPEC, POLARGEN, ROOT, STRICT, Project, spec_text


class Files(Project):
    def snapshot(self, folder="out"):
        files = (path for path in (self.folder / folder).rglob("*") if path.is_file())
        return {path.name: (path.read_bytes(), path.stat().st_ino) for path in files}

    def test_output_depends_on_the_spec_alone(self):
        self.emit(DOUBLE_SPEC, "--python")
        shutil.copy(DOUBLE_SPEC, self.write("far/away/other.lua", ""))
        self.env.update(TZ="Asia/Tokyo", LC_ALL="C", MALLOC_PERTURB_="85")
        self.call(POLARGEN, "emit", "far/away/other.lua", "-o", "again", "--python")
        first, second = self.snapshot(), self.snapshot("again")
        self.assertEqual(first.keys(), second.keys())
        for name, (contents, _) in first.items():
            self.assertEqual(contents, second[name][0], name)
            self.assertNotRegex(contents.decode("ascii"), r"@\w+@", name)

    def test_only_a_file_that_differs_is_written(self):
        self.emit(DOUBLE_SPEC)
        before = self.snapshot()
        self.assertNotIn("wrote", self.emit(DOUBLE_SPEC))
        self.assertEqual(self.snapshot(), before)
        self.emit(DOUBLE_SPEC, "--standalone")
        after = self.snapshot()
        self.assertEqual(after.keys(), {"robust_fit.c", "robust_fit.h"})
        self.assertEqual(after["robust_fit.h"], before["robust_fit.h"])
        self.assertNotEqual(after["robust_fit.c"][0], before["robust_fit.c"][0])

    def test_a_bad_spec_leaves_the_old_files(self):
        spec = self.write("fit.lua", spec_text())
        self.emit(spec)
        before = self.snapshot()
        self.write("fit.lua", spec_text(constraint="no_such_loss()"))
        self.assertIn("fit.lua:1", self.emit(spec, status=2))
        self.assertEqual(self.snapshot(), before)

    def test_a_failure_to_write_one_file_leaves_all(self):
        self.emit(self.write("fit.lua", spec_text()))
        before = self.snapshot()
        spec = self.write("fit.lua", spec_text(constraint="huber(1)"))
        self.assertIn("fit.lua", self.emit(spec, "--depfile", "fit.lua/rules", status=2))
        self.assertEqual(self.snapshot(), before)

    def test_the_users_own_files_are_kept(self):
        spec = self.write("fit.lua", spec_text())
        for name, contents in [("fit.c", "int x;\n"), ("fit.h", ""), ("setup.py", "# mine\n")]:
            own = self.write(f"out/{name}", contents)
            self.assertIn(f"{name}: polargen did not write", self.emit(spec, "--python", status=2))
            self.assertEqual(list(self.snapshot()), [name])
            self.assertEqual(own.read_text(), contents)
            own.unlink()
        self.emit(spec, "--depfile", spec, status=2)
        self.assertEqual(spec.read_text(), spec_text())

    def test_check_reports_stale_files_and_writes_nothing(self):
        spec = self.write("fit.lua", spec_text())
        self.assertIn("fit.h is missing", self.emit(spec, "--check", status=1))
        self.assertFalse((self.folder / "out").exists())
        self.emit(spec)
        before = self.snapshot()
        self.emit(spec, "--check")
        self.assertIn("fit.c is stale", self.emit(spec, "--check", "--standalone", status=1))
        self.write("fit.lua", spec_text(constraint="huber(1)"))
        self.assertIn("fit.h is stale", self.emit(spec, "--check", status=1))
        self.assertEqual(self.snapshot(), before)

    def test_check_sees_an_edit_but_not_windows_line_endings(self):
        self.emit(DOUBLE_SPEC)
        source = self.folder / "out/robust_fit.c"
        source.write_bytes(source.read_bytes().replace(b"\n", b"\r\n"))
        self.emit(DOUBLE_SPEC, "--check")
        source.write_bytes(source.read_bytes() + b"int x;")
        self.emit(DOUBLE_SPEC, "--check", status=1)

    def test_make_reads_the_depfile(self):
        self.write("my $pecs #1/loss.lua", "return huber(1)\n")
        spec = self.write("my $pecs #1/fit.lua", spec_text(constraint='require("loss")'))
        self.emit(spec, "--depfile", "out/fit.d")
        self.write("Makefile", "out/fit.c:\n\tfalse\ninclude out/fit.d\n")
        self.call("make", "--question")
        self.call("make", "--question", "--assume-new", spec.with_name("loss.lua"), status=1)
        spec.with_name("loss.lua").unlink()
        self.call("make", "--question", status=1)


class Contents(Project):
    def test_the_header_states_the_problem_and_the_licence(self):
        self.emit(DOUBLE_SPEC)
        header = (self.folder / "out/robust_fit.h").read_text()
        self.assertRegex(header[: header.index("#ifndef")], r"(?s)MIT-0.*minimi[sz]e.*[Dd]ual")
        self.assertIn("MIT-0", (self.folder / "out/robust_fit.c").read_text())

    def test_constants_round_trip(self):
        for value in (0.1 + 0.2, 1 / 3, 1e-300, 1.2345678901234567e20):
            constraint = f'huber(param("delta", {value!r}))'
            self.emit(self.write("fit.lua", spec_text(constraint=constraint)))
            written = re.search(r"params.delta = (.*);", (self.folder / "out/fit.c").read_text())
            self.assertEqual(float(written[1]), value)

    def test_declarations_fit_the_page_for_a_long_name(self):
        name = "a_solver_with_a_rather_long_name"
        self.emit(self.write("fit.lua", spec_text(name)))
        lines = (self.folder / f"out/{name}.h").read_text().splitlines()
        code = [line for line in lines if not line.startswith(" *")]
        self.assertLessEqual(max(map(len, code)), 100)

    def test_another_runtime_is_refused_by_the_compiler(self):
        self.emit(DOUBLE_SPEC)
        shutil.copytree(ROOT / "runtime", self.folder / "runtime")
        command = "cc", *STRICT, "-fsyntax-only", "-Iruntime", "out/robust_fit.c"
        self.call(*command)
        self.assertIn("in double", self.call(*command, "-DPG_FLOAT", status=None))
        real = self.folder / "runtime/polargen/base/real.h"
        real.write_text(real.read_text().replace("PG_RUNTIME_VERSION ", "PG_RUNTIME_VERSION 9"))
        self.assertIn("Generate it again", self.call(*command, status=None))
