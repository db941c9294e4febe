"""What the table itself says of a grouping."""

import math

import numpy as np

from ...models import limits
from ...models.arrays import Floats, Ints
from ...models.row_tolerance import is_whole
from ..common.last_check import Recount, recount_of_sum, require
from .likings import Likings
from .reading import Roster
from .traits import Traits


def recount_groups(roster: Roster, seats: Ints, groups: list[Ints]) -> Recount:
    group_of = {item: number for number, group in enumerate(groups) for item in group.tolist()}
    sizes, items = np.array([len(group) for group in groups]), len(roster.labels)
    require({"each item has one group": len(group_of) == sizes.sum() == items})
    rules = {"no group has more items than seats": bool(np.all(sizes <= seats))}
    for rule in roster.rules:
        used = len({group_of[member] for member in rule.members})
        if used != (1 if rule.together else len(rule.members)):
            rules[f"the groups have {rule.described(roster.labels)}"] = False
    goal = roster.goal
    if isinstance(goal, Likings):
        within = [goal.weights[np.ix_(group, group)].ravel() / 2 for group in groups]
        return recount_of_sum(f"total {goal.word}", np.concatenate(within), rules)
    require(rules)
    return _imbalance(goal, np.array([group_of[item] for item in range(items)]), sizes)


def _imbalance(goal: Traits, group_of: Ints, sizes: Ints) -> Recount:
    """It is a squared length, so roundings add up in its root."""
    shares = np.ones(len(sizes)) if goal.equal_totals else sizes
    per_item = sizes - sizes.sum() * shares / shares.sum()  # what a common offset leaves

    def squares(column: Floats, offset: float = 0.0) -> float:
        off = np.bincount(group_of, column, len(sizes)) - column.sum() * shares / shares.sum()
        return float((off + offset * per_item) ** 2 @ (shares.mean() / shares))

    total, blur = 0.0, 0.0
    for measure in goal.measures:
        values, middle = measure.values, float(np.median(measure.values))
        if np.ptp(values):
            deviation = float((values - middle).std())
            total += squares(values - middle, middle) / deviation**2
            given = np.abs(values).max(where=~is_whole(values), initial=0)
            blur += (given + np.abs(values - middle).max()) / deviation
    for category in goal.categories:
        total += sum(squares(1.0 * (category.class_of == c)) for c in range(len(category.classes)))
        blur += 1
    root = math.sqrt(total)
    error = limits.ROUNDING * float(blur) * (len(group_of) + root)
    return Recount("imbalance", total, error * (2 * root + error), {})
