"""Writes what a node's relaxation found, in the user's units."""

from typing import NamedTuple

from ....models.arrays import Floats
from ....models.certificate_format import Rule
from ...kernels.jit import subroutine
from ...ordering.tree.multipliers import add_priced_row
from ...ordering.tree.polytope import least_product
from ...ordering.tree.rules import Rules
from ...ordering.tree.state import Path, Scratch, Slots
from ..log import Log, add_number, add_word, begin_record
from ..stack import FREE, Stack

CLASH, TANGENT = int(Rule.CLASH), int(Rule.TANGENT)


class Units(NamedTuple):
    price: Floats  # by row
    value: float


@subroutine
def record_relaxation(
    log: Log, stack: Stack, units: Units, slots: Slots, path: Path, scratch: Scratch, m: int,
    rule: int, split: int, line: int,
) -> None:  # fmt: skip
    """The rows' prices, the tangent's point unless it is a clash, and the swap cuts in use."""
    rows, multipliers, cuts = len(units.price), path.multipliers[m], 0
    for row in range(rows, path.row_count[m]):
        cuts += multipliers[row] != 0
    begin_record(log, stack, rule, split, line, 2 * cuts, rows + m * (rule == TANGENT) + cuts)
    for row in range(rows):
        add_number(log, multipliers[row] * units.price[row])
    by_position = scratch.spare[0]
    for slot in range(m):
        by_position[slots.position[slot]] = scratch.trial[slot]
    for position in range(len(stack.labels)):
        if rule == TANGENT and stack.labels[position] == FREE:
            add_number(log, by_position[position] * units.value)
    for row in range(rows, path.row_count[m]):
        if multipliers[row] != 0:
            add_word(log, int(slots.cut_origin[row, 0]))
            add_word(log, int(slots.cut_origin[row, 1]))
            add_number(log, -multipliers[row] / slots.cut_origin[row, 2] * units.value)


@subroutine
def keep_the_clash(rules: Rules, slots: Slots, path: Path, scratch: Scratch, m: int) -> None:
    """If one priced row cannot hold by itself, clears the other prices. Else their sum cannot."""
    weights, alone = scratch.spare[0], -1
    for row in range(path.row_count[m]):
        for j in range(m):
            weights[j] = 0.0
        constant = add_priced_row(rules, slots, path, m, row, weights)
        if constant + least_product(weights, scratch.spare_order, scratch, m) > 0:
            alone = row
    for row in range(path.row_count[m]):
        if alone >= 0 and row != alone:
            path.multipliers[m, row] = 0.0
