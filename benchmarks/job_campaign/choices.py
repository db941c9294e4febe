"""`select`: each goal, with quotas, budgets on the boundary, and items in or out."""

from decimal import Decimal
from itertools import combinations

from numpy.random import Generator

from permopt_models.applications import select
from permopt_models.applications.selection import totals

from ..campaign.chance import between, pick
from .classes import class_cells
from .exact import EPSILON, ZERO, is_whole, written
from .forcing import as_if_large
from .numbers import draw_scale, floats, random_steps
from .pairs import Pairs, any_pairs, blur_of, pairs_of
from .question import Point, Question, Rule, with_rules


def choice(rng: Generator, small: bool) -> Question:
    goal = pick(rng, ("diverse", "densest", "spread", "spread"))
    n = between(rng, 4, 9) if small else between(rng, 15, 45)
    k = between(rng, 2, n if small else 7)
    if small:
        pairs, points = any_pairs(rng, n), list(combinations(range(n), k))
    else:
        pairs, points = _planted(rng, n, k, far=goal != "densest")
    is_largest = pairs.are_distances == (goal != "densest")
    nearest = min if pairs.are_distances else max
    question = Question(
        select, pairs.arguments | {"k": k, "goal": goal}, pairs.kind, points, small,
        lambda answer: answer.chosen and tuple(sorted(map(int, answer.chosen))),
        lambda chosen: (nearest if goal == "spread" else sum)(pairs.among(chosen)),
        pairs.step, -1 if is_largest else 1, items=n,
        blur=lambda chosen: blur_of(pairs.among(chosen)),
    )  # fmt: skip
    question.rules.append(lambda chosen, _: len(set(chosen)) == k)
    return with_rules(rng, question, RULES)


def _planted(rng: Generator, n: int, k: int, far: bool) -> tuple[Pairs, list[Point]]:
    scale, steps = draw_scale(rng), random_steps(rng, n, 3, 20)
    chosen = tuple(sorted(rng.permutation(n)[:k].tolist()))
    for i, j in combinations(chosen, 2):
        steps[i][j] = between(rng, 19, 22) if far else between(rng, 1, 4)
    return pairs_of(scale.pairs(rng, steps), scale, are_distances=True), [chosen]


def _include(rng: Generator, question: Question) -> None:
    included = question.favourite[: between(rng, 1, 2)]
    question.arguments["include"] = list(included)
    question.rules.append(lambda chosen, _: set(included) <= set(chosen))


def _exclude(rng: Generator, question: Question) -> None:
    if others := sorted(set(range(question.items)) - set(question.favourite)):
        excluded = pick(rng, others)
        question.arguments["exclude"] = [excluded]
        question.rules.append(lambda chosen, _: excluded not in chosen)


def _budget(rng: Generator, question: Question) -> None:
    """It is what the favourite costs, or misses that by a step or by a hair."""
    scale = draw_scale(rng, largest_outlier=12)
    costs = scale.numbers(rng, question.items, pick(rng, (-3, 1, 1)), pick(rng, (2, 20)))
    if rng.random() < 0.2:
        costs = [written(round(float(cost) / 3, 10)) for cost in costs]
    hair = min(filter(None, map(abs, costs)), default=ZERO) * Decimal("1e-9")
    miss = pick(rng, (0, 0, 0, scale.unit, -scale.unit, hair / 5, hair, hair * 3 / 2, 20 * hair))
    budget = written(float(sum(costs[item] for item in question.favourite) - miss))

    def fits(chosen: Point, leniently: bool) -> bool:
        spent = [costs[item] for item in chosen]
        rounding = 6 * EPSILON * sum(map(abs, spent))
        allowance = 2 * EPSILON * abs(budget) if all(map(is_whole, costs)) else hair + rounding
        return sum(spent) <= budget + leniently * allowance

    question.arguments |= {"costs": floats(costs), "budget": float(budget)}
    question.rules.append(fits)


def _quotas(rng: Generator, question: Question) -> None:
    """On one or two columns, whose cells may list classes. Most admit the favourite."""
    n, k, data = question.items, question.arguments["k"], question.arguments["data"]
    table, quotas = dict[str, list[str]](), []
    for column in ("kind", "region")[: pick(rng, (1, 1, 2))]:
        cells = class_cells(rng, n, may_list=rng.random() < 0.2)
        table[column], stated = [", ".join(cell) for cell in cells], rng.random() < 0.65
        quotas += [column] * (not stated)
        for name in sorted({name for cell in cells for name in cell}):
            members = {item for item in range(n) if name in cells[item]}
            least, most = k * len(members) // n, -(-k * len(members) // n)
            if stated and rng.random() < 0.3:
                continue
            if stated:
                least = max(0, len(members & set(question.favourite)) + pick(rng, (0, 0, 0, -1, 1)))
                most = least + pick(rng, (0, 0, 1, k))
                span = least if least == most else f"{least}-{most if most < k else ''}"
                quotas.append(f"{column}={name}:{span}")
            question.rules.append(
                lambda chosen, _, members=members, span=range(least, most + 1): (
                    len(members.intersection(chosen)) in span
                )
            )
    if quotas and isinstance(data, dict):
        question.arguments |= {"data": data | table, "quota": quotas}
    elif quotas:
        question.arguments |= {"classes": table, "quota": quotas}


def _in_cores(rng: Generator, question: Question) -> None:
    limits = {"MOST_ITEMS_OF_A_SMALL_JOB": 0, "CORE_SIDE": between(rng, 2, 5)}
    limits["SECONDS_PER_PAIR"] = pick(rng, (0, 1))
    if question.arguments["goal"] != "spread":
        as_if_large(question, {totals: limits | {"SECONDS_PER_CORE": 0.005}})


RULES: dict[Rule, float] = {
    _include: 0.25, _exclude: 0.25, _budget: 0.6, _quotas: 0.5, _in_cores: 0.3,
}  # fmt: skip
