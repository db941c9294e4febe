"""The two kinds of move. Each proposes swaps for one member, and returns how many.

A proposal is made only if its change, penalties included, is under a random allowance.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.random_bits import RandomState, random_below, random_state
from ...search.cooling import allowed_rise
from ...search.pair_rows import penalty_of_swap, relabel
from ...search.penalties import Penalties, total_penalty
from .table import GroupData, Table

LONGEST_CHAIN = 8  # swaps, and so the most members that move as one
NOISE_OFFSETS = 4096  # the noise then stays in the cache


class Proposal(NamedTuple):
    swaps: Ints
    random: RandomState
    noise: Floats  # exponential variates, read from a random offset
    by_group: Floats  # work space
    change_of: (
        Floats  # in a chain: what moving over would change, for each member of the two groups
    )


def empty_proposal(data: GroupData, rng: np.random.Generator) -> Proposal:
    members, groups = data.cost.shape
    noise = rng.standard_exponential(members + NOISE_OFFSETS)
    swaps = np.zeros((LONGEST_CHAIN, 2), np.int64)
    return Proposal(swaps, random_state(rng), noise, np.zeros(groups), np.zeros(members))


@subroutine
def propose_swap(
    data: GroupData, table: Table, rows: Penalties, proposal: Proposal, i: int, temperature: float
) -> int:
    """The best of all i's swaps, after each got an allowance of its own."""
    a, leaving = table.group_of[i], proposal.by_group
    for group in range(len(leaving)):
        leaving[group] = table.gain[group, i] - table.own[i]
    leaving[a] = math.inf
    noise = proposal.noise[random_below(proposal.random, NOISE_OFFSETS) :]
    joining, bond, overlap = table.gain[a], data.bond[i], data.overlap[a]
    lowest, count = total_penalty(rows), 0
    for j in range(len(bond)):
        b = np.uint64(table.group_of[j])  # unsigned, which spares the test for a negative index
        score = (
            leaving[b] + (joining[j] - table.own[j]) + bond[j] * overlap[b] - temperature * noise[j]
        )
        if score < lowest:
            score += penalty_of_swap(rows, i, j, a, table.group_of[j], lowest - score)
            if score < lowest:
                lowest, count = score, 1
                proposal.swaps[0, 0], proposal.swaps[0, 1] = i, j
    return count


@subroutine
def propose_chain(
    data: GroupData, table: Table, rows: Penalties, proposal: Proposal, i: int, temperature: float
) -> int:
    """Sends i to a random group, and goes on with the swaps between the two that repair most.

    This moves members that are tied to each other. The best beginning of the chain is proposed.
    """
    change_of, swaps, member, group_of = (
        proposal.change_of,
        proposal.swaps,
        table.member,
        table.group_of,
    )
    a = group_of[i]
    b = (a + 1 + random_below(proposal.random, len(table.gain) - 1)) % len(table.gain)
    for here, there in ((a, b), (b, a)):
        for seat in range(data.start[here], data.start[here + 1]):
            change_of[member[seat]] = table.gain[there, member[seat]] - table.own[member[seat]]
    lowest = total_penalty(rows) + allowed_rise(proposal.random, temperature)
    overlap = data.overlap[a, b]
    length = 2 + random_below(proposal.random, 1 + random_below(proposal.random, LONGEST_CHAIN - 1))
    change, count, made = 0.0, 0, 0
    while made < length and i >= 0:
        here, there = (a, b) if group_of[i] == a else (b, a)
        j, least = -1, math.inf
        for seat in range(data.start[there], data.start[there + 1]):
            k = member[seat]
            score = change_of[i] + change_of[k] + overlap * data.bond[i, k]
            if score < least:
                score += penalty_of_swap(rows, i, k, here, there, least - score)
                j, least = (k, score) if score < least else (j, least)
        if j < 0:
            break
        swaps[made, 0], swaps[made, 1] = i, j
        made += 1
        if change + least < lowest:
            lowest, count = change + least, made
        change += change_of[i] + change_of[j] + overlap * data.bond[i, j]
        change_of[i] = change_of[j] = math.inf
        book_swap(rows, i, j, here, there)
        i = _most_eager_after(data, table, rows, change_of, i, j)
    for step in range(made):
        i, j = swaps[step, 0], swaps[step, 1]
        book_swap(rows, i, j, group_of[j], group_of[i])
    return count


@inlined
def book_swap(rows: Penalties, i: int, j: int, a: int, b: int) -> None:
    relabel(rows, i, a, b)
    relabel(rows, j, b, a)


@inlined
def _most_eager_after(
    data: GroupData, table: Table, rows: Penalties, change_of: Floats, i: int, j: int
) -> int:
    """Brings `change_of` up to date with the swap. Returns who gains most by moving next, or -1."""
    eager, least = -1, math.inf
    for gone, come in ((i, j), (j, i)):
        here, there = table.group_of[gone], table.group_of[come]
        for seat in range(data.start[here], data.start[here + 1]):
            k = table.member[seat]
            change_of[k] += data.overlap[here, there] * (data.bond[come, k] - data.bond[gone, k])
            if change_of[k] < least:
                score = change_of[k] + penalty_of_swap(
                    rows, k, len(change_of), here, there, least - change_of[k]
                )
                eager, least = (k, score) if score < least else (eager, least)
    return eager
