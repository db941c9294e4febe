"""The steps of the method, for whoever wants to follow them."""

from typing import NamedTuple

from ..models.arrays import Floats
from .conditions import Conditions
from .increments import Factored, Point, Swap


class Visit(NamedTuple):
    point: Point
    gain: float  # the objective, less that of the first point visited
    activity: Floats
    feasible: bool


class Observer:
    """Ignores every step."""

    def pair(self, form: Factored, conditions: Conditions, repeated: bool) -> None:
        """Stage 1 turns to a transposition. If `repeated`, its set is an earlier one."""

    def skipped(self, point: Point) -> None:
        """The point belongs to an earlier set."""

    def visited(self, visit: Visit, swaps: list[Swap]) -> None:
        """The swaps led here from the point before; there are none at the first point."""

    def left(self) -> None:
        """The last point was infeasible and worse, which ends this walk."""

    def second_stage(self, extremum: Visit | None) -> None:
        """Stage 1 is over, and x_extr is known."""
