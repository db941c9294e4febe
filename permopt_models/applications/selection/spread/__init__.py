"""The most even spread: the k items whose nearest pair is farthest apart."""

from .bracket import check_spread, most_spread

__all__ = ["check_spread", "most_spread"]
