"""What moves change in an assignment, for the traversal under `Moves(at_most=)`."""

import numpy as np

from ....models.arrays import Floats
from ...engine import Labels
from ...tree.nearby import Changes
from ..terms import Terms

MOST_SITES_COMPARED = 300  # each two are compared on all others


def changes_around(terms: Terms, current: Labels) -> Changes:
    items, (flows, distances) = np.arange(terms.items), (terms.flows, terms.distances)
    placed = terms.cost + sum(F @ D[:, current].T for F, D in zip(flows, distances, strict=True))
    own = placed - placed[items, current, None]
    used = terms.G[items, current].sum(axis=0)  # the limits already allow for such sums' rounding
    return Changes(
        own=np.where(terms.allowed, own, np.inf),
        flows=np.ascontiguousarray(flows),
        distances=np.ascontiguousarray(distances),
        spreads=np.array([_spreads(distance) for distance in distances]),
        magnitude=float(terms.magnitude),
        levels=np.zeros(terms.sites),
        linear=np.zeros((terms.items, 0)),
        tables=np.ascontiguousarray(terms.G),
        room=np.column_stack([terms.lower - used, terms.upper - used]),
    )


def _spreads(distance: Floats) -> Floats:
    if len(distance) > MOST_SITES_COMPARED:
        ranges = np.ptp(distance, axis=1)
        return np.asarray(ranges + ranges[:, None])
    return np.array([np.ptp(row - distance, axis=1) for row in distance])
