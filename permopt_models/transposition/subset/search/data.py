"""The items as the chains' kernel reads them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....models.arrays import Floats, Ints
from ....models.sparse_rows import Csr, along_rows, row_sizes, term_counts
from ...engine import FREE
from ...ordering.search.data import Objective, objective_of
from ...search.penalties import Listed, listed_by_variable
from ..items import Given, ItemRows, Items


class ChainData(NamedTuple):
    objective: Objective  # with the pairs for Q
    exclusions: Listed  # by item: those that it excludes
    by_row: Listed  # by row: its items
    is_kept: NDArray[np.bool_]  # by row: whether it says how many of its items are chosen
    urgency: Ints  # by row: of those that are broken, the lowest is mended first
    movable: Ints


class Shared(NamedTuple):
    data: ChainData
    rows: ItemRows  # with the count
    by_item: Listed
    steps: Floats  # by row: the mean size of its terms


def shared_data(items: Items, given: Given) -> Shared:
    rows = items.other_rows
    if given.least > 0 or given.most < items.n:
        count = sparse.csr_array(np.ones((1, items.n)))
        matrix = sparse.csr_array(sparse.vstack([rows.matrix, count]))
        limits = np.append(rows.lower, given.least), np.append(rows.upper, given.most)
        rows = ItemRows(matrix, *limits)
    counts, sizes = term_counts(rows.matrix), np.abs(rows.matrix.data)
    is_kept = (rows.lower == rows.upper) & (along_rows(np.maximum, rows.matrix, sizes) == 1)
    movable = np.flatnonzero(given.chosen == FREE)
    data = ChainData(
        objective=objective_of(items.pairs, items.problem),
        exclusions=_by_row(items.exclusions),
        by_row=_by_row(rows.matrix),
        is_kept=is_kept,
        urgency=np.where(is_kept, counts, items.n + 1),
        movable=movable if len(movable) else np.arange(items.n),
    )
    steps = row_sizes(rows.matrix) / np.maximum(counts, 1)
    return Shared(data, rows, listed_by_variable(rows.matrix), steps)


def _by_row(matrix: Csr) -> Listed:
    return Listed(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data)
