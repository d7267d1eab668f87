"""The two files of `emit --standalone`, compiled by hand."""

import graphlib
import re

from project import BLAS, CFLAGS, DOUBLE_SPEC, FLOAT_SPEC, ROOT, SOURCES, STRICT, Project, spec_text

FAST = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-fopenmp-simd", "-DPG_OPENMP_SIMD"]
BOTH = ["out/robust_fit.c", "out/spikes.c"]

# All that a solver may ask of the C library.
LIBM = "sqrt|cbrt|exp|expm1|exp2|log|log1p|log2|pow|hypot|floor|ceil|frexp|ldexp|copysign|fabs|fma"
SYSTEM = "mem(cpy|move|set|cmp)|clock_gettime|feholdexcept|fesetenv"
IMPORTS = rf"({LIBM})f?|{SYSTEM}|_GLOBAL_OFFSET_TABLE_|__stack_chk_\w+"


class Vendored(Project):
    def setUp(self):
        super().setUp()
        self.emit(DOUBLE_SPEC, "--standalone")
        self.emit(FLOAT_SPEC, "--standalone")

    def compile_every_spec(self, compiler, *flags):
        """Yields the name of each ready spec's solver, once it is compiled."""
        specs = sorted(ROOT.glob("specs/*.lua"))
        self.assertTrue(specs)
        for spec in [*specs, FLOAT_SPEC]:
            name = re.search(r"out/(\w+)\.c", self.emit(spec, "--standalone"))[1]
            self.call(compiler, *STRICT, *flags, "-c", f"out/{name}.c")
            yield name

    def build_and_run(self, main, *arguments, compiler="gcc"):
        self.call(compiler, "-Iout", "-o", "program", SOURCES / main, *arguments, "-lm")
        self.call("./program")


class Portable(Vendored):
    def check_symbols(self, name, needs_lapack):
        allowed = IMPORTS + (r"|cblas_\w+|LAPACKE_\w+_work" if needs_lapack else "")
        for line in self.call("nm", "--format=posix", f"{name}.o").splitlines():
            symbol, kind = line.split()[:2]
            self.assertIn(kind, "TtrU", f"{name}: {symbol} is writable")
            if kind == "T":
                self.assertTrue(symbol.startswith(f"{name}_"), symbol)
            if kind == "U":
                self.assertRegex(symbol, f"^({allowed})$", name)

    def check_for_recursion(self, name):
        calls = graphlib.TopologicalSorter()
        graph = (self.folder / f"{name}.ci").read_text()
        for caller, callee in re.findall(r'sourcename: "(.*?)" targetname: "(.*?)"', graph):
            calls.add(caller, callee)
        self.assertIn(f"{name}_solve", list(calls.static_order()))

    def test_every_spec_is_self_contained(self):
        flags = "-Wvla", "-Wshadow", "-Wstack-usage=4096", "-fcallgraph-info"
        for name in self.compile_every_spec("gcc", *flags):
            header = (self.folder / f"out/{name}.h").read_text()
            self.check_symbols(name, "needs CBLAS and LAPACKE" in header)
            self.check_for_recursion(name)

    def test_only_the_runtime_that_is_needed_is_pasted(self):
        self.emit(self.write("fit.lua", spec_text(objective="norminf()")), "--standalone")
        self.assertIn("pg_norminf(", (self.folder / "out/fit.c").read_text())
        self.assertNotIn("pg_norminf(", (self.folder / "out/robust_fit.c").read_text())

    def test_the_source_does_not_grow_with_the_matrix(self):
        lines = []
        for sizes in ("rows = 2, cols = 3", "rows = 100000, cols = 1000000"):
            self.emit(self.write("fit.lua", spec_text(more=sizes)), "--standalone")
            lines.append((self.folder / "out/fit.c").read_text().count("\n"))
        self.assertEqual(*lines)

    def test_two_precisions_share_a_file_in_c_and_in_cpp(self):
        self.call("gcc", *STRICT, *CFLAGS, "-c", *BOTH)
        rest = *CFLAGS, "robust_fit.o", "spikes.o", "-pthread"
        self.build_and_run("in_threads.c", *STRICT, *rest)
        self.build_and_run("in_threads.c", "-std=c++11", *STRICT[1:], *rest, compiler="g++")

    def test_the_interface_keeps_its_promises(self):
        self.build_and_run("interface.c", *STRICT, *CFLAGS, BOTH[0])

    def test_a_matrix_among_the_params(self):
        self.emit(SOURCES / "portfolio.lua", "--standalone")
        self.build_and_run("several_terms.c", *STRICT, *CFLAGS, "out/portfolio.c")

    def test_one_macro_switches_to_blas(self):
        flags = *STRICT, *CFLAGS, "-DPOLARGEN_USE_BLAS", "-pthread"
        self.build_and_run("in_threads.c", *flags, *BOTH, *BLAS)
        self.assertRegex(self.call("nm", "program"), r"(?s)cblas_d.*cblas_s")

    def test_fast_math_is_refused(self):
        message = self.call("gcc", "-ffast-math", "-fsyntax-only", BOTH[0], status=None)
        self.assertIn("without -ffast-math", message)


class OtherCompilers(Vendored):
    def test_clang_accepts_every_spec(self):
        self.assertIn(
            "spikes", list(self.compile_every_spec("clang", "-Wdouble-promotion", "-fsyntax-only"))
        )

    def test_optimised_code_gives_the_answer(self):
        for compiler in ("gcc", "clang"):
            self.build_and_run("interface.c", *STRICT, *FAST, BOTH[0], compiler=compiler)

    def test_threads_do_not_race(self):
        flags = "-fsanitize=thread", "-O1", "-g", "-pthread", "-Iout"
        self.call("clang", *flags, SOURCES / "in_threads.c", *BOTH, "-lm")
        # Older sanitizers cannot cope with the address randomisation of newer kernels.
        self.call("sh", "-c", "if setarch -R true; then setarch -R ./a.out; else ./a.out; fi")

    def test_mingw_links_a_program(self):
        for main, source in zip(["in_double.c", "in_float.c"], BOTH):
            self.call("x86_64-w64-mingw32-gcc", *STRICT, "-O1", "-Iout", SOURCES / main, source)
            self.assertEqual((self.folder / "a.exe").read_bytes()[:2], b"MZ")
