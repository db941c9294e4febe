"""Stage 2 for exactly two values. docs/two-values.md shows why its bounds and rules are valid."""

from .engines import two_value_engines

__all__ = ["two_value_engines"]
