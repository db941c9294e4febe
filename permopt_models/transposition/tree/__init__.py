"""Stage 2 for every form: the tree of open subproblems."""
