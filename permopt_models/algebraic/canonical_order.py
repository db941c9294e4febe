"""An order of a program's columns and rows that follows from its numbers alone.

Colour refinement: each starts with a hash of its own data, and takes in those of its neighbours
until no more are told apart. Those left alike are nearly always symmetric, so that it does not
matter which of them is singled out to go on.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..models.arrays import Ints
from .program import Program

Hashes = NDArray[np.uint64]

# Entries visited in all: about 0.2 s. Ties that are then left go by the file's order.
MOST_EFFORT = 50_000_000
EFFORT_PER_VERTEX, EFFORT_PER_STEP = 20, 20_000


def canonical_order(program: Program) -> tuple[Ints, Ints]:
    """The columns, and the rows."""
    n, graph = len(program.columns), _graph(program)
    data = np.array([(*each.bounds, each.integer) for each in program.columns], dtype=np.float64)
    is_objective = np.arange(len(program.lb)) == 0
    of_rows = _hashed(program.lb, program.ub, program.constants, is_objective)
    colours = np.concatenate([_hashed(*np.nan_to_num(data, nan=np.inf).T), of_rows])
    effort, classes = graph.nnz + EFFORT_PER_VERTEX * len(colours) + EFFORT_PER_STEP, 0
    for _ in range(max(3, MOST_EFFORT // effort)):
        colours = _mixed(colours + _mixed(np.asarray(graph @ colours)))
        _, first, sizes = np.unique(colours[:n], return_index=True, return_counts=True)
        before, classes = classes, len(np.unique(colours))
        if classes == before:
            if sizes.max() == 1:
                break
            colours[first[np.argmax(sizes > 1)]] ^= np.uint64(1)
    return np.argsort(colours[:n], kind="stable"), np.argsort(colours[n:], kind="stable")


def _graph(program: Program) -> "sparse.csr_array[np.uint64]":
    """Over the columns and then the rows. Each edge carries the hash of its coefficient."""
    n, linear, (row, first, second, factor) = (
        len(program.columns),
        program.A.tocoo(),
        program.products,
    )
    edges = [
        (linear.row + n, linear.col, _hashed(linear.data)),
        (first, second, _hashed(factor, row == 0)),
        *((row + n, own, _hashed(factor, factor)) for own in (first, second)),
    ]
    one, other, weights = map(np.concatenate, zip(*edges, strict=True))
    half = sparse.csr_array((weights, (one, other)), shape=(n + len(program.lb),) * 2)
    return sparse.csr_array(half + half.T)


def _hashed(*parts: ArrayLike) -> Hashes:
    total = np.zeros(np.shape(parts[0]), dtype=np.uint64)
    for part in parts:
        total = _mixed(total + (np.asarray(part, dtype=np.float64) + 0.0).view(np.uint64))
    return total


def _mixed(z: Hashes) -> Hashes:
    """The step of SplitMix64."""
    z = z + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))
