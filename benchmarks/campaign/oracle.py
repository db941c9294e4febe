"""The best points of a case, by trying them all in integers. It shares no code with the solver.

It never bounds the objective. It skips only what a row rules out whatever follows, and the
orders among the last positions if those are interchangeable.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from permopt_models.models.arrays import Array, Ints

from .case import Case

RANKS = 6
UNLIMITED = 2**62


class Rank(NamedTuple):
    """All feasible points of one value."""

    value: int
    witness: Ints
    count: float  # infinite if it is not known


def has_a_point(case: Case) -> bool:
    return bool(best_ranks(case, any_will_do=True))


def best_ranks(case: Case, any_will_do: bool = False) -> list[Rank]:
    """The lowest few values that feasible points have, in rising order."""
    rows, allowed, cost = case.tabulated_rows(), case.allowed(), case.by_label(case.linear)
    tables = np.array([row.g for row in rows], np.int64).reshape(len(rows), *cost.shape)
    sides = [[max(row.lb, -UNLIMITED), min(row.ub, UNLIMITED)] for row in rows]
    lb, ub = np.array(sides, np.int64).reshape(-1, 2).T
    # What the activity of the positions up to each one must lie between.
    least, most = lb[:, None] - _after(tables.max(axis=2)), ub[:, None] - _after(tables.min(axis=2))
    gains = np.zeros((case.n + 1, *cost.shape), np.int64)
    gains[0] = cost + np.outer(case.flow.diagonal(), case.distance.diagonal())
    first_twin = _first_twin(case, [cost, allowed, *tables])
    values, counts = np.full(RANKS, UNLIMITED), np.zeros(RANKS)
    witnesses = np.zeros((RANKS, case.n), np.int64)
    arrays = case.flow, case.distance, case.room, gains, allowed, tables, least, most
    _try_all(
        *(array.copy() for array in arrays), first_twin, any_will_do, values, witnesses, counts
    )
    ranks = zip(values.tolist(), witnesses, counts.tolist(), strict=True)
    return [Rank(value, witness, count) for value, witness, count in ranks if count]


def _after(terms: Ints) -> Ints:
    return terms.sum(axis=1, keepdims=True) - terms.cumsum(axis=1)


def _first_twin(case: Case, tables: list[Array]) -> int:
    """From this position on, any two can trade labels and nothing changes."""
    if case.room.sum() > case.n:
        return case.n  # with sites to spare, the last items still have a choice of them
    for first in range(case.n - 1, 0, -1):
        order = np.arange(case.n)
        order[first - 1 : first + 1] = first, first - 1
        if not (
            np.array_equal(case.flow[order[:, None], order], case.flow)
            and all(np.array_equal(table[first - 1], table[first]) for table in tables)
        ):
            return first
    return 0


@njit(cache=True)
def _try_all(
    flow: Ints, distance: Ints, room: Ints, gains: Ints, allowed: Array, tables: Ints, least: Ints,
    most: Ints, first_twin: int, any_will_do: bool, values: Ints, witnesses: Ints, counts: Array,
) -> None:  # fmt: skip
    """`gains[d, i, label]` is what position i would add, once the first d are filled."""
    n, label_count = allowed.shape
    labels, value = np.full(n, -1), np.zeros(n + 1, np.int64)
    activity = np.zeros((n + 1, len(tables)), np.int64)
    d = 0
    while d >= 0 and not (any_will_do and counts[0]):
        label = labels[d] + 1
        if label:
            room[label - 1] += 1
            if d >= first_twin:  # a twin takes only the lowest label left
                label = label_count
        while label < label_count and not room[label]:
            label += 1
        if label == label_count:
            labels[d] = -1
            d -= 1
            continue
        labels[d] = label
        room[label] -= 1
        possible = allowed[d, label]
        for row in range(len(tables)):
            activity[d + 1, row] = activity[d, row] + tables[row, d, label]
            possible &= least[row, d] <= activity[d + 1, row] <= most[row, d]
        if not possible:
            continue
        value[d + 1] = value[d] + gains[d, d, label]
        if d + 1 < n:
            for i in range(d + 1, n):
                for other in range(label_count):
                    gains[d + 1, i, other] = (
                        gains[d, i, other]
                        + flow[d, i] * distance[label, other]
                        + flow[i, d] * distance[other, label]
                    )
            d += 1
        elif value[n] <= values[-1]:
            _record(value[n], labels, first_twin, values, witnesses, counts)


@njit(cache=True)
def _record(
    value: int, labels: Ints, first_twin: int, values: Ints, witnesses: Ints, counts: Array
) -> None:
    rank = 0
    while values[rank] < value:
        rank += 1
    if values[rank] > value:
        for k in range(len(values) - 1, rank - 1, -1):
            values[k], counts[k] = (values[k - 1], counts[k - 1]) if k > rank else (value, 0.0)
            for i in range(len(labels)):
                witnesses[k, i] = witnesses[k - 1, i] if k > rank else labels[i]
    orders, run = 1.0, 0
    for i in range(first_twin, len(labels)):
        run = run + 1 if labels[i] == labels[i - 1] else 1
        orders = orders * (i - first_twin + 1) / run
    counts[rank] += orders
