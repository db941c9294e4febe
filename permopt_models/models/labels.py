"""Matches the arguments of a model by their labels, where they are DataFrames or Series.

pandas is not imported: its objects are known by their attributes. An index that only counts
from 0 is taken by position, unless the other labels are those same numbers.
"""

from typing import Any, TypeAlias

from ..errors import InputError

Labels: TypeAlias = list[Any] | None


def labels_of(data: Any, axis: int = 0) -> Labels:
    return list(data.axes[axis]) if hasattr(data, "iloc") and axis < data.ndim else None


def in_order(name: str, data: Any, labels: Labels, other: str, axis: int = 0) -> Any:
    """`data` with its entries along `axis` in the order of `labels`, which are those of `other`."""
    own = labels_of(data, axis)
    if own is None or labels is None or own == labels:
        return data
    # A CSV file gives the row 7 the column "7".
    place = {str(label): index for index, label in enumerate(own)}
    wanted = [str(label) for label in labels]
    if len(place) == len(own) == len(wanted) and set(wanted) == set(place):
        return data.take([place[label] for label in wanted], axis=axis)
    if _only_counts(own) or _only_counts(labels):
        return data
    stray = [label for label in wanted if label not in place]
    surplus = sorted(set(place) - set(wanted))
    if stray or surplus:
        cause = f"lack {stray[0]!r}" if stray else f"also have {surplus[0]!r}"
    else:
        cause = "repeat"
    raise InputError(
        f"{name}: its {'columns' if axis else 'labels'} do not match {other}, as they {cause}; "
        f"mend them, or pass {name}.to_numpy() to go by position"
    )


def square(name: str, matrix: Any, names: Any = None) -> Any:
    """The matrix with its columns in the order of its rows, and both in that of `names`."""
    if labels_of(matrix, 1) is None or matrix.shape[0] != matrix.shape[1]:
        return matrix
    matrix = in_order(name, matrix, labels_of(matrix), "its rows", axis=1)
    labels = item_labels(matrix) or []
    place = {str(label): index for index, label in enumerate(labels)}
    wanted = _as_names(names)
    if len(wanted) == len(labels) == len(place) and set(wanted) == set(place):
        order = [place[label] for label in wanted]
        return matrix.iloc[order, order]
    return matrix


def item_labels(matrix: Any) -> Labels:
    """Those of the rows, or of the columns if the rows are only counted."""
    rows = labels_of(matrix)
    return (labels_of(matrix, 1) or rows) if rows is not None and _only_counts(rows) else rows


def along(name: str, data: Any, matrix: Any, names: Any, other: str, axis: int = 0) -> Any:
    """`data` in the order of the items of `matrix`, a result of `square` called `other`."""
    labels, own = item_labels(matrix), labels_of(data, axis)
    if own is not None and (labels is None or _only_counts(labels)):
        # Names may be mere captions, so they count only if they are these very labels.
        wanted = _as_names(names)
        labels = wanted if sorted(wanted) == sorted(map(str, own)) else labels
    return in_order(name, data, labels, f"those of {other}", axis)


def _only_counts(labels: list[Any]) -> bool:
    return labels == list(range(len(labels)))


def _as_names(names: Any) -> list[str]:
    return [str(label) for label in names] if hasattr(names, "__len__") else []
