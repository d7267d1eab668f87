"""Whatever name a spec takes from the C that surrounds it, it compiles or is refused.

The names are gathered from the generated source and the system's headers, so that they follow both.
"""

import re

from project import POLARGEN, ROOT, STRICT, Project, spec_text

MOST_INPUTS = 100
ON_BLAS = "-DPOLARGEN_USE_BLAS"
HEADERS_OF_C_AND_POSIX = """
    assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign
    stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar
    wchar wctype aio dlfcn fcntl pthread semaphore unistd
"""

# Between them they paste every family, and the spectral code with LAPACKE's header.
PROBLEMS = [
    ('norm1(vector("w"))', 'huber(param("d", 1))', "rows = 4, cols = 4"),
    ("nuclear(2, 2)", "poisson()", ""),
    ('sorted_norm1(vector("w"))', "plq { W = {{1, 1}}, w = {1}, L = {{1, 1}, {0, 1}} }", ""),
]


def words_of(code):
    code = re.sub(r'/\*.*?\*/|"(\\.|[^"\\\n])*"', "", code, flags=re.DOTALL)
    return set(re.findall(r"\b[A-Za-z]\w*", code))


class Names(Project):
    def read(self, name):
        return (self.folder / name).read_text()

    def try_emit(self, text, *options):
        """Returns the name that was refused, or None once the files are written."""
        self.write("spec.lua", text)
        said = self.call("sh", "-c", '"$@"; :', "sh", POLARGEN, "emit", "spec.lua", *options)
        refusal = re.search(r"spec\.lua(?::\d+)?: .*?'(\w+)' (must|is|could)", said)
        self.assertTrue(refusal or "polargen:" not in said.replace("polargen: note:", ""), said)
        return refusal and refusal[1]

    def preprocess(self, file, *flags, compiler="cc"):
        return self.call(compiler, "-E", "-P", "-dD", *flags, file)

    def system_words(self, headers):
        lines = "".join(f"#include <{header}.h>\n" for header in headers)
        return words_of(self.preprocess(self.write("system.c", lines), "-D_GNU_SOURCE"))

    def emit_sample(self, problem):
        self.emit(self.write("sample.lua", spec_text("sample", *problem)), "--standalone")

    def names_that_make(self, words):
        """The names of the specs whose headers would declare one of the words."""
        public = words_of(self.read("out/sample.h"))
        suffixes = [word[len("sample") :] for word in public if word.lower().startswith("sample_")]
        pairs = ((word, end) for word in words - public for end in suffixes if word.endswith(end))
        return {word[: -len(end)].lower() for word, end in pairs}

    def emit_with_inputs(self, spec_name, names, *options):
        """Emits a solver with a param for each of the names that is accepted, and lists those."""
        names = list(names)
        while True:
            params = "".join(f'param("{name}", 1)\n' for name in names)
            refused = self.try_emit(params + spec_text(spec_name), "-o", "out", *options)
            if not refused:
                return names
            names.remove(refused)

    def check_inputs(self, spec_name, names, compiler, *flags):
        names = sorted(names)
        for start in range(0, len(names), MOST_INPUTS):
            self.emit_with_inputs(spec_name, names[start : start + MOST_INPUTS], "--standalone")
            self.call(compiler, *flags, "-fsyntax-only", f"out/{spec_name}.c")

    def macros(self, compiler, *flags):
        """Those in a solver's source that have no arguments, and do not look like macros."""
        self.emit_sample(PROBLEMS[0])
        code = self.preprocess("out/sample.c", *flags, compiler=compiler)
        return set(re.findall(r"(?m)^#define ((?!pg_)[A-Z]?[a-z]\w*)(?: |$)", code))


class OfSpecs(Names):
    def check_name(self, name, problem):
        for options in ([], ["--standalone"]):
            if self.try_emit(spec_text(name, *problem), "-o", name, *options):
                return False
            flags = *STRICT, ON_BLAS, f"-I{ROOT / 'runtime'}", "-fsyntax-only"
            self.call("cc", *flags, f"{name}/{name}.c")
        return True

    def test_a_public_name_may_be_a_word_of_the_source(self):
        tried = set()
        for problem in PROBLEMS:
            self.emit_sample(problem)
            names = self.names_that_make(words_of(self.preprocess("out/sample.c", ON_BLAS)))
            for name in sorted(names - tried):
                with self.subTest(name):
                    self.check_name(name, problem)
            tried |= names
        self.assertLessEqual({"check", "matrix"}, tried)

    def test_a_name_may_begin_a_word_of_the_header(self):
        self.emit_sample(PROBLEMS[0])
        words = words_of(self.read("out/sample.h"))
        starts = {word[: mark.start()].lower() for word in words for mark in re.finditer("_", word)}
        accepted = set()
        for name in sorted(start for start in starts if not start.startswith("sample")):
            with self.subTest(name):
                if self.check_name(name, PROBLEMS[0]):
                    accepted.add(name)
        self.assertLessEqual({"size", "int32", "int64"}, accepted)

    def test_a_clash_that_only_a_caller_could_meet_gets_a_note(self):
        self.emit_sample(PROBLEMS[0])
        names = self.names_that_make(self.system_words(HEADERS_OF_C_AND_POSIX.split()))
        self.assertIn("random", names)
        for name in sorted(names):
            with self.subTest(name):
                if self.try_emit(spec_text(name), "-o", "out"):
                    continue
                note = re.search(r"note: .*<(\w+)\.h>", self.emit("spec.lua"))
                self.assertTrue(note)
                self.assertIn(name, self.names_that_make(self.system_words([note[1]])))
        self.assertNotIn("note", self.emit("sample.lua"))


class OfInputs(Names):
    def test_a_param_may_be_a_public_name(self):
        self.emit_sample(PROBLEMS[0])
        public = {word for word in words_of(self.read("out/sample.h")) if "sample_" in word}
        names = self.emit_with_inputs("sample", sorted(public | {"sample_x1", "sample_A"}))
        self.assertIn("sample_data", names)
        self.call("cc", *STRICT, f"-I{ROOT / 'runtime'}", "-fsyntax-only", "out/sample.c")
        self.call("c++", "-std=c++11", *STRICT[1:], "-fsyntax-only", "-xc++", "out/sample.h")
        self.check_inputs("check", ["check_data"], "cc", *STRICT)

    def test_a_vector_may_be_a_public_name(self):
        spec = spec_text("fit", 'norm1(vector("fit_w2"))', 'group_norm(vector("fit_solve"))')
        self.emit(self.write("fit.lua", spec), "--standalone")
        self.call("cc", *STRICT, "-fsyntax-only", "out/fit.c")

    def test_a_param_may_be_a_word_of_the_source(self):
        self.emit_sample(PROBLEMS[0])
        words = words_of(self.read("out/sample.c"))
        names = {word for word in words if word.islower() and not word.startswith("pg_")}
        self.check_inputs("fit", names, "cc", *STRICT)

    def test_a_param_may_be_a_macro_of_a_library(self):
        flags = ON_BLAS, "-D_GNU_SOURCE", "-Werror"
        self.check_inputs("fit", self.macros("cc", *flags), "cc", *flags)


class OnOtherSystems(Names):
    def test_a_param_may_be_a_macro_of_their_c_library(self):
        for compiler in ("x86_64-w64-mingw32-gcc", "arm-none-eabi-gcc"):
            with self.subTest(compiler):
                flags = "-D_GNU_SOURCE", "-Werror"
                self.check_inputs("fit", self.macros(compiler, *flags), compiler, *flags)
