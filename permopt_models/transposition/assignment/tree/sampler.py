"""Looks at a subtree without going through it: its first node, and how much work lies below."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...engine import Subtree
from ...tree.depth_first import WORK_PER_EFFORT
from ...tree.stack import BASE, TOP, UNTIL, WORK, Move
from .depth_first import walk
from .nodes import ITEMS, SITES
from .traversal import AssignmentTraversal


class NodeView(NamedTuple):
    """In the numbering of the free terms. Matrices have a row for each of `items`."""

    fixed: Ints  # [ITEMS or SITES]
    items: Ints
    sites: Ints
    constant: float
    linear: Floats
    activity: Floats
    cutoff: float
    pair_bounds: Floats  # no feasible point with the pair costs less, unless it is over the cutoff
    leads: tuple[NDArray[np.bool_], NDArray[np.bool_]]  # False where a mirror image will do
    children: list[tuple[int, int]]  # rows and columns, as the walk would branch

    @property
    def is_open(self) -> NDArray[np.bool_]:
        return self.pair_bounds <= self.cutoff

    @property
    def is_empty(self) -> bool:
        return not self.is_open.any(axis=1).all()


class Sampler(AssignmentTraversal):
    def look(self, subtree: Subtree, cutoff: float) -> NodeView | None:
        """None if the Gilmore-Lawler bound cuts the node off."""
        tree, levels, stack = self._tree, self._tree.levels, self._stack
        if not self._begin(subtree._replace(bound=-math.inf)):
            return None
        stack.clock[UNTIL] = -math.inf
        self._walk(cutoff)
        depth = int(stack.counts[BASE])
        if (bound := float(tree.node_bound[0])) > cutoff:
            return None
        rows, columns = self._problem.free.items - depth, self._problem.free.sites - depth
        linear = levels.linear[depth, :rows, :columns].copy()
        items, sites = levels.free[ITEMS, depth, :rows], levels.free[SITES, depth, :columns]
        row_of, column_of = items.tolist().index, sites.tolist().index
        return NodeView(
            fixed=levels.fixed[:, :depth].copy(),
            items=items.copy(),
            sites=sites.copy(),
            constant=float(levels.constant[depth]),
            linear=linear,
            activity=levels.activity[depth].copy(),
            cutoff=cutoff,
            pair_bounds=np.where(
                linear < math.inf, bound + tree.node.matrix[:rows, :columns], linear
            ),
            leads=(tree.orbits.leads[ITEMS, :rows] > 0, tree.orbits.leads[SITES, :columns] > 0),
            children=[
                (row_of(i), column_of(k)) for i, k in stack.children[: stack.counts[TOP]].tolist()
            ],
        )

    def estimate(self, cutoff: float, effort: float) -> float:
        """The effort of a walk below the node last looked at, by Knuth's random dives."""
        dives, clock = self._tree.dives, self._stack.clock
        dives.begun[0], dives.work[0], dives.stands_for[:] = 0, 0.0, 1.0
        clock[UNTIL] = clock[WORK] + max(1.0, effort * WORK_PER_EFFORT)
        while walk(self._tree, self._stack, self._log, cutoff, True) == Move.FOUND:
            pass
        return float(dives.work[0] / max(1, dives.begun[0]) / WORK_PER_EFFORT)
