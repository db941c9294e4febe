"""Stage 2 for exactly two values.

docs/how-it-works/two-values.md shows why its bounds and rules are valid.
"""

from .engines import with_subset_bounds

__all__ = ["with_subset_bounds"]
