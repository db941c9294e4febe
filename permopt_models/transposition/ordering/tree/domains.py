"""What propagation reads and keeps. Only a model with constraints that it can use has these."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ..presolve.differences import predecessors_in_order
from ..presolve.ranges import FEW_TERMS
from ..problem import OrderingProblem
from ..restrictions import PairRows, Restrictions

# A row of more than a few terms, and than this share of all, hardly ever narrows a range.
SMALL_SHARE = 0.15


class Links(NamedTuple):
    """The constraints, by position and unscaled. All threads share them."""

    G: Floats
    start: Ints  # row r has the terms from start[r] to start[r + 1]
    position: Ints
    coefficient: Floats
    outer: Floats  # by row: limits that every feasible point meets, however a row is summed
    sure: Floats  # and limits within which the row is certain to hold
    exact: NDArray[np.bool_]
    before: NDArray[np.bool_]  # [i, j]: x[i] <= x[j], by a chain of rows; or empty
    holes: NDArray[np.bool_]  # or empty
    pairs: PairRows
    pair_table: NDArray[np.int32]
    involvement: Floats  # by position: in how many constraints it is


class Domains(NamedTuple):
    """One thread's. As in `Path`, index m is for the node with m free positions."""

    links: Links
    low: Ints  # by node and position: the range of labels left
    high: Ints
    price: Floats  # by node and position: the multiplier of its range
    # At the newest node: the least and the most activity of each row, and then of each pair row.
    reach: Floats
    ranks: Ints  # work space
    fail_first: bool  # ignore the objective, and fill the most constrained position


def can_propagate(problem: OrderingProblem) -> bool:
    rows, terms = problem.rows, np.count_nonzero(problem.rows.G, axis=1)
    short = terms <= max(FEW_TERMS, SMALL_SHARE * problem.n)
    ranged = rows.narrowed(problem.label_counts)
    if rows.steps is not None:  # a certificate's walk meets settled positions one by one
        ranged |= rows.first_label == rows.last_label
    return bool(rows.are_on_pairs or short.any() or ranged.any())


def links_of(problem: OrderingProblem) -> Links:
    rows, n = problem.rows, problem.n
    terms = sparse.csr_array(rows.G)
    size = np.abs(rows.G).sum(axis=1) * np.abs(problem.levels).max()
    widening = np.outer(~rows.exact * 4 * (n + 4) * EPSILON * size, [-1, 1])
    return Links(
        G=np.ascontiguousarray(rows.G),
        start=terms.indptr.astype(np.int64),
        position=terms.indices.astype(np.int64),
        coefficient=terms.data,
        outer=np.column_stack([rows.lower, rows.upper]) + widening,
        sure=rows.sure - widening,
        exact=rows.exact.copy(),
        before=_closure(rows.precedences, n),
        holes=rows.holes.copy(),
        pairs=rows.pairs,
        pair_table=rows.pairs.table(n, len(problem.levels)),
        involvement=_involvement(rows),
    )


def new_domains(links: Links, fail_first: bool) -> Domains:
    n, rows = len(links.involvement), len(links.G) + len(links.pairs.least)
    low, high = np.zeros((2, n + 2, n), np.int64)
    price, ranks = np.zeros((n + 2, n)), np.zeros((5, len(links.pair_table[0]) + n), np.int64)
    return Domains(links, low, high, price, np.zeros((rows, 2)), ranks, fail_first)


def _closure(edges: Ints, n: int) -> NDArray[np.bool_]:
    after = np.zeros((n, n) if len(edges) else (0, 0), dtype=bool)
    for position, direct in predecessors_in_order(edges).items():
        after[position] = after[direct].any(axis=0)
        after[position, direct] = True
    return np.ascontiguousarray(after.T)


def _involvement(rows: Restrictions) -> Floats:
    """A long row says little about any one of its positions."""
    used, pairs = rows.G != 0, rows.pairs
    weights: Floats = (1 / used.sum(axis=1).clip(min=1)) @ used
    shares = 1 / np.diff(pairs.start).clip(min=1)
    weights = weights + np.bincount(pairs.position, shares[pairs.row], len(weights))
    return weights + rows.holes.any(axis=1) if len(rows.holes) else weights
