"""The package of `emit --python`: it passes the linters, pip installs it, and it solves."""

import re
import sys

from project import DOUBLE_SPEC, FLOAT_SPEC, POLARGEN, ROOT, Project, spec_text

WEIGHTED = spec_text(
    "weighted",
    'norm1(vector("weights"))',
    'huber(param("delta", 1.0))',
    "intercept = true",
)
GROUPS = spec_text("groups", 'group_norm(vector("labels"))', "norm2()")
COMPOSED = spec_text(
    "composed",
    'norm1(vector("steps")):of(difference()):of(matrix("mixing"))',
    "square()",
    'subject_to = { bounds(vector("lo"), inf), within { norm2(), sigma = param("budget") } }',
)

# Runs setup.py with a compiler that only prints what Microsoft's would be given.
AS_ON_WINDOWS = """
import runpy, setuptools, sys
from distutils import ccompiler
from distutils.command import build_ext

class Printer(ccompiler.CCompiler):
    compiler_type, executables, src_extensions, obj_extension = "msvc", {}, [".c"], ".obj"

    def compile(self, sources, extra_postargs, **rest):
        print("compile:", *extra_postargs)
        return []

    def link_shared_object(self, objects, path, extra_postargs, export_symbols, **rest):
        print("link:", *extra_postargs)
        print("EXPORTS", *export_symbols)

build_ext.new_compiler = lambda **_: Printer()
sys.argv = ["setup.py", "build_ext"]
runpy.run_path("setup.py")
"""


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
        specs = {"weighted": WEIGHTED, "spikes": FLOAT_SPEC.read_text(), "composed": COMPOSED}
        for name, spec in specs.items():
            folder = self.emit_package(name, spec)
            self.python("mypy", "--strict", folder / "python" / name)
            self.python("ruff", "check", "--config", ROOT / "ruff.toml", folder)
            self.python("ruff", "format", "--check", "--config", ROOT / "ruff.toml", folder)

    def test_it_installs_and_solves(self):
        self.pip_install(self.emit_package("weighted", WEIGHTED))
        self.env["POLARGEN_BLAS_FLAGS"] = ""
        self.pip_install(self.emit_package("spikes", FLOAT_SPEC.read_text()))
        self.pip_install(self.emit_package("composed", COMPOSED))
        folder = self.emit_package("groups", GROUPS)
        self.call(sys.executable, "setup.py", "sdist", cwd=folder)
        self.pip_install(next(folder.glob("dist/*.tar.gz")))
        for name, has_blas in [("weighted", True), ("groups", False)]:
            library = next(self.folder.glob(f"site/{name}/_library*"))
            self.assertEqual("cblas_" in self.call("nm", "-D", library), has_blas)
            self.assertTrue(library.with_name("py.typed").is_file())
        self.env["PYTHONPATH"] = f"{self.folder / 'site'}:{ROOT / 'tests/python'}"
        self.python("unittest", "installed", "installed_terms")

    def test_the_example_in_the_manual(self):
        self.pip_install(self.emit_package("robust_fit", DOUBLE_SPEC.read_text()))
        example = (ROOT / "docs/python.md").read_text().split("```python")[-1].split("```")[0]
        check = "assert np.allclose(result.x[[7, 42]], [2, -3], atol=0.05)"
        self.env["PYTHONPATH"] = str(self.folder / "site")
        self.call(sys.executable, "-c", example + check)

    def test_on_windows_it_exports_the_functions_that_it_calls(self):
        self.env["POLARGEN_BLAS_FLAGS"] = ""
        folder = self.emit_package("groups", GROUPS)
        said = self.call(sys.executable, "-c", AS_ON_WINDOWS, cwd=folder)
        self.assertIn("compile:\nlink:\n", said)
        exports = re.search("EXPORTS.*", said)[0].split()
        listing = self.write("groups.def", "\n".join(exports))
        self.call("x86_64-w64-mingw32-gcc", "-shared", folder / "groups.c", listing, "-o", "a.dll")
        table = self.call("x86_64-w64-mingw32-objdump", "-p", "a.dll")
        bindings = (folder / "python/groups/_native.py").read_text()
        called = set(re.findall(r'\bfunction\(\s*"(\w+)"', bindings))
        self.assertIn("solve", called)
        self.assertEqual(set(re.findall(r"\] groups_(\w+)", table)), called)

    def test_a_spectral_solver_asks_for_lapack(self):
        self.env["POLARGEN_BLAS_FLAGS"] = ""
        folder = self.emit_package("low_rank", spec_text("low_rank", "nuclear(3, 4)"))
        self.assertIn("needs CBLAS and LAPACKE", self.pip_install(folder, status=None))

    def test_a_name_that_python_has_taken_is_refused(self):
        spec = self.write("fit.lua", spec_text("numpy"))
        self.assertIn("cannot name a Python package", self.emit(spec, "--python", status=2))
        folder = self.emit_package("select", spec_text("select"))
        self.assertIn("would hide this one", self.pip_install(folder, status=None))
