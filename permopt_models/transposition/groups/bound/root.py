"""The bound for the whole problem."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ....models.arrays import Array, Floats, Ints
from ....models.limits import EPSILON
from ...engine import Subtree
from ..grouping import Grouping
from .node import Node, bound_of, place, root_node
from .parts import Parts, Squares

# The root starts cold and its bound is reported, so it gets many rounds, within about 0.1 s.
FLOOR_ROUNDS, MOST_PRICE_ROUNDS = 100, 30
PRICING_WORK = 1e8
# The tilt's search grows with the kinds of group. 40 sections leave 1e-8 of its range.
MOST_LEVELS, TILT_PASSES, GOLDEN_STEPS = 12, 3, 40


def node_at(grouping: Grouping, parts: Parts, seated: dict[int, int], magnitude: float) -> Node:
    node = root_node(parts, grouping.sizes, dearest=8 * magnitude + 1)
    for member, seat in seated.items():
        place(parts, node, member, int(grouping.group_of_seat[seat]))
    return node


def price_rounds(grouping: Grouping, wanted: int) -> int:
    """As many as can be afforded."""
    return min(wanted, int(PRICING_WORK / (grouping.members * grouping.groups**2)))


def root_bound(grouping: Grouping, parts: Parts, magnitude: float) -> float:
    seated = grouping.seated(Subtree())
    if seated is None:
        return math.inf
    node = node_at(grouping, parts, seated, magnitude)
    return bound_of(parts, node, FLOOR_ROUNDS, price_rounds(grouping, MOST_PRICE_ROUNDS))


def tilted(parts: Parts, sizes: Ints) -> Parts:
    """The same objective, with slopes under which the floors know the groups' sizes.

    The classes of one trait fill each group exactly. So a slope on all of them in one group is a
    constant, which is taken off again. Without it, every class would spread as evenly over small
    groups as over large ones. The best slopes are sought along one direction at a time.
    """
    squares = parts.squares
    levels = np.unique(np.column_stack([sizes, parts.weight]), axis=0, return_inverse=True)[1]
    if not 0 < levels.max() < MOST_LEVELS:
        return parts
    directions = [levels > level for level in range(levels.max())]
    directions += [levels == level for level in range(1, levels.max())]
    constant = parts.constant
    for trait in _traits(squares):
        squares = _with_class(squares, 1 - squares.values[trait].sum(axis=0))
        classes = [*trait, len(squares.values) - 1]
        tilt = _best_tilt(
            parts, Squares._make(each[classes] for each in squares), sizes, directions
        )
        squares.slope[classes] += tilt
        size = (np.abs(squares.slope[classes]).max(axis=0) + np.abs(tilt)) @ sizes + abs(constant)
        constant -= float(tilt @ sizes + (len(sizes) + len(classes) + 8) * EPSILON * size)
    return parts._replace(constant=constant, squares=squares)


def _traits(squares: Squares) -> Iterator[list[int]]:
    """Sets of 0/1 columns that share no member."""
    values = squares.values
    left = np.flatnonzero(squares.whole & (values.max(axis=1) == 1)).tolist()
    while left:
        trait, covered = [], np.zeros(values.shape[1])
        for k in left:
            if not covered @ values[k]:
                trait.append(k)
                covered += values[k]
        left = [k for k in left if k not in trait]
        yield trait


def _with_class(squares: Squares, values: Floats) -> Squares:
    """Adds one that costs nothing."""
    flat = np.zeros(squares.curve.shape[1])
    added = values, np.True_, np.argsort(values), flat, flat
    return Squares(*(np.concatenate([old, [new]]) for old, new in zip(squares, added, strict=True)))


def _best_tilt(parts: Parts, trait: Squares, sizes: Ints, directions: list[Array]) -> Floats:
    alone = parts._replace(constant=0.0, needs_prices=False)
    node = root_node(alone._replace(squares=trait), sizes, 0.0)

    def bound_with(tilt: Floats) -> float:
        sloped = alone._replace(squares=trait._replace(slope=trait.slope + tilt))
        return bound_of(sloped, node, FLOOR_ROUNDS, 0) - float(tilt @ sizes)

    tilt = np.zeros(len(sizes))
    reach = 2 * float((trait.curve * sizes).max() + np.ptp(trait.slope, axis=1).max())
    for direction in directions * (TILT_PASSES if len(directions) > 1 else 1):
        tilt = _top_between(bound_with, tilt - reach * direction, tilt + reach * direction)
    return tilt


def _top_between(concave: Callable[[Floats], float], start: Floats, end: Floats) -> Floats:
    """By golden sections."""
    ratio = (math.sqrt(5) - 1) / 2
    inner = start + ratio * (end - start)
    height = concave(inner)
    for _ in range(GOLDEN_STEPS):
        trial = start + ratio * (inner - start)
        if (trial_height := concave(trial)) > height:
            end, inner, height = inner, trial, trial_height
        else:
            start, end = end, trial
    return inner
