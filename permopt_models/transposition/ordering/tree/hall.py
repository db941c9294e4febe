"""Narrows ranges by counting, on the ranks of the m values left.

Each rank is used once. Among equal values, think of each position as ranked after its predecessors.
So a position with k free predecessors has rank k or higher. And if k positions are confined to k
ranks, a *Hall interval*, no other position has one of those.
"""

from ....models.arrays import Ints
from ...kernels.jit import subroutine
from .domains import Domains
from .state import Scratch, Slots


@subroutine
def narrow_by_counting(slots: Slots, domains: Domains, scratch: Scratch, m: int) -> int:
    """Returns how many ranges were narrowed, or -1 if no point is left."""
    low, high, before = domains.low[m], domains.high[m], domains.links.before
    first, last, ranks_under = domains.ranks[0], domains.ranks[1], domains.ranks[2]
    ranks_under[0] = 0
    for label in range(len(slots.counts)):
        ranks_under[label + 1] = ranks_under[label] + slots.counts[label]
    for slot in range(m):
        position, earlier, later = slots.position[slot], 0, 0
        for other in range(m if len(before) else 0):
            earlier += before[slots.position[other], position]
            later += before[position, slots.position[other]]
        first[slot] = max(ranks_under[low[position]], earlier)
        last[slot] = min(ranks_under[high[position] + 1], m - later) - 1
        if first[slot] > last[slot]:
            return -1
    if not _leave_hall_intervals(first, last, domains.ranks[3], domains.ranks[4], m):
        return -1
    narrowed = 0
    for slot in range(m):
        position = slots.position[slot]
        lowest, highest = scratch.labels[first[slot]], scratch.labels[last[slot]]
        narrowed += lowest > low[position] or highest < high[position]
        low[position], high[position] = lowest, highest
    return narrowed


@subroutine
def _leave_hall_intervals(first: Ints, last: Ints, ending: Ints, starting: Ints, m: int) -> bool:
    for rank in range(m):
        starting[rank] = 0
    for slot in range(m):
        starting[first[slot]] = 1
    for start in range(m):
        if not starting[start]:
            continue
        for end in range(start, m):
            ending[end] = 0
        for slot in range(m):
            if first[slot] >= start:
                ending[last[slot]] += 1
        confined = 0
        for end in range(start, m):
            confined += ending[end]
            if confined > end - start + 1:
                return False
            for slot in range(m if confined == end - start + 1 else 0):
                if start <= first[slot] <= end < last[slot]:
                    first[slot] = end + 1
                    starting[end + 1] = 1
                elif first[slot] < start <= last[slot] <= end:
                    last[slot] = start - 1
    return True
