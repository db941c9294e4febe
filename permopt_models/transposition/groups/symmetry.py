"""Which seats, members and groups can trade places in any point without changing anything."""

import numpy as np

from ...models.arrays import Floats, Ints
from .grouping import Grouping


def twin_classes(matrix: Floats, most: int) -> Ints | None:
    """Numbers the classes of indices whose exchange leaves the matrix, with its zero diagonal, as
    it is. None if there are more than `most`.

    Weighted row sums propose the twins, and a comparison of the data confirms them.
    """
    weights = np.sin(np.arange(len(matrix)) + 1.0) + 2
    sums, classes = matrix @ weights, np.full(len(matrix), -1)
    for number in range(most):
        first = int(classes.argmin())
        row, classes[first] = matrix[first], number
        misfit = np.abs(sums[first] - sums + row * (weights[first] - weights))
        for other in np.flatnonzero((misfit <= 1e-11 * np.abs(row).sum()) & (classes < 0)):
            differs = (matrix[other] != row) | (matrix[:, other] != matrix[:, first])
            differs[first] = differs[other] = row[other] != matrix[other, first]
            if not differs.any():
                classes[other] = number
        if classes.min() >= 0:
            return classes
    return None


def member_kinds(grouping: Grouping) -> Ints:
    """Equal for twin members. A stand-in is no twin of a real member."""
    classes = twin_classes(grouping.flows[0], most=grouping.members)
    assert classes is not None
    seen: dict[tuple[int, bool, bytes, bytes], int] = {}
    keys = (
        (number, member < grouping.real_members, costs.tobytes(), (rows + 0.0).tobytes())
        for member, (number, costs, rows) in enumerate(
            zip(classes.tolist(), grouping.barring_cost, grouping.G, strict=True)
        )
    )
    return np.array([seen.setdefault(key, len(seen)) for key in keys])


def first_equal_groups(grouping: Grouping) -> Ints:
    """For each group, the first with which it can exchange all its members.

    The exchange may turn one row into another, as it does with "a and b are not both in group g",
    stated for every g.
    """
    rows = {_row_key(grouping, row, grouping.G[:, :, row]) for row in range(len(grouping.lower))}
    first, alike = np.arange(grouping.groups), dict[tuple[int, bytes], list[int]]()
    for group, size in enumerate(grouping.sizes.tolist()):
        others = alike.setdefault((size, grouping.barring_cost[:, group].tobytes()), [])
        equal = (other for other in others if _keeps_all(grouping, rows, group, other))
        first[group] = next(equal, group)
        if first[group] == group:
            others.append(group)
    return first


def _keeps_all(grouping: Grouping, rows: set[bytes], group: int, other: int) -> bool:
    exchanged = np.arange(grouping.groups)
    exchanged[[group, other]] = other, group
    if not np.array_equal(grouping.between[:, exchanged][:, :, exchanged], grouping.between):
        return False
    changed = np.flatnonzero((grouping.G[:, group] != grouping.G[:, other]).any(axis=0)).tolist()
    return all(_row_key(grouping, row, grouping.G[:, exchanged, row]) in rows for row in changed)


def _row_key(grouping: Grouping, row: int, entries: Floats) -> bytes:
    return (np.append(entries, [grouping.lower[row], grouping.upper[row]]) + 0.0).tobytes()
