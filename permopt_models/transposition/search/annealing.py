"""Simulated annealing with any kind of move. It is told no temperature, and finds one by trial."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import TypeAlias

from ...models.arrays import Ints
from .context import NANOSECOND, Context, Point, Run, Turns, better
from .cooling import MOVES_LEFT, Cooling, new_cooling

# Makes a point to start from, or improves on one, with about the effort that it is given.
Construction: TypeAlias = Callable[[float], Generator[float, None, Ints]]
Polish: TypeAlias = Callable[[Point, float], Turns]

# A sweep is one move for each entry of a point. A run takes longer than starting it does.
FIRST_SWEEPS, SHORTEST_RUN = 4.0, 3e-4
GROWTH = 1.4  # from round to round: the last round has then had about a third of the effort
# Temperatures are relative to the typical rise. A constructed start is worth a longer run than a
# random one, and must not be melted.
CONSTRUCTED_SWEEPS, CONSTRUCTED_TEMPERATURE = 64.0, 0.01
COLDEST, HOTTEST = 1e-9, 3.0
# The reheats of a round together take as long as its new start. These factors balance where about
# two reheats in five do harm.
REHEATS, WARMING, COOLING = 3, 1.3, 0.7
HOTTER_IF_NEW = 2.0  # a new start has nothing to lose, and gets up to this times the temperature
EFFORT_OF_A_CALL = 1e-5


class Neighbourhood(ABC):
    """One kind of move, and a walk by such moves."""

    context: Context
    typical_rise: float  # about what a random move changes
    sweep_effort: float  # an estimate, until a run has measured it
    first_temperature = 0.1
    # If set, a random start first gets a run from this temperature, to settle its overall shape.
    melting_temperature = 0.0

    @abstractmethod
    def start_at(self, vector: Ints, moves: float) -> None:
        """Begins a run of so many moves."""

    @abstractmethod
    def try_moves(self, cooling: Cooling, work: float) -> float:
        """Until the run or the work is at its end. Returns the work done, in nanoseconds."""

    @abstractmethod
    def finish(self) -> tuple[Point, float]:
        """The best point of the run, and the effort of starting and finishing it."""

    def has_lost(self, start: Point, result: Point) -> bool:
        """Whether the run ended higher than it began. A walk that counts its start among its
        results must look at where it stands instead."""
        return result.value > start.value + self.context.resolution


def anneal(moves: Neighbourhood, start: Ints, temperature: float, sweeps: float) -> Run:
    """One run."""
    context, spent = moves.context, 0.0
    cooling = new_cooling(temperature * moves.typical_rise, sweeps * context.size)
    moves.start_at(start, sweeps * context.size)
    while cooling[MOVES_LEFT] > 0:
        effort = NANOSECOND * moves.try_moves(cooling, context.turn / NANOSECOND)
        spent += effort
        yield effort + EFFORT_OF_A_CALL
    moves.sweep_effort = spent / sweeps
    result, effort = moves.finish()
    context.offer(result)
    yield effort
    return result


def anneal_in_rounds(
    moves: Neighbourhood, construct: Construction | None = None, polish: Polish | None = None
) -> Turns:
    """Ever longer rounds: one run from a new start, and a few that reheat the best point.

    The temperature rises while reheats do no harm, and so stays near where good points melt.
    """
    context, best = moves.context, None
    temperature = CONSTRUCTED_TEMPERATURE if construct else moves.first_temperature
    sweeps = max(
        CONSTRUCTED_SWEEPS if construct else FIRST_SWEEPS, SHORTEST_RUN / moves.sweep_effort
    )
    while True:
        if construct:
            start = yield from construct(sweeps * moves.sweep_effort)
            context.offer(context.evaluate(start))
        else:
            start = context.random_vector()
            if moves.melting_temperature > HOTTER_IF_NEW * temperature:
                start = (yield from anneal(moves, start, moves.melting_temperature, sweeps)).vector
        hotter = temperature * HOTTER_IF_NEW ** context.rng.random()
        best_of_round = yield from anneal(moves, start, hotter, sweeps)
        best = better(best or best_of_round, best_of_round)
        for _ in range(REHEATS):
            other = (context.best if context.shares_best else None) or context.adopted
            if other and (other.value < best.value or context.best is None):
                best = other
            result = yield from anneal(moves, best.vector, temperature, sweeps / REHEATS)
            temperature *= COOLING if moves.has_lost(best, result) else WARMING
            temperature = min(max(temperature, COLDEST), HOTTEST)
            best, best_of_round = better(result, best), better(result, best_of_round)
        if polish:
            yield from polish(best_of_round, sweeps * moves.sweep_effort)
        sweeps *= GROWTH
