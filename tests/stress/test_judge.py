"""The judge passes answers that are right in closed form, and fails each once it is doctored."""

import sys
import unittest
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import scipy.sparse

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle import functions as fn
from oracle.precision import FLOAT
from oracle.problem import Problem
from stress.case import Case, Range
from stress.judge import DECLINED, SOLVED, TAIL_STEPS, UNSOLVED, VERDICTS, WRONG, judge
from stress.run import Outcome
from stress.seeds import EXPECTED_FAILURES
from stress.solving import Answer

NAN = float("nan")
COLUMN = np.array([[1.0], [0.0]])


def point(status, sigma, x, y, xi, **more):
    """An answer to a problem whose objective is |x|."""
    usual = {"objective": abs(x), "lower_bound": abs(x), "misfit": sigma, "gap": 0.0}
    usual.update(status=status, sigma=sigma, x=[x], y=list(y), xi=xi, intercept=0.0, newton_steps=1)
    return {**usual, **more}


def case_of(g, b, sigma, **known):
    return Case(Problem("", fn.Norm1(), g, COLUMN, np.array(b), sigma), {}, True, np.inf, **known)


def shrinkage(signal, sigma):
    """|x| subject to |(signal - x, 1)| <= sigma, and its solution."""
    residual = np.array([np.sqrt(sigma**2 - 1), 1])
    x = signal - residual[0]
    y = residual / (residual[0] * x)
    case = case_of(fn.Norm2(), [signal, 1], sigma, ends=Range(1, np.hypot(signal, 1)))
    return case, point("optimal", sigma, x, y, np.linalg.norm(y))


def with_outlier(outlier):
    """Huber's misfit of (1/2 - x, outlier), a quarter of the way through its range: x is 1/4."""
    least = np.longdouble(outlier) - 0.5
    sigma = float(least + 1 / 32)
    case = case_of(fn.huber(1), [0.5, outlier], sigma, ends=Range(least, least + 1 / 8))
    return case, point("optimal", sigma, 0.25, [4, 16], 16)


def empty_model(sigma):
    return point("optimal", sigma, 0.0, [0, 0], 0.0)


class JudgeTest(unittest.TestCase):
    def check(self, case, points, verdict, reason="", ends=()):
        points = points if isinstance(points, list) else [points]
        found = judge(case, Answer(points[-1]["status"], points, ends))
        self.assertEqual(found[0], verdict, found[1])
        self.assertIn(reason, found[1])


class Optimal(JudgeTest):
    def test_the_solution_passes_in_any_units_and_storage(self):
        case, right = shrinkage(3, 2)
        for unit in (1e-30, 1, 1e30):
            for A in (unit * COLUMN, scipy.sparse.csc_array(unit * COLUMN)):
                scaled = replace(case, problem=replace(case.problem, A=A))
                x = right["x"][0] / unit
                self.check(scaled, point("optimal", 2, x, right["y"], right["xi"]), SOLVED)
                self.check(scaled, point("optimal", 2, x * 1.00001, right["y"], 1), WRONG, "proves")

    def test_each_doctored_field_fails(self):
        case, right = shrinkage(3, 2)
        less = right["objective"] * 0.9999
        for change, reason in [
            ({"x": [less], "objective": less}, "exceeds sigma"),
            ({"objective": less}, "but x gives"),
            ({"y": [1, 1]}, "y proves"),
            ({"y": [0, 0]}, "y proves"),
            ({"y": [NAN, 1]}, "y proves"),
            ({"x": [NAN]}, "domain"),
            ({"objective": NAN}, "but x gives"),
            ({"intercept": NAN}, "exceeds sigma"),
        ]:
            with self.subTest(change):
                self.check(case, {**right, **change}, WRONG, reason)

    def test_a_better_known_point_or_an_infeasible_sigma_fails(self):
        case, right = shrinkage(3, 2)
        self.check(replace(case, rival=1.2), right, WRONG, "a known point")
        self.check(replace(case, feasible=False, ends=None), right, WRONG, "out of reach")

    def test_y_must_balance_the_intercept(self):
        case, right = shrinkage(3, 2)
        self.check(
            replace(case, problem=replace(case.problem, intercept=True)), right, WRONG, "-inf"
        )

    def test_an_excess_misfit_counts_at_its_multiplier(self):
        """This y is poor enough to agree with an x that is too small."""
        case, _ = with_outlier(1e6)
        y = [1, 2]
        bound = 0.5 - 1 / (2 * y[1]) - y[1] / 32
        self.check(case, point("optimal", case.problem.sigma, bound, y, y[1]), WRONG, "is worth")


class Zero(JudgeTest):
    def test_an_outlier_does_not_excuse_the_empty_model(self):
        case, right = with_outlier(2.0**31)
        self.check(case, right, SOLVED)
        self.check(case, empty_model(case.problem.sigma), WRONG, "objective 0")

    def test_nor_does_a_weak_signal_in_float(self):
        case, right = shrinkage(0.04, 1.00008)
        case.precision = FLOAT
        self.check(case, right, SOLVED)
        self.check(case, empty_model(1.00008), WRONG, "objective 0")

    def test_rounding_does(self):
        for sigma, verdict in [(np.nextafter(5, 0), SOLVED), (5 - 1e-12, WRONG)]:
            for unit in (1, 2.0**-100):
                case = case_of(fn.Norm2(), [3 * unit, 4 * unit], sigma * unit)
                self.check(case, empty_model(sigma * unit), verdict)


