"""A job as its user puts it, and what the oracle knows of it.

A *job* is a function `(rng, small) -> Question`, listed in `examination.JOBS`. A *rule* is a
function `(rng, question)`, listed in its job's `RULES`, that adds an option and a test of a point.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from numpy.random import Generator

from .exact import ZERO

Point = tuple[Any, ...]


@dataclass
class Question:
    call: Callable[..., Any]
    arguments: dict[str, Any]
    kind: str
    points: Sequence[Point]  # all of them, or else some that were planted
    is_complete: bool
    point_of: Callable[[Any], Point | None]  # from the answer's own fields
    figure: Callable[[Point], Decimal]
    step: Decimal  # what a small difference in the input does to the figure; 0 for an exact proof
    sign: int = 1
    items: int = 0  # how many the table has, where a point does not show it
    # By how much floats may excuse a worse point, and a reported figure that is off.
    rounding: Callable[[Point], Decimal] = lambda _: ZERO
    blur: Callable[[Point], Decimal] = lambda _: ZERO
    # Each tests a point: as written, or `leniently`, with the documented tolerance.
    rules: list[Callable[[Point, bool], bool]] = field(default_factory=list)
    favourite: Point = ()  # rules are drawn around it, so that they bind
    # Further claims of an answer, each with whether it is true.
    claims: Callable[[Any], dict[str, bool]] = lambda _: {}

    def allows(self, point: Point, leniently: bool = False) -> bool:
        return all(rule(point, leniently) for rule in self.rules)


Rule = Callable[[Generator, Question], None]


def with_rules(rng: Generator, question: Question, rules: dict[Rule, float]) -> Question:
    """Each rule comes with its chance."""
    some = [question.points[i] for i in rng.integers(len(question.points), size=20)]
    question.favourite = min(some, key=lambda point: question.sign * question.figure(point))
    for rule, chance in rules.items():
        if rng.random() < chance:
            rule(rng, question)
    return question
