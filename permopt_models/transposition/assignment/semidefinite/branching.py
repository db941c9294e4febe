"""Chooses the item or site to branch on, at a node that the bound did not cut off.

Fixing a pair lifts the bound most if the relaxation gave the pair a small share, and if G charges
much for moving it. The line chosen is the one whose children look least work by that measure.
"""

import numpy as np

from ....models.arrays import Floats
from ..tree.nodes import ITEMS, SITES
from ..tree.sampler import NodeView
from .warm_start import WarmStart

LEAST_SHARE = 0.3  # of an even one


def children_of(node: NodeView, warm_start: WarmStart) -> list[tuple[int, int]]:
    """Their rows and columns in the node, the likeliest to hold a good point last."""
    variable, weight = (
        warm_start.variable[np.ix_(node.items, node.sites)],
        warm_start.scaling.weight,
    )
    share = np.maximum(warm_start.iterate.Y[0] / (weight * weight[0]), 0)[variable]
    charge = _charges((warm_start.iterate.G * weight)[:, variable], share * node.is_open)
    work = (share + LEAST_SHARE / len(node.sites)) / (charge + 1e-30) * node.is_open
    lines = work @ node.leads[SITES]
    # Where sites are left over, a site may stay empty, so its items do not cover every point.
    if len(node.items) == len(node.sites):
        lines = np.append(lines, node.leads[ITEMS] @ work)
    line, chosen = int(lines.argmin()), np.zeros_like(node.is_open)
    if line < len(node.items):
        chosen[line] = node.leads[SITES]
    else:
        chosen[:, line - len(node.items)] = node.leads[ITEMS]
    rows, columns = np.nonzero(chosen & node.is_open)
    order = np.argsort(share[rows, columns])
    return list(zip(rows[order].tolist(), columns[order].tolist(), strict=True))


def _charges(G: Floats, share: Floats) -> Floats:
    """|Gd|^2, where d gives one pair all the shares of its row and of its column."""
    held = G * share
    moved = G - held.sum(axis=1, keepdims=True) - held.sum(axis=2, keepdims=True)
    return np.asarray(np.sum(moved**2, axis=0))
