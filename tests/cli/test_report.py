"""The page that --report writes, as markup. test_browser.py renders it."""

import re
import unittest
from html.parser import HTMLParser

from harness import STACKLOSS, ProgramTest, as_csv, random_rows, stackloss_rows

POINT_PLOTS = ["Residuals", "Convergence"]


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.words, self.dots = set(), set(), "", {}
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.tags.add(tag)
        self.attributes.update(attributes)
        if tag == "svg":
            self.plot = self.dots[attributes["aria-label"]] = []
        if attributes.get("class") == "dots":
            pairs = re.findall(r"M(\S+) (\S+?)h0", attributes["d"])
            self.plot.extend((float(x), float(y)) for x, y in pairs)

    def handle_data(self, data):
        self.words += data


class Report(ProgramTest):
    def report(self, *words, status=0):
        answer = self.solve(*words, "--report", "r.html", status=status)
        markup = self.read("r.html")
        self.assertNotRegex(markup, r"@\w+@|\bnan\b|url\(")
        page = Page(markup)
        self.assertFalse(page.tags & {"script", "link", "img", "iframe"})
        self.assertFalse(page.attributes & {"src", "href", "onerror"})
        self.assertIn("math", page.tags)
        return answer, page

    def test_a_single_solve(self):
        answer, page = self.report(*STACKLOSS, "--sigma", 70)
        self.assertEqual(list(page.dots), POINT_PLOTS)
        self.assertIn(f"air_flow{answer['x'][0]:.7g}", page.words)
        self.assertIn(f"below {answer['lower_bound']:.7g}", page.words)

    def test_the_answer_comes_first(self):
        self.report(*STACKLOSS, "--sigma", 70)
        headings = re.findall("<h2>(.*?)</h2>", self.read("r.html"))
        self.assertEqual(headings, ["The answer", "The certificate", "The problem and its dual"])

    def test_the_largest_coefficients_come_first(self):
        names = [f"c{j}" for j in range(230)]
        rows = [[a * (1 + j % 7) for j, a in enumerate(row)] for row in random_rows(240, 231)]
        data = ["--data", self.write("t.csv", as_csv([[*names, "y"], *rows])), "--response", "y"]
        for more, rest in [(["80%"], "zero"), (["0.01%", "--standardize"], "no larger")]:
            answer, page = self.report(self.spec(), *data, "--sigma", *more)
            scales = answer["scales"] or [1] * len(names)
            sizes = {name: abs(x * s) for name, x, s in zip(names, answer["x"], scales) if x != 0}
            expected = sorted(sizes, key=sizes.get, reverse=True)[:200]
            self.assertEqual(re.findall(r"<th>(c\d+)</th>", self.read("r.html")), expected)
            self.assertIn(f"The other {len(names) - len(expected)} are {rest}", page.words)
            self.assertRegex(self.read("r.html"), f'class="tag"[^>]*>{expected[0]}<')

    def test_the_residual_plot_shows_the_worst_outlier_lowest(self):
        answer, page = self.report(*STACKLOSS, "--sigma", 70)
        fits, dots = answer["fit"], page.dots["Residuals"]
        worst = min(range(len(fits)), key=lambda i: stackloss_rows()[i][3] - fits[i])
        across = [x for x, _ in dots]
        lowest, _ = max(dots, key=lambda dot: dot[1])
        self.assert_close(
            (lowest - min(across)) / (max(across) - min(across)),
            (fits[worst] - min(fits)) / (max(fits) - min(fits)),
            0.01,
        )

    def test_a_path(self):
        _, page = self.report(*STACKLOSS, "--path", 5)
        self.assertEqual(
            list(page.dots), ["Trade-off", "Coefficients along the path", *POINT_PLOTS]
        )
        curve = page.dots["Trade-off"]
        self.assertEqual(len(curve), 5)
        self.assertTrue(all(a[0] < b[0] and a[1] < b[1] for a, b in zip(curve, curve[1:])))

    def test_the_ends_of_the_range(self):
        _, page = self.report(*STACKLOSS, "--sigma", 1, status=1)
        self.assertIn("The least sigma that can be met", page.words)
        self.assertNotIn("Coefficients", page.words)
        _, page = self.report(*STACKLOSS, "--sigma", 1e6)
        self.assertIn("the empty model already meets sigma", page.words)

    def test_an_x_that_costs_nothing_is_not_called_empty(self):
        spec, data = self.spec(objective="vapnik(100)"), STACKLOSS[1:]
        answer, page = self.report(spec, *data, "--sigma", 30)
        self.assertEqual(answer["objective"], 0)
        self.assertGreater(answer["nonzeros"], 0)
        self.assertIn("x meets sigma, and no objective is less than 0", page.words)

    def test_names_stay_text(self):
        names = ["<script>alert(1)</script>", "<img src=x onerror=alert(1)>", "&amp; 'b'"]
        self.write("<i>.csv", "<u>\n" + as_csv([[*names, "<b>"], *random_rows(9, 4)]))
        data = ["--data", self.folder / "<i>.csv", "--response", "<b>"]
        _, page = self.report(self.spec(), *data, "--path", 3)
        self.assertNotIn(self.folder.name, page.words)
        self.assertFalse(page.tags & {"b", "i", "u"})
        for name in [*names, "<b>", "<i>.csv", "<u>"]:
            self.assertIn(name, page.words)

    def test_the_page_stays_small(self):
        self.write("t.csv", as_csv(random_rows(50000, 3)))
        self.report(self.spec(), "--data", "t.csv", "--response", 1, "--sigma", "50%")
        self.assertLess(len(self.read("r.html")), 250000)


if __name__ == "__main__":
    unittest.main()
