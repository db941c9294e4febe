"""`layout`: flows as a table or a list with repeats, on sites of each kind."""

from decimal import Decimal
from itertools import permutations, product
from typing import Any

import numpy as np
from numpy.random import Generator

from permopt_models.applications import layout

from ..campaign.chance import between, pick
from .exact import ZERO, is_whole
from .numbers import Table, draw_scale, floats, names
from .pairs import blur_of
from .question import Point, Question, Rule, with_rules

Sites = tuple[list[str], Table, dict[str, Any], Decimal]  # names, distances, arguments, a step


def placement(rng: Generator, small: bool) -> Question:
    """A point holds each item's site. The planted one is any layout, which the best must match."""
    n, scale = between(rng, 3, 5) if small else between(rng, 8, 14), draw_scale(rng)
    sites, distance, arguments, step = pick(rng, SITES)(rng, n + between(rng, 0, 1))
    ends = [(i, i + 1) for i in range(n - 1)]
    ends += [tuple(rng.permutation(n)[:2].tolist()) for _ in range(between(rng, 0, 2 * n))]
    amounts, items = scale.numbers(rng, len(ends), pick(rng, (1, 1, -5))), names(n)
    if rng.random() < 0.5:
        starts, finishes = ([items[pair[end]] for pair in ends] for end in (0, 1))
        arguments["flow"] = {"from": starts, "to": finishes, "flow": floats(amounts)}
    else:
        ends, amounts = map(list, zip(*dict(zip(ends, amounts, strict=True)).items(), strict=True))
        arguments["flow"], items = np.zeros((n, n)), [*map(str, range(n))]
        arguments["flow"][tuple(np.transpose(ends))] = floats(amounts)
    arguments["maximize"] = bool(rng.random() < 0.3)

    def terms(point: Point) -> list[Decimal]:
        return [a * distance[point[i]][point[j]] for (i, j), a in zip(ends, amounts, strict=True)]

    def rounding(point: Point) -> Decimal:
        is_exact = all(map(is_whole, [*amounts, *(cell for row in distance for cell in row)]))
        return ZERO if is_exact else blur_of(terms(point)) / 32

    def only_a_few_move(rng: Generator, question: Question) -> None:
        now, most = pick(rng, question.points), between(rng, 0, 3)
        current = {item: sites[site] for item, site in zip(items, now, strict=True)}
        question.arguments |= {"current": current, "max_moves": most}
        question.rules.append(lambda point, _: np.not_equal(point, now).sum() <= most)

    points = list(permutations(range(len(sites)), n)) if small else [tuple(range(n))]
    question = Question(
        layout, arguments, scale.kind, points, small,
        lambda answer: tuple(sites.index(answer.assignment[item]) for item in items),
        lambda point: sum(terms(point), ZERO), scale.unit * step,
        -1 if arguments["maximize"] else 1, rounding=rounding, blur=lambda p: blur_of(terms(p)),
    )  # fmt: skip
    rules: dict[Rule, float] = {only_a_few_move: 0.3}
    return with_rules(rng, question, rules)


def _table(rng: Generator, m: int) -> Sites:
    scale = draw_scale(rng, 9)
    table = [scale.numbers(rng, m) for _ in range(m)]
    arguments = {"distance": np.array([*map(floats, table)]), "hops": False}
    return [*map(str, range(m))], table, arguments, scale.unit


def _graph(rng: Generator, m: int) -> Sites:
    links = [(between(rng, 0, i - 1), i) for i in range(1, m)] + [(0, m - 1)] * between(rng, 0, 1)
    hops = [[Decimal(m * (i != j)) for j in range(m)] for i in range(m)]
    for i, j in links:
        hops[i][j] = hops[j][i] = Decimal(1)
    for via, i, j in product(range(m), repeat=3):
        hops[i][j] = min(hops[i][j], hops[i][via] + hops[via][j])
    sites = names(m)
    edges = {"source": [sites[i] for i, _ in links], "target": [sites[j] for _, j in links]}
    return sites, hops, {"distance": edges, "hops": True}, Decimal(1)


def _grid(rng: Generator, m: int) -> Sites:
    rows = between(rng, 1, 2)
    columns, is_straight = -(-m // rows), rng.random() < 0.5
    cells = list(product(range(1, rows + 1), range(1, columns + 1)))
    steps = [[(Decimal(abs(a - c)), Decimal(abs(b - d))) for c, d in cells] for a, b in cells]
    table = [[(x * x + y * y).sqrt() if is_straight else x + y for x, y in row] for row in steps]
    arguments = {"grid": (rows, columns), "metric": "euclidean" if is_straight else None}
    return [f"R{row}C{column}" for row, column in cells], table, arguments, Decimal(1)


SITES = (_table, _graph, _grid)
