"""The runtime's folders are layers, and only the certificate can claim anything."""

import re
import unittest
from pathlib import Path

RUNTIME = Path(__file__).resolve().parents[2] / "runtime/polargen"

# From the bottom up, as docs/architecture.md lists them. The dot is the runtime's own folder.
LAYERS = ["base", "linear", "convex", "cones", "functions", "problem"]
LAYERS += ["certificate", "schedule", "methods", "plan", ".", "low_rank"]

ASSIGNED = r"(?:\s*[-+*/]?=(?!=)|\+\+|--)"


def sources():
    """Each file's layer, name and code."""
    for path in sorted(RUNTIME.rglob("*.[ch]")):
        code = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        yield str(path.parent.relative_to(RUNTIME)), path.name, code


def includes(code):
    return [Path(name) for name in re.findall(r'#include "polargen/(.*?)"', code)]


def layers_with(pattern):
    return {layer for layer, _, code in sources() if re.search(pattern, code)}


def writes_to(kind, *paths):
    """The layers that assign to a field of this structure, by a pointer or by one of the paths."""
    found = set()
    for layer, _, code in sources():
        pointers = [rf"\b{name}->" for name in re.findall(rf"\b{kind} \*(\w+)", code)]
        if re.search(rf"(?:{'|'.join([*pointers, *paths])})[\w.\[\]]+{ASSIGNED}", code):
            found.add(layer)
    return found


class Layers(unittest.TestCase):
    def test_includes_point_down(self):
        self.assertEqual({layer for layer, _, _ in sources()}, set(LAYERS))
        for layer, name, code in sources():
            for header in includes(code):
                self.assertLessEqual(LAYERS.index(str(header.parent)), LAYERS.index(layer), name)

    def test_methods_see_neither_the_certificate_nor_the_schedulers_state(self):
        seen = {h for layer, _, code in sources() if layer == "methods" for h in includes(code)}
        hidden = {h for h in seen if str(h.parent) in ("certificate", "schedule")}
        self.assertEqual(hidden, {Path("schedule/scheduler.h")})

    def test_each_state_is_written_in_its_own_folder(self):
        self.assertEqual(writes_to("pg_certificate", r"\bcertificate\."), {"certificate"})
        self.assertEqual(writes_to("pg_scheduler", r"\bscheduler\."), {"schedule"})

    def test_only_the_certificate_gives_a_claim(self):
        compared = r"(?<![=!]= )PG_(OPTIMAL|INFEASIBLE)\b"
        self.assertEqual(layers_with(compared), {"problem", "certificate"})


if __name__ == "__main__":
    unittest.main()
