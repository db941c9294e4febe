"""Stage 1: annealing on a table of what each member would cost in each group."""
