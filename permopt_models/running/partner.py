"""What a method needs to know of another that works beside it."""

from fractions import Fraction
from typing import Protocol

from ..models.arrays import Ints


class Partner(Protocol):
    """It takes its turns on the calling thread, between two slices of the method that leads.

    `effort` is what that thread has spent on its own slices, in repeatable units of about a second.
    """

    has_proof: bool  # the leader may then stop

    @property
    def nodes(self) -> int: ...

    @property
    def bound(self) -> Fraction | float:
        """On `sign * objective` of the points not kept. It falls again if a point refutes it."""

    @property
    def may_prove(self) -> bool:
        """While it does, the leader's own outlook says little."""

    @property
    def holds_the_thread(self) -> bool:
        """Whether its turns may have all of the calling thread, while other threads work on."""

    def is_due(self, effort: float) -> bool: ...

    def take_turn(self, effort: float) -> list[Ints]:
        """Returns the permutations that the monitor has gained by it."""
