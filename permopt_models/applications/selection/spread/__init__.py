"""The most even spread: the k items whose nearest pair is farthest apart."""

from .bracket import check_spread, most_spread
from .precision import within_precision

__all__ = ["check_spread", "most_spread", "within_precision"]
