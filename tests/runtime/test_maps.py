"""An offset in the fit, and the identity for A."""

import math

from solving import Case, draw, main, run, solve


class Offset(Case):
    def setUp(self):
        self.A, self.b = draw(30, 6)
        self.known = [math.sin(3 * i) for i in range(30)]

    def assert_same(self, one, other):
        self.assert_close(one["objective"], other["objective"], 2e-6 * other["objective"])
        self.assert_close(one["intercept"], other["intercept"], 1e-2)

    def test_in_a_residual_it_comes_off_b(self):
        """Also where it is the offset that holds a fill value."""
        for fill in 0, 2.0**31:
            known = [fill, *self.known[1:]]
            rest = [v - o for v, o in zip(self.b, known)]
            expected = solve("norm1()", "huber(1)", self.A, rest, "20%", intercept=True)
            for method in "auto", "cp", "cp-primal":
                data = self.A, self.b, expected["sigma"], "--method", method
                answer = solve("norm1()", "huber(1)", *data, intercept=True, offset=known)
                self.assert_same(answer, expected)
            self.assert_close(answer["fit"][5] - known[5], expected["fit"][5], 1e-2)

    def test_a_doubled_exposure_is_a_row_seen_twice(self):
        counts = [float(round(math.exp(v / 2))) for v in self.b]
        twice = self.A + self.A[:10], counts + counts[:10]
        expected = solve("norm1()", "poisson()", *twice, "20%", intercept=True)
        totals = [2 * v for v in counts[:10]] + counts[10:]
        known = [math.log(2)] * 10 + [0.0] * 20
        answer = solve("norm1()", "poisson()", self.A, totals, "20%", intercept=True, offset=known)
        self.assert_same(answer, expected)
        self.assert_close(answer["empty_sigma"], expected["empty_sigma"], 1e-9)

    def test_in_a_margin_it_takes_the_sign_of_the_label(self):
        labels = [math.copysign(1, v) for v in self.b]
        signed = [[label * v for v in row] for label, row in zip(labels, self.A)]
        ones = [1 - label * o for label, o in zip(labels, self.known)]
        expected = solve("norm1()", "hinge()", signed, ones, "20%")
        data = self.A, labels, expected["sigma"]
        self.assert_same(solve("norm1()", "margin(hinge())", *data, offset=self.known), expected)


class Identity(Case):
    def test_it_is_the_matrix_that_it_stands_for(self):
        b = draw(40, 3)[1]
        written = [[float(i == j) for j in range(40)] for i in range(40)]
        for f, g in ("norm1()", "norm2()"), ("elastic_net(0.5)", "quantile(0.3)"):
            for intercept in False, True:
                found, expected = (
                    solve(f, g, A, b, "30%", intercept=intercept) for A in (None, written)
                )
                self.assert_close(
                    found["objective"], expected["objective"], 2e-6 * expected["objective"]
                )

    def test_a_gap_in_b_is_refused(self):
        """No length of A would show that a row has been lost."""

        class Blank:
            def __repr__(self):
                return ""

        done = run("norm1()", "norm2()", None, [1.5, Blank(), 2.5], 1)
        self.assertEqual(done.returncode, 2)
        self.assertIn("row 2 is empty", done.stderr)


if __name__ == "__main__":
    main()
