"""Two groups are a choice of k items, for which the solver has far stronger bounds on likings."""

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import dense
from ...models.assignment_model import AssignmentModel
from ..assignment.rank_one import Reduction, as_ordering_model
from .grouping import Grouping


def as_two_values(model: AssignmentModel, grouping: Grouping) -> Reduction | None:
    """With a = 0 or 1 for a site's group, the distance between two sites k and l is

    d + e * (a[k] + a[l]) + f * a[k] * a[l]

    The last term has rank one, and the others go into the costs and the constant.
    """
    a, distance = grouping.group_of_seat, dense(model.distance)
    if grouping.groups != 2 or grouping.traded or grouping.sizes.min() < 2 or model.pair_rows:
        return None
    # Whole numbers stay exact, and floats are rounded by far less than the tolerance.
    size = 8 * (model.magnitude + abs(model.constant))
    exact = size < limits.LARGEST_EXACT_INTEGER and isinstance(model.constant, int)
    if not (exact if model.integral else 64 * limits.EPSILON * size <= model.tolerance):
        return None
    first, second = (np.flatnonzero(a == group)[:2] for group in range(2))
    blocks = distance[np.ix_([first[0], second[0]], [first[1], second[1]])]
    expanded = blocks[np.ix_(a, a)]
    np.fill_diagonal(expanded, distance.diagonal())
    if blocks[0, 1] != blocks[1, 0] or not np.array_equal(expanded, distance):
        return None
    d, e = blocks[0, 0], blocks[0, 1] - blocks[0, 0]
    flow = dense(model.flow).copy()
    cost = model.cost + np.outer(flow.diagonal(), distance.diagonal())
    np.fill_diagonal(flow, 0)
    cost = cost + np.outer(e * (flow.sum(axis=0) + flow.sum(axis=1)), a)
    try:
        same = AssignmentModel(
            (blocks[1, 1] - d - 2 * e) * flow, np.outer(a, a), cost, model.fixed, model.sense,
            forbidden=model.forbidden, constraints=model.constraints,
            constant=model.constant + (d * flow.sum()).item(),
        )  # fmt: skip
    except InputError:  # a product is past the precision limit
        return None
    if same.integral != model.integral:
        return None
    return as_ordering_model(same.with_tolerance(0.75 * model.tolerance))
