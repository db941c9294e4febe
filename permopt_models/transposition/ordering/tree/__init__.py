"""Stage 2 for orderings of any values: depth first, with eigenvalue bounds."""

from .diagonal import is_worth_it as uses_diagonal
from .domains import can_propagate
from .state import MAX_SPECTRUM_SIZE
from .traversal import (
    MAX_POSITIONS,
    Walks,
    warm_up,
    warm_up_diagonal,
    warm_up_propagation,
)

__all__ = [
    "MAX_POSITIONS",
    "MAX_SPECTRUM_SIZE",
    "Walks",
    "can_propagate",
    "uses_diagonal",
    "warm_up",
    "warm_up_diagonal",
    "warm_up_propagation",
]
