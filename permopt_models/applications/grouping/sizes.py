"""How many seats each group has."""

import math
import numbers
from typing import Any

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Ints
from ...tables.names import listed
from ..common.wording import counted


def check_size_options(groups: Any, size: Any, sizes: Any) -> None:
    if sizes is None and groups is None and size is None:
        raise InputError("say how to split the items, with --groups, --size or --sizes")
    if sizes is not None and (groups is not None or size is not None):
        raise InputError("--sizes: gives the number and size of the groups, so pass it alone")
    for option, value in (("--groups", groups), ("--size", size)):
        whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
        if value is not None and not (whole and value >= 1):
            raise InputError(f"{option}: expected a whole number of at least 1, got {value!r}")


def seats_for(items: int, groups: int | None, size: int | None, sizes: Any) -> Ints:
    """There may be more seats than items."""
    option = "--sizes" if sizes is not None else "--size" if groups is None else "--groups"
    if sizes is not None:
        seats = [min(each, items) for each in _given(sizes)]
        groups = len(seats)
    elif groups is None:
        assert size is not None
        groups = math.ceil(items / size)
    if groups > items:
        raise InputError(f"{option}: {groups:,} groups are too many for {counted(items, 'item')}")
    if sizes is None:
        both = size is not None and option == "--groups"
        even = [items // groups + (number < items % groups) for number in range(groups)]
        seats = [min(size or items, items)] * groups if both else even
    if sum(seats) < items:
        raise InputError(f"{option}: the groups have {sum(seats):,} seats, for {items:,} items")
    limits.require_at_most(f"{option} (seats)", sum(seats), limits.MAX_SITES)
    return np.array(seats, np.int64)


def without_spare(seats: Ints, items: int) -> Ints:
    """Leaves all groups about equally full."""
    sizes = seats.copy()
    for _ in range(seats.sum() - items):
        sizes[((sizes - 1) / seats).argmax()] -= 1
    return sizes


def described(sizes: Ints) -> str:
    values, counts = (each[::-1] for each in np.unique(sizes, return_counts=True))
    if len(values) > 4:
        return f"{len(sizes)} of {values[-1]} to {values[0]} items"
    return ", ".join(f"{count} of {size}" for size, count in zip(values, counts, strict=True))


def _given(sizes: Any) -> list[int]:
    words = listed(sizes)
    if not words or not all(word.isdecimal() and len(word) < 10 and int(word) for word in words):
        raise InputError(
            f"--sizes: expected whole numbers of at least 1, as in 4,4,5; got {sizes!r}"
        )
    return [int(word) for word in words]
