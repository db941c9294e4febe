"""One row of a matrix at a time, without the cost of SciPy's indexing."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ...models.arrays import Floats


def rows_of(matrix: Any) -> Callable[[int], Floats]:
    if isinstance(matrix, np.ndarray):
        return matrix.__getitem__
    rows = sparse.csr_array(matrix)

    def row(index: int) -> Floats:
        full, stored = np.zeros(rows.shape[1]), slice(*rows.indptr[index : index + 2])
        full[rows.indices[stored]] = rows.data[stored]
        return full

    return row
