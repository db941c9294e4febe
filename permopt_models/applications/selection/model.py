"""Selection: the k items whose pairs have the largest, or the smallest, total."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...errors import InputError
from ...formats.two_sum import pair_weights
from ...models import arrays, labels, limits
from ...models.arrays import Matrix
from ...models.model import Model
from ...models.rows import Constraint
from ..common.pair_digits import small_difference_of_pairs


def selection_model(
    weights: Any,
    k: int,
    *,
    sense: str = "max",
    costs: ArrayLike | None = None,
    budget: float | None = None,
    names: Any = None,
) -> Model:
    """The model of the total weight over the pairs of k items; x is 1 for those chosen.

    DataFrames and Series are matched by label, and x follows the rows of `weights`.

    Parameters
    ----------
    weights
        A square matrix, dense or sparse. A pair given in both directions counts once, with the
        mean of the two; the diagonal is ignored.
    k
        How many items to choose.
    sense
        "max" gives the most diverse items if the weights are distances, and the densest if they
        are a graph's. "min" gives the opposite.
    costs, budget
        The cost of each item, and the most that the chosen items may cost together.
    names
        A label for each item.
    """
    matched = labels.square("weights", weights, names)
    costs = labels.along("costs", costs, matched, names, "weights")
    return subset_model(pair_weights("weights", matched), k, sense, costs, budget, names)


def subset_model(
    pairs: Matrix,
    k: int,
    sense: str,
    costs: ArrayLike | None = None,
    budget: float | None = None,
    names: Any = None,
    settled: Mapping[int, int] | None = None,
    quotas: Sequence[Constraint] = (),
) -> Model:
    """For the result of `pair_weights`. `settled` gives 1 or 0 for items that are in or out."""
    n = pairs.shape[0]
    if not isinstance(k, numbers.Integral) or not 1 <= k <= n:
        raise InputError(f"k: expected a whole number from 1 to {n}, got {k!r}")
    if (costs is None) != (budget is None):
        raise InputError("costs and budget: expected both or neither")
    constraints = [*quotas]
    if costs is not None:
        row = arrays.real_array("costs", costs, (n,))
        constraints.append(Constraint(row, ub=arrays.real_number("budget", budget)))
    if settled:
        rows, held = np.zeros((len(settled), n)), list(settled.values())
        rows[np.arange(len(settled)), list(settled)] = 1
        constraints.append(Constraint(rows, held, held))
    # A triangle counts each pair once, and whole weights stay whole.
    triangle = np.triu(pairs) if isinstance(pairs, np.ndarray) else sparse.triu(pairs)
    model = Model(np.arange(n) >= n - k, triangle, None, 0, constraints, sense, names)
    if model.integral:
        return model
    # The rounding of an outlier that must be chosen can hide all the other weights.
    weights = arrays.entries_of(pairs)
    error = limits.EPSILON * math.comb(int(k), 2) * max(weights.max(), -weights.min())
    return model.with_data_error(error, small_difference_of_pairs(weights))
