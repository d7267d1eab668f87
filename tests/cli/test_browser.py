"""Lays a report out in Chromium, wide and narrow, and measures it there."""

import json
import re
import subprocess
import unittest

from harness import STACKLOSS, ProgramTest

# The report runs no script, so a page around it takes the measurements.
FRAME = """<!DOCTYPE html><iframe src="r.html" width="%d" height="800"></iframe><script>
onload = () => {
  const page = frames[0].document, box = element => element.getBoundingClientRect();
  const all = selector => [...page.querySelectorAll(selector)];
  const inside = (a, b) =>
    Math.min(a.left - b.left, b.right - a.right, a.top - b.top, b.bottom - a.bottom) >= -1;
  document.body.textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    plots: all("svg").filter(plot => box(plot).width > 250 && box(plot).height > 150).length,
    clipped: all("svg text, svg path").filter(part => part.getAttribute("d") !== "" &&
      !inside(box(part), box(part.ownerSVGElement))).length,
    typeset: all("math").filter(math => math instanceof frames[0].MathMLElement &&
      box(math).height > 0).length,
    fetched: frames[0].performance.getEntriesByType("resource").length,
  });
};
</script>"""


class Browser(ProgramTest):
    def measure(self, width):
        frame = self.folder / self.write("frame.html", FRAME % width)
        options = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--dump-dom"]
        options += ["--disable-background-networking", f"--user-data-dir={self.folder}/profile"]
        dom = subprocess.run(["chromium", *options, frame.as_uri()], capture_output=True, text=True)
        return json.loads(re.search(r"<body>(\{.*\})", dom.stdout)[1])

    def test_the_report_fits_a_desk_and_a_phone(self):
        self.solve(*STACKLOSS, "--path", 10, "--report", "r.html")
        for width in [1200, 380]:
            found = self.measure(width)
            self.assertGreater(found.pop("typeset"), 1)
            self.assertEqual(found, {"overflow": 0, "plots": 5, "clipped": 0, "fetched": 0})


if __name__ == "__main__":
    unittest.main()
