"""The two kinds of move. Each proposes swaps for one member, and returns how many.

A proposal is made only if its change, fines included, is under a random allowance.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.random_bits import RandomState, random_below
from .fines import Fines, book_swap, fine_after
from .table import Landscape, Table

LONGEST_CHAIN = 8
NOISE_OFFSETS = 4096


class Proposal(NamedTuple):
    swaps: Ints
    fined_change: Floats  # one number
    random: RandomState
    noise: Floats  # exponential variates, read from a random offset
    by_group: Floats  # work space
    lean: Floats  # in a chain: what moving over would change, for each member of the two groups


def empty_proposal(land: Landscape, rng: np.random.Generator, random: RandomState) -> Proposal:
    members, groups = land.cost.shape
    noise = rng.standard_exponential(members + NOISE_OFFSETS)
    swaps = np.zeros((LONGEST_CHAIN, 2), np.int64)
    return Proposal(swaps, np.zeros(1), random, noise, np.zeros(groups), np.zeros(members))


@subroutine
def propose_swap(
    land: Landscape, table: Table, fines: Fines, proposal: Proposal, i: int, heat: float
) -> int:
    """The best of all i's swaps, after each got an allowance of its own."""
    a, leaving = table.group_of[i], proposal.by_group
    for group in range(len(leaving)):
        leaving[group] = table.gain[group, i] - table.own[i]
    leaving[a] = math.inf
    noise = proposal.noise[random_below(proposal.random, NOISE_OFFSETS) :]
    joining, bond, overlap = table.gain[a], land.bond[i], land.overlap[a]
    lowest = fine = fine_after(fines, i, -1, a, a)
    count = 0
    for j in range(len(bond)):
        b = np.uint64(table.group_of[j])  # unsigned, which spares the test for a negative index
        score = leaving[b] + (joining[j] - table.own[j]) + bond[j] * overlap[b] - heat * noise[j]
        if score < lowest:
            score += fine_after(fines, i, j, a, table.group_of[j])
            if score < lowest:
                lowest, count = score, 1
                proposal.swaps[0, 0], proposal.swaps[0, 1] = i, j
                proposal.fined_change[0] = score + heat * noise[j] - fine
    return count


@subroutine
def propose_chain(
    land: Landscape, table: Table, fines: Fines, proposal: Proposal, i: int, heat: float
) -> int:
    """Sends i to a random group, and goes on with the swaps between the two that repair most.

    This moves members that are tied to each other. The best beginning of the chain is proposed.
    """
    lean, swaps, member, group_of = proposal.lean, proposal.swaps, table.member, table.group_of
    a = group_of[i]
    b = (a + 1 + random_below(proposal.random, len(table.gain) - 1)) % len(table.gain)
    for here, there in ((a, b), (b, a)):
        for seat in range(land.start[here], land.start[here + 1]):
            lean[member[seat]] = table.gain[there, member[seat]] - table.own[member[seat]]
    fine, overlap = fine_after(fines, i, -1, a, a), land.overlap[a, b]
    lowest = fine + heat * proposal.noise[random_below(proposal.random, NOISE_OFFSETS)]
    length = 2 + random_below(proposal.random, 1 + random_below(proposal.random, LONGEST_CHAIN - 1))
    change, count, made = 0.0, 0, 0
    while made < length and i >= 0:
        here, there = (a, b) if group_of[i] == a else (b, a)
        j, least = -1, math.inf
        for seat in range(land.start[there], land.start[there + 1]):
            k = member[seat]
            score = lean[i] + lean[k] + overlap * land.bond[i, k]
            if score < least:
                score += fine_after(fines, i, k, here, there)
                j, least = (k, score) if score < least else (j, least)
        if j < 0:
            break
        swaps[made, 0], swaps[made, 1] = i, j
        made += 1
        if change + least < lowest:
            lowest, count = change + least, made
            proposal.fined_change[0] = lowest - fine
        change += lean[i] + lean[j] + overlap * land.bond[i, j]
        lean[i] = lean[j] = math.inf
        book_swap(fines, i, j, here, there)
        i = _most_eager_after(land, table, fines, lean, i, j)
    for step in range(made):
        i, j = swaps[step, 0], swaps[step, 1]
        book_swap(fines, i, j, group_of[j], group_of[i])
    return count


@inlined
def _most_eager_after(
    land: Landscape, table: Table, fines: Fines, lean: Floats, i: int, j: int
) -> int:
    """Brings `lean` up to date with the swap. Returns who gains most by moving next, or -1."""
    eager, least = -1, math.inf
    for gone, come in ((i, j), (j, i)):
        here, there = table.group_of[gone], table.group_of[come]
        for seat in range(land.start[here], land.start[here + 1]):
            k = table.member[seat]
            lean[k] += land.overlap[here, there] * (land.bond[come, k] - land.bond[gone, k])
            if lean[k] < least:
                score = lean[k] + fine_after(fines, k, -1, here, there)
                eager, least = (k, score) if score < least else (eager, least)
    return eager
