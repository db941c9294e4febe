"""Holds an answer's status, bound and objective against the points that the oracle knows."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from .exact import DUST, EPSILON, ZERO
from .question import Point, Question

# The manual's two limits on a proof's tolerance: a billionth of the objective's range, and a small
# share of the differences that matter. Those span many steps, so the share of one step is larger.
SHARE_OF_THE_RANGE, SHARE_OF_A_STEP = Decimal("1e-9"), Decimal("0.2")


def faults_of(question: Question, answer: Any) -> Iterator[str]:
    sign, point = question.sign, question.point_of(answer)
    known = [(sign * question.figure(each), each) for each in question.points]
    best = min((each for each in known if question.allows(each[1])), default=None)
    yield from (f"it is false that {c}" for c, true in question.claims(answer).items() if not true)
    if (point is None) != (answer.status in ("infeasible", "unknown")):
        yield f"the status is {answer.status}, with the point {point}"
    if point is not None:
        yield from _faults_of_point(question, answer, point)
    if best is None:
        return
    value, witness = best
    tolerance = SHARE_OF_A_STEP * question.step
    if question.is_complete:
        tolerance = min(tolerance, SHARE_OF_THE_RANGE * (max(known)[0] - min(known)[0]))
    reach = value + tolerance + question.rounding(witness) + DUST
    shown = f"{witness} has {float(sign * value)!r}"
    if answer.status == "infeasible":
        yield f"said to be infeasible, but {shown}"
    elif sign * Decimal(answer.bound) > reach + _of_a_float(value) + _blur(question, point):
        yield f"the bound is {answer.bound!r}, but {shown}"
    elif answer.status == "optimal" and point is not None:
        lost = sign * question.figure(point) - reach - question.rounding(point)
        if lost > 0:
            yield f"{point} is said to be optimal, but {shown}, better by {float(lost):.3g}"


def _faults_of_point(question: Question, answer: Any, point: Point) -> Iterator[str]:
    if not question.allows(point, leniently=True):
        yield f"{point} breaks a rule"
    figure = question.figure(point)
    allowed = _blur(question, point) + _of_a_float(figure) + question.step * SHARE_OF_THE_RANGE
    if abs(Decimal(answer.objective) - figure) > allowed + DUST:
        yield f"the objective is {answer.objective!r}, but {point} has {float(figure)!r}"


def _blur(question: Question, point: Point | None) -> Decimal:
    """Of a reported figure."""
    return ZERO if point is None else max(question.rounding(point), question.blur(point))


def _of_a_float(value: Decimal) -> Decimal:
    return 4 * EPSILON * abs(value)
