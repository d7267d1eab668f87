"""Sparse problems that are large enough for coordinate steps on y, and for threads."""

import os
import sys
from pathlib import Path

import numpy as np
import scipy.sparse
from solving import FOLDER, POLARGEN, Case, main

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle import functions as fn
from oracle.problem import Problem, run_polargen
from oracle.proof import fault_of_optimal

os.environ["POLARGEN_CACHE_DIR"] = FOLDER.name


def draw_problem(f, g, m, n, per_row, intercept):
    rng = np.random.default_rng(m)
    A = scipy.sparse.random_array((m, n), density=per_row / n, format="csc", rng=rng)
    A.data -= 0.3
    b = A @ (rng.normal(size=n) * (rng.random(n) < 0.1)) + 0.2 * rng.normal(size=m) + intercept
    return Problem("", f, g, A, b, 0.4 * float(g.value(b - intercept)), intercept)


class LargeSparse(Case):
    def solve_and_check(self, problem):
        words = problem.write(Path(FOLDER.name))
        answer = run_polargen(POLARGEN, words, "--sigma", problem.sigma)
        self.assertEqual(answer["status"], "optimal")
        arrays = {key: np.array(answer[key]) for key in "xy"}
        self.assertIsNone(fault_of_optimal(problem, answer | arrays, 2e-6))
        return words, answer

    def test_steps_on_y_need_no_other_method(self):
        for f, g, intercept in [
            (fn.square(), fn.hinge(), False),
            (fn.square(), fn.vapnik(0.1), True),
            (fn.square(), fn.huber(0.3), True),
            (fn.ElasticNet(0.1), fn.quantile(0.3), True),
        ]:
            with self.subTest(f=f.lua, g=g.lua):
                words, first = self.solve_and_check(draw_problem(f, g, 3000, 8000, 30, intercept))
                forms = ("--penalty-weight", "penalty_weight"), ("--budget", "objective")
                others = [run_polargen(POLARGEN, words, flag, first[key]) for flag, key in forms]
                for answer in first, *others:
                    self.assertEqual((answer["status"], answer["newton_steps"]), ("optimal", 0))
                    self.assertLess(answer["iterations"], 1000)
                    self.assert_close(answer["misfit"], first["misfit"], 1e-2 * first["misfit"])

    def test_threads_give_an_answer_that_holds_and_repeats(self):
        problem = draw_problem(fn.Norm1(), fn.Norm2(), 4000, 12000, 80, True)
        answers = []
        for threads in "122":
            os.environ["OPENBLAS_NUM_THREADS"] = threads
            answers.append(self.solve_and_check(problem)[1])
        self.assertEqual(answers[1]["x"], answers[2]["x"])
        self.assert_close(answers[1]["objective"] / answers[0]["objective"], 1, 2e-6)


if __name__ == "__main__":
    main()
