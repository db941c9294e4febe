"""Each bound for two values as a traversal by itself."""

from permopt_models.transposition.subset.engines import Bounds
from permopt_models.transposition.tree.best_first import BestFirst
from permopt_models.transposition.tree.warm_starts import WarmStarts


def by_tangents(problem):
    return BestFirst(Bounds(problem).by_tangents(), WarmStarts())


def by_flows(problem):
    return BestFirst(Bounds(problem).by_flows(), WarmStarts())


def by_semidefinite(problem, listing_effort=1.0):
    return BestFirst(Bounds(problem).by_semidefinite(listing_effort), WarmStarts())
