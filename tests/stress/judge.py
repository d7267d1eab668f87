"""Decides whether an answer is right, from the definitions and what is known of the case."""

from dataclasses import replace

import numpy as np
from oracle.infeasibility import fault_of_infeasible
from oracle.proof import fault_of_bounds, fault_of_optimal, fault_of_point, misfit_of, rounding_of

SOLVED, DECLINED, UNSOLVED, WRONG = "solved", "declined", "unsolved", "wrong"
VERDICTS = [SOLVED, DECLINED, UNSOLVED, WRONG]

# The check repeats the solver's sums in another order and precision. With a condition number of
# 1e8 their rounding is itself of the order of tol.
SLACK = 2
# How far from the share that was asked for sigma may be, as a share of the true range. Ends that
# are right to tol say nothing of a range that is narrow beside them, as it is with an outlier.
SHARE_ERROR = {"double": 1e-4, "float": 1e-2}
# The second-order steps that a tail quantile may take, however many rows it has: about twice the
# most that Clarabel takes.
TAIL_STEPS = 200


def checked_tol(case):
    return SLACK * case.precision.tol


def lacks_proof(point):
    return "y" not in point and point["objective"] != 0


def fault_of_ends(case, reported):
    true = case.ends
    sizes = true.least or true.empty, true.empty
    for name, end, size, claimed in zip(
        ("least", "empty"), (true.least, true.empty), sizes, reported
    ):
        if not abs(claimed - end) <= checked_tol(case) * size:
            return f"the {name} sigma is {end:.12g}, not {claimed:.12g}"
    return None


def fault_of_share(case, sigma, share):
    reached = (sigma - case.ends.least) / case.ends.width
    if not abs(reached - share) <= SHARE_ERROR[case.precision.name]:
        return f"sigma is {100 * reached:.6g}% of the way through its range, not {100 * share:g}%"
    return None


def fault_against_rival(case, point):
    """A point that is known to meet sigma caps both the bound and an optimal objective."""
    key = "objective" if point["status"] == "optimal" else "lower_bound"
    if not point[key] <= case.rival * (1 + checked_tol(case)):
        return f"{key} {point[key]:.10g}, but a known point reaches {case.rival:.10g}"
    return None


def is_out_of_reach(case, point):
    """A sigma that is below the least by no more than rounding may count as met."""
    if case.feasible or case.ends is None:
        return not case.feasible
    shortage = case.ends.least - case.problem.sigma
    return not shortage <= rounding_of(case.problem, point, case.precision)


def fault_of_optimal_point(case, problem, point, share):
    if is_out_of_reach(case, point):
        return "optimal, but sigma is out of reach"
    fault = share is not None and fault_of_share(case, problem.sigma, share)
    if fault or lacks_proof(point):
        return fault or fault_of_point(problem, point, case.precision)
    is_zero = case.rival == 0 or (case.ends is not None and case.ends.empty <= problem.sigma)
    fault = fault_of_optimal(problem, point, checked_tol(case), case.precision, is_zero)
    return fault or fault_against_rival(case, point)


def fault_of_model(case, point, share):
    """No sigma is exact enough beside a huge outlier, so x must be the ordinary problem's."""
    ordinary = replace(case.ordinary, rival=case.rival)
    problem = replace(ordinary.problem, sigma=misfit_of(ordinary.problem, point))
    return fault_of_optimal_point(ordinary, problem, point, share)


def fault_of_unfinished(case, problem, point):
    if case.ends and problem.sigma < case.ends.least:  # the optimum is infinite: any bound is true
        point = {**point, "lower_bound": np.minimum(point["lower_bound"], 0)}
    if "y" in point and not case.ordinary:
        fault = fault_of_bounds(problem, point, checked_tol(case), case.precision)
    else:
        fault = fault_of_point(problem, point, case.precision)
    rival_meets_sigma = case.share is None or problem.sigma > case.ends.least
    return fault or (rival_meets_sigma and fault_against_rival(case, point))


def fault_of_solve(case, point, share):
    sigma = case.problem.sigma if share is None else point["sigma"]
    problem, status = replace(case.problem, sigma=sigma), point["status"]
    if status == "optimal" and case.ordinary:
        return fault_of_model(case, point, share)
    if status == "optimal":
        return fault_of_optimal_point(case, problem, point, share)
    if status == "infeasible" and case.feasible:
        return "infeasible, but a known point meets sigma"
    if status == "infeasible":
        return fault_of_infeasible(problem, point, case.precision)
    fault = fault_of_unfinished(case, problem, point)
    return fault and f"{status}: {fault}"


def find_fault(case, answer):
    if answer.status == "crashed":
        return f"crashed: {answer.message}"
    if answer.status == "optimal" and len(answer.points) != case.points:
        return f"{len(answer.points)} points in place of {case.points}"
    fault = answer.ends and case.ends and fault_of_ends(case, answer.ends)
    shares = [None] if case.share is None else case.shares()
    for point, share in zip(answer.points, shares):
        fault = fault or fault_of_solve(case, point, share)
    return fault


def has_tail(case):
    return case.tags.get("kind") == "tail" and case.tags["shape"] in ("tall", "20,000 rows")


def find_shortfall(case, answer):
    """Why an answer that is not wrong is not good enough either."""
    if answer.status not in ("optimal", "infeasible"):
        gaps = [f"gap {p['gap']:.3g}" for p in answer.points if p["status"] != "optimal"]
        return ", ".join([answer.status, *gaps[:1], *answer.message.splitlines()[:1]])
    if any(lacks_proof(point) for point in answer.points):
        return "no cold solve proves a point of the path"
    steps = max(point["newton_steps"] for point in answer.points)
    return f"{steps} second-order steps" if has_tail(case) and not steps <= TAIL_STEPS else None


def judge(case, answer):
    """A verdict, with the reason for any but SOLVED."""
    with np.errstate(all="ignore"):
        fault = find_fault(case, answer)
    if fault:
        return WRONG, fault
    shortfall = find_shortfall(case, answer)
    if not shortfall:
        return SOLVED, ""
    return DECLINED if case.may_decline else UNSOLVED, shortfall
