"""Stage 2 on the linear relaxation."""

from collections.abc import Sequence

import numpy as np

from ...models.limits import EPSILON
from ..engine import Labels, Pairs, Subtree
from ..numerics.simplex.pivots import new_scratch
from ..numerics.simplex.state import new_simplex
from ..tree.depth_first import DepthFirst
from ..tree.stack import Move, empty_stack
from .branching import new_options
from .program import LinearForm, Program, Scaled
from .walk import Tree, walk


def new_tree(program: Program, scaled: Scaled) -> Tree:
    lp, binaries = new_simplex(scaled.columns, len(scaled.reach)), len(program.cost)
    of_last_sums = 8 * EPSILON * (abs(program.constant) + float(np.abs(program.cost).sum()))
    return Tree(
        lp=lp,
        scratch=new_scratch(lp),
        options=new_options(program.positions, program.width),
        reduced=np.zeros(binaries),
        trail=np.zeros(binaries, np.int64),
        trail_start=np.zeros(program.positions + 2, np.int64),
        counts=np.zeros(16, np.int64),
        constant=program.constant - program.rounding - of_last_sums,
        unit=scaled.cost_unit,
    )


class LinearTraversal(DepthFirst):
    def __init__(self, form: LinearForm) -> None:
        self._form, program = form, form.program
        self._tree = new_tree(program, form.scaled)
        highest = program.constant + float(np.maximum(program.cost, 0).sum())
        rounding = len(program.cost) * (program.constant - self._tree.constant)
        stack = empty_stack(program.positions + 1, program.positions * max(program.width, 2))
        super().__init__(stack, ceiling=highest + rounding + form.scaled.cost_unit)

    def _enter(self, subtree: Subtree) -> bool:
        limits, scaled, tree = self._form.limits_in(subtree), self._form.scaled, self._tree
        if limits is None or np.any(limits.lower > limits.upper):
            return False
        binaries = len(tree.trail)
        for own, given in zip((tree.lp.lower, tree.lp.upper), limits, strict=True):
            own[:binaries] = given[:binaries]
            own[binaries:] = (given[binaries:] / scaled.row_units).clip(-scaled.reach, scaled.reach)
        tree.counts[:] = 0
        self._set_path()
        return True

    def _walk(self, cutoff: float) -> Move:
        return walk(self._tree, self._stack, cutoff)

    def _point(self, cutoff: float) -> Labels | None:
        assert self._current is not None
        return self._form.point(self._current, self._tree.options.likeliest, cutoff)

    def _pairs_of(self, parent: Subtree, children: list[list[int]]) -> Sequence[Pairs | None]:
        return [(pair := self._form.pair(parent, *child)) and (pair,) for child in children]
