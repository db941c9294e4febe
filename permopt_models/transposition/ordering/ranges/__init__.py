"""Stage 2 for hard orderings: splits ranges, and lists what a semidefinite bound leaves.

See docs/how-it-works/method.md.
A proof rests on `bound.py` and `listing.py`; the rest only proposes.
"""

from .engines import with_ranges

__all__ = ["with_ranges"]
