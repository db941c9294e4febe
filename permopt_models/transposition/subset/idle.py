"""Finds the positions that only fill up the count, which is how a model says that it is free."""

import numpy as np

from ...models.arrays import Floats, Ints, Matrix
from ...models.sparse_rows import row_spans, term_counts
from ..ordering.problem import OrderingProblem

LEAST_SHARE = 1 / 8  # fewer are alike by chance, and the count says more as an equation


def idle_positions(problem: OrderingProblem) -> Ints:
    """The largest set of free positions that have no pairs, and differ in nothing.

    Centering may have given them all one gain, and presolve one entry in some exact rows.
    """
    rows, least, none = problem.rows, max(2, LEAST_SHARE * problem.n), np.zeros(0, np.int64)
    lonely = _without_pairs(problem.Q, least)
    lonely = lonely[rows.first_label[lonely] < rows.last_label[lonely]]
    if len(lonely) < least:
        return none
    gains: Floats = problem.c + problem.Q.diagonal() * problem.levels.sum()
    mix = np.random.default_rng(0).random(len(rows.lower)) @ rows.matrix  # it only proposes
    kinds = np.unique((gains + 1j * mix)[lonely], return_inverse=True)[1]
    idle = lonely[kinds == np.bincount(kinds).argmax()]
    if len(idle) < least:
        return none
    entries = rows.matrix[:, idle]
    are_alike = not row_spans(entries).any() and rows.exact[term_counts(entries) > 0].all()
    return idle[: problem.n - 1] if are_alike else none


def _without_pairs(Q: Matrix, least: float) -> Ints:
    """Or fewer than `least`, if there are not as many."""
    if not isinstance(Q, np.ndarray):
        return np.flatnonzero(Q.count_nonzero(axis=1) == (Q.diagonal() != 0))
    lonely = np.arange(len(Q))
    for row in range(0, len(Q), 1 + len(Q) // 4):  # these few rule out nearly all of a full matrix
        lonely = lonely[(Q[row, lonely] == 0) | (lonely == row)]
    if len(lonely) < least:
        return lonely[:0]
    return np.extract(np.count_nonzero(Q, axis=1)[lonely] == (Q.diagonal()[lonely] != 0), lonely)
