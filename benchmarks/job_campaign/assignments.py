"""`quadratic_assignment`: matrices of any two sizes, dense and sparse, with fixed pairs."""

from decimal import Decimal
from itertools import permutations
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from permopt_models import quadratic_assignment

from ..campaign.chance import between, pick
from .exact import ZERO, is_whole
from .numbers import Scale, Table, draw_scale, floats
from .pairs import blur_of
from .question import Point, Question, Rule, with_rules


def assignment(rng: Generator, small: bool) -> Question:
    """A point lists the matched pairs of indices."""
    scales = draw_scale(rng), draw_scale(rng, 9)
    if small:
        n, m = pick(rng, ((3, 3), (4, 4), (5, 5), (5, 5), (3, 5), (5, 3), (4, 5)))
        A, B = _square(rng, n, scales[0]), _square(rng, m, scales[1])
        every = permutations(range(max(n, m)), n)
        points = sorted({tuple((i, j) for i, j in enumerate(p) if j < m) for p in every})
        sign = pick(rng, (1, -1))
    else:  # a matrix agrees best with itself
        n, scales = between(rng, 9, 20), (scales[0], scales[0])
        B, hidden = _square(rng, n, scales[0]), rng.permutation(n).tolist()
        A, points, sign = [[B[i][j] for j in hidden] for i in hidden], [(*enumerate(hidden),)], -1

    def terms(point: Point) -> list[Decimal]:
        return [A[i][k] * B[j][m] for i, j in point for k, m in point]

    store = pick(rng, (np.array, np.array, sparse.csr_array))
    arguments = {"A": store([*map(floats, A)]), "B": store([*map(floats, B)]), "maximize": sign < 0}
    question = Question(
        _call, arguments, max((scale.kind for scale in scales), key=len), points, small,
        lambda answer: answer.point, lambda point: sum(terms(point), ZERO),
        scales[0].unit * scales[1].unit, sign, blur=lambda point: blur_of(terms(point)),
    )  # fmt: skip
    question.rounding = lambda point: ZERO if _are_whole(A, B) else blur_of(terms(point)) / 32
    return with_rules(rng, question, RULES)


def _call(A: Any, B: Any, seed: int, method: str, **options: Any) -> Any:
    """Its answer under the names that the other jobs use. It has one method."""
    found = quadratic_assignment(A, B, options=options | {"rng": seed, "prove": True})
    point = tuple(zip(found.row_ind.tolist(), found.col_ind.tolist(), strict=True))
    reason = "finished" if found.status == "optimal" else "unproven"
    return SimpleNamespace(**found, objective=found.fun, stop_reason=reason, point=point)


def _square(rng: Generator, n: int, scale: Scale) -> Table:
    cells = scale.numbers(rng, n * n, pick(rng, (-5, 0)), 9)
    return [cells[first : first + n] for first in range(0, n * n, n)]


def _are_whole(*tables: Table) -> bool:
    return all(is_whole(cell) for table in tables for row in table for cell in row)


def _partial_match(rng: Generator, question: Question) -> None:
    pair = pick(rng, question.favourite)
    question.arguments["partial_match"] = [pair]
    question.rules.append(lambda point, _: pair in point)


RULES: dict[Rule, float] = {_partial_match: 0.4}
