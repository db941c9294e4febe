"""The depth-first walk of stage 2."""

import math
from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ....models.certificate_format import BY_LABEL, BY_POSITION
from ...kernels.jit import inlined, kernel, merged
from ...tree.evidence import Log, begin_record
from ...tree.images import record_if_image
from ...tree.stack import (
    BASE,
    DEPTH,
    WORK,
    Move,
    Stack,
    next_move,
    push_child,
    split_by,
    step_down,
    step_up,
)
from .branching import lightest_line
from .dives import Dives, draw_child
from .evidence import (
    COUNTING,
    MATCHING,
    NO_RULE,
    Adopted,
    add_prices,
    clear_prices,
    record_matching,
)
from .gilmore_lawler import Rankings, Relaxation, Work, bound_node
from .nodes import ITEMS, SITES, Data, Levels, fix, release
from .orbits import Orbits, Symmetries, mark_leaders, narrow
from .row_bounds import MOST_ROWS_A_NODE, activity_of, tighten_by_rows


class Tree(NamedTuple):
    data: Data
    ranks: Rankings
    symmetries: Symmetries
    levels: Levels
    orbits: Orbits
    line_weights: Floats
    work: Work
    node: Relaxation
    trial: Relaxation
    adopted: Adopted
    node_bound: Floats  # one entry: what goes with the reduced costs in `node`
    found: Ints
    dives: Dives


@kernel
def walk(tree: Tree, stack: Stack, log: Log, cutoff: float, is_diving: bool) -> Move:
    """A child is an item and a site, in the free numbering. A diving walk only samples the tree."""
    levels = tree.levels
    while True:
        move, depth = next_move(stack, cutoff), stack.counts[DEPTH]
        if move == Move.VISIT:
            if _visit(tree, stack, log, depth, cutoff):
                return Move.FOUND
        elif move == Move.UP:
            step_up(stack)
            release(levels, depth - 1)
        elif move == Move.DOWN or (is_diving and depth > stack.counts[BASE]):
            if is_diving:
                draw_child(tree.dives, stack, cutoff)
            item, site = step_down(stack)
            row, column = _place_of(levels, depth, item, site)
            fix(tree.data, levels, depth, row, column)
            narrow(tree.symmetries, tree.orbits, levels, depth)
        else:
            return move


@inlined
def _place_of(levels: Levels, depth: int, item: int, site: int) -> tuple[int, int]:
    row = column = 0
    while levels.free[ITEMS, depth, row] != item:
        row += 1
    while levels.free[SITES, depth, column] != site:
        column += 1
    return row, column


@merged
def _visit(tree: Tree, stack: Stack, log: Log, depth: int, cutoff: float) -> bool:
    """Bounds the node and lists its children. Returns whether it found a point."""
    data, levels, adopted, matching = tree.data, tree.levels, tree.adopted, tree.node.matching
    rows, columns = data.G.shape[0] - depth, data.G.shape[1] - depth
    records = log.is_on and rows > 0  # the checker evaluates a point itself
    if records and record_if_image(log, stack):
        return False
    work = 100 + columns * (rows * (40 + rows * len(tree.ranks.flow)) + 40) // 5
    bound = bound_node(data, tree.ranks, levels, tree.work, tree.node, depth, cutoff)
    if records:
        clear_prices(adopted)
        if bound > cutoff or len(data.lower):  # or else the record waits for the split
            rule = COUNTING if bound == math.inf else MATCHING
            record_matching(log, stack, levels, adopted, matching, rule, -1, 0.0)
            add_prices(adopted, matching)
    if bound <= cutoff and len(data.lower):
        gap = cutoff - bound
        bound += tighten_by_rows(data, levels, tree.node, tree.trial, stack, log, adopted, gap)
        work += 20 * rows * columns * min(len(data.lower), MOST_ROWS_A_NODE)
    stack.clock[WORK] += work
    tree.dives.work[0] += work * tree.dives.stands_for[depth]
    tree.node_bound[0] = bound
    if bound > cutoff:
        return False
    found = _try_matching(tree, depth, cutoff)
    if rows:
        _branch(tree, stack, depth, bound, cutoff)
    if records and len(data.lower):
        begin_record(log, stack, NO_RULE, 0, 0)
    elif records:
        record_matching(log, stack, levels, adopted, matching, MATCHING, -1, 0.0)
    return found


@inlined
def _try_matching(tree: Tree, depth: int, cutoff: float) -> bool:
    """Whether the node's matching is a wanted point. If so, it is left in `tree.found`."""
    data, levels, point = tree.data, tree.levels, tree.found
    rows, items = data.G.shape[0] - depth, levels.free[ITEMS, depth]
    value = levels.constant[depth] - data.margin
    for r in range(rows):
        column = tree.node.matching.column_of[r]
        if column < 0:
            return False
        i = items[r]
        point[i] = levels.free[SITES, depth, column]
        value += levels.linear[depth, r, column]
        for t in range(len(data.flows)):
            for other in range(r):
                j = items[other]
                value += data.flows[t, i, j] * data.distances[t, point[i], point[j]]
    if value > cutoff:
        return False
    for row in range(len(data.lower)):
        activity = activity_of(data, levels, tree.node, depth, row)
        if not data.lower[row] <= activity <= data.upper[row]:
            return False
    for level in range(depth):
        point[levels.fixed[ITEMS, level]] = levels.fixed[SITES, level]
    return True


@merged
def _branch(tree: Tree, stack: Stack, depth: int, bound: float, cutoff: float) -> None:
    levels, matrix, leads = tree.levels, tree.node.matrix, tree.orbits.leads
    rows, columns = tree.data.G.shape[0] - depth, tree.data.G.shape[1] - depth
    gap = cutoff - bound
    for side in range(2):
        mark_leaders(tree.symmetries, tree.orbits, levels, depth, side, columns if side else rows)
    line = lightest_line(levels, matrix, leads, tree.line_weights, depth, rows, columns, gap)
    items, sites = levels.free[ITEMS, depth], levels.free[SITES, depth]
    if line < rows:
        split_by(stack, BY_POSITION, items[line])
    else:
        split_by(stack, BY_LABEL, sites[line - rows])
    for index in range(columns):
        r, c, side = (line, index, SITES) if line < rows else (index, line - rows, ITEMS)
        if matrix[r, c] <= gap and leads[side, index]:
            push_child(stack, items[r], sites[c], bound + matrix[r, c])
