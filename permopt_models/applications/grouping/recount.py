"""What the table itself says of a grouping."""

import math
from collections import Counter

import numpy as np

from ...models import arrays, limits
from ...models.arrays import Floats, Ints, Matrix
from ...models.row_tolerance import is_whole
from ..common.last_check import Recount, recount_of_sum, require
from .roster import Roster, Weights
from .rules import NOT_ALONE, TOGETHER, Rule
from .sizes import Seats
from .traits import BALANCE, EQUAL_SPREAD, MIX


def recount_groups(roster: Roster, seats: Seats, weights: Weights, group_of: Ints) -> Recount:
    """The imbalance, or the total of the likings less that. Those left out have the last group."""
    count = len(seats.sizes)
    sizes = np.bincount(group_of, minlength=count + 1)
    rules = {
        "no group has more items than seats": np.all(sizes[:count] <= seats.sizes),
        "no other items are left out": sizes[count:].sum() == seats.left_out,
    }
    require(rules | {"each item has one group": len(group_of) == len(roster.labels)})
    require_rules(roster, np.where(group_of < count, group_of + 1, 0))
    imbalance, rounding = _imbalance(roster, weights, group_of, sizes[:count])
    likings = {goal: each for goal, each in roster.likings.items() if goal in weights}
    if not likings:
        return Recount("imbalance", imbalance, rounding, {})
    terms = [
        weights[goal] * _within(each.weights, group_of, count) for goal, each in likings.items()
    ]
    name = f"total {next(iter(likings.values())).word}"
    total = recount_of_sum(name, np.concatenate([*terms, [-imbalance]]), {})
    return total._replace(rounding=total.rounding + rounding)


def require_rules(roster: Roster, x: Ints) -> None:
    """x is each item's group, or 0 for one that is left out."""
    group_of = x.tolist()
    for rule in roster.rules:
        if not _holds(rule, Counter(group_of[member] for member in rule.members)):
            require({f"the groups have {rule.stated(roster.labels).words}": False})
    used = [set(x[items].tolist()) - {0} for items in roster.classes.values()]
    require({"no group has two classes": sum(map(len, used)) == len(set().union(*used))})


def _holds(rule: Rule, heads: Counter[int]) -> bool:
    if rule.kind == TOGETHER:
        return len(heads) == 1
    return all((count == 1) != (rule.kind == NOT_ALONE) for group, count in heads.items() if group)


def _within(pairs: Matrix, group_of: Ints, count: int) -> Floats:
    if isinstance(pairs, np.ndarray):
        groups = (np.flatnonzero(group_of == group) for group in range(count))
        return np.concatenate([pairs[np.ix_(group, group)].ravel() / 2 for group in groups])
    one, other, values = arrays.nonzeros_of(pairs)
    return np.asarray(values[(group_of[one] == group_of[other]) & (group_of[one] < count)] / 2)


def _imbalance(
    roster: Roster, weights: Weights, group_of: Ints, sizes: Ints
) -> tuple[float, float]:
    """With its rounding. It is a squared length, so roundings add up in its root."""
    traits, count, is_placed = roster.traits, len(sizes), group_of < len(sizes)
    shares = np.ones(count) if traits.equal_totals else np.maximum(sizes, 1)
    per_item = sizes - sizes.sum() * shares / shares.sum()  # what a common offset leaves
    emphasis = np.ones(count) if roster.likings else shares.mean() / shares

    def squares(column: Floats, offset: float = 0.0) -> float:
        placed = sizes.sum() * (column if roster.likings else column[is_placed]).mean()
        off = np.bincount(group_of, column, count)[:count] - placed * shares / shares.sum()
        return float((off + offset * per_item) ** 2 @ emphasis)

    total, blur = 0.0, 0.0
    for measure in (each for each in traits.measures if np.ptp(each.values)):
        values, middle = measure.values, float(np.median(measure.values))
        centred = values - middle
        deviation = float(centred.std())
        given = np.abs(values).max(where=~is_whole(values), initial=0)
        size = (given + np.abs(centred).max()) / deviation
        if weight := weights.get(BALANCE):
            total += weight * squares(centred, middle) / deviation**2
            blur += math.sqrt(weight) * size
        if measure.has_equal_spread and (weight := weights.get(EQUAL_SPREAD)):
            scores = (centred - centred.mean()) / deviation
            total += weight * squares(scores**2 / 2)
            blur += math.sqrt(weight) * size * np.abs(scores).max()
    for category in traits.categories if MIX in weights else ():
        total += weights[MIX] * sum(squares(1.0 * row) for row in category.holds if row.any())
        blur += math.sqrt(weights[MIX])
    root = math.sqrt(total)
    error = limits.ROUNDING * float(blur) * (len(group_of) + root)
    return total, error * (2 * root + error)
