"""Looks at a subtree without going through it: its first node, and how much work lies below."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...engine import Outcome, Subtree
from .depth_first import BASE, DIVES, DIVING, WORK, walk
from .nodes import ITEMS, SITES
from .traversal import WORK_PER_EFFORT, AssignmentTraversal


class Node(NamedTuple):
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
    def look(self, subtree: Subtree, cutoff: float) -> Node | None:
        """None if the Gilmore-Lawler bound cuts the node off."""
        tree, levels = self._tree, self._tree.levels
        tree.counts[DIVING] = 0
        self.start(Subtree(subtree.fixed))
        if self._finished:
            return None
        walk(tree, cutoff, 1.0)
        depth = int(tree.counts[BASE])
        if (bound := float(tree.node_bound[0])) > cutoff:
            return None
        rows, columns = self._problem.free.items - depth, self._problem.free.sites - depth
        linear = levels.linear[depth, :rows, :columns].copy()
        return Node(
            fixed=levels.fixed[:, :depth].copy(),
            items=levels.free[ITEMS, depth, :rows].copy(),
            sites=levels.free[SITES, depth, :columns].copy(),
            constant=float(levels.constant[depth]),
            linear=linear,
            activity=levels.activity[depth].copy(),
            cutoff=cutoff,
            pair_bounds=np.where(
                linear < math.inf, bound + tree.node.matrix[:rows, :columns], linear
            ),
            leads=(tree.orbits.leads[ITEMS, :rows] > 0, tree.orbits.leads[SITES, :columns] > 0),
            children=[
                (int(tree.children.row[depth, place]), int(tree.children.column[depth, place]))
                for place in range(tree.children.left[depth])
            ],
        )

    def estimate(self, cutoff: float, effort: float) -> float:
        """The effort of a walk below the node last looked at, by Knuth's random dives."""
        tree, work = self._tree, max(1.0, effort * WORK_PER_EFFORT)
        tree.counts[DIVING], tree.counts[DIVES], tree.dives.work[0] = 1, 0, 0.0
        tree.dives.stands_for.fill(1)
        while walk(tree, cutoff, work) == Outcome.FOUND:
            work -= tree.counts[WORK]
        return float(tree.dives.work[0] / max(1, tree.counts[DIVES]) / WORK_PER_EFFORT)
