"""Finds the triangle cuts that short rows make tight, which say more than those rows do.

If two binaries exclude each other, their product is zero; so are all those of a clique's. If three
cannot take some values, nor the opposite ones, their triangle is tight: that is how an order's
rows `0 <= x_ij + x_jk - x_ik <= 1` come in.
"""

import itertools

import numpy as np

from ...models.arrays import Floats, Ints
from ..numerics.semidefinite.cuts import NO_CUTS, Cuts, tight_cuts
from ..numerics.semidefinite.program import SparseRows

# Longer rows have too many pairs, and all of these cuts are weighed in each sweep.
_MOST_TERMS, _MOST_PAIRS = 40, 500_000
_VALUES_OF_THREE = np.array(list(itertools.product((0, 1), repeat=3)))  # the opposite ones mirrored


def exclusions_of(rows: SparseRows, n: int) -> tuple[Cuts, Ints]:
    """The cuts, with n as the anchor's name; and which rows they imply."""
    terms, found, pairs = np.diff(rows.start), [NO_CUTS], 0
    is_implied = np.zeros(len(terms), bool)
    for count in np.unique(terms[(terms > 1) & (terms <= _MOST_TERMS)]).tolist():
        which = np.flatnonzero(terms == count)
        if (pairs := pairs + len(which) * count * (count - 1) // 2) > _MOST_PAIRS:
            break
        at = rows.start[which, None] + np.arange(count)
        column, entry, low, high = (
            rows.column[at],
            rows.entry[at],
            rows.low[which],
            rows.high[which],
        )
        found += [_of_pairs(column, entry, high, n), _of_pairs(column, -entry, -low, n)]
        is_implied[which] = count == 2 and (entry != 0).all(axis=1)
        if count == 3:
            activity = entry @ _VALUES_OF_THREE.T
            breaks = (activity < low[:, None]) | (activity > high[:, None])
            is_implied[which] = (breaks == breaks[:, ::-1]).all(axis=1)
            row, values = np.nonzero((breaks & breaks[:, ::-1])[:, 4:])
            _, sj, sk = 2 * _VALUES_OF_THREE[4 + values].T - 1
            i, j, k = column[row].T
            found.append(tight_cuts(i, j, k, sj, sk))
    return np.concatenate(found), np.flatnonzero(is_implied)


def _of_pairs(column: Ints, entry: Floats, high: Floats, n: int) -> Cuts:
    """Of two terms that are too much for a row, even with all the others at their least."""
    first, second = np.triu_indices(entry.shape[1], 1)
    room = high - np.minimum(entry, 0).sum(axis=1)
    row, pair = np.nonzero(np.abs(entry[:, first]) + np.abs(entry[:, second]) > room[:, None])
    j, k = (row, first[pair]), (row, second[pair])
    signs = np.where(entry < 0, -1, 1)
    return tight_cuts(n, column[j], column[k], signs[j], signs[k])
