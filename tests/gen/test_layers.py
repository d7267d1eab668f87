"""A folder of gen/ includes only from itself and from the layers below it."""

import re
import unittest
from pathlib import Path

GEN = Path(__file__).resolve().parents[2] / "gen"

# From the bottom up, as docs/architecture.md lists them.
LAYERS = [
    "base",
    "read",
    "typeset",
    "expr",
    "function",
    "spec",
    "plan",
    "dual",
    "derive",
    "emit",
    "solve",
    "report",
    "cli",
    "python",
]


def includes():
    """Each file of a folder, with each folder of gen/ that it includes from."""
    for path in sorted(GEN.glob("*/**/*.[ch]")):
        for folder in re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE):
            if (GEN / folder).is_dir():
                yield path.relative_to(GEN), folder


class Layers(unittest.TestCase):
    def test_every_folder_has_a_layer(self):
        self.assertEqual({path.parts[0] for path, _ in includes()}, set(LAYERS))

    def test_includes_point_down(self):
        upward = [
            f"{path} includes from {folder}"
            for path, folder in includes()
            if LAYERS.index(folder) > LAYERS.index(path.parts[0])
        ]
        self.assertEqual(upward, [])


if __name__ == "__main__":
    unittest.main()
