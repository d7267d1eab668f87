"""Smooth sums that differ from row to row, held to optimality conditions worked out here."""

import math
import random

from solving import Case, main, solve, write_column


def logistic(v):
    return 1 / (1 + math.exp(-v))


def draw_labels(m, n):
    rng = random.Random(3)
    A = [[rng.gauss(0.2, 1) for _ in range(n)] for _ in range(m)]
    return A, [float(rng.random() < logistic(2 * row[0] - row[1])) for row in A]


class Batches(Case):
    """More rows than a batch, with a last one that is short."""

    def check_lasso(self, answer, A, slopes):
        weight = answer["penalty_weight"]
        self.assertTrue(0 < answer["nonzeros"] < len(A[0]))
        for x, column in zip(answer["x"], zip(*A)):
            pull = -sum(a * slope for a, slope in zip(column, slopes))
            expected = math.copysign(weight, x) if x else max(-weight, min(pull, weight))
            self.assert_close(pull, expected, 1e-3 * weight)

    def test_a_weighted_divergence(self):
        A, b = draw_labels(75, 12)
        w = [i % 4 / 2 for i in range(len(b))]
        given = "--set", f"w={write_column('w.csv', w)}"
        answer = solve("norm1()", 'weighted(bernoulli(), vector("w"))', A, b, 27, *given)
        fit = [sum(a * x for a, x in zip(row, answer["x"])) for row in A]
        rows = list(zip(w, fit, b))
        self.assert_close(sum(c * (math.log1p(math.exp(v)) - y * v) for c, v, y in rows), 27, 1e-4)
        self.check_lasso(answer, A, [c * (logistic(v) - y) for c, v, y in rows])

    def test_a_loss_whose_rows_differ_in_data_and_in_case(self):
        A, labels = draw_labels(75, 12)
        b = [label * (1 + i % 3) for i, label in enumerate(labels)]
        t = [0.5 + i % 5 / 4 for i in range(len(b))]
        loss = """loss { value = function(v, b)
          local t = vector("t")
          return t * exp(v) - b * v + xlogy(b, b / t) - b
        end }"""
        answer = solve("norm1()", loss, A, b, "30%", "--set", f"t={write_column('t.csv', t)}")
        fit = [sum(a * x for a, x in zip(row, answer["x"])) for row in A]
        rows = list(zip(t, fit, b))
        misfit = sum(c * math.exp(v) - y * v + (y and y * math.log(y / c)) - y for c, v, y in rows)
        self.assert_close(misfit, answer["sigma"], 1e-4)
        self.check_lasso(answer, A, [c * math.exp(v) - y for c, v, y in rows])


if __name__ == "__main__":
    main()
