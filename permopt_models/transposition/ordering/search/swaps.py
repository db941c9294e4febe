"""Swaps for annealing, mostly of close values. They need no table of pairs, so they scale."""

from ....models.arrays import Ints
from ...kernels.jit import inlined, kernel
from ...kernels.random_bits import random_below
from ...search.annealing import Neighbourhood
from ...search.context import NANOSECOND, Point
from ...search.cooling import MOVES_LEFT, Cooling, allowed_rise, cool
from ...search.penalties import adapt_weights, total_penalty
from .context import OrderingContext
from .data import OrderingData, Rows
from .increments import REACH, VALUE, Walk, coupling, increment, is_allowed, penalty_after, swap
from .walk import LocalSearch

BATCH = 128  # proposals between two updates, which then cost little
# The reach shrinks or grows until this share of the swaps is taken. Long swaps are wasted when it
# is cold, and short ones when it is hot.
_TARGET_ACCEPTANCE, _LEAST_REACH = 0.2, 4.0
MELTING = 0.5  # a sparse graph that is cooled from lower down stays folded


class Swaps(LocalSearch, Neighbourhood):
    context: OrderingContext
    first_temperature = 0.03  # it is swaps of close values that matter, and they change little

    def __init__(self, context: OrderingContext, rows: Rows) -> None:
        super().__init__(context, rows)
        self.begin(context.random_vector(), updates=1)
        spread = context.data.slots.value.std()
        self.typical_rise = float(spread * self.walk.slope.std()) or float(spread**2)
        self.sweep_effort = 30 * NANOSECOND * context.size
        self.melting_temperature = MELTING if len(context.data.objective.row_start) else 0.0

    def start_at(self, vector: Ints, moves: float) -> None:
        self.begin(vector, updates=1 + moves / BATCH)
        self.walk.tally[REACH] = len(self.context.problem.levels)

    def try_moves(self, cooling: Cooling, work: float) -> float:
        return self.after(_try_swaps(self.context.data, self.walk, cooling, work))

    def finish(self) -> tuple[Point, float]:
        return self.best(), NANOSECOND * self.starting_work

    def has_lost(self, start: Point, result: Point) -> bool:
        return bool(self.walk.tally[VALUE] > start.value + self.context.resolution)


@kernel
def _try_swaps(data: OrderingData, walk: Walk, cooling: Cooling, work: float) -> float:
    (objective, slots), rows = data, walk.rows
    order, labels, m = walk.order, len(slots.label_start) - 1, rows.reads
    done, proposal_work = 0.0, 12 if len(objective.Q) else 45
    while done < work and cooling[MOVES_LEFT] > 0:
        temperature, reach = cool(cooling, BATCH), int(walk.tally[REACH])
        penalty, allowed, accepted = total_penalty(rows), 0, 0
        for proposal in range(BATCH):
            a = random_below(walk.random, slots.label_start[labels - 1])
            # One proposal in eight may reach anywhere.
            above = slots.label[a] + 1
            beyond = above + reach if proposal & 7 and above + reach < labels else labels
            start = slots.label_start[above]
            b = start + random_below(walk.random, slots.label_start[beyond] - start)
            i, j, d = order[a], order[b], slots.value[b] - slots.value[a]
            if not is_allowed(slots, i, j, a, b):
                continue
            allowed += 1
            limit = penalty + allowed_rise(walk.random, temperature)
            # Most proposals fail even with the largest Q[i,j], which saves looking it up.
            least = increment(objective.diagonal, walk.slope, i, j, d, objective.largest_coupling)
            if least > limit:
                continue
            change = increment(objective.diagonal, walk.slope, i, j, d, coupling(objective, i, j))
            new_penalty = penalty_after(rows, i, j, d)
            if change + new_penalty <= limit:
                swap(data, walk, a, b, change, new_penalty == 0)
                penalty, accepted = new_penalty, accepted + 1
        done += BATCH * (proposal_work + m) + accepted * (30 + m + objective.update_work)
        done += len(rows.lower)
        adapt_weights(rows)
        adapt_reach(walk, labels, allowed, accepted)
    return done


@inlined
def adapt_reach(walk: Walk, labels: int, allowed: int, accepted: int) -> None:
    reach = walk.tally[REACH] * (1.1 if accepted > _TARGET_ACCEPTANCE * allowed else 0.9)
    if _LEAST_REACH <= reach <= labels:
        walk.tally[REACH] = reach
