"""`seriate`: both costs, for pairs in any form and for rectangular tables."""

from collections.abc import Callable
from decimal import Decimal
from itertools import combinations, permutations, product

import numpy as np
from numpy.random import Generator

from permopt_models.applications import seriate

from ..campaign.chance import between, pick
from .exact import ZERO
from .numbers import Table, draw_scale, floats
from .pairs import Pairs, any_pairs, blur_of, pairs_of
from .question import Point, Question

POWERS = {"squared": 2, "linear": 1}


def order(rng: Generator, small: bool) -> Question:
    """A point gives each item's place."""
    if small:
        n = between(rng, 3, 6)
        pairs, points = any_pairs(rng, n), _up_to_reversal(n)
    else:
        pairs, points = _planted(rng, between(rng, 9, 30))
    cost = pick(rng, list(POWERS))
    total = _cost(pairs.table, pairs.are_distances, POWERS[cost])
    blur = _blur(pairs.table, pairs.are_distances, POWERS[cost])
    return Question(
        seriate, pairs.arguments | {"cost": cost}, pairs.kind, points, small,
        lambda answer: _places(answer.order), total, pairs.step, blur=blur,
    )  # fmt: skip


def rectangle(rng: Generator, small: bool) -> Question:
    """A point gives the places of the rows, and those of the columns. It is always small."""
    scale, (n, m), cost = draw_scale(rng), pick(rng, ((4, 3), (5, 3), (3, 4))), pick(rng, [*POWERS])
    cells, are_finds = scale.numbers(rng, n * m), rng.random() < 0.6
    if are_finds:
        for cell in rng.permutation(n * m)[: n * m // 3]:
            cells[cell] = ZERO
    else:
        cells = [Decimal(cell) for cell in floats(cells)]  # distances are between the floats
    rows = [cells[first : first + m] for first in range(0, n * m, m)]

    def between_two(one: list[Decimal], other: list[Decimal]) -> Decimal:
        if are_finds:
            return sum(map(min, one, other), ZERO)
        return sum(((a - b) ** 2 for a, b in zip(one, other, strict=True)), ZERO).sqrt()

    sides = rows, [list(column) for column in zip(*rows, strict=True)]
    tables = [[[between_two(one, other) for other in side] for one in side] for side in sides]

    def of_both(measure: Callable[..., Callable[[Point], Decimal]]) -> Callable[[Point], Decimal]:
        down, across = (measure(table, not are_finds, POWERS[cost]) for table in tables)
        return lambda point: down(point[0]) + across(point[1])

    data = np.array([floats(row) for row in rows])
    return Question(
        seriate, {"data": data, "layout": "table", "cost": cost, "columns": list(range(m))},
        scale.kind, list(product(_up_to_reversal(n), _up_to_reversal(m))), True,
        lambda answer: (_places(answer.order), _places(answer.column_order)),
        of_both(_cost), scale.unit, blur=of_both(_blur),
    )  # fmt: skip


def _cost(table: Table, are_distances: bool, power: int) -> Callable[[Point], Decimal]:
    weights = {(i, j): table[i][j] for i, j in combinations(range(len(table)), 2)}
    if are_distances:
        weights = {pair: max(weights.values()) - value for pair, value in weights.items()}
    return lambda at: sum((w * abs(at[i] - at[j]) ** power for (i, j), w in weights.items()), ZERO)


def _blur(table: Table, are_distances: bool, power: int) -> Callable[[Point], Decimal]:
    largest = max(map(max, table)) * are_distances
    total = _cost([[abs(value) + largest for value in row] for row in table], False, power)
    return lambda point: blur_of([total(point)])


def _planted(rng: Generator, n: int) -> tuple[Pairs, list[Point]]:
    """Items on a line, the nearer the more alike."""
    scale, places = draw_scale(rng), rng.permutation(n).tolist()
    are_distances = rng.random() < 0.5
    steps = [[abs(a - b) if are_distances else n - abs(a - b) for b in places] for a in places]
    return pairs_of(scale.pairs(rng, steps), scale, are_distances), [tuple(places)]


def _up_to_reversal(n: int) -> list[Point]:
    return [places for places in permutations(range(n)) if places[0] < places[-1]]


def _places(order: list[int]) -> Point:
    items = [int(item) for item in order]
    return tuple(items.index(item) for item in range(len(items)))
