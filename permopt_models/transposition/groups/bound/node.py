"""A partial grouping, and its bound: the floors of the squares plus the priced rest."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel
from .floors import Ranges, empty_ranges, floor_of
from .parts import Parts
from .prices import Charges, empty_charges, priced_bound


class Node(NamedTuple):
    group_of: Ints  # -1 for a free member
    room: Ints  # the free seats of each group
    totals: Floats  # columns by groups
    joining: Floats  # groups by members: the cost, with the rest's pairs to those placed there
    paid: Floats  # one number: the costs and the rest's pairs of those placed
    multipliers: Floats
    ranges: Ranges
    charges: Charges
    dearest: float  # no price is larger


def root_node(parts: Parts, sizes: Ints, dearest: float) -> Node:
    members, groups = parts.cost.shape
    columns = len(parts.squares.values)
    return Node(
        group_of=np.full(members, -1),
        room=sizes.copy(),
        totals=np.zeros((columns, groups)),
        joining=parts.cost.T.copy(),
        paid=np.zeros(1),
        multipliers=np.zeros(columns),
        ranges=empty_ranges(members, groups),
        charges=empty_charges(members, groups),
        dearest=float(dearest),
    )


@kernel
def place(parts: Parts, node: Node, member: int, group: int) -> None:
    node.group_of[member] = group
    node.room[group] -= 1
    node.paid[0] += node.joining[group, member]
    for k in range(len(node.totals)):
        node.totals[k, group] += parts.squares.values[k, member]
    for other in range(len(parts.rest)):
        node.joining[group, other] += parts.weight[group] * parts.rest[member, other]


@kernel
def bound_of(parts: Parts, node: Node, floor_rounds: int, price_rounds: int) -> float:
    """Lists the free members in `node.charges`, and leaves their excess there if it has prices."""
    bound, free = parts.constant + node.paid[0], 0
    for member in range(len(node.group_of)):
        node.charges.free[free] = member
        free += node.group_of[member] < 0
    for k in range(len(node.totals)):
        bound += floor_of(
            parts.squares, k, node.group_of, node.room, node.totals, node.multipliers,
            node.ranges, floor_rounds,
        )  # fmt: skip
    if parts.needs_prices:
        bound += priced_bound(
            parts, node.group_of, node.room, node.joining, node.charges, free, price_rounds,
            node.dearest,
        )  # fmt: skip
    return float(bound)
