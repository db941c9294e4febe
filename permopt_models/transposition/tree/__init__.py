"""Stage 2 for every form: the open nodes, the race of two bounds, and a node's evidence.

A bound that takes microseconds is compiled into a walk: see `depth_first`. One that Python drives
is a `Bounder`: see `best_first`.
"""
