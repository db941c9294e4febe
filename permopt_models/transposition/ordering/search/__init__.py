"""Stage 1 for orderings and subsets: moves, and the choice of strategies. See docs/search.md."""
