"""The linear arrangement model of a graph, shared by the `minla` format and seriation."""

from typing import Any

import numpy as np
from scipy import linalg, sparse

from ..models import limits
from ..models.arrays import Floats, Ints, Matrix
from ..models.assignment_model import AssignmentModel
from .number_lines import NumberLines


def linear_arrangement(weights: Matrix, names: Any = None) -> AssignmentModel:
    """The sum over pairs of `weight * |x_i - x_j|`, where x counts places from 0.

    The weights are read above the diagonal, so a symmetric matrix counts each pair once.
    """
    n = weights.shape[0]
    limits.require_at_most("a linear arrangement's items", n, limits.MAX_SITES)
    flow = np.triu(weights, 1) if isinstance(weights, np.ndarray) else sparse.triu(weights, 1)
    return AssignmentModel(flow, linalg.toeplitz(np.arange(n, dtype=np.int32)), names=names)


def minla_model(lines: NumberLines) -> AssignmentModel:
    """`i j` or `i j weight` for each edge, counting nodes from 0, or from 1 if there is no 0."""
    table = _edge_table(lines)
    ends, weights = table[:, :2], table[:, 2]
    for row, side in np.argwhere((ends != np.rint(ends)) | (ends < 0))[:1]:
        raise lines.error(row, f"expected a node's number, from 0, got {ends[row, side]:g}")
    first, last_row = int(ends.min() > 0), int(ends.max(axis=1).argmax())
    n = int(ends.max()) + 1 - first
    limits.require_at_most(f"line {lines.line(last_row)}: nodes", n, limits.MAX_SITES)
    nodes = ends.astype(np.int64) - first
    kept = _once_each(lines, nodes, weights)
    low, high = np.sort(nodes[kept], axis=1).T
    graph = sparse.csr_array((weights[kept], (low, high)), shape=(n, n))
    return linear_arrangement(graph, range(first, first + n))


def _edge_table(lines: NumberLines) -> Floats:
    numbers, width = lines.numbers, int(lines.widths[-1])
    _refuse_header(lines)
    for row in np.flatnonzero((lines.widths < 2) | (lines.widths > 3))[:1]:
        raise lines.error(
            row, f"expected an edge, 'i j' or 'i j weight', got {lines.text(row)!r:.40}"
        )
    for row in np.flatnonzero(lines.widths != lines.widths[0])[:1]:
        raise lines.error(row, f"only one of this and line {lines.line(0)} has a weight")
    table = np.ones((len(lines), 3))
    table[:, :width] = numbers.reshape(-1, width)
    return table


def _refuse_header(lines: NumberLines) -> None:
    """Other graph formats start with the counts, which would pass for one more edge."""
    header, rest = lines.header, len(lines) - 1
    counts = header[-1] == rest and header[:-1] in ([header[0]], [header[0]] * 2)
    if not counts or not rest or lines.widths.min() < 2:
        return
    starts = np.cumsum(lines.widths)[:-1]
    nodes = lines.numbers[np.concatenate([starts, starts + 1])]
    if header[0] == nodes.max() + (nodes.min() == 0):
        raise lines.error(
            0,
            "looks like the counts of nodes and edges, which a minla file does not have; "
            "remove it, or if it is an edge, move it down",
        )


def _once_each(lines: NumberLines, nodes: Ints, weights: Floats) -> Ints:
    """The rows that count. An edge may be listed once in each direction, with the same weight."""
    low, high = np.sort(nodes, axis=1).T
    order = np.lexsort((nodes[:, 0], high, low))
    again = (np.diff(low[order]) == 0) & (np.diff(high[order]) == 0)
    clash = again & ((np.diff(nodes[order, 0]) == 0) | (np.diff(weights[order]) != 0))
    for place in np.flatnonzero(clash)[:1]:
        earlier, later = np.sort(order[place : place + 2])
        how = "" if weights[earlier] == weights[later] else ", with another weight"
        raise lines.error(later, f"repeats the edge of line {lines.line(earlier)}{how}")
    return np.delete(order, np.flatnonzero(again) + 1)
