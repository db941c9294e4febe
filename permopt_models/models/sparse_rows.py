"""Sums, extremes and sorts along the rows of a CSR matrix, at the cost of its terms."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from .arrays import Array, Floats, Ints

# Of float64, with sorted columns and no stored zero. It is never changed in place.
Csr: TypeAlias = "sparse.csr_array[Any]"

# Up to so many entries for each term, and so many beside, an array is the quicker form.
_ENTRIES_PER_TERM, _SPARE_ENTRIES = 4, 4096


@lru_cache(maxsize=16)
def no_rows(width: int) -> Csr:
    """Shared, since SciPy takes longer to make one than a small model takes to check."""
    return sparse.csr_array((0, width))


def term_counts(matrix: Csr) -> Ints:
    return np.diff(matrix.indptr).astype(np.int64)


def row_of_terms(matrix: Csr) -> Ints:
    return np.repeat(np.arange(matrix.shape[0]), term_counts(matrix))


def terms_of(matrix: Csr, row: int) -> tuple[Array, Floats]:
    """The row's columns and coefficients."""
    own = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return matrix.indices[own], matrix.data[own]


def dense_row(matrix: Csr, row: int) -> Floats:
    g, (columns, coefficients) = np.zeros(matrix.shape[1]), terms_of(matrix, row)
    g[columns] = coefficients
    return g


def with_entries(matrix: Csr, entries: Floats) -> Csr:
    return sparse.csr_array((entries, matrix.indices, matrix.indptr), shape=matrix.shape)


def along_rows(operation: np.ufunc, matrix: Csr, terms: Array, if_empty: Any = 0) -> Array:
    """Reduces a number for each term to one for each row."""
    filled = matrix.indptr[:-1] < matrix.indptr[1:]
    reduced = np.full(len(filled), if_empty, terms.dtype)
    reduced[filled] = operation.reduceat(terms, matrix.indptr[:-1][filled])
    return reduced


def row_sizes(matrix: Csr) -> Floats:
    return along_rows(np.add, matrix, np.abs(matrix.data))


def row_spans(matrix: Csr) -> Floats:
    """From each row's least entry to its greatest, zeros included."""
    least, most = (along_rows(each, matrix, matrix.data) for each in (np.minimum, np.maximum))
    is_full = term_counts(matrix) == matrix.shape[1]
    return np.where(is_full, most - least, np.maximum(most, 0) - np.minimum(least, 0))


def is_mostly_full(matrix: Csr) -> bool:
    """Or small."""
    return matrix.shape[0] * matrix.shape[1] <= _ENTRIES_PER_TERM * matrix.nnz + _SPARE_ENTRIES


def sorted_products(matrix: Csr, weights: Floats, of_sizes: bool = False) -> Floats:
    """`sort(row) @ weights` for each row, zeros included. `weights` may have several columns."""
    if not matrix.shape[0]:
        return np.zeros((0, *weights.shape[1:]))
    if is_mostly_full(matrix):
        G = matrix.toarray()
        return np.asarray(np.sort(np.abs(G) if of_sizes else G, axis=1) @ weights)
    row, terms = row_of_terms(matrix), np.abs(matrix.data) if of_sizes else matrix.data
    terms = terms[np.lexsort((terms, row))]
    zeros = matrix.shape[1] - term_counts(matrix)
    ranks = np.arange(len(terms)) - matrix.indptr[row] + zeros[row] * (terms > 0)
    ranked = sparse.csr_array((terms, ranks, matrix.indptr), shape=matrix.shape)
    return np.asarray(ranked @ weights)


def item_ranges(matrix: Csr, sites: int) -> tuple[Ints, Floats, Floats]:
    """For rows over items times sites: the row, least and most of each item that has a term."""
    row = row_of_terms(matrix)
    keys = row * (matrix.shape[1] // sites) + matrix.indices // sites
    first = np.flatnonzero(np.diff(keys, prepend=-1))
    least, most = np.minimum.reduceat(matrix.data, first), np.maximum.reduceat(matrix.data, first)
    gaps = np.diff(first, append=len(keys)) < sites
    least[gaps], most[gaps] = np.minimum(least[gaps], 0), np.maximum(most[gaps], 0)
    return row[first], least, most


def spans(first: Array, end: Array) -> Ints:
    """The ranges from each `first` to its `end`, one after another."""
    lengths = end - first
    return np.asarray(np.arange(lengths.sum()) + np.repeat(end - np.cumsum(lengths), lengths))
