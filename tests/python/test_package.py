"""The package of `emit --python`: it passes the linters, pip installs it, and it solves."""

import sys

from project import DOUBLE_SPEC, FLOAT_SPEC, POLARGEN, ROOT, Project, spec_text

WEIGHTED = spec_text(
    "weighted",
    'norm1(vector("weights"))',
    'huber(param("delta", 1.0))',
    "intercept = true",
)
GROUPS = spec_text("groups", 'group_norm(vector("labels"))', "norm2()")


class Package(Project):
    def python(self, *arguments, status=0):
        return self.call(sys.executable, "-m", *arguments, status=status)

    def pip_install(self, source, status=0):
        offline = "--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"
        return self.python("pip", "install", *offline, "--target", "site", source, status=status)

    def emit_package(self, name, spec):
        self.call(POLARGEN, "emit", self.write(f"{name}.lua", spec), "--python", "-o", name)
        return self.folder / name

    def test_it_is_typed_and_passes_the_linters(self):
        for name, spec in [("weighted", WEIGHTED), ("spikes", FLOAT_SPEC.read_text())]:
            folder = self.emit_package(name, spec)
            self.python("mypy", "--strict", folder / "python" / name)
            self.python("ruff", "check", "--config", ROOT / "ruff.toml", folder)
            self.python("ruff", "format", "--check", "--config", ROOT / "ruff.toml", folder)

    def test_it_installs_and_solves(self):
        self.pip_install(self.emit_package("weighted", WEIGHTED))
        self.env["POLARGEN_BLAS_FLAGS"] = ""
        self.pip_install(self.emit_package("spikes", FLOAT_SPEC.read_text()))
        folder = self.emit_package("groups", GROUPS)
        self.call(sys.executable, "setup.py", "sdist", cwd=folder)
        self.pip_install(next(folder.glob("dist/*.tar.gz")))
        for name, has_blas in [("weighted", True), ("groups", False)]:
            library = next(self.folder.glob(f"site/{name}/_library*"))
            self.assertEqual("cblas_" in self.call("nm", "-D", library), has_blas)
            self.assertTrue(library.with_name("py.typed").is_file())
        self.env["PYTHONPATH"] = f"{self.folder / 'site'}:{ROOT / 'tests/python'}"
        self.python("unittest", "installed")

    def test_the_example_in_the_manual(self):
        self.pip_install(self.emit_package("robust_fit", DOUBLE_SPEC.read_text()))
        example = (ROOT / "docs/python.md").read_text().split("```python")[1].split("```")[0]
        check = "assert np.allclose(result.x[[7, 42]], [2.2, -3.3], atol=0.05)"
        self.env["PYTHONPATH"] = str(self.folder / "site")
        self.call(sys.executable, "-c", example + check)

    def test_a_spectral_solver_asks_for_lapack(self):
        self.env["POLARGEN_BLAS_FLAGS"] = ""
        folder = self.emit_package("low_rank", spec_text("low_rank", "nuclear(3, 4)"))
        self.assertIn("needs CBLAS and LAPACKE", self.pip_install(folder, status=None))

    def test_a_name_that_python_has_taken_is_refused(self):
        spec = self.write("fit.lua", spec_text("numpy"))
        self.assertIn("cannot name a Python package", self.emit(spec, "--python", status=2))
        folder = self.emit_package("select", spec_text("select"))
        self.assertIn("would hide this one", self.pip_install(folder, status=None))
