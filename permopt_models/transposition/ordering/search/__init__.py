"""Stage 1 for orderings and subsets: moves, and the choice of strategies.

See docs/how-it-works/search.md.
"""
