"""LOLIB files: n, then a matrix to reorder so that the sum above its diagonal is largest."""

import numpy as np

from ..models import limits
from ..models.assignment_model import AssignmentModel
from .number_lines import NumberLines


def has_one_matrix(lines: NumberLines) -> bool:
    n = lines.header[0]
    return int(lines.widths.sum()) - 1 == n * n


def lolib_model(lines: NumberLines) -> AssignmentModel:
    """The sites are the places in the order, and a flow counts if it runs forwards."""
    n = lines.count(0, "n", 1, limits.MAX_SITES)
    entries = lines.exactly(n * n, after=1, what=f"entries of a LOLIB file's {n} by {n} matrix")
    return AssignmentModel(entries.reshape(n, n), np.tri(n, k=-1, dtype=np.int8).T, sense="max")
