"""Reads an objective as the cut of a graph, if no pair of positions costs more together."""

import numpy as np
from scipy import sparse

from ....models.arrays import Floats, entries_of
from ...numerics.flows import Graph
from ...ordering.problem import OrderingProblem


def arc_count(problem: OrderingProblem) -> int | None:
    """None unless the objective is a cut."""
    entries, diagonal = entries_of(problem.Q), problem.Q.diagonal()
    if np.count_nonzero(entries > 0) > np.count_nonzero(diagonal > 0):
        return None
    return int(np.count_nonzero(entries) - np.count_nonzero(diagonal))


def graph_of(problem: OrderingProblem) -> Graph:
    """For 0/1 numbers, 2 u v = u + v - |u - v|."""
    n, entries = problem.n, sparse.coo_array(problem.Q)
    is_arc = (entries.row != entries.col) & (entries.data != 0)
    tail, head, capacity = entries.row[is_arc], entries.col[is_arc], -entries.data[is_arc]
    order = np.lexsort((head, tail))
    tail, head, capacity = tail[order], head[order], capacity[order]
    sums, low = problem.Q @ np.ones(n), float(problem.levels[0])
    return Graph(
        first=np.searchsorted(tail, np.arange(n + 1)).astype(np.uint32),
        head=head.astype(np.uint32),
        reverse=np.lexsort((tail, head)).astype(np.uint32),
        capacity=capacity,
        own=problem.c + (1 + 2 * low) * sums,
        constant=float(low * low * sums.sum() + low * problem.c.sum()),
    )


def strengths(graph: Graph) -> Floats:
    """How well each vertex is connected: by its own degree, and by those around it."""
    n = len(graph.own)
    edges = sparse.csr_array((graph.capacity, graph.head, graph.first), shape=(n, n))
    degrees: Floats = np.asarray(edges @ np.ones(n))
    unit = float(graph.capacity.mean()) if len(graph.head) else 1.0
    around = (edges @ degrees + unit * degrees) / (degrees + unit)
    return np.asarray(np.sqrt(degrees * around))


def is_its_own_complement(problem: OrderingProblem, graph: Graph) -> bool:
    """Whether exchanging the two labels gives an equally good point, so that one of them will do.

    In floats, own costs that should be equal may differ by a small part of the tolerance.
    """
    rows, (zeros, ones) = problem.rows, problem.label_counts
    is_restricted = len(rows.lower) or rows.first_label.any() or not rows.last_label.all()
    if problem.every_point or is_restricted or rows.are_on_pairs or zeros != ones:
        return False
    return bool(np.abs(graph.own - np.median(graph.own)).sum() <= problem.units.slack / 8)
