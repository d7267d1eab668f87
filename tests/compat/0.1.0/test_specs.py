"""The ready specs, and specs that use the rest of the language, mean what they meant."""

import re
import unittest

from release import Release

# Two answers that are each certified to 1e-6, in the objective and in the misfit.
TOLERANCE = 5e-6


class Specs(Release):
    def test_each_has_its_optimum(self):
        self.compile_quickly()
        lines = (self.folder / "solves.txt").read_text().splitlines()
        specs = [*self.folder.glob("specs/*.lua"), *self.folder.glob("language/*.lua")]
        self.assertEqual({self.folder / line.split()[0] for line in lines}, set(specs))
        for line in lines:
            spec = line.split()[0]
            with self.subTest(spec):
                self.assert_as_recorded(spec, self.solve(line)["objective"], TOLERANCE)
                self.assertIn("minimize", self.polargen(f"derive {spec}"))
                self.polargen(f"emit {spec} -o out --standalone")

    def test_each_word_is_listed_and_used(self):
        listed = set(re.findall(r"^  (\w+)(?:\(| \{)", self.polargen("list"), re.MULTILINE))
        self.assert_as_recorded("words", dict.fromkeys(sorted(listed), True), 0)
        sources = "".join(path.read_text() for path in self.folder.rglob("*.lua"))
        for word in self.recorded("words"):
            self.assertRegex(sources, rf"\b{word}(\(| \{{)")


if __name__ == "__main__":
    unittest.main()
