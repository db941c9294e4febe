"""Stage 2 by listing compatible choices, and the share of the effort that it deserves."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints, dense, entries_of
from ....models.model import Model
from ....models.rows import Constraint
from ...engine import FREE, Engines, Labels, Pairs, Subtree
from ...ordering.problem import ordering_problem
from ...tree.depth_first import DepthFirst
from ...tree.shared_race import Shares, with_traversal
from ...tree.stack import DEPTH, POSITION, Move, empty_stack
from ..choice import BinaryProblem
from ..items import Items
from .colouring import as_bits, new_palette
from .graph import HOPELESS, Graph
from .walk import Data, Path, walk

MOST_ITEMS = 3000  # the pairs then take 72 MB
MOST_SIDES = 40  # each is weighed for every candidate
# Its share by the logarithm of the number of compatible choices: with pairs in the objective, and
# without, where the colouring cuts far more. Past the last, it does not run.
SHARES, REACH_WITH_PAIRS, REACH_WITHOUT = [0.95, 0.1], [24.0, 40.0], [30.0, HOPELESS]
HEAD_START = 0.3  # where it leads
# Clashes must cut the choices by this logarithm. Else the listing for any subset does better.
LEAST_SAVING = 3.0


class Ranked(NamedTuple):
    """The items, renumbered so that colours begin with the most promising. Threads share it."""

    item: Ints
    clashes: NDArray[np.bool_]
    gains: Floats
    room: Floats
    data: Data


def with_compatible_choices(engines: Engines, items: Items) -> Engines:
    rows, given = items.problem.rows, items.at_root
    if given is None or items.n > MOST_ITEMS or not len(rows.lower):
        return engines
    if len(items.other_rows.lower) > MOST_ITEMS:
        return engines
    graph = Graph(items)
    if graph.side_count > MOST_SIDES or not graph.clashes.any():
        return engines
    log_choices = graph.log_choices(given.most)
    reach = REACH_WITH_PAIRS if entries_of(items.pairs).any() else REACH_WITHOUT
    if log_choices > min(reach[-1], items.problem.log_points - LEAST_SAVING):
        return engines
    share, ranked = float(np.interp(log_choices, reach, SHARES)), cache(partial(rank, items, graph))
    shares = Shares(share, share, HEAD_START if share > 0.5 else 0.0)
    raced = with_traversal(
        engines,
        "the listing of compatible choices",
        lambda: Listing(items, ranked()),
        warm_up,
        shares,
    )
    if engines.evidence is not None:
        return raced
    return raced._replace(difficulty=min(engines.difficulty, log_choices / reach[0]))


def rank(items: Items, graph: Graph) -> Ranked:
    gains, has_pairs = items.linear_part[1], entries_of(items.pairs).any()
    pairs = np.where(graph.clashes, 0.0, dense(items.pairs)) if has_pairs else np.zeros((0, 0))
    promise = gains + (np.minimum(pairs, 0).sum(axis=1) / 2 if has_pairs else 0.0)
    item = np.lexsort((graph.clashes.sum(axis=1), promise))
    clashes, (weights, room) = graph.clashes[np.ix_(item, item)], graph.sides()
    pairs = pairs[np.ix_(item, item)] if has_pairs else pairs
    data = Data(as_bits(clashes), pairs, weights[item], float(items.binary.margin))
    return Ranked(item, clashes, gains[item], room, data)


class Listing(DepthFirst):
    def __init__(self, items: Items, ranked: Ranked) -> None:
        n, depths = items.n, min(items.n, int(items.problem.label_counts[items.label])) + 1
        # A finite cutoff cuts the infinite bound of a node that has too few colours.
        ceiling = 2 * (items.problem.magnitude + 1)
        super().__init__(empty_stack(depths, depths * n), ceiling)
        self._items, self._ranked, self._palette = items, ranked, new_palette(n)
        self._taken = np.zeros(0, np.int64)  # at the subtree's root
        self._path = Path(
            candidates=np.zeros((depths, n), np.int64),
            size=np.zeros(depths, np.int64),
            gains=np.zeros((depths, n)),
            value=np.zeros(depths),
            room=np.zeros((depths, len(ranked.room))),
            counts=np.zeros(2, np.int64),
        )

    def _enter(self, subtree: Subtree) -> bool:
        if (given := self._items.given(subtree)) is None:
            return False
        ranked, path, chosen = self._ranked, self._path, given.chosen[self._ranked.item]
        self._taken = taken = np.flatnonzero(chosen == 1)
        is_blocked = np.asarray(ranked.clashes[taken].any(axis=0))
        if is_blocked[taken].any() or len(taken) > given.most:
            return False
        pull = ranked.data.pairs[taken].sum(axis=0) if len(ranked.data.pairs) else 0.0
        candidates = np.flatnonzero((chosen == FREE) & ~is_blocked)
        path.candidates[0, : len(candidates)], path.size[0] = candidates, len(candidates)
        path.gains[0] = ranked.gains + pull
        path.value[0] = self._items.linear_part[0] + (ranked.gains + pull / 2)[taken].sum()
        path.room[0] = ranked.room - ranked.data.weights[taken].sum(axis=0)
        path.counts[:] = given.least - len(taken), given.most - len(taken)
        self._set_path()
        return True

    def _walk(self, cutoff: float) -> Move:
        return walk(self._ranked.data, self._path, self._palette, self._stack, cutoff)

    def _point(self, cutoff: float) -> Labels | None:
        assert self._current is not None
        depths, chosen = np.arange(self._stack.counts[DEPTH]), np.zeros(self._items.n, np.int64)
        picks = self._path.candidates[depths, self._stack.steps[depths, POSITION]]
        chosen[self._ranked.item[np.append(self._taken, picks)]] = 1
        return self._items.point(chosen, self._current, cutoff)

    def _pairs_of(self, parent: Subtree, children: list[list[int]]) -> Sequence[Pairs | None]:
        assert self._current is not None
        items, added = self._items, parent.fixed[len(self._current.fixed) :]
        depth = sum(label == items.label for _, label in added)
        order = self._ranked.item[self._path.candidates[depth, : self._path.size[depth]]].tolist()
        left_out = tuple(items.pair(item, is_chosen=False) for item in order)
        return [(*left_out[at + 1 :], items.pair(order[at], is_chosen=True)) for at, _ in children]


def warm_up() -> None:
    model = Model([0, 0, 1, 1], constraints=Constraint([1, 1, 0, 0], ub=1))
    items = Items(BinaryProblem(ordering_problem(model)))
    listing = Listing(items, rank(items, Graph(items)))
    listing.start(Subtree())
    listing.advance(0.0, 1e-9)
