"""What a node that was not cut off leaves to its descendants, on whichever thread they are."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel
from ...kernels.lanes import Singles
from ..tree.sampler import NodeView
from .lifting import Lifting
from .scaling import Scaling
from .splitting import Iterate


class WarmStart(NamedTuple):
    pair_bounds: Floats  # by item and site: no point with the pair costs less
    variable: Ints  # by item and site, with a last row for the empty sites
    scaling: Scaling
    iterate: Iterate


def narrowed(node: NodeView, warm_start: WarmStart | None) -> NodeView:
    """With the ancestor's bounds."""
    if warm_start is None:
        return node
    known = warm_start.pair_bounds[np.ix_(node.items, node.sites)]
    return node._replace(pair_bounds=np.maximum(node.pair_bounds, known))


def inherited(warm_start: WarmStart, node: NodeView, lifting: Lifting, scaling: Scaling) -> Iterate:
    """The variables fixed since the ancestor join the leading 1. Y does best when left alone."""
    sources = warm_start.variable[
        np.append(node.items, -1)[lifting.row], node.sites[lifting.column]
    ]
    sources[0] = 0
    old, (old_weight, old_penalty) = warm_start.iterate, warm_start.scaling
    fixed = warm_start.variable[node.fixed[0], node.fixed[1]]
    ones = np.append(0, fixed[fixed > 0])
    shares = old_weight[ones] / old_weight[0]
    primal = (scaling.weight / old_weight[sources]).astype(np.float32)
    dual = np.float32((old_penalty / scaling.penalty) ** 0.5) / primal
    Y, Z = np.empty((2, len(sources), len(sources)), np.float32)
    _gather(old.Y, sources, primal, Y)
    _gather(old.Z, sources, dual, Z)
    of_the_one = shares @ old.Z[ones]
    Z[0] = Z[:, 0] = of_the_one[sources] * dual * dual[0]
    Z[0, 0] = of_the_one[ones] @ shares * dual[0] ** 2
    G = old.G.take(sources, axis=1)
    G[:, 0] = old.G[:, ones] @ shares
    return Iterate(Y, Z, G * dual, old.peaks.take(sources, axis=1) * primal)


@kernel
def _gather(matrix: Singles, sources: Ints, factor: Singles, part: Singles) -> None:
    for p in range(len(sources)):
        row = matrix[sources[p]]
        for q in range(len(sources)):
            part[p, q] = row[np.uint64(sources[q])] * factor[p] * factor[q]
