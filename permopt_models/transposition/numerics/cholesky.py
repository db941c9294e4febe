"""A Cholesky factorization in steps, so that a large one does not outlast a time limit."""

from collections.abc import Generator

import numpy as np
from scipy.linalg import lapack

from ...models.arrays import Floats

_COLUMNS_PER_STEP = 128  # wide enough for BLAS, and a few milliseconds at the largest sizes
# A cost, not a choice: in the units that effort is counted in.
_WORK_OF_A_CALL, _WORK_PER_PRODUCT = 30_000, 0.08


def factorize(matrix: Floats) -> Generator[float, None, bool]:
    """Overwrites the lower triangle with the factor. Returns whether there is one.

    Rows under the square become those of the factor of any matrix that begins with these columns.
    """
    m = matrix.shape[1]
    for first in range(0, m, _COLUMNS_PER_STEP):
        last = min(m, first + _COLUMNS_PER_STEP)
        panel, width = matrix[first:, first:last], last - first
        if first:
            panel -= matrix[first:, :first] @ matrix[first:last, :first].T
        corner, failed = lapack.dpotrf(panel[:width], lower=True)
        if failed or not np.isfinite(corner.trace()):
            return False
        panel[:width] = corner
        if last < len(matrix):
            panel[width:] = lapack.dtrtrs(corner, panel[width:].T, lower=True)[0].T
        yield _WORK_OF_A_CALL + _WORK_PER_PRODUCT * panel.size * (first + 3 * width)
    return True
