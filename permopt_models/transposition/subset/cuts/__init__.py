"""The bound from flows, for objectives that are the cut of a sparse graph."""
