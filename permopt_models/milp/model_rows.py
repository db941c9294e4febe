"""A model's constraints as sparse matrices. No other file here reads how they are stored."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..models.arrays import Floats
from ..models.assignment_model import AnyModel
from ..models.model import Model


class Limited(NamedTuple):
    """`lower <= matrix @ z <= upper`."""

    matrix: Any  # in CSR form
    lower: Floats
    upper: Floats


def row_count(model: AnyModel) -> int:
    return len(model.rows) + len(model.pair_rows)


def linear_rows(model: AnyModel) -> Any:
    """The matrix of `model.rows`."""
    return model.rows.matrix.copy()


def pair_rows(model: AnyModel) -> Limited:
    """Over the flattened table of positions by distinct values, or of items by sites."""
    labels = model.distinct if isinstance(model, Model) else np.arange(model.sites)
    rows, none = model.pair_rows, [np.zeros(0, np.int64)]
    cells = [row.positions * len(labels) + np.searchsorted(labels, row.values) for row in rows]
    entries = np.concatenate(none + [row.coefficients for row in rows]).astype(np.float64)
    starts = np.cumsum([0, *map(len, cells)])
    shape = len(rows), model.n * len(labels)
    return Limited(
        sparse.csr_array((entries, np.concatenate(none + cells), starts), shape),
        np.array([row.least for row in rows], np.float64),
        np.array([row.most for row in rows], np.float64),
    )


def stacked(parts: list[Limited]) -> Limited:
    matrices, lower, upper = zip(*parts, strict=True)
    matrix = sparse.vstack(matrices, format="csr")
    return Limited(matrix, np.concatenate(lower), np.concatenate(upper))
