"""A complex solver in float, standalone, as C and C++ call it."""

from project import CFLAGS, SOURCES, STRICT, Project


class Complex(Project):
    def test_c_and_cpp_pass_their_own_arrays(self):
        self.emit(SOURCES / "beams.lua")
        self.call("cc", *STRICT, *CFLAGS, "-Wdouble-promotion", "-c", "out/beams.c")
        caller = SOURCES / "complex_caller.c"
        for compiler in (["cc", *STRICT], ["c++", "-std=c++11", *STRICT[1:], "-xc++"]):
            self.call(
                *compiler, *CFLAGS, "-Iout", caller, "-xnone", "beams.o", "-lm", "-o", "caller"
            )
            self.call("./caller")
