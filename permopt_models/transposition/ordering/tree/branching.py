"""Splits a node, and lists the children that its tangent cannot cut.

A rare extreme value is placed first, since that shrinks the sum of squares left to the relaxation
most. Among values that repeat, the position that most wants an extreme value is filled first.
"""

import math

from ....models.certificate_format import BY_LABEL, BY_POSITION
from ...kernels.jit import subroutine
from ...tree.stack import DEPTH, LABEL, POSITION, SPLIT, Stack, push_child, split_by
from .domains import Domains
from .propagation import may_have
from .rules import Rules
from .state import Path, Scratch, Slots

# Each copy takes a level of up to n children, where filling a position has one for each value.
MOST_COPIES_TO_PLACE = 3


@subroutine
def branch(
    rules: Rules,
    slots: Slots,
    path: Path,
    domains: Domains | None,
    stack: Stack,
    scratch: Scratch,
    m: int,
    tangent_bound: float,
    cutoff: float,
) -> None:
    """Uses the gradient and order in `scratch`, whose least value is `tangent_bound`."""
    _sum_shifts(scratch, m)
    labels = scratch.labels
    # Copies of a value go to rising positions, so that no set of positions is tried twice.
    above, after = stack.steps[max(stack.counts[DEPTH] - 1, 0)], -1
    if above[SPLIT] == BY_LABEL and slots.counts[above[LABEL]] > 0:
        place, after = (0 if labels[0] == above[LABEL] else m - 1), above[POSITION]
    else:
        place = _value_to_place(slots, domains, scratch, m, cutoff - tangent_bound)
    by_value = place >= 0
    rank = 0 if by_value else _rank_to_fill(path, scratch, m)
    if by_value:
        split_by(stack, BY_LABEL, labels[place])
    else:
        split_by(stack, BY_POSITION, slots.position[scratch.order[rank]])

    for k in range(m):
        if by_value:
            rank = k
        else:
            place = k
        position, label = slots.position[scratch.order[rank]], labels[place]
        bound = tangent_bound + _cost_of_moving(scratch, rank, place)
        if bound > cutoff:
            continue
        if domains is not None and not may_have(domains, m, position, label):
            continue
        if by_value:
            repeated = position < after or _has_an_earlier_twin(rules, path, position, m)
        else:
            repeated = k > 0 and label == labels[k - 1]
        if not repeated:
            push_child(stack, position, label, bound)


@subroutine
def _value_to_place(
    slots: Slots, domains: Domains | None, scratch: Scratch, m: int, gap: float
) -> int:
    """The lowest or the highest place, whichever leaves less gap open; -1 if both are common."""
    chosen, least = -1, 0.0
    for place in (0, m - 1):
        copies = slots.counts[scratch.labels[place]]
        if copies > MOST_COPIES_TO_PLACE or (copies > 1 and 4 * copies > m):
            continue
        left_open = 0.0
        for rank in range(m):
            position, label = slots.position[scratch.order[rank]], scratch.labels[place]
            if domains is not None and not may_have(domains, m, position, label):
                continue
            child_gap = max(0.0, gap - _cost_of_moving(scratch, rank, place))
            left_open += child_gap * child_gap
        if chosen < 0 or left_open <= least:
            chosen, least = place, left_open
    return chosen


@subroutine
def _rank_to_fill(path: Path, scratch: Scratch, m: int) -> int:
    mean = 0.0
    for k in range(m):
        mean += scratch.values[k] / m
    tie_break = 1e-5 * (scratch.values[m - 1] - scratch.values[0])
    chosen, farthest = 0, -1.0
    for rank in range(m):
        distance = abs(path.point[m, scratch.order[rank]] - mean) + tie_break * abs(rank - m / 2)
        if distance > farthest:
            chosen, farthest = rank, distance
    return chosen


@subroutine
def _sum_shifts(scratch: Scratch, m: int) -> None:
    """Running sums of what it costs to give each rank the next value up, or the next down."""
    raising, lowering = scratch.spare[0], scratch.spare[1]
    raising[0] = lowering[0] = 0.0
    for k in range(1, m):
        step = scratch.values[k] - scratch.values[k - 1]
        raising[k] = raising[k - 1] + scratch.gradient[scratch.order[k - 1]] * step
        lowering[k] = lowering[k - 1] - scratch.gradient[scratch.order[k]] * step


@subroutine
def _cost_of_moving(scratch: Scratch, rank: int, place: int) -> float:
    """How much the tangent's minimum rises if the slot of this rank must have the value at this
    place: the slots between the two move over by one."""
    raising, lowering = scratch.spare[0], scratch.spare[1]
    own = scratch.gradient[scratch.order[rank]] * (scratch.values[place] - scratch.values[rank])
    if place >= rank:
        return float(own + lowering[place] - lowering[rank])
    return float(own + raising[rank] - raising[place])


@subroutine
def _has_an_earlier_twin(rules: Rules, path: Path, position: int, m: int) -> bool:
    """Whether a symmetry that moves no fixed position maps this child onto an earlier one."""
    found = False
    for k in range(path.symmetry_count[m]):
        found |= rules.symmetries[path.symmetries[k], position] < position
    return found


@subroutine
def slot_to_fill(slots: Slots, domains: Domains, m: int) -> int:
    """One with a single label left; with `fail_first`, the most constrained; or else -1."""
    chosen, least = -1, math.inf
    for slot in range(m):
        position = slots.position[slot]
        choices = domains.high[m, position] - domains.low[m, position]
        if choices == 0:
            return slot
        freedom = choices / (domains.links.involvement[position] + 1e-9)
        if domains.fail_first and freedom < least:
            chosen, least = slot, freedom
    return chosen


@subroutine
def try_every_label(slots: Slots, domains: Domains | None, stack: Stack, m: int, slot: int) -> None:
    position = slots.position[slot]
    split_by(stack, BY_POSITION, position)
    for label in range(len(slots.counts)):
        if domains is not None and not may_have(domains, m, position, label):
            continue
        if slots.counts[label] > 0:
            push_child(stack, position, label, -math.inf)
