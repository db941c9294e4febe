"""The depth-first walk with the Gilmore-Lawler bound, which writes a record for each node."""

import math
from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ....models.certificate_format import BY_LABEL, BY_POSITION, LEAF, Rule
from ...assignment.tree.branching import lightest_line
from ...assignment.tree.nodes import ITEMS, SITES, fix, release
from ...engine import Outcome
from ...kernels.jit import inlined, kernel, merged
from ..images import record_if_image
from ..log import Log, add_number, begin_record, has_room
from ..options import Options, narrow
from ..stack import (
    BASE,
    DEPTH,
    NODES,
    UNVISITED,
    WORK,
    Stack,
    lowest_child_bound,
    push_child,
    step_down,
    step_up,
)  # fmt: skip
from .priced_bound import Bounder, priced_bound

NO_RULE, MATCHING = int(Rule.NONE), int(Rule.MATCHING)


class Tree(NamedTuple):
    bounder: Bounder
    options: Options
    symmetries: Ints
    leads: Floats  # all ones: no child stands for another
    spare: Floats
    # The cost of a pair that is ruled out. It is finite, so that a node without a matching still
    # has prices that show it; and so high that any point with such a pair is cut.
    prohibitive: float
    price_unit: float  # turns a price into one for the user's objective


@kernel
def walk(tree: Tree, stack: Stack, log: Log, cutoff: float, work: float) -> int:
    counts, levels = stack.counts, tree.bounder.levels
    while True:
        if counts[DEPTH] >= counts[BASE]:
            if counts[UNVISITED]:
                counts[UNVISITED] = 0
                if _visit(tree, stack, log, counts[DEPTH], cutoff):
                    return Outcome.FOUND
            while lowest_child_bound(stack) > cutoff:
                if counts[DEPTH] == counts[BASE]:
                    return Outcome.FINISHED
                step_up(stack)
                release(levels, counts[DEPTH])
            if counts[WORK] >= work or not has_room(log):
                return Outcome.PAUSED
        depth, row, column = counts[DEPTH], 0, 0
        item, site = step_down(stack)
        while levels.free[ITEMS, depth, row] != item:
            row += 1
        while levels.free[SITES, depth, column] != site:
            column += 1
        fix(tree.bounder.data, levels, depth, row, column)


@merged
def _visit(tree: Tree, stack: Stack, log: Log, depth: int, cutoff: float) -> bool:
    """Returns whether the node is a single point that may be wanted. Such a node has no record."""
    bounder, levels = tree.bounder, tree.bounder.levels
    rows, columns = len(stack.labels) - depth, bounder.data.G.shape[1] - depth
    stack.counts[NODES] += 1
    stack.counts[WORK] += 500 + tree.options.sides.size + 10 * len(tree.symmetries)
    if rows == 0:
        return bool(levels.constant[depth] - bounder.data.margin <= cutoff)
    if record_if_image(log, stack, tree.symmetries):
        return False
    if len(tree.options.limits) and not narrow(tree.options, stack.labels, levels.is_free[SITES]):
        begin_record(log, stack, NO_RULE, LEAF, 0, 0, 0)
        return False
    for r in range(rows):
        for c in range(columns):
            left = tree.options.left[levels.free[ITEMS, depth, r], levels.free[SITES, depth, c]]
            if not left or 2 * levels.linear[depth, r, c] > tree.prohibitive:
                levels.linear[depth, r, c] = tree.prohibitive
    bound, matchings = priced_bound(bounder, depth, cutoff)
    stack.counts[WORK] += matchings * columns * rows * (40 + rows * len(bounder.ranks.flow)) // 5
    split, line = LEAF, 0
    if bound <= cutoff:
        split, line = _split(tree, stack, rows, columns, bound, cutoff)
    _record(tree, stack, log, columns, split, line)
    return False


@merged
def _split(
    tree: Tree, stack: Stack, rows: int, columns: int, bound: float, cutoff: float
) -> tuple[int, int]:
    depth, levels, matrix = stack.counts[DEPTH], tree.bounder.levels, tree.bounder.node.matrix
    items, sites, gap = levels.free[ITEMS, depth], levels.free[SITES, depth], cutoff - bound
    for r in range(rows):
        for c in range(columns):
            if levels.linear[depth, r, c] == tree.prohibitive:
                matrix[r, c] = math.inf
    line = lightest_line(levels, matrix, tree.leads, tree.spare, depth, rows, columns, gap)
    for index in range(columns):
        r, c = (line, index) if line < rows else (index, line - rows)
        if matrix[r, c] <= gap:
            push_child(stack, items[r], sites[c], bound + matrix[r, c])
    return (BY_POSITION, items[line]) if line < rows else (BY_LABEL, sites[line - rows])


@inlined
def _record(tree: Tree, stack: Stack, log: Log, columns: int, split: int, line: int) -> None:
    bounder, levels, by_site = tree.bounder, tree.bounder.levels, tree.spare
    begin_record(log, stack, MATCHING, split, line, 0, len(bounder.row_prices) + columns)
    for price in bounder.row_prices:
        add_number(log, price * tree.price_unit)
    for c in range(columns):
        by_site[levels.free[SITES, stack.counts[DEPTH], c]] = bounder.node.matching.price[c]
    for site in range(levels.is_free.shape[1]):
        if levels.is_free[SITES, site]:
            add_number(log, by_site[site] * tree.price_unit)
