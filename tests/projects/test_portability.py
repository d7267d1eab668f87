"""What other systems need, as far as this one can show it."""

from project import BUILD, CFLAGS, ROOT, STRICT, Project, spec_text

# Stands in for LAPACKE with integers of 64 bits, and uses all the workspace that it is promised.
WIDE_LAPACK = r"""
#include "out/fit.c"
#include <stdlib.h>

static int calls;

static lapack_int use(lapack_int *ints, lapack_int count) {
  if ((uintptr_t)ints % sizeof *ints != 0)
    abort();
  memset(ints, 1, (size_t)count * sizeof *ints);
  calls++;
  return 0;
}

lapack_int LAPACKE_dgesdd_work(int layout, char job, lapack_int m, lapack_int n, double *a,
    lapack_int lda, double *s, double *u, lapack_int ldu, double *vt, lapack_int ldvt,
    double *work, lapack_int lwork, lapack_int *iwork) {
  return use(iwork, 8 * (m < n ? m : n));
}

lapack_int LAPACKE_dsyevd_work(int layout, char job, char uplo, lapack_int n, double *a,
    lapack_int lda, double *w, double *work, lapack_int lwork, lapack_int *iwork,
    lapack_int liwork) {
  return liwork < 3 + 5 * n ? -1 : use(iwork, liwork);
}

int main(void) {
  static double a[9], values[3], reals[1000];
  for (size_t start = 0; start < 2; start++) {
    int ints[200] = {0};
    pg_spectral_work work = {reals, ints + start};
    if (!pg_svd(3, 3, a, values, NULL, NULL, work) || !pg_eigen(3, a, values, NULL, work))
      return 1;
    for (size_t k = start + pg_spectral_ints(3, 3); k < 200; k++)
      if (ints[k] != 0)
        return 2;
  }
  return calls == 4 ? 0 : 3;
}
"""

COMPILING = """
#include "solve/compiler.h"
int main(void) {
  failure why;
  return compile_shared("solver.c", NULL, "solver.so", "log", &why) ? 0 : 1;
}
"""


class WideIntegers(Project):
    def emit_spectral(self, more=""):
        spec = spec_text("fit", "nuclear(2, 2)", "psd_trace(2)", more)
        self.emit(self.write("fit.lua", spec), "--standalone")

    def test_each_call_compiles(self):
        flags = *STRICT, "-DLAPACK_ILP64", "-fsyntax-only"
        for real in ("double", "float"):
            self.emit_spectral(f'real = "{real}"')
            self.call("cc", *flags, "out/fit.c")

    def test_the_workspace_is_aligned_and_large_enough(self):
        self.emit_spectral()
        source = self.write("wide.c", WIDE_LAPACK)
        self.call("cc", *CFLAGS, "-DLAPACK_ILP64", source, "-llapacke", "-lopenblas", "-lm")
        self.call("./a.out")


class MacOS(Project):
    def test_an_iconv_outside_the_c_library_is_linked(self):
        library = self.write("libiconv.a", "")
        found = f"-DIconv_LIBRARY={library}", f"-DIconv_INCLUDE_DIR={self.folder}"
        self.configure(ROOT, "-DIconv_IS_BUILT_IN=OFF", *found)
        link = self.call("ninja", "-C", "build", "-t", "commands", "-s", "bin/polargen")
        self.assertIn(str(library), link)

    def test_a_solver_may_leave_the_runtime_undefined(self):
        sources = self.write("main.c", COMPILING), ROOT / "gen/solve/compiler.c"
        library = BUILD / "gen/libpolargen_gen.a"
        self.call("cc", *CFLAGS, "-D__APPLE__", f"-I{ROOT / 'gen'}", *sources, library, "-lm")
        self.env["CC"] = "echo"
        self.write("solver.so", "")
        self.call("./a.out")
        said = (self.folder / "log").read_text()
        self.assertRegex(said, r"-shared -undefined dynamic_lookup .* solver\.c")
