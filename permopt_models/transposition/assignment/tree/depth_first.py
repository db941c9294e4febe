"""The depth-first walk of stage 2."""

from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ...engine import Outcome
from ...kernels.jit import inlined, kernel, merged
from .branching import lightest_line, push_child
from .dives import Dives, draw_child
from .gilmore_lawler import Rankings, Relaxation, Work, bound_node
from .nodes import ITEMS, SITES, Children, Data, Levels, fix, release
from .orbits import Orbits, Symmetries, mark_leaders, narrow
from .row_bounds import MOST_ROWS_A_NODE, activity_of, tighten_by_rows

# Entries of `Tree.counts`. The subtree's root is at depth BASE. If DIVING is set, the walk only
# samples the tree, and DIVES says how often.
DEPTH, BASE, UNVISITED, NODES, WORK, DIVING, DIVES = range(7)


class Tree(NamedTuple):
    data: Data
    ranks: Rankings
    symmetries: Symmetries
    levels: Levels
    children: Children
    orbits: Orbits
    line_weights: Floats
    work: Work
    node: Relaxation
    trial: Relaxation
    counts: Ints
    bound: Floats  # by depth
    node_bound: Floats  # one entry: what goes with the reduced costs in `node`
    found: Ints
    dives: Dives


@kernel
def walk(tree: Tree, cutoff: float, work: float) -> Outcome:
    counts, children, levels = tree.counts, tree.children, tree.levels
    counts[NODES] = counts[WORK] = 0
    while counts[WORK] < work or (counts[DIVING] and counts[DEPTH] > counts[BASE]):
        depth = counts[DEPTH]
        last = children.left[depth] - 1
        if depth < counts[BASE]:
            row, column = _place_of_fixed(levels, depth)
        elif counts[UNVISITED]:
            counts[UNVISITED] = 0
            if _visit(tree, depth, cutoff):
                return Outcome.FOUND
            continue
        elif last >= 0 and counts[DIVING]:
            drawn = draw_child(tree.dives, children, depth, cutoff)
            row, column = children.row[depth, drawn], children.column[depth, drawn]
            if depth == counts[BASE]:
                counts[DIVES] += 1
            else:
                children.left[depth] = 0
        elif last >= 0 and children.bound[depth, last] <= cutoff:
            row, column = children.row[depth, last], children.column[depth, last]
            children.left[depth] = last
            tree.bound[depth + 1] = children.bound[depth, last]
        elif depth == counts[BASE]:
            children.left[depth] = 0
            return Outcome.FINISHED
        else:
            counts[DEPTH] -= 1
            release(levels, depth - 1)
            continue
        fix(tree.data, levels, depth, row, column)
        narrow(tree.symmetries, tree.orbits, levels, depth)
        counts[DEPTH], counts[UNVISITED] = depth + 1, 1
        children.left[depth + 1] = 0
    return Outcome.PAUSED


@inlined
def _place_of_fixed(levels: Levels, depth: int) -> tuple[int, int]:
    row = column = 0
    while levels.free[ITEMS, depth, row] != levels.fixed[ITEMS, depth]:
        row += 1
    while levels.free[SITES, depth, column] != levels.fixed[SITES, depth]:
        column += 1
    return row, column


@merged
def _visit(tree: Tree, depth: int, cutoff: float) -> bool:
    """Bounds the node and lists its children. Returns whether it found a point."""
    data, levels = tree.data, tree.levels
    rows, columns = data.G.shape[0] - depth, data.G.shape[1] - depth
    tree.counts[NODES] += 1
    work = 100 + columns * (rows * (40 + rows * len(tree.ranks.flow)) + 40) // 5
    bound = bound_node(data, tree.ranks, levels, tree.work, tree.node, depth, cutoff)
    if bound <= cutoff and len(data.lower):
        bound += tighten_by_rows(data, levels, tree.node, tree.trial, depth, cutoff - bound)
        work += 20 * rows * columns * min(len(data.lower), MOST_ROWS_A_NODE)
    tree.counts[WORK] += work
    tree.dives.work[0] += work * tree.dives.stands_for[depth]
    tree.node_bound[0] = bound
    if bound > cutoff:
        return False
    found = _try_matching(tree, depth, cutoff)
    if rows:
        _branch(tree, depth, bound, cutoff)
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
def _branch(tree: Tree, depth: int, bound: float, cutoff: float) -> None:
    levels, matrix, leads = tree.levels, tree.node.matrix, tree.orbits.leads
    rows, columns = tree.data.G.shape[0] - depth, tree.data.G.shape[1] - depth
    gap = cutoff - bound
    for side in range(2):
        mark_leaders(tree.symmetries, tree.orbits, levels, depth, side, columns if side else rows)
    line = lightest_line(levels, matrix, leads, tree.line_weights, depth, rows, columns, gap)
    for index in range(columns):
        r, c, side = (line, index, SITES) if line < rows else (index, line - rows, ITEMS)
        if matrix[r, c] <= gap and leads[side, index]:
            push_child(tree.children, depth, r, c, max(tree.bound[depth], bound + matrix[r, c]))
