"""The generated header, and each way of building with it: CMake, pkg-config and by hand."""

import json
import shlex
import unittest

from project import BLAS, BUILD, CFLAGS, POLARGEN, ROOT, STRICT
from release import Release

# For an optimum, five times the default tol. For a point, about the root of the tol in main.c.
TOLERANCES = {"double": (5e-6, 2e-4), "float": (5e-3, 2e-2)}

VARIABLES = {
    "BOOL": ["INSTALL", "TESTS", "HEAVY_TESTS", "WERROR"],
    "STRING": ["SANITIZE"],
    "PATH": ["CBLAS_INCLUDE_DIR", "LAPACKE_INCLUDE_DIR"],
    "FILEPATH": ["EXECUTABLE", "CBLAS_LIBRARY", "LAPACKE_LIBRARY"],
}


class Interface(Release):
    def check_program(self, program, real="double"):
        found = json.loads(self.call(program))
        of_optimum, of_point = TOLERANCES[real]
        self.assert_as_recorded("c point", found.pop("point"), of_point)
        self.assert_as_recorded("c statuses", found.pop("statuses"), 0)
        self.assert_as_recorded("c optima", found, of_optimum)

    def check_shared_library(self):
        main = """#include <stdio.h>
            double grouped_optimum(void), sum_of_defaults(void);
            int main(void) { printf("%.4f %.4f", grouped_optimum(), sum_of_defaults()); }"""
        library = "build/libseveral.so", f"-Wl,-rpath,{self.folder / 'build'}"
        self.call("cc", *CFLAGS, self.write("shared.c", main), *library)
        self.assertEqual(self.call("./a.out"), "4.0000 0.5000")

    def test_find_package(self):
        self.install()
        self.configure("c", "-DCMAKE_BUILD_TYPE=Debug")
        self.build()
        for program in ("linked", "standalone", "manual"):
            self.check_program(f"build/{program}")
        for program in ("in_float", "float_on_blas"):
            self.check_program(f"build/{program}", "float")
        self.check_shared_library()

    def test_add_subdirectory(self):
        source = f"-DPOLARGEN_SOURCE={ROOT}", f"-DPOLARGEN_EXECUTABLE={POLARGEN}"
        self.configure("c", "-DCMAKE_BUILD_TYPE=Debug", *source, generator="Unix Makefiles")
        self.build()
        self.check_program("build/standalone")

    def test_the_variables_of_cmake(self):
        cache = (BUILD / "CMakeCache.txt").read_text()
        for kind, names in VARIABLES.items():
            for name in names:
                self.assertIn(f"\nPOLARGEN_{name}:{kind}=", cache)

    def test_pkg_config(self):
        prefix = self.install("prefix")
        for spec in self.folder.glob("specs/*.lua"):
            self.assertTrue((prefix / "share/polargen/specs" / spec.name).is_file(), spec.name)

        def ask(*question):
            return shlex.split(self.call("pkg-config", *question, "polargen"))

        self.call(*ask("--variable=polargen"), "emit", "c/in_double.lua", "-o", "out")
        flags = *CFLAGS, *ask("--variable=solver_cflags"), "-DREAL=double", "-Iout"
        self.call("cc", *flags, "c/main.c", "out/fit.c", *ask("--cflags", "--libs"))
        self.check_program("./a.out")

    def test_by_hand_on_blas_and_from_cpp(self):
        self.polargen("emit c/in_double.lua -o out --standalone")
        flags = *STRICT, *CFLAGS, "-DPOLARGEN_USE_BLAS", "-DREAL=double", "-Iout"
        self.call("cc", *flags, "-c", "c/main.c", "out/fit.c")
        self.assertIn("cblas_", self.call("nm", "fit.o"))
        self.call("cc", *CFLAGS, "main.o", "fit.o", *BLAS, "-lm")
        self.check_program("./a.out")
        main = '#include "fit.h"\nint main() { return fit_default_settings().method != FIT_AUTO; }'
        sources = "-std=c++11", "-Iout", self.write("main.cpp", main), "fit.o"
        self.call("c++", *STRICT[1:], *CFLAGS, *sources, *BLAS)
        self.call("./a.out")


if __name__ == "__main__":
    unittest.main()
