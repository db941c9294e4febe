"""How many seats each group has."""

import math
import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Array, Floats, Ints
from ...tables.names import listed
from ..common.job import Job
from ..common.wording import counted
from ..rules.effort import can_afford

# To set up a model of all seats, as measured at 5,000. Ctrl-C has to wait for most of that.
SECONDS_PER_PAIR, SHARE_TO_SET_UP, MOST_SECONDS_TO_SET_UP = 2.2e-7, 0.1, 1.0


@dataclass(frozen=True)
class Seats:
    """Items that are left out count as one more group, after the others."""

    sizes: Ints
    left_out: int = 0

    @cached_property
    def all(self) -> Ints:
        return np.append(self.sizes, self.left_out) if self.left_out else self.sizes

    @cached_property
    def group_of_seat(self) -> Ints:
        return np.repeat(np.arange(len(self.all)), self.all)

    def padded(self, by_group: Array) -> Floats:
        """With a 0 for those left out."""
        return np.append(by_group, [0.0] * bool(self.left_out))

    def distance(self, by_group: Floats) -> Floats:
        """Between two seats: this within a group, and 0 otherwise."""
        group = self.group_of_seat
        return np.asarray((group[:, None] == group) * by_group[group])

    def sites_for(self, group_of: Ints) -> Ints:
        """Each item on the first free seat of its group."""
        spare = self.all - np.bincount(group_of, minlength=len(self.all))
        spare_before = np.cumsum(spare) - spare
        return np.asarray(np.argsort(np.argsort(group_of, kind="stable")) + spare_before[group_of])


def check_size_options(groups: Any, size: Any, sizes: Any) -> None:
    if sizes is None and groups is None and size is None:
        raise InputError("say how to split the items, with --groups, --size or --sizes")
    if sizes is not None and (groups is not None or size is not None):
        raise InputError("--sizes: gives the number and size of the groups, so pass it alone")
    for option, value in (("--groups", groups), ("--size", size)):
        whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
        if value is not None and not (whole and value >= 1):
            raise InputError(f"{option}: expected a whole number of at least 1, got {value!r}")


def seats_for(
    items: int, groups: int | None, size: int | None, sizes: Any, leave_out: bool,
    may_stay_empty: bool,
) -> Seats:  # fmt: skip
    """If seats `may_stay_empty`, there can be more than items."""
    option = "--sizes" if sizes is not None else "--size" if groups is None else "--groups"
    if sizes is not None:
        seats = [min(each, items) for each in _given(sizes)]
        groups = len(seats)
    elif groups is None:
        assert size is not None
        groups = max(1, items // size) if leave_out else math.ceil(items / size)
    if groups > items:
        raise InputError(f"{option}: {groups:,} groups are too many for {counted(items, 'item')}")
    if sizes is None and size is not None and (option == "--groups" or leave_out):
        seats = [min(size, items)] * groups
    elif sizes is None:
        larger = 0 if leave_out else items % groups
        seats = [items // groups + (number < larger) for number in range(groups)]
    if sum(seats) < items and not leave_out:
        raise InputError(
            f"{option}: pass --leave-out, or add seats; "
            f"the groups have {sum(seats):,} seats, for {items:,} items"
        )
    limits.require_at_most(f"{option} (seats)", max(items, sum(seats)), limits.MAX_SITES)
    given = np.array(seats, np.int64)
    return Seats(
        given if may_stay_empty else _without_spare(given, items), max(0, items - sum(seats))
    )


def fits_a_model(job: Job, seats: Seats, seconds: float) -> bool:
    """Whether one model of all these seats is worth setting up, in a search of so many seconds."""
    granted = min(SHARE_TO_SET_UP * seconds, MOST_SECONDS_TO_SET_UP)
    return can_afford(job, SECONDS_PER_PAIR * int(seats.all.sum()) ** 2, granted)


def _without_spare(seats: Ints, items: int) -> Ints:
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
