"""`group`: each goal, added up or ranked, in equal and unequal groups, under each rule."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import combinations, product
from typing import Any

from numpy.random import Generator

from permopt_models.applications import group
from permopt_models.applications.grouping import by_class, parts
from permopt_models.applications.grouping import sizes as seating

from ..campaign.chance import between, pick
from .classes import class_cells
from .exact import DUST, ZERO
from .forcing import as_if_large
from .judge import SHARE_OF_A_STEP
from .numbers import draw_scale, random_steps
from .pairs import any_pairs, blur_of, pairs_of
from .question import Point, Question, Rule, with_rules
from .rosters import Roster

SMALL_SIZES = ((2, 2), (3, 2), (3, 3), (4, 3), (2, 2, 2), (3, 2, 2), (4, 4), (4, 2, 1), (5, 2))
SIZES_IN_A_CLASS = ((2, 2), (2, 2), (2, 1), (3, 2), (3, 1))


def balanced_groups(rng: Generator, small: bool) -> Question:
    """A point lists the members of each group."""
    has_classes = small and rng.random() < 0.2
    sizes, left_out, points = _groupings(
        rng, small, SIZES_IN_A_CLASS if has_classes else SMALL_SIZES
    )
    count = sum(sizes) + left_out
    classes = rng.permutation(2 * count).reshape(2, -1).tolist() if has_classes else [range(count)]
    if has_classes:
        points = [
            one + other
            for one, other in product(*(_splits(tuple(sorted(c)), sizes) for c in classes))
        ]
    roster = Roster(rng, sizes, [list(each) for each in classes], None if small else points[0])
    arguments = roster.arguments | {"sizes": sizes, "leave_out": bool(left_out)}
    if has_classes:
        roster.data["set"] = ["one" if item in classes[0] else "two" for item in range(2 * count)]
        arguments["within"] = "set"
    ranks = [roster.goals]
    if len(roster.goals) > 1 and rng.random() < 0.4:
        order, ranked = rng.permutation(roster.goals).tolist(), between(rng, 1, len(roster.goals))
        arguments["priority"] = order[:ranked]
        ranks = [[goal] for goal in order[:ranked]] + [order[ranked:]] * bool(order[ranked:])
    sign = -1 if roster.wishes.keys() & set(ranks[0]) else 1

    def point_of(answer: Any) -> Point | None:
        return _point_of(answer, roster.names.index)

    question = Question(
        group, arguments, roster.kind, points, small, point_of,
        lambda point: sign * roster.cost(point, ranks[0]), min(roster.steps), sign,
        items=len(roster.names), rounding=roster.rounding(ranks[0]),
    )  # fmt: skip
    question.claims = lambda answer: _of_later_ranks(question, roster, ranks, answer)
    question.rules.append(
        lambda point, _: all(
            set(members) <= set(classes[number // len(sizes)])
            for number, members in enumerate(point)
        )
    )
    return _within_rules(rng, question, lambda got: got == [*sizes] * len(classes))


def liked_groups(rng: Generator, small: bool) -> Question:
    sizes, left_out, points = _groupings(rng, small, SMALL_SIZES)
    n = sum(sizes) + left_out
    if small:
        n -= n > 4 and not left_out and rng.random() < 0.3  # which leaves a spare seat
        points = [tuple(tuple(i for i in members if i < n) for members in p) for p in points]
        pairs = any_pairs(rng, n, points=False)
        if not pairs.are_distances and "layout" in pairs.arguments and rng.random() < 0.3:
            pairs = _with_two_directions(rng, n)
    else:
        scale, steps = draw_scale(rng), random_steps(rng, n, 1, 12)
        for i, j in (pair for members in points[0] for pair in combinations(members, 2)):
            steps[i][j] += 10
        pairs = pairs_of(scale.pairs(rng, steps), scale)

    def terms(point: Point) -> list[Decimal]:
        return [value for members in point for value in pairs.among(members)]

    question = Question(
        group, pairs.arguments | {"sizes": sizes, "leave_out": bool(left_out)}, pairs.kind, points,
        small, lambda answer: _point_of(answer, int), lambda point: sum(terms(point), ZERO),
        pairs.step, 1 if pairs.are_distances else -1, items=n,
        blur=lambda point: blur_of(terms(point)),
    )  # fmt: skip
    question.rules.append(lambda point, _: sum(map(len, point)) == n - left_out)
    return _within_rules(rng, question, lambda got: all(map(int.__le__, got, sizes)))


def _with_two_directions(rng: Generator, n: int) -> Any:
    scale = draw_scale(rng)
    there, back = (scale.pairs(rng, random_steps(rng, n)) for _ in range(2))
    back[1][0] = there[0][1] + scale.unit if there[0][1] < 10**12 else ZERO  # so that they differ
    given = [[there[i][j] if i < j else back[i][j] for j in range(n)] for i in range(n)]
    both = [[given[i][j] + given[j][i] for j in range(n)] for i in range(n)]
    return pairs_of(given, scale)._replace(table=both)


def _of_later_ranks(
    question: Question, roster: Roster, ranks: list[list[str]], answer: Any
) -> dict[str, bool]:
    """No point that is as good on the earlier ranks is clearly better on the next."""
    if answer.status != "optimal" or len(ranks) == 1:
        return {}
    point, claims = question.point_of(answer), {}
    rivals = [each for each in question.points if question.allows(each)]
    for goals in ranks:
        own, rounding = roster.cost(point, goals), roster.rounding(goals)
        gains = [(own - roster.cost(each, goals), each) for each in rivals]
        gain, best = max(gains, default=(ZERO, point))
        allowed = SHARE_OF_A_STEP * question.step + rounding(point) + rounding(best)
        claims[f"{point} is as good as {best} on {goals}"] = gain <= allowed
        rivals = [each for gain, each in gains if gain > -DUST]
    return claims


def _within_rules(rng: Generator, question: Question, fit: Callable[[list[int]], bool]) -> Question:
    question.rules.append(lambda point, _: len(set(sum(point, ()))) == sum(map(len, point)))
    question.rules.append(lambda point, _: fit([len(members) for members in point]))
    return with_rules(rng, question, RULES)


def _point_of(answer: Any, number: Callable[[Any], int]) -> Point | None:
    return answer.groups and tuple(tuple(sorted(map(number, each))) for each in answer.groups)


def _groupings(
    rng: Generator, small: bool, choices: tuple[tuple[int, ...], ...]
) -> tuple[tuple[int, ...], int, list[Point]]:
    """The sizes, how many items are left out, and the points."""
    left_out = pick(rng, (1, 2)) * (rng.random() < 0.25)
    if small:
        sizes = pick(rng, choices)
        left_out = max(0, min(left_out, (7 if choices is SMALL_SIZES else 5) - sum(sizes)))
        return sizes, left_out, list(_splits(tuple(range(sum(sizes) + left_out)), sizes))
    count, size = between(rng, 2, 7), between(rng, 3, 6)
    planted = rng.permutation(count * size + left_out)[left_out:].reshape(count, size).tolist()
    return (size,) * count, left_out, [tuple(tuple(sorted(members)) for members in planted)]


def _splits(items: Point, sizes: tuple[int, ...]) -> Iterator[Point]:
    if not sizes:
        yield ()
    for members in combinations(items, sizes[0]) if sizes else ():
        rest = tuple(item for item in items if item not in members)
        yield from ((members, *others) for others in _splits(rest, sizes[1:]))


def _named(question: Question, items: Any) -> list[Any]:
    data = question.arguments["data"]
    return [data["name"][item] if isinstance(data, dict) else item for item in items]


def _limit_heads(question: Question, members: Any, holds: Callable[[int], bool]) -> None:
    """In each group."""
    tied = frozenset(members)
    question.rules.append(lambda point, _: all(holds(len(tied & set(each))) for each in point))


def _tie(rng: Generator, question: Question, option: str) -> None:
    for _ in range(between(rng, 1, 3)):
        members = rng.permutation(question.items)[: pick(rng, (2, 2, 2, 3))].tolist()
        if not question.is_complete:  # then the planted groups must keep it
            planted = question.favourite
            members = [each[0] for each in planted[:2]] if option == "apart" else planted[-1][:2]
        question.arguments.setdefault(option, []).append(_named(question, members))
        _limit_heads(question, members, {0, 1 if option == "apart" else len(members)}.__contains__)
        if option == "together" and "within" in question.arguments:  # also those left out
            sets = {question.arguments["data"]["set"][member] for member in members}
            question.rules.append(lambda *_, sets=sets: len(sets) == 1)


def _apart(rng: Generator, question: Question) -> None:
    _tie(rng, question, "apart")


def _together(rng: Generator, question: Question) -> None:
    _tie(rng, question, "together")


def _earlier(rng: Generator, question: Question) -> None:
    """Most such groups have one member from each of the favourite's. Some are a table."""
    shuffled = [rng.permutation(each).tolist() for each in question.favourite]
    groups = [[each[k] for each in shuffled if k < len(each)] for k in range(between(rng, 1, 3))]
    if question.is_complete and rng.random() < 0.3:
        groups = rng.permutation(question.items)[: question.items // 2 * 2].reshape(-1, 2).tolist()
    earlier: Any = [_named(question, each) for each in groups if each]
    if rng.random() < 0.5:
        rows = [(name, number) for number, each in enumerate(earlier) for name in each]
        earlier = dict(zip(("who", "team"), zip(*rows, strict=True), strict=True))
    question.arguments["earlier"] = earlier
    for members in groups:
        _limit_heads(question, members, lambda heads: heads <= 1)


def _not_alone(rng: Generator, question: Question) -> None:
    if not isinstance(data := question.arguments["data"], dict):
        return
    cells = class_cells(rng, question.items, may_list=rng.random() < 0.2)
    if rng.random() < 0.7 or not question.is_complete:  # then the favourite keeps it
        paired = {i for each in question.favourite for i in each[: pick(rng, (0, 2, 2, 3))]}
        cells = [["few"] if item in paired else [] for item in range(question.items)]
    data["side"] = [", ".join(cell) for cell in cells]
    classes = sorted({name for cell in cells for name in cell})
    is_one = classes and rng.random() < 0.6
    question.arguments["not_alone"] = f"side={classes[0]}" if is_one else "side"
    for name in classes[:1] if is_one else classes:
        members = [item for item, cell in enumerate(cells) if name in cell]
        _limit_heads(question, members, lambda heads: heads != 1)


def _in_parts(rng: Generator, question: Question) -> None:
    """With swaps before the model, or with swaps and parts in its place."""
    constants: dict[Any, dict[str, Any]] = {by_class: {"MOST_ITEMS_WITHOUT_SWAPS": 0}}
    if rng.random() < 0.75:
        items = dict.fromkeys(("ITEMS_IN_A_PART", "ITEMS_WITH_ROWS"), pick(rng, (2, 4, 12)))
        constants |= {
            seating: {"SECONDS_PER_PAIR": 1.0},
            parts: items | {"SECONDS_PER_PART": 0.002},
        }
    as_if_large(question, constants)


RULES: dict[Rule, float] = {
    _apart: 0.25, _together: 0.25, _earlier: 0.2, _not_alone: 0.3, _in_parts: 0.25,
}  # fmt: skip
