"""Stage 2 for either form under `Moves(at_most=)`: it decides who moves, and not every position."""

from .neighbourhood import Changes
from .traversal import warm_up, with_nearby_engines

__all__ = ["Changes", "warm_up", "with_nearby_engines"]
