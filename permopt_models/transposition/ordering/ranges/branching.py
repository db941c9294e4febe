"""Splits the range of the form that the relaxation leaves most in doubt."""

import math

import numpy as np

from ...engine import LabelRange, Range
from .domain import Domain
from .forms import Forms
from .relaxation import Relaxation

# These were set by the gap that 600 Newton steps leave, on constrained, tight, multiset,
# correlation and regression of 26 to 72 positions. A split of one of the model's rows never
# came out ahead.
WEIGHT_OF_A_DIRECTION = 0.4
TOWARDS_THE_MIDDLE = 0.3  # from the mean, so that neither half is next to all of the range
LEAST_DOUBT = 1e-3  # of a direction: its range could be split for ever, unlike a position's


def split(forms: Forms, domain: Domain, relaxation: Relaxation) -> tuple[Range, Range]:
    """Two ranges that cover the domain; the one that holds the mean comes last."""
    node, layout, it = relaxation.reduced, relaxation.layout, relaxation.iterate
    m, atoms = len(layout.free), len(layout.position)
    share, value = it.share[:atoms], node.value[:atoms] - forms.mean
    total, first, second = np.add.reduceat(
        [share, share * value, share * value**2], node.first_atom[:m], axis=1
    )
    means = first / total
    # Far from the middle a value moves the others most.
    doubt = (second / total - means**2) / forms.variance * (1 + means**2 / forms.variance)
    doubt = np.where(domain.allowed[layout.free].sum(axis=1) > 1, np.nan_to_num(doubt), -np.inf)
    slot = int(doubt.argmax())
    of_row = {
        row: WEIGHT_OF_A_DIRECTION * variance / forms.spread[row]
        for row in forms.direction_at
        # A relaxation that was cut short may claim more variance than the range has room for.
        if (variance := it.covariance[m + row, m + row]) < np.ptp(domain.limits[row]) ** 2
    }
    if of_row and max(of_row.values()) > max(doubt[slot], LEAST_DOUBT):
        row = max(of_row, key=of_row.__getitem__)
        return _split_direction(forms, domain, row, float(it.mean[m + row]))
    return split_position(forms, domain, int(layout.free[slot]), forms.mean + float(means[slot]))


def split_position(forms: Forms, domain: Domain, position: int, mean: float) -> tuple[Range, Range]:
    labels, last = np.flatnonzero(domain.allowed[position]), len(forms.problem.levels) - 1
    values = forms.problem.levels[labels]
    point = _point(mean, values[0], values[-1])
    label = int(labels[np.searchsorted(values[1:-1], point, side="right")])
    lower, upper = LabelRange(position, 0, label), LabelRange(position, label + 1, last)
    return (lower, upper) if mean > point else (upper, lower)


def _split_direction(forms: Forms, domain: Domain, row: int, mean: float) -> tuple[Range, Range]:
    low, high = domain.limits[row].tolist()
    point = _point(min(max(mean, low), high), low, high)
    lower, upper = forms.stated(row, -math.inf, point), forms.stated(row, point, math.inf)
    return (lower, upper) if mean > point else (upper, lower)


def _point(mean: float, low: float, high: float) -> float:
    return mean + TOWARDS_THE_MIDDLE * ((low + high) / 2 - mean)
