"""Symmetry in stage 2: of the children that mirror each other, only one is visited.

A symmetry moves items alone, or sites alone, and changes neither costs nor rows. One that leaves a
node's fixed items (or sites) in place maps the node's points onto each other. So an item or site
is skipped if such a symmetry takes it to a lower one: that chain ends at one that is not skipped.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined
from ...kernels.lanes import aligned_zeros, padded
from ...numerics.automorphisms import automorphisms
from ..twins import Side
from .nodes import Levels

# Each is tried at the nodes that it keeps. A cube of four dimensions has 384.
MOST_SYMMETRIES = 512


class Symmetries(NamedTuple):
    """Indexed first by ITEMS or SITES."""

    earlier_twin: Ints  # the next lower twin, or -1
    images: Ints  # one permutation a row
    sizes: Ints  # how many rows of `images` are in use


class Orbits(NamedTuple):
    order: Ints  # of the symmetries; those that a node keeps come first
    kept: Ints  # how many those are, by depth
    leads: Floats  # by row or column of the deepest node: 0 if it is skipped, else 1


def symmetries_of(sides: tuple[Side, Side], search: bool) -> Symmetries:
    """Twins are cheap to find; other symmetries are looked for only with `search`."""
    size = len(sides[1].matrix)
    groups = [_beyond_twins(side) if search else np.zeros((0, 0), np.int64) for side in sides]
    count = np.array([len(group) for group in groups])
    symmetries = Symmetries(np.full((2, size), -1), np.zeros((2, count.max(), size), int), count)
    for index, (side, group) in enumerate(zip(sides, groups, strict=True)):
        symmetries.images[index, : len(group), : group.shape[1]] = group
        symmetries.earlier_twin[index, : len(side.matrix)] = _earlier_twins(side.first_twin)
    return symmetries


def no_symmetries(sites: int) -> Symmetries:
    return Symmetries(np.full((2, sites), -1), np.zeros((2, 0, sites), int), np.zeros(2, int))


def empty_orbits(symmetries: Symmetries) -> Orbits:
    _, count, size = symmetries.images.shape
    kept = np.repeat(symmetries.sizes[:, None], size + 2, axis=1)
    return Orbits(np.tile(np.arange(count), (2, 1)), kept, aligned_zeros((2, padded(size))))


def _earlier_twins(first_twin: Ints) -> Ints:
    order = np.argsort(first_twin, kind="stable")
    earlier = np.full(len(order), -1)
    follows = first_twin[order[1:]] == first_twin[order[:-1]]
    earlier[order[1:][follows]] = order[:-1][follows]
    return earlier


def _beyond_twins(side: Side) -> Ints:
    """Numbering the twins of each class keeps their many swaps out of the list."""
    number = np.tril(side.first_twin[:, None] == side.first_twin).sum(axis=1)
    colours = np.column_stack([side.colours, number])
    return automorphisms(side.matrix, colours, MOST_SYMMETRIES)[1:]


@inlined
def narrow(symmetries: Symmetries, orbits: Orbits, levels: Levels, depth: int) -> None:
    """Keeps for the next level the symmetries that leave its new pair in place."""
    order = orbits.order
    for side in range(2):
        fixed, kept = levels.fixed[side, depth], 0
        for place in range(orbits.kept[side, depth]):
            if symmetries.images[side, order[side, place], fixed] == fixed:
                order[side, place], order[side, kept] = order[side, kept], order[side, place]
                kept += 1
        orbits.kept[side, depth + 1] = kept


@inlined
def mark_leaders(
    symmetries: Symmetries, orbits: Orbits, levels: Levels, depth: int, side: int, count: int
) -> None:
    for index in range(count):
        own = levels.free[side, depth, index]
        twin = symmetries.earlier_twin[side, own]
        while twin >= 0 and not levels.is_free[side, twin]:
            twin = symmetries.earlier_twin[side, twin]
        leads = twin < 0
        for place in range(orbits.kept[side, depth]):
            leads &= symmetries.images[side, orbits.order[side, place], own] >= own
        orbits.leads[side, index] = leads
