"""Lays a report out in Chromium, wide and narrow, and measures it there."""

import json
import re
import subprocess
import unittest

from harness import STACKLOSS, ProgramTest, as_csv, random_rows

WIDTHS = [1200, 760, 340]

# A report runs no script, so a page around the frames takes the measurements.
MEASURE = """<script>
const box = element => element.getBoundingClientRect();
const inside = (a, b) =>
  Math.min(a.left - b.left, b.right - a.right, a.top - b.top, b.bottom - a.bottom) >= -1;
const ancestors = element => element ? [element, ...ancestors(element.parentElement)] : [];

function measure(view) {
  const page = view.document, all = selector => [...page.querySelectorAll(selector)];
  all("details").forEach(folded => folded.open = true);
  const spills = element => element.scrollWidth > element.clientWidth + 1;
  const hides = element => view.getComputedStyle(element).overflow !== "visible";
  return {
    faults: {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      tables: all("table").filter(table => ancestors(table).some(hides)).length,
      cells: all("th, td").filter(spills).length,
      marks: all("svg text, svg path").filter(part => part.getAttribute("d") !== "" &&
        !inside(box(part), box(part.ownerSVGElement))).length,
      fetched: view.performance.getEntriesByType("resource").length,
    },
    plots: all("svg").filter(plot => box(plot).width > 250 && box(plot).height > 150).length,
    typeset: all("math").filter(math => math instanceof view.MathMLElement &&
      box(math).height > 0).length,
    top: box(all("figure")[0]).top,
    stems: all(".stem span").map(stem => ({
      name: stem.closest("tr").cells[0].textContent,
      room: box(stem.closest("tr").cells[0]).width, left: box(stem).left, right: box(stem).right,
    })),
  };
}
onload = () => document.body.textContent = JSON.stringify(Array.from(frames, measure));
</script>"""

SEVERAL_TERMS = "subject_to = { within { norminf(), A = difference(), sigma = 1 }, bounds(-9, 9) }"


class Browser(ProgramTest):
    def lay_out(self, *words, plots):
        """Checks what holds of any report, and returns the answer and the views of it."""
        answer = self.solve(*words, "--report", "r.html")
        frames = "".join(f'<iframe src="r.html" width="{w}" height="800"></iframe>' for w in WIDTHS)
        frame = self.folder / self.write("frame.html", f"<!DOCTYPE html>{frames}{MEASURE}")
        options = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--dump-dom"]
        options += ["--disable-background-networking", f"--user-data-dir={self.folder}/profile"]
        dom = subprocess.run(["chromium", *options, frame.as_uri()], capture_output=True, text=True)
        views = json.loads(re.search(r"<body>(\[.*\])", dom.stdout)[1])
        self.assertEqual(len(views), len(WIDTHS))
        for width, view in zip(WIDTHS, views):
            self.assertEqual(view["faults"], dict.fromkeys(view["faults"], 0), width)
            self.assertEqual(view["plots"], plots)
            self.assertGreater(view["typeset"], 1)
            self.assertLess(view["top"], 400)
        return answer, views

    def test_stems_have_their_names_and_their_lengths(self):
        names = [f"{j}_{'long_name_' * (j % 6)}" for j in range(30)]
        rows = [[*row[:30], 1e-7 * row[30]] for row in random_rows(60, 31)]
        data = ["--data", self.write("t.csv", as_csv([[*names, "y"], *rows])), "--response", "y"]
        answer, views = self.lay_out(STACKLOSS[0], *data, "--sigma", "1%", plots=3)
        x = dict(zip(names, answer["x"]))
        largest = sorted(filter(x.get, names), key=lambda name: -abs(x[name]))
        self.assertGreater(len(largest), 20)
        for view in views:
            stems = view["stems"]
            self.assertEqual([stem["name"] for stem in stems], largest)
            self.assertGreater(min(stem["room"] for stem in stems), 120)
            zero = stems[0]["left" if x[largest[0]] > 0 else "right"]
            tips = [stem["right" if x[stem["name"]] > 0 else "left"] - zero for stem in stems]
            self.assert_close(tips, [x[name] * tips[0] / x[largest[0]] for name in largest], 0.02)

    def test_a_long_path_of_weights(self):
        self.lay_out(*STACKLOSS, "--penalty-weight", "0.1%", "--path", 60, "--standardize", plots=4)

    def test_a_budget(self):
        self.lay_out(*STACKLOSS, "--budget", "50%", plots=2)

    def test_a_signal_with_several_terms(self):
        spec = self.spec("norm1():of(difference(2))", "square()", SEVERAL_TERMS)
        signal = self.write("b.csv", as_csv(random_rows(80, 1)))
        self.lay_out(spec, "--b", signal, "--sigma", "30%", plots=3)


if __name__ == "__main__":
    unittest.main()
