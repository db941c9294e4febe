"""The depth-first walk with the plain tangent bound, which writes a record for each node."""

import math
from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ....models.certificate_format import BY_LABEL, BY_POSITION, LEAF, Rule
from ...engine import Outcome
from ...kernels.jit import inlined, kernel, merged
from ...ordering.tree.branching import branch
from ...ordering.tree.domains import Domains
from ...ordering.tree.moves import ascend, descend, list_values
from ...ordering.tree.relaxation import relax
from ...ordering.tree.rules import Rules
from ...ordering.tree.small_nodes import can_be_completed
from ...ordering.tree.spectrum import cached_spectrum
from ...ordering.tree.state import MAX_SPECTRUM_SIZE, Children, Path, Scratch, Slots, Spectra
from ..images import record_if_image
from ..log import Log, begin_record, has_room
from ..options import Options, narrow
from ..stack import (
    BASE,
    DEPTH,
    LABEL,
    NODES,
    SPLIT,
    UNVISITED,
    WORK,
    Stack,
    lowest_child_bound,
    push_child,
    step_down,
    step_up,
)  # fmt: skip
from .records import CLASH, TANGENT, Units, keep_the_clash, record_relaxation

NO_RULE = int(Rule.NONE)


class Tree(NamedTuple):
    rules: Rules
    slots: Slots
    path: Path
    children: Children
    scratch: Scratch
    spectra: Spectra
    options: Options
    symmetries: Ints
    units: Units
    involvement: Floats  # by position: in how many short rows it is
    has_constraints_on_pairs: bool
    ceiling: float  # no point has a higher value


@kernel
def walk(
    tree: Tree, no_domains: Domains | None, stack: Stack, log: Log, cutoff: float, work: float
) -> int:
    counts, slots, n = stack.counts, tree.slots, len(stack.labels)
    while True:
        if counts[DEPTH] >= counts[BASE]:
            if counts[UNVISITED]:
                counts[UNVISITED] = 0
                if _visit(tree, no_domains, stack, log, n - counts[DEPTH], cutoff):
                    return Outcome.FOUND
            while lowest_child_bound(stack) > cutoff:
                if counts[DEPTH] == counts[BASE]:
                    return Outcome.FINISHED
                ascend(slots, tree.path, n - counts[DEPTH])
                step_up(stack)
            if counts[WORK] >= work or not has_room(log):
                return Outcome.PAUSED
        m, slot = n - counts[DEPTH], 0
        position, label = step_down(stack)
        while slots.position[slot] != position:
            slot += 1
        descend(tree.rules, slots, tree.path, m, slot, label)


@merged
def _visit(
    tree: Tree, no_domains: Domains | None, stack: Stack, log: Log, m: int, cutoff: float
) -> bool:
    """Returns whether the node is a single point that may be wanted. Such a node has no record."""
    rules, slots, path, scratch = tree.rules, tree.slots, tree.path, tree.scratch
    stack.counts[NODES] += 1
    stack.counts[WORK] += 500 + tree.options.sides.size + 10 * len(tree.symmetries)
    list_values(rules, slots, scratch)
    if scratch.labels[0] == scratch.labels[m - 1]:
        return can_be_completed(rules, slots, path, scratch, m, cutoff)
    if record_if_image(log, stack, tree.symmetries):
        return False
    if tree.has_constraints_on_pairs and not narrow(tree.options, stack.labels, slots.counts):
        begin_record(log, stack, NO_RULE, LEAF, 0, 0, 0)
        return False
    if m <= MAX_SPECTRUM_SIZE:
        path.spectrum[m, 0], path.spectrum[m, 1], computed = cached_spectrum(slots, tree.spectra, m)
        stack.counts[WORK] += computed * m * (150 + m * m // 3)
    best, last, steps = relax(rules, slots, path, no_domains, scratch, m, cutoff)
    stack.counts[WORK] += m * (50 + steps * (25 + m // 2 + 2 * path.row_count[m]))
    rule, split, line = TANGENT, LEAF, 0
    if best == math.inf:
        rule = CLASH
        keep_the_clash(rules, slots, path, scratch, m)
    elif last <= cutoff:
        split, line = _split(tree, no_domains, stack, m, last, cutoff)
    record_relaxation(log, stack, tree.units, slots, path, scratch, m, rule, split, line)
    return False


@merged
def _split(
    tree: Tree, no_domains: Domains | None, stack: Stack, m: int, bound: float, cutoff: float
) -> tuple[int, int]:
    slots, children, left = tree.slots, tree.children, tree.options.left
    position = _pressing_position(tree, m, cutoff >= tree.ceiling)
    if position >= 0:
        for label in range(len(slots.counts)):
            if slots.counts[label] and left[position, label]:
                push_child(stack, position, label, bound)
        return BY_POSITION, position
    above = stack.counts[DEPTH] - 1
    by_label = above >= 0 and stack.steps[above, SPLIT] == BY_LABEL
    children.left[m], children.shared_label[m + 1] = (
        0,
        stack.steps[above, LABEL] if by_label else -1,
    )
    branch(tree.rules, slots, tree.path, no_domains, children, tree.scratch, m, bound, cutoff)
    for child in range(children.left[m]):
        position, label = slots.position[children.slot[m, child]], children.label[m, child]
        if left[position, label]:
            push_child(stack, position, label, children.bound[m, child])
    if children.shared_label[m] >= 0:
        return BY_LABEL, children.shared_label[m]
    return BY_POSITION, position


@inlined
def _pressing_position(tree: Tree, m: int, seeks_any_point: bool) -> int:
    """One with at most one label left; while no point is known, one of a short row; or else -1."""
    chosen, most = -1, 0.0
    for position in tree.slots.position[:m]:
        if tree.has_constraints_on_pairs and tree.options.left[position].sum() <= 1:
            return int(position)
        if seeks_any_point and tree.involvement[position] > most:
            chosen, most = position, tree.involvement[position]
    return chosen
