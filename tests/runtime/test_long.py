"""Signals and pictures that are too large for a dense factor, with answers in closed form."""

import math

from solving import Case, main, solve


class Long(Case):
    def check(self, f, g, b, sigma, optimum):
        """Without a factor, these take thousands of steps."""
        answer = solve(f, g, None, b, sigma, "--max-iterations", "150")
        self.assert_close(answer["objective"], optimum, 2e-6 * optimum)

    def test_a_step_shrinks_from_both_sides(self):
        n, shift = 6000, 0.1
        b = [float(2 * i >= n) for i in range(n)]
        self.check("norm1():of(difference())", "norm2()", b, shift * math.sqrt(n), 1 - 2 * shift)

    def test_a_kink_opens_as_far_as_its_band_allows(self):
        half, band = 1500, 100
        b = [float(abs(i)) for i in range(-half, half + 1)]
        self.check("norm1():of(difference(2))", "norminf()", b, band, 2 - 4 * band / half)

    def test_an_edge_shrinks_along_its_length(self):
        rows, cols, shift = 50, 60, 0.1
        b = [float(2 * j >= cols) for j in range(cols) for _ in range(rows)]
        sigma = shift * math.sqrt(rows * cols)
        self.check(f"total_variation({rows}, {cols})", "norm2()", b, sigma, rows * (1 - 2 * shift))


if __name__ == "__main__":
    main()
