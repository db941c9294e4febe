"""What a node allows, and the multipliers that it inherits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats
from ...engine import LabelRange, Subtree
from .forms import Forms


class Domain(NamedTuple):
    allowed: NDArray[np.bool_]  # by position and label
    limits: Floats  # of each row's activity


class Multipliers(NamedTuple):
    """A position or row whose value is y pays `slope * y + curvature * y^2`, which is taken off
    the objective. A position is also paid its label's price."""

    slope: Floats  # by position, and then by row
    curvature: Floats
    price: Floats  # by label, and then a zero for the rows


class Start(NamedTuple):
    """What a node leaves to its children."""

    domain: Domain
    multipliers: Multipliers
    barrier: float
    means: Floats  # of the positions and rows, in the relaxation


def domain_of(forms: Forms, subtree: Subtree, start: Start | None) -> Domain | None:
    """None if it is seen to hold no point."""
    problem = forms.problem
    if start is None:
        allowed, limits = problem.rows.allowed(len(problem.levels)), forms.limits.copy()
    else:
        allowed, limits = start.domain.allowed.copy(), start.domain.limits.copy()
    pairs = (LabelRange(position, label, label) for position, label in subtree.fixed)
    for each in (*pairs, *subtree.ranges):
        if isinstance(each, LabelRange):
            allowed[each.position, : each.first] = allowed[each.position, each.last + 1 :] = False
        # Another machine may have found other directions. To ignore one only adds points.
        elif (row := forms.row_of.get(each.weights)) is not None:
            low, high = forms.limits_of(row, each)
            limits[row] = max(limits[row, 0], low), min(limits[row, 1], high)
    return settled(forms, Domain(allowed, limits))


def settled(forms: Forms, domain: Domain) -> Domain | None:
    """Narrows in place: others lose a label that is used up, and a label gets its only takers."""
    allowed, counts = domain.allowed, forms.problem.label_counts
    if forms.problem.rows.impossible or np.any(domain.limits[:, 0] > domain.limits[:, 1]):
        return None
    while True:
        choices, takers = allowed.sum(axis=1), allowed.sum(axis=0)
        used = allowed[choices == 1].sum(axis=0)
        if not choices.all() or np.any((used > counts) | (takers < counts)):
            return None
        if (used_up := (used == counts) & (takers > counts)).any():
            allowed[np.ix_(choices > 1, used_up)] = False
        elif (short := (takers == counts) & (used < counts)).any():
            label = int(short.argmax())
            allowed[allowed[:, label]] = np.arange(len(counts)) == label
        else:
            return domain