class Infeasible(JudgeTest):
    def setUp(self):
        self.case = replace(case_of(fn.Norm2(), [3, 1], 0.5), feasible=False)

    def test_only_a_true_certificate_passes(self):
        for y, verdict, reason in [
            ([0, 2], SOLVED, ""),
            ([1e-8, 2], WRONG, "delta"),
            ([0, -2], WRONG, "c(y)"),
            ([0, 0], WRONG, "c(y)"),
            ([0, 1e-300], WRONG, "c(y)"),
            ([NAN, 2], WRONG, "c(y)"),
        ]:
            with self.subTest(y):
                self.check(self.case, point("infeasible", 0.5, 0, y, 2), verdict, reason)

    def test_the_domain_of_f_excuses_one_sign(self):
        for signal, verdict in [(-3, SOLVED), (3, WRONG)]:
            problem = replace(
                self.case.problem, f=fn.Nonnegative(fn.Norm1()), b=np.array([signal, 0])
            )
            proof = point("infeasible", 0.5, 0, [np.sign(signal) / 2.5, 0], 0.4)
            self.check(replace(self.case, problem=problem), proof, verdict)

    def test_an_outlier_is_drawn_in_before_b_is_measured(self):
        A, b = np.array([[1.0], [0], [0]]), np.array([1, 1, 2.0**31])
        problem = Problem("", fn.Norm1(), fn.vapnik(0), A, b, 2.0**31)
        for leak, verdict in [(1e-12, SOLVED), (1e-10, WRONG)]:
            proof = point("infeasible", problem.sigma, 0, [leak, 1, 1], 1)
            self.check(replace(self.case, problem=problem), proof, verdict)

    def test_the_intercept_is_a_column(self):
        self.case.problem.intercept = True
        self.check(self.case, point("infeasible", 0.5, 0, [0, 2], 2), WRONG, "delta")

    def test_a_feasible_problem_fails(self):
        self.case.feasible = True
        self.check(self.case, point("infeasible", 0.5, 0, [0, 2], 2), WRONG, "meets sigma")


class OtherStatuses(JudgeTest):
    def test_the_bounds_must_be_true(self):
        case, right = shrinkage(3, 2)
        stalled = {**right, "status": "numerical_error"}
        self.check(case, stalled, UNSOLVED)
        self.check(replace(case, may_decline=True), stalled, DECLINED)
        for key, value in [("lower_bound", 1.27), ("lower_bound", NAN), ("misfit", 1.99)]:
            self.check(replace(case, may_decline=True), {**stalled, key: value}, WRONG, "reports")

    def test_any_bound_is_true_of_a_sigma_that_is_out_of_reach(self):
        case, right = shrinkage(3, 2)
        case.problem.sigma = 0.5
        stalled = {**right, "status": "numerical_error", "lower_bound": 1e9}
        self.check(case, stalled, UNSOLVED)
        self.check(case, {**stalled, "lower_bound": NAN}, WRONG, "reports")

    def test_a_crash_is_wrong_and_a_refusal_is_not(self):
        case, _ = shrinkage(3, 2)
        self.assertEqual(judge(case, Answer("crashed"))[0], WRONG)
        self.assertEqual(judge(case, Answer("refused"))[0], UNSOLVED)

    def test_a_tail_quantile_has_a_limit_on_its_steps(self):
        case, right = shrinkage(3, 2)
        case.tags = {"kind": "tail", "shape": "tall"}
        self.check(case, {**right, "newton_steps": TAIL_STEPS}, SOLVED)
        self.check(case, {**right, "newton_steps": TAIL_STEPS + 1}, UNSOLVED, "steps")


class Shares(JudgeTest):
    EMPTY = np.hypot(3, 1)

    def at(self, share):
        case, right = shrinkage(3, 1 + share * (self.EMPTY - 1))
        return replace(case, share=share), right

    def test_both_ends_must_be_right(self):
        case, right = self.at(0.1)
        self.check(case, right, SOLVED, ends=(1, self.EMPTY))
        for least in (0, 1.00001, NAN):
            self.check(case, right, WRONG, "least sigma", ends=(least, self.EMPTY))
        for empty in (self.EMPTY * 0.99999, 2e16, NAN):
            self.check(case, right, WRONG, "empty sigma", ends=(1, empty))

    def test_the_solution_for_another_share_fails(self):
        self.check(self.at(0.1)[0], self.at(0.101)[1], WRONG, "of the way")

    def test_every_point_of_a_path_counts(self):
        case = replace(self.at(0.2)[0], points=3)
        first, middle, last = empty_model(self.EMPTY), self.at(0.4)[1], self.at(0.2)[1]
        self.check(case, [first, middle, last], SOLVED)
        self.check(case, [first, empty_model(middle["sigma"]), last], WRONG, "exceeds")
        self.check(case, [first, last], WRONG, "points")
        del middle["y"]
        self.check(case, [first, middle, last], UNSOLVED, "no cold solve")

    def test_a_huge_outlier_must_leave_the_ordinary_model(self):
        ordinary, right = with_outlier(1e3)
        case = replace(with_outlier(1e30)[0], share=0.25, ordinary=ordinary)
        self.check(case, {**right, "sigma": 1e30}, SOLVED, ends=(1e30, 1e30))
        self.check(case, empty_model(1e30), WRONG, "of the way", ends=(1e30, 1e30))


class ExpectedFailures(unittest.TestCase):
    def passing(self, name):
        return [verdict for verdict in VERDICTS if Outcome(name, {}, verdict, 0).is_expected]

    def test_a_listed_problem_must_fail_honestly_and_no_other_may(self):
        with mock.patch.dict(EXPECTED_FAILURES, {"listed": "a reason"}):
            self.assertEqual(self.passing("listed"), [UNSOLVED])
            self.assertEqual(self.passing("other"), [SOLVED, DECLINED])


if __name__ == "__main__":
    unittest.main()
