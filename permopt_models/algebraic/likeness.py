"""Whether two translations of a model differ by less than a solve can tell."""

from typing import Any

import numpy as np
from scipy import sparse

from ..models import limits
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from ..models.row_tolerance import is_same, whole_limits
from ..models.rows import Rows

# Of a tolerance. What meets a row as written still holds, and what clearly misses it still fails.
HARMLESS_SHARE = 0.1


def are_alike(model: AnyModel, right: AnyModel) -> bool:
    """The same feasible points and the same objective, well within the tolerances."""
    if repr(model) != repr(right) or not np.array_equal(model.allowed, right.allowed):
        return False
    if _pair_rows(model) != _pair_rows(right):
        return False
    if isinstance(model, Model) and isinstance(right, Model):
        if not np.array_equal(model.values, right.values):
            return False
        reach = float(np.abs(right.values).max())
        drift = _drift(model.Q, right.Q) * reach**2 + _drift(model.c, right.c) * reach
    elif isinstance(model, AssignmentModel) and isinstance(right, AssignmentModel):
        reach = 1.0
        drift = (
            _drift(model.flow, right.flow) * float(np.abs(right.distance).max())
            + _drift(model.distance, right.distance) * float(np.abs(model.flow).max())
            + _drift(model.cost, right.cost)
        )
    else:
        return False
    # The constant decides no choice, so it may use all of the tolerance.
    shift = abs(model.constant - right.constant)
    if shift > model.tolerance and not is_same(model.constant, right.constant):
        return False
    return drift <= HARMLESS_SHARE * model.tolerance and _rows_agree(model.rows, right.rows, reach)


def _pair_rows(model: AnyModel) -> list[object]:
    return [
        (row.least, row.most, np.array([row.positions, row.values, row.coefficients]).tolist())
        for row in model.pair_rows
    ]


def _drift(numbers: Any, right: Any) -> float:
    """Their summed differences. Infinite if one is no mere rounding: a huge term excuses none."""
    change, size = abs(sparse.csr_array(numbers - right)), abs(sparse.csr_array(right))
    is_rounding = (change - HARMLESS_SHARE * limits.RELATIVE_TOLERANCE * size).max() <= 0
    return float(change.sum()) if is_rounding else np.inf


def _rows_agree(rows: Rows, right: Rows, reach: float) -> bool:
    """`reach` is the largest size of an unknown."""
    if len(rows) != len(right) or not np.array_equal(rows.integral, right.integral):
        return False
    own, other = (
        np.where(each.integral, whole_limits(each.lb, each.ub), [each.lb, each.ub])
        for each in (rows, right)
    )
    moved = np.subtract(own, other, out=np.zeros(own.shape), where=own != other)
    drift = np.abs(moved).max(axis=0) + reach * abs(rows.matrix - right.matrix).sum(axis=1)
    allowance = np.where(right.integral, 0, np.minimum(rows.allowance, right.allowance))
    return bool(np.all(drift <= HARMLESS_SHARE * allowance))
