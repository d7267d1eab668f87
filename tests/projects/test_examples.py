"""The projects in examples/, copied out and built against an installation."""

import math
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

from project import BUILD, CMAKE, ROOT, SOURCES, Project


def entries(pattern, output):
    return {int(index): float(value) for index, value in re.findall(pattern, output)}


class Example(Project):
    def build_example(self, name):
        self.configure(self.copy_example(name))
        self.build()

    def assert_entries(self, found, expected, tolerance):
        self.assertEqual(found.keys(), expected.keys())
        for index, value in expected.items():
            self.assertAlmostEqual(found[index], value, delta=tolerance)

    def check_fit(self, program):
        lines = self.call(program).splitlines()
        self.assertEqual(len(lines), 3)
        for gain, line in enumerate(lines, 1):
            signal = {7: 2 * gain, 42: -3 * gain, 90: gain}
            self.assert_entries(entries(r"x\[(\d+)\] = (\S+)", line), signal, 0.05)


class RobustFit(Example):
    def test_cmake(self):
        self.install()
        self.build_example("robust_fit")
        self.check_fit("build/fit")

    def test_make_and_pkg_config(self):
        self.install("moved")
        example = self.copy_example("robust_fit")
        self.call("make", "-j2", cwd=example)
        self.check_fit(example / "fit")
        self.call("make", "--question", cwd=example)
        spec = example / "robust_fit.lua"
        spec.write_text(spec.read_text().replace("1.0", "2.0"))
        self.assertIn("main.c", self.call("make", cwd=example))
        self.call("make", "--question", cwd=example)


class Packages(Example):
    def pack(self, generator, pattern):
        cpack = Path(shutil.which(CMAKE)).with_name("cpack")
        self.call(
            cpack, "--config", BUILD / "CPackConfig.cmake", "-G", generator, "-B", self.folder
        )
        return next(self.folder.glob(pattern))

    def check_prefix(self, prefix):
        self.use_prefix(prefix)
        self.assertTrue((prefix / "share/man/man1/polargen.1").is_file())
        self.build_example("robust_fit")
        self.check_fit("build/fit")

    def test_tar(self):
        archive = self.pack("TGZ", "*.tar.gz")
        self.call("tar", "xf", archive)
        self.check_prefix(self.folder / archive.name.removesuffix(".tar.gz"))

    def test_deb(self):
        package = self.pack("DEB", "*.deb")
        self.assertIn("liblua5.4", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.check_prefix(self.folder / "root/usr")


class CortexM4(Example):
    def test_the_firmware_finds_the_spikes_without_doubles(self):
        self.install()
        self.build_example("cortex_m4")
        output = self.build("--target", "run")
        found = entries(r"channel (\d+), in thousandths: (\S+)", output)
        self.assert_entries(found, {9: 1500, 30: -2000, 51: 800}, 60)
        self.assertLess(int(re.search(r"stack: (\d+)", output)[1]), 4096)
        self.assertLessEqual(int(re.search(r"workspace: (\d+)", output)[1]), 8192)
        steps, spent, longest = (
            int(re.search(rf"{word}: (\d+)", output)[1])
            for word in ("iterations", "\ninstructions", "checks")
        )
        self.assertTrue(2 * 32 * 64 * steps < spent and 0 < longest < spent, output)
        symbols = self.call("arm-none-eabi-nm", "build/firmware")
        self.assertIn("spikes_solve", symbols)
        self.assertNotRegex(symbols, r"__aeabi_d|2d\b|malloc|_sbrk|printf")

        shutil.copytree(SOURCES, self.folder / "cortex_m4", dirs_exist_ok=True)
        self.write("cortex_m4/main.c", (SOURCES / "in_float.c").read_text())
        self.assertNotIn("channel", self.build("--target", "run"))


class Dct(Example):
    def test_every_spike_is_found(self):
        self.install()
        self.build_example("dct")
        output = self.call("build/dct", "16")
        self.assertRegex(output, r"found ([1-9]\d+) of \1 spikes, and 0 others")
        self.assertLess(float(re.search(r"adjoint error (\S+)", output)[1]), 1e-14)
        self.assertLess(float(re.search(r"relative error (\S+)", output)[1]), 0.01)


class Paper(Example):
    def test_both_settings_are_summarized_and_drawn(self):
        self.install()
        self.call(CMAKE, "-S", ROOT / "examples/paper", "-B", "build")
        self.call(CMAKE, "--build", "build")
        output = self.call("build/experiment", "3")
        quadratic, linear = map(float, re.findall(r"residuals beyond eta +(\S+)", output))
        self.assertTrue(quadratic == 0 and linear >= 3, output)
        for name in "paper.svg", "outliers.svg":
            curves = ElementTree.parse(self.folder / name).findall(".//{*}polyline")
            self.assertEqual(len(curves), 8)


class Deblur(Example):
    def test_the_saved_picture_is_nearer_to_the_scene(self):
        self.install()
        self.configure(ROOT / "examples/deblur")
        self.build()
        self.assertRegex(self.call("build/deblur"), "^optimal")
        header, pixels = (self.folder / "deblur.pgm").read_bytes().split(b"\n", 1)
        width, side = map(int, header.split()[1:3])
        scene, seen, restored = (
            [pixels[row * width + left + col] for row in range(side) for col in range(side)]
            for left in (0, (width - side) // 2, width - side)
        )
        self.assertLess(math.dist(restored, scene), 0.7 * math.dist(seen, scene))


class Diffraction(Example):
    def test_the_saved_picture_is_the_specimen(self):
        self.install()
        self.configure(ROOT / "examples/diffraction")
        self.build()
        self.assertRegex(self.call("build/diffraction"), "^optimal")
        header, pixels = (self.folder / "diffraction.ppm").read_bytes().split(b"\n", 1)
        width, side = map(int, header.split()[1:3])
        specimen, recovered = (
            [pixels[3 * (row * width + left) + k] for row in range(side) for k in range(3 * side)]
            for left in (0, width - side)
        )
        self.assertLess(math.dist(recovered, specimen), 0.06 * math.hypot(*specimen))


class Mpi(Example):
    def solve(self, ranks):
        output = self.call("mpiexec.mpich", "-n", ranks, "build/spread_fit")
        objective = float(re.search(r"optimal: objective (\S+)", output)[1])
        return objective, entries(r"x\[(\d+)\] = (\S+)", output)

    def test_two_ranks_agree_with_one(self):
        self.install()
        self.configure(self.copy_example("mpi"), "-DMPI_EXECUTABLE_SUFFIX=.mpich")
        self.build()
        (one, x_of_one), (two, x_of_two) = self.solve(1), self.solve(2)
        self.assertAlmostEqual(two, one, delta=2e-6 * one)
        self.assert_entries(x_of_two, x_of_one, 1e-3)
        self.assert_entries(x_of_two, {1000 * k: k + 1 for k in range(5)}, 0.1)
