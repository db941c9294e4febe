"""The pairs that a node has left. The checker repeats this, so it needs no evidence."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Array, Floats, Ints
from ...models.assignment_model import AnyModel
from ...models.limits import EPSILON
from ..kernels.jit import subroutine
from .stack import FREE


class Tables(NamedTuple):
    """Rows with a term for each position and label."""

    terms: Floats
    lower: Floats
    upper: Floats


class Options(NamedTuple):
    allowed: NDArray[np.bool_]
    sides: Floats  # tables whose activity has an upper limit
    limits: Floats
    left: NDArray[np.bool_]  # at the newest node, by position and label
    least: Floats  # work space


def pair_tables(model: AnyModel, meanings: Array) -> Tables:
    """`meanings` are what the labels stand for in x."""
    terms = np.zeros((len(model.pair_rows), *model.allowed.shape))
    for table, row in zip(terms, model.pair_rows, strict=True):
        table[row.positions, np.searchsorted(meanings, row.values)] = row.coefficients
    limits = np.array([(row.least, row.most) for row in model.pair_rows], float).reshape(-1, 2)
    return Tables(terms, limits[:, 0].copy(), limits[:, 1].copy())


def new_options(allowed: NDArray[np.bool_], tables: Tables) -> Options:
    limits = np.concatenate([tables.upper, -tables.lower])
    sides = np.concatenate([tables.terms, -tables.terms])[np.isfinite(limits)]
    rounding = (4 * len(allowed) + 16) * EPSILON * np.abs(sides).max(axis=2).sum(axis=1)
    widened = limits[np.isfinite(limits)] + rounding
    return Options(allowed.copy(), sides, widened, allowed.copy(), np.zeros(len(allowed)))


@subroutine
def narrow(options: Options, labels: Ints, room: Ints) -> bool:
    """Fills `options.left`, by each side alone. Returns whether the node may have a point."""
    left, least = options.left, options.least
    for i in range(len(labels)):
        for k in range(len(room)):
            left[i, k] = options.allowed[i, k] and room[k] > 0 if labels[i] == FREE else False
        if labels[i] != FREE:
            left[i, labels[i]] = True
    for side in range(len(options.limits)):
        table, slack = options.sides[side], options.limits[side]
        for i in range(len(labels)):
            least[i] = table[i, labels[i]] if labels[i] != FREE else math.inf
            for k in range(len(room) if labels[i] == FREE else 0):
                if options.allowed[i, k] and room[k] > 0:
                    least[i] = min(least[i], table[i, k])
            slack -= least[i]
        if slack < 0:
            return False
        for i in range(len(labels)):
            for k in range(len(room)):
                left[i, k] &= table[i, k] - least[i] <= slack
    return True
