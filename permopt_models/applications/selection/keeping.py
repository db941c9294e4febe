"""Finds a choice that keeps the limits, or shows that there is none."""

import math
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array, Ints
from ...models.model import Model
from ...result import Status, StopReason
from ...tables.cells import own
from ...tables.grid import some
from ..common.job import Job
from ..common.wording import figure, plain
from ..rules.clashes import Failure, Stated, sifted
from ..rules.class_rules import ClassRule
from .limits import Limits, span_of

Rule = str | ClassRule  # as `Limits.keeping` takes them


class _Unmet(NamedTuple):
    clash: list[Rule]  # empty if that is not known
    reason: StopReason = StopReason.FINISHED


def first_choice(job: Job, limits: Limits, rank: Array, labels: list[str]) -> Ints | Failure:
    """It starts with the included items. `rank` puts promising items first."""
    found = _attempt(job, limits, rank, math.inf)
    if not isinstance(found, _Unmet):
        return found

    def clash_among(rules: list[Rule], seconds: float) -> list[Rule]:
        found = _attempt(job, limits.keeping(rules), rank, seconds)
        return found.clash if isinstance(found, _Unmet) else []

    clash = sifted(job, found.clash, clash_among)
    return Failure([_stated(rule, limits, labels) for rule in clash], found.reason)


def _attempt(job: Job, limits: Limits, rank: Array, seconds: float) -> Ints | _Unmet:
    """Under a budget it takes the cheapest items: without quotas, they fit if any do."""
    chosen = limits.first(rank if limits.budget is None else limits.costs)
    if chosen is not None and limits.allows(chosen):
        return chosen
    given = {"include": limits.included, "exclude": limits.excluded, "budget": limits.budget}
    others: list[Rule] = [option for option, value in given.items() if value]
    if not limits.quotas:
        return _Unmet(others)
    if quotas := _plain_clash(limits):
        return _Unmet([*quotas, *(option for option in others if option != "budget")])
    items, taken = _cheapest_of_each_kind(limits), np.array(limits.included, np.int64)
    wanted = limits.k - len(taken)
    if not wanted:
        return _Unmet([*limits.quotas, *others])
    model = Model(np.arange(len(items)) < wanted, constraints=limits.rows_for(items, taken))
    result = job.solve(
        model, most=seconds, threads=1, seed=0, gap=0, prove=True, progress=False, checkpoint=None,
        client=None,
    )  # fmt: skip
    if result.status is Status.INFEASIBLE:
        return _Unmet([*limits.quotas, *others])
    if result.x is None:
        return _Unmet([], result.stop_reason)
    chosen = np.concatenate([taken, items[result.x > 0]])
    # The model's budget may be wider by the last digit.
    return chosen if limits.allows(chosen) else _Unmet([], StopReason.PRECISION_LIMIT)


def _plain_clash(limits: Limits) -> list[ClassRule]:
    """Quotas that counting shows to clash, with k or with the items in and out."""
    members, is_in = limits.members, np.isin(np.arange(limits.n), limits.included)
    is_open, (least, most) = is_in | limits.is_free, limits.spans
    low = np.maximum(least, members[:, is_in].sum(axis=1))
    high = np.minimum(most, members[:, is_open].sum(axis=1))
    for quota in np.flatnonzero(low > high):
        return [limits.quotas[quota]]
    for family in limits.families:
        outside = ~members[family].any(axis=0)
        if low[family].sum() + is_in[outside].sum() > limits.k:
            return [limits.quotas[quota] for quota in family if least[quota]]
        if high[family].sum() + is_open[outside].sum() < limits.k:
            return [limits.quotas[quota] for quota in family]
    return []


def _cheapest_of_each_kind(limits: Limits) -> Ints:
    """No choice needs more than k items of a kind, nor dearer ones."""
    free = np.flatnonzero(limits.is_free)
    order = free[np.lexsort((limits.costs[free], limits.kind_of[free]))]
    kinds = limits.kind_of[order]
    return np.asarray(order[np.arange(len(order)) - np.searchsorted(kinds, kinds) < limits.k])


def _stated(rule: Rule, limits: Limits, labels: list[str]) -> Stated:
    if not isinstance(rule, str):
        span, there = span_of(rule, limits.k), f"of the {int(rule.members.sum()):,} items"
        count = f"at least {span.least}" if math.isinf(span.most) else str(span)
        words = f"{count.replace('-', ' to ')} {there} with {rule.subject}"
        in_proportion = ", in proportion" * (rule.span is None)
        return Stated("quota", f"{rule.subject}:{span}", words + in_proportion)
    if rule == "budget":
        assert limits.budget is not None
        limit = limits.budget.limit
        return Stated(rule, plain(limit), f"a budget of {figure(limit, 12)}")
    items, side = (limits.included, "in") if rule == "include" else (limits.excluded, "out")
    names = [labels[item] for item in items]
    return Stated(rule, [*map(own, names)], f"{some(names)} {side}")
