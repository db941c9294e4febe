"""The state of one annealing walk, and what all kinds of moves do to it."""

from typing import NamedTuple

import numpy as np

from .....models.arrays import Floats, Ints
from ....kernels.jit import inlined
from ....kernels.random_bits import RandomState, random_state
from ....search.annealing import Neighbourhood
from ....search.context import NANOSECOND, Point, Turns
from ....search.pair_rows import pair_penalties, recount
from ....search.penalties import Penalties, adapt_weights, set_growth
from ..context import AssignmentContext
from .graph import Graph, inverse

BATCH = 32  # moves between two looks at the rows, which then cost little
GROWTH_IN_A_SWEEP = (
    1.2  # of a broken row's weight; it may take a sweep to meet the node that mends it
)


class Walk(NamedTuple):
    place: Ints  # of each node
    holder: Ints  # of each place
    cost: Floats  # as in `Graph`
    rows: Penalties
    last_feasible: Ints  # `place` when all rows last held; it begins with -1 until then
    choices: Ints  # work space
    random: RandomState


class GraphMoves(Neighbourhood):
    """Its kernels keep no value. The result of a run is valued on the true data."""

    def __init__(self, context: AssignmentContext, graph: Graph) -> None:
        self.context, self.graph, self.typical_rise = context, graph, graph.typical_rise
        rows = pair_penalties(graph.rows, graph.typical_rise)
        set_growth(rows, GROWTH_IN_A_SWEEP ** min(BATCH / graph.size, 1))
        place, holder, last_feasible = np.zeros((3, graph.size), np.int64)
        choices, random = np.zeros(graph.size + 1, np.int64), random_state(context.rng)
        self.walk = Walk(place, holder, graph.cost, rows, last_feasible, choices, random)
        self.sweep_effort = NANOSECOND * (100 * graph.size + 4 * len(graph.links.other))

    def prepare(self) -> Turns:
        """What takes too long to do at once."""
        yield 0.0

    def start_at(self, vector: Ints, moves: float) -> None:
        walk, place = self.walk, self.graph.place_of(vector)
        walk.place[:], walk.holder[:], walk.last_feasible[0] = place, inverse(place), -1
        recount(walk.rows, place)

    def finish(self) -> tuple[Point, float]:
        walk = self.walk
        place = walk.place if walk.last_feasible[0] < 0 else walk.last_feasible
        effort = NANOSECOND * (40_000 + 4 * len(self.graph.links.other))
        return self.context.evaluate(self.graph.point_of(place)), effort


@inlined
def cost_change(cost: Floats, node: int, old: int, new: int) -> float:
    return float(cost[node, new] - cost[node, old]) if node < len(cost) else 0.0


@inlined
def review_rows(walk: Walk) -> None:
    if len(walk.rows.lower) and adapt_weights(walk.rows):
        for node in range(len(walk.place)):
            walk.last_feasible[node] = walk.place[node]
