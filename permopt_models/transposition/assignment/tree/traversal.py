"""Stage 2: branch and bound over partial assignments."""

import math

import numpy as np

from ....models.arrays import Ints
from ...engine import Evidence, Labels, Pairs, Subtree
from ...tree.depth_first import DepthFirst
from ...tree.stack import Move, empty_stack
from ..problem import AssignmentProblem
from .depth_first import Tree, walk
from .dives import empty_dives
from .evidence import Adopted
from .gilmore_lawler import Rankings, empty_relaxation, empty_work
from .nodes import Data, empty_levels
from .orbits import Symmetries, empty_orbits


class AssignmentTraversal(DepthFirst):
    def __init__(
        self, problem: AssignmentProblem, ranks: Rankings, symmetries: Symmetries,
        evidence: Evidence | None = None, images: Ints | None = None,
    ) -> None:  # fmt: skip
        """Evidence needs a `plain_problem`, and has `images` in place of symmetries."""
        self._problem, free = problem, problem.free
        stack = empty_stack(free.items, (free.items + 1) * free.sites)
        super().__init__(stack, 2 * free.magnitude + 1, evidence, images)
        self._root_costs = np.where(free.allowed, free.cost, math.inf)
        self._items, self._sites = problem.free_items.tolist(), problem.free_sites.tolist()
        self._item_number = {item: i for i, item in enumerate(self._items)}
        self._site_number = {site: k for k, site in enumerate(self._sites)}
        scale = 1.0 if evidence is None else abs(float(problem.units.scale))
        self._tree = Tree(
            data=Data(
                free.flows, free.distances, free.G, free.lower, free.upper, free.row_sizes,
                problem.margin,
            ),
            ranks=ranks,
            symmetries=symmetries,
            levels=empty_levels(free),
            orbits=empty_orbits(symmetries),
            line_weights=np.zeros(2 * free.sites),
            work=empty_work(free),
            node=empty_relaxation(free),
            trial=empty_relaxation(free),
            adopted=Adopted(np.zeros(len(free.lower)), np.zeros(free.sites), scale),
            node_bound=np.zeros(1),
            found=np.zeros(free.items, np.int64),
            dives=empty_dives(free.items),
        )  # fmt: skip

    def pair(self, item: int, site: int) -> tuple[int, int]:
        """From the free numbering to that of subtrees."""
        return self._items[item], self._sites[site]

    def _enter(self, subtree: Subtree) -> bool:
        # For evidence the numberings agree, and the pairs must remember their splits.
        pairs = self._free_pairs(subtree) if self._evidence is None else subtree.fixed
        if pairs is None:
            return False
        levels = self._tree.levels
        levels.is_free.fill(1)
        levels.linear[0, :, : self._problem.free.sites] = self._root_costs
        levels.price[0] = 0
        self._set_path(pairs)
        return True

    def _walk(self, cutoff: float) -> Move:
        return walk(self._tree, self._stack, self._log, cutoff, False)

    def _point(self, cutoff: float) -> Labels:
        return self._problem.labels_of(self._tree.found)

    def _pairs_of(self, parent: Subtree, children: list[list[int]]) -> list[Pairs]:
        return [(self.pair(item, site),) for item, site in children]

    def _free_pairs(self, subtree: Subtree) -> list[tuple[int, int]] | None:
        """The pairs in the free numbering, or None if they contradict each other."""
        pairs = []
        for item, site in dict.fromkeys(subtree.fixed):
            if item in self._item_number and site in self._site_number:
                pairs.append((self._item_number[item], self._site_number[site]))
            elif self._problem.fixed_labels[item] != site:
                return None
        items, sites = {item for item, _ in pairs}, {site for _, site in pairs}
        return pairs if len(items) == len(sites) == len(pairs) else None
