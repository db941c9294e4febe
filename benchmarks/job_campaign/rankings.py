"""`rank`: results with margins or scores, a table of wins, and ballots."""

from decimal import Decimal
from itertools import combinations, permutations
from typing import Any

import numpy as np
from numpy.random import Generator

from permopt_models.applications import rank

from ..campaign.chance import between, pick
from .exact import ZERO, is_whole
from .numbers import Scale, draw_scale, floats, names
from .pairs import blur_of
from .question import Point, Question

Games = list[tuple[Any, Any, Decimal]]  # winner, loser and margin


def ranking(rng: Generator, small: bool) -> Question:
    """A point lists the items, best first. The planted one is any order."""
    n, scale = between(rng, 3, 6) if small else between(rng, 9, 16), draw_scale(rng)
    games, arguments = pick(rng, (_results, _scores, _table, _ballots))(rng, n, scale)
    items = list(dict.fromkeys(name for *sides, _ in games for name in sides))
    is_exact = all(is_whole(margin) for *_, margin in games)

    def upsets(point: Point) -> list[Decimal]:
        return [by for winner, loser, by in games if point.index(winner) > point.index(loser)]

    return Question(
        rank, arguments, scale.kind, list(permutations(items)) if small else [tuple(items)], small,
        lambda answer: tuple(answer.order), lambda point: sum(upsets(point), ZERO), scale.unit,
        rounding=lambda point: ZERO if is_exact else blur_of(upsets(point)) / 32,
        blur=lambda point: blur_of(upsets(point)),
    )  # fmt: skip


def _sides(rng: Generator, n: int) -> list[list[str]]:
    """Pairs may meet again."""
    pairs = [rng.permutation(names(n))[:2].tolist() for _ in range(between(rng, n, 4 * n))]
    return [list(side) for side in zip(*pairs, strict=True)]


def _results(rng: Generator, n: int, scale: Scale) -> tuple[Games, dict[str, Any]]:
    winners, losers = _sides(rng, n)
    margins, unweighted = scale.numbers(rng, len(winners)), bool(rng.random() < 0.2)
    data = {"loser": losers, "winner": winners, "margin": floats(margins)}
    counted = [Decimal(1)] * len(margins) if unweighted else margins
    return [*zip(winners, losers, counted, strict=True)], {"data": data, "unweighted": unweighted}


def _scores(rng: Generator, n: int, scale: Scale) -> tuple[Games, dict[str, Any]]:
    home, away = _sides(rng, n)
    own, rival = (scale.numbers(rng, len(home), 0, 5) for _ in range(2))
    data = {"home": home, "away": away, "away score": floats(rival), "home score": floats(own)}
    rows = zip(home, away, own, rival, strict=True)
    return [(a, b, x - y) if x > y else (b, a, y - x) for a, b, x, y in rows], {"data": data}


def _table(rng: Generator, n: int, scale: Scale) -> tuple[Games, dict[str, Any]]:
    games = [*zip(*zip(*permutations(range(n), 2)), scale.numbers(rng, n * (n - 1), 0))]  # noqa: B905
    data = np.zeros((n, n))
    for winner, loser, margin in games:
        data[winner, loser] = margin
    return games, {"data": data, "layout": "matrix"}


def _ballots(rng: Generator, n: int, scale: Scale) -> tuple[Games, dict[str, Any]]:
    voters, unlisted = scale.numbers(rng, between(rng, 3, 7)), pick(rng, ("last", "unknown"))
    orders = [rng.permutation(names(n)).tolist() for _ in voters]
    lengths = [n, n, *(between(rng, 2, n) for _ in voters[2:])]
    games = [
        (order[i], order[j], count)
        for order, length, count in zip(orders, lengths, voters, strict=True)
        for i, j in combinations(range(n), 2)
        if (i if unlisted == "last" else j) < length
    ]
    cast = [*zip(orders, lengths, strict=True)]
    if rng.random() < 0.5:
        data = {f"choice {i + 1}": [o[i] if i < k else None for o, k in cast] for i in range(n)}
    else:
        data = {c: [o.index(c) + 1 if c in o[:k] else None for o, k in cast] for c in names(n)}
    shape = "ballots" if "choice 1" in data else "ranks"
    return games, {"data": data | {"votes": floats(voters)}, "unlisted": unlisted, "layout": shape}
