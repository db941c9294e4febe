"""A stronger and dearer bound, for the nodes whose subtrees are large.

See docs/how-it-works/method.md.
"""

from .strengthener import Strengthener, first_clock, first_patience, is_worth_it

__all__ = ["Strengthener", "first_clock", "first_patience", "is_worth_it"]
