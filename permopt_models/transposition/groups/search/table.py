"""The state of stage 1, and the swap that changes it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined
from ..grouping import Grouping


class GroupData(NamedTuple):
    """What all threads share."""

    flows: Floats
    between: Floats
    bond: Floats  # the flows of all layers
    # A swap changes the value by its two members' gains, plus their bond times this, by groups.
    overlap: Floats
    cost: Floats
    start: Ints  # where each group begins in `Table.member`, and where the last ends
    movable: Ints


class Table(NamedTuple):
    gain: Floats  # groups by members: its cost and pairs if it were there, and nobody else moved
    own: Floats  # each member's gain where it is
    group_of: Ints
    member: Ints  # sorted by group
    place: Ints  # of each member in `member`


def data_of(grouping: Grouping) -> GroupData:
    flows, between = grouping.flows, grouping.between[0]
    movable = np.flatnonzero(grouping.allowed.sum(axis=1) > 1)
    return GroupData(
        flows=flows,
        between=grouping.between,
        bond=flows[0] if len(flows) == 1 else flows.sum(axis=0),
        overlap=between + between.T - between.diagonal() - between.diagonal()[:, None],
        cost=grouping.cost,
        start=np.concatenate([[0], np.cumsum(grouping.sizes)]),
        movable=movable if len(movable) else np.arange(grouping.members),
    )


def table_at(data: GroupData, group_of: Ints) -> tuple[Table, float]:
    """Computed afresh, with the point's value."""
    members, groups = data.cost.shape
    everyone = np.arange(members)
    is_in = sparse.csr_array((np.ones(members), (group_of, everyone)), (groups, members))
    gain = data.cost.T.copy()
    for flow, between in zip(data.flows, data.between, strict=True):
        gain += between.T @ (is_in @ flow)
    own, member = gain[group_of, everyone], np.argsort(group_of, kind="stable")
    value = float((own + data.cost[everyone, group_of]).sum() / 2)
    return Table(gain, own, group_of.copy(), member, np.argsort(member)), value


@inlined
def swap(data: GroupData, table: Table, i: int, j: int) -> None:
    gain, group_of, place = table.gain, table.group_of, table.place
    a, b = group_of[i], group_of[j]
    group_of[i], group_of[j] = b, a
    place[i], place[j] = place[j], place[i]
    table.member[place[i]], table.member[place[j]] = i, j
    for group in range(len(gain)):
        touched = group in (a, b)
        for t in range(len(data.flows)):
            farther = data.between[t, b, group] - data.between[t, a, group]
            if farther != 0:
                touched = True
                for k in range(len(group_of)):
                    gain[group, k] += farther * (data.flows[t, i, k] - data.flows[t, j, k])
        if touched:
            for seat in range(data.start[group], data.start[group + 1]):
                table.own[table.member[seat]] = gain[group, table.member[seat]]
