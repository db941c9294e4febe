"""A value for each pair of items, in each of the forms that a job takes it in."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from ..campaign.chance import pick
from .exact import EPSILON, ZERO
from .numbers import Scale, Table, draw_scale, floats, random_steps


class Pairs(NamedTuple):
    """The items are named by their numbers."""

    table: Table
    are_distances: bool
    arguments: dict[str, Any]
    kind: str
    step: Decimal

    def among(self, items: Iterable[int]) -> list[Decimal]:
        return [self.table[i][j] for i, j in combinations(items, 2)]


def blur_of(terms: Iterable[Decimal]) -> Decimal:
    """What a sum of these terms may be off by, as a float."""
    return 32 * EPSILON * sum(map(abs, terms), ZERO)


def any_pairs(rng: Generator, n: int, points: bool = True) -> Pairs:
    scale = draw_scale(rng)
    form = pick(rng, ("distances", "similarities", "signed", "sparse", "points")[: 4 + points])
    if form == "points":
        return _points(rng, n, scale)
    table = scale.pairs(rng, random_steps(rng, n, -9 if form == "signed" else 1))
    if form != "sparse":
        return pairs_of(table, scale, form == "distances")
    for i, j in combinations(range(n), 2):
        if j > i + 1 and rng.random() < 0.5:
            table[i][j] = table[j][i] = ZERO
    data = sparse.csr_array(np.triu([floats(row) for row in table]))
    return Pairs(table, False, {"data": data}, scale.kind, scale.unit)


def pairs_of(table: Table, scale: Scale, are_distances: bool = False) -> Pairs:
    arguments = {"data": np.array([floats(row) for row in table]), "layout": "matrix"}
    arguments["values"] = "distances" if are_distances else "similarities"
    return Pairs(table, are_distances, arguments, scale.kind, scale.unit)


def _points(rng: Generator, n: int, scale: Scale) -> Pairs:
    """Distances are those between the floats, which hold an offset's decimals only roughly."""
    x, y = (floats(scale.numbers(rng, n)) for _ in range(2))
    at = [(Decimal(a), Decimal(b)) for a, b in zip(x, y, strict=True)]
    table = [[((a - c) ** 2 + (b - d) ** 2).sqrt() for c, d in at] for a, b in at]
    arguments = {"data": {"x": x, "y": y}, "layout": "points", "columns": ["x", "y"]}
    return Pairs(table, True, arguments, scale.kind, scale.unit)
