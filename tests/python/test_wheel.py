"""pip builds a wheel from a git URL, which then works alone in a fresh environment."""

import re
import shutil
import sys
from pathlib import Path

from project import ROOT, Project

HEADERS = "lua.h", "lauxlib.h", "cblas.h", "lapacke.h", "lapack.h", "amd.h"
LIBRARIES = "lua5.4", "lua", "openblas", "blas", "cblas", "lapack", "lapacke", "amd"
OF_EVERY_LINUX = r"(ld-|linux-|lib(c|m|dl|rt|pthread|gcc_s)[.-])"

# A spectral gauge calls LAPACKE, and a long curve has a sparse factor for AMD to order.
SOLVE = """
import numpy as np, polargen
shrunk = polargen.solve("matrix_completion", None, [3, 0, 0, 1], budget=1, rows=2, cols=2)
assert np.allclose(shrunk.x, [1, 0, 0, 0], atol=1e-4), shrunk
bent = polargen.solve("trend_filtering", None, abs(np.arange(-500, 501)), 1e-3)
assert abs(bent.objective - 2) < 1e-3, bent
assert "minimize" in str(polargen.derive("lasso"))
print(open("/proc/self/maps").read())
"""

ESTIMATE = """
from polargen.estimators import Regressor
print(Regressor(sigma="0%").fit([[0], [1], [2]], [1, 3, 5]).predict([[10]]).round(2))
"""


class Wheel(Project):
    def build_wheel(self):
        """From a repository of the working files, which is then removed."""
        source = self.folder / "source"
        for name in self.call("git", "ls-files", "-z", cwd=ROOT).split("\0"):
            if (ROOT / name).is_file():
                (source / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, source / name)
        author = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        for words in (["init"], ["add", "."], [*author, "commit", "-m", "All"]):
            self.call("git", *words, cwd=source)
        self.call("pip", "wheel", "--no-deps", "--no-cache-dir", f"git+{source.as_uri()}")
        shutil.rmtree(source)
        return next(self.folder.glob("polargen-*-py3-none-*.whl"))

    def enter_fresh_environment(self):
        self.prefix = self.folder / "venv"
        self.call(sys.executable, "-m", "venv", self.prefix)
        self.env["PATH"] = f"{self.prefix / 'bin'}:{self.env['PATH']}"
        self.env["POLARGEN_CACHE_DIR"] = str(self.folder / "cache")
        del self.env["PYTHONPATH"]

    def pip_install(self, requirement):
        versions = "--constraint", ROOT / "tests/requirements.txt"
        self.call("pip", "install", "--no-compile", *versions, requirement)

    def spoil_development_files(self):
        """The compiler meets these before the system's."""
        for name in HEADERS:
            self.write(f"spoilt/{name}", f"#error {name} is not installed\n")
        for name in LIBRARIES:
            self.write(f"spoilt/lib{name}.so", "is not installed\n")
        spoilt = self.folder / "spoilt"
        self.env["CC"] = f"cc -I{spoilt} -L{spoilt}"
        probe = self.write("probe.c", "int main(void) { return 0; }\n")
        for flag in ("-includelapacke.h", "-llapacke"):
            self.assertIn("spoilt", self.call(*self.env["CC"].split(), probe, flag, status=None))

    def check_libraries(self, program):
        found = re.findall(r"(\S+) => (.*) \(0x", self.call("ldd", program))
        others = {name: Path(path) for name, path in found if not re.match(OF_EVERY_LINUX, name)}
        self.assertTrue(any("lapacke" in name for name in others))
        folders = {path.resolve().parent for path in others.values()}
        self.assertEqual(folders, {self.prefix / "libexec/polargen"})

    def check_command(self):
        self.check_libraries(self.prefix / "bin/polargen")
        table = "--data", self.prefix / "share/doc/polargen/examples/stackloss/stackloss.csv"
        said = self.call(
            "polargen", "solve", "lasso", *table, "--response=stack_loss", "--sigma=10%"
        )
        self.assertIn("optimal", said)

    def check_module(self):
        mapped = set(re.findall(r"/\S+/lib(?:lapack|openblas|amd|polargen)\S*", self.python(SOLVE)))
        self.assertEqual({Path(path).parent for path in mapped}, {self.prefix / "libexec/polargen"})
        self.assertTrue(any(self.prefix.rglob("polargen/py.typed")))

    def check_builds(self):
        """CMake finds the package through the PATH, and can find no library or header."""
        example = self.copy_example("robust_fit")
        blind = [f"-DCMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY" for kind in ("LIBRARY", "INCLUDE")]
        self.configure(example, f"-DCMAKE_FIND_ROOT_PATH={self.folder / 'nothing'}", *blind)
        self.assertIn(
            "LAPACKE_LIBRARY-NOTFOUND", (self.folder / "build/CMakeCache.txt").read_text()
        )
        self.build()
        self.env["PKG_CONFIG_PATH"] = str(self.prefix / "share/pkgconfig")
        self.call("make", "-C", example, "CFLAGS=-O0")
        for program in (self.folder / "build/fit", example / "fit"):
            self.check_libraries(program)
            self.assertIn("optimal:  x[7] = 2.0", self.call(program))

    def python(self, code, status=0):
        return self.call("python", "-c", code, status=status)

    def test_it_gives_the_command_the_module_and_the_cmake_package(self):
        self.enter_fresh_environment()
        wheel = self.build_wheel()
        self.pip_install(wheel)
        self.spoil_development_files()
        self.check_command()
        self.check_module()
        self.check_builds()
        self.assertIn("pip install scikit-learn", self.python(ESTIMATE, status=1))
        self.pip_install(f"{wheel}[estimators]")
        self.assertEqual(self.python(ESTIMATE), "[21.]\n")
        self.call("pip", "uninstall", "--yes", "polargen")
        self.call("pip", "install", "--no-deps", "--no-compile", "--target", "target", wheel)
        self.prefix = self.folder / "target"
        self.env["PYTHONPATH"] = str(self.prefix)
        self.check_module()
