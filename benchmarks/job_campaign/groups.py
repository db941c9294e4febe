"""`group`: balance, mix and likings, in equal and unequal groups, with items apart or together."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import Any

from numpy.random import Generator

from permopt_models.applications import group

from ..campaign.chance import between, pick
from .exact import EPSILON, ZERO, is_whole
from .numbers import draw_scale, floats, random_steps
from .pairs import any_pairs, blur_of, pairs_of
from .question import Point, Question, Rule, with_rules

SMALL_SIZES = ((2, 2), (3, 2), (3, 3), (4, 3), (2, 2, 2), (3, 2, 2), (4, 4), (4, 2, 1), (5, 2))


def balanced_groups(rng: Generator, small: bool) -> Question:
    """A point lists the members of each group."""
    sizes, points = _groupings(rng, small)
    n, totals = sum(sizes), rng.random() < 0.3
    scales = [draw_scale(rng) for _ in range(pick(rng, (0, 1, 1, 1, 2, 3)))]
    measures = {
        f"score{'ABC'[k]}": scale.of(rng, _steps(rng, n, None if small else points[0]))
        for k, scale in enumerate(scales)
    }
    data: dict[str, Any] = {name: floats(column) for name, column in measures.items()}
    arguments = {"data": data, "sizes": sizes, "totals": totals, "layout": "points"}
    arguments["balance"] = list(measures) or None
    variances = [_variance(column) for column in measures.values()]
    columns = [(c, v) for c, v in zip(measures.values(), variances, strict=True) if v]
    steps = [scale.unit**2 / v for scale, v in zip(scales, variances, strict=True) if v]
    blur = sum((_in_deviations(column, variance) for column, variance in columns), Decimal(1))
    if not measures or rng.random() < 0.3:
        data["school"] = [("north", "south", "east")[s % 3] for s in _steps(rng, n, None)]
        arguments["mix"] = "school"
        for name in set(data["school"]):
            columns.append(([Decimal(each == name) for each in data["school"]], Decimal(1)))

    @cache
    def of_group(members: Point) -> Decimal:
        share = Decimal(1) / len(sizes) if totals else Decimal(len(members)) / n
        offs = ((sum(c[item] for item in members) - share * sum(c)) ** 2 / v for c, v in columns)
        return sum(offs, ZERO) / (share * len(sizes))

    def imbalance(point: Point) -> Decimal:
        return sum(map(of_group, point), ZERO)

    def rounding(point: Point) -> Decimal:
        root = imbalance(point).sqrt()
        error = 32 * EPSILON * blur * (n + root)
        return error * (2 * root + error)

    kind = max((scale.kind for scale in scales), key=len, default="whole")
    question = Question(
        group, arguments, kind, points, small, _point_of, imbalance, min([*steps, Decimal(1)]),
        items=n, rounding=rounding,
    )  # fmt: skip
    return _within_rules(rng, question, lambda got: got == list(sizes))


def liked_groups(rng: Generator, small: bool) -> Question:
    sizes, points = _groupings(rng, small)
    n = sum(sizes)
    if small:
        n -= n > 4 and rng.random() < 0.3  # which leaves a spare seat
        points = [tuple(tuple(i for i in members if i < n) for members in p) for p in points]
        pairs = any_pairs(rng, n, points=False)
    else:
        scale, steps = draw_scale(rng), random_steps(rng, n, 1, 12)
        for i, j in (pair for members in points[0] for pair in combinations(members, 2)):
            steps[i][j] += 10
        pairs = pairs_of(scale.pairs(rng, steps), scale)

    def terms(point: Point) -> list[Decimal]:
        return [value for members in point for value in pairs.among(members)]

    question = Question(
        group, pairs.arguments | {"sizes": sizes}, pairs.kind, points, small, _point_of,
        lambda point: sum(terms(point), ZERO), pairs.step, 1 if pairs.are_distances else -1,
        items=n, blur=lambda point: blur_of(terms(point)),
    )  # fmt: skip
    return _within_rules(rng, question, lambda got: all(map(int.__le__, got, sizes)))


def _within_rules(rng: Generator, question: Question, fit: Callable[[list[int]], bool]) -> Question:
    everyone = list(range(question.items))
    question.rules.append(lambda point, _: sorted(sum(point, ())) == everyone)
    question.rules.append(lambda point, _: fit([len(members) for members in point]))
    return with_rules(rng, question, RULES)


def _point_of(answer: Any) -> Point | None:
    return answer.groups and tuple(tuple(sorted(map(int, members))) for members in answer.groups)


def _groupings(rng: Generator, small: bool) -> tuple[tuple[int, ...], list[Point]]:
    if small:
        sizes = pick(rng, SMALL_SIZES)
        return sizes, list(_splits(tuple(range(sum(sizes))), sizes))
    count, size = between(rng, 2, 7), between(rng, 3, 6)
    planted = rng.permutation(count * size).reshape(count, size).tolist()
    return (size,) * count, [tuple(tuple(sorted(members)) for members in planted)]


def _splits(items: Point, sizes: tuple[int, ...]) -> Iterator[Point]:
    if not sizes:
        yield ()
    for members in combinations(items, sizes[0]) if sizes else ():
        rest = tuple(item for item in items if item not in members)
        yield from ((members, *others) for others in _splits(rest, sizes[1:]))


def _steps(rng: Generator, n: int, planted: Point | None) -> list[int]:
    """The planted groups have equal totals."""
    steps = [between(rng, 1, 20) for _ in range(n)]
    for members in planted or ():
        steps[members[0]] += 20 * len(members) - sum(steps[item] for item in members)
    return steps


def _variance(column: list[Decimal]) -> Decimal:
    n = len(column)
    return (n * sum(value**2 for value in column) - sum(column) ** 2) / n**2


def _in_deviations(column: list[Decimal], variance: Decimal) -> Decimal:
    """The size of the numbers that floats must round."""
    rough = max((abs(value) for value in column if not is_whole(value)), default=ZERO)
    return (rough + max(column) - min(column)) / variance.sqrt()


def _tie(rng: Generator, question: Question, option: str) -> None:
    for _ in range(between(rng, 1, 3)):
        members = rng.permutation(question.items)[: pick(rng, (2, 2, 2, 3))].tolist()
        if not question.is_complete:  # then the planted groups must keep it
            planted = question.favourite
            members = [each[0] for each in planted[:2]] if option == "apart" else planted[-1][:2]
        wanted = len(members) if option == "apart" else 1
        question.arguments.setdefault(option, []).append(list(members))
        question.rules.append(
            lambda point, _, tied=frozenset(members), wanted=wanted: (
                sum(not tied.isdisjoint(each) for each in point) == wanted
            )
        )


def _apart(rng: Generator, question: Question) -> None:
    _tie(rng, question, "apart")


def _together(rng: Generator, question: Question) -> None:
    _tie(rng, question, "together")


RULES: dict[Rule, float] = {_apart: 0.3, _together: 0.3}
