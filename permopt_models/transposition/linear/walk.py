"""The depth-first walk: each node is bounded by the dual simplex method, from the last basis."""

import math
from typing import NamedTuple

from ...models.arrays import Floats, Ints
from ..kernels.jit import inlined, kernel, merged
from ..numerics.simplex import state
from ..numerics.simplex.pivots import End, Scratch, ascend
from ..numerics.simplex.safe_bound import safe_bound
from ..numerics.simplex.state import IS_STALE, OBJECTIVE, Simplex, take_limits
from ..tree.stack import (
    DEPTH,
    LABEL,
    POSITION,
    UNVISITED,
    WORK,
    Move,
    Stack,
    next_move,
    raise_bound,
    step_down,
    step_up,
)  # fmt: skip
from .branching import Options, choose_position, learn, push_options

# In nanoseconds. A subtree's root then pauses, and any other node branches with the bound it has.
WORK_OF_A_NODE = 5e6
MOST_PAUSES = 2000  # pivots that have not ended by then may be going round in a circle
TRAIL_TOP, PAUSES = range(2)  # the entries of `Tree.counts`


class Tree(NamedTuple):
    lp: Simplex
    scratch: Scratch
    options: Options
    reduced: Floats  # of the safe bound
    trail: Ints  # the binaries that were fixed below the subtree's root
    trail_start: Ints  # by depth
    counts: Ints
    constant: float  # a value is this plus `unit` times the program's
    unit: float


@kernel
def walk(tree: Tree, stack: Stack, cutoff: float) -> Move:
    """A child is a position and its option. After FOUND, the likeliest options may be a point."""
    lp, width = tree.lp, tree.options.width
    while True:
        move, depth = next_move(stack, cutoff), stack.counts[DEPTH]
        if move == Move.VISIT:
            lp.tally[state.WORK] = 200 + 2 * len(lp.x)
            move = _visit(tree, stack, depth, cutoff)
            stack.clock[WORK] += lp.tally[state.WORK]
            if move != Move.VISIT:
                return move
        elif move == Move.DOWN:
            position, option = step_down(stack)
            tree.trail_start[depth + 1] = tree.counts[TRAIL_TOP]
            for cell in range(position * width, (position + 1) * width):
                _fix(tree, cell, cell == position * width + option)
        elif move == Move.UP:
            step_up(stack)
            for k in range(tree.trail_start[depth], tree.counts[TRAIL_TOP]):
                lp.lower[tree.trail[k]], lp.upper[tree.trail[k]] = 0.0, 1.0
            tree.counts[TRAIL_TOP] = tree.trail_start[depth]
        else:
            return move


@inlined
def _fix(tree: Tree, binary: int, is_one: bool) -> None:
    lp = tree.lp
    if lp.lower[binary] < lp.upper[binary]:
        lp.lower[binary] = lp.upper[binary] = 1.0 if is_one else 0.0
        tree.trail[tree.counts[TRAIL_TOP]] = binary
        tree.counts[TRAIL_TOP] += 1


@merged
def _visit(tree: Tree, stack: Stack, depth: int, cutoff: float) -> Move:
    """Returns VISIT to go on."""
    lp, options, target = tree.lp, tree.options, (cutoff - tree.constant) / tree.unit
    take_limits(lp, tree.scratch.spare)
    end, relaxed, aim = End.PAST_THE_TARGET, -math.inf, target
    # The perturbed objective may pass the target a little before the safe bound does.
    while end == End.PAST_THE_TARGET and not relaxed > target and aim < math.inf:
        end = ascend(lp, tree.scratch, aim, WORK_OF_A_NODE)
        prices = tree.scratch.column if end == End.INFEASIBLE else lp.prices
        relaxed = safe_bound(lp, prices, tree.reduced)
        aim = lp.tally[OBJECTIVE] + 2 * abs(aim - relaxed) + 1e-9 * (1 + abs(lp.tally[OBJECTIVE]))
    bound = tree.constant + tree.unit * relaxed
    raise_bound(stack, bound)
    if depth:
        step = stack.steps[depth - 1]
        learn(options, depth - 1, step[POSITION], step[LABEL], min(relaxed, target))
    if bound > cutoff:
        return Move.VISIT
    if end == End.OUT_OF_WORK and not depth and tree.counts[PAUSES] < MOST_PAUSES:
        tree.counts[PAUSES] += 1
        stack.counts[UNVISITED] = 1
        return Move.PAUSED
    if not relaxed > -math.inf:
        lp.tally[IS_STALE] = 1
    for binary in range(len(tree.trail) if relaxed > -math.inf else 0):
        if bound + tree.unit * abs(tree.reduced[binary]) > cutoff:
            _fix(tree, binary, tree.reduced[binary] < 0)
    position, is_whole = choose_position(lp, options)
    options.bounds[depth] = relaxed
    if position >= 0:
        push_options(lp, options, stack, tree.reduced, depth, position, bound, tree.unit)
    return Move.FOUND if position < 0 or (is_whole and end == End.OPTIMAL) else Move.VISIT
