"""Narrows the range of each free position at a node. No feasible point is lost by it."""

from ...kernels.jit import subroutine
from .domains import Domains, Links
from .hall import narrow_by_counting
from .rules import Rules
from .state import Scratch, Slots

# The children go on from where these stop.
MOST_ROUNDS = 3


@subroutine
def narrow(
    rules: Rules, slots: Slots, domains: Domains, scratch: Scratch, m: int, is_root: bool
) -> bool:
    """Starts from the parent's ranges. Returns False if no point is left."""
    low, high = domains.low[m], domains.high[m]
    for slot in range(len(low)):
        position = slots.position[slot]
        low[position] = rules.first_label[position] if is_root else domains.low[m + 1, position]
        high[position] = rules.last_label[position] if is_root else domains.high[m + 1, position]
        domains.price[m, position] = 0.0 if is_root else domains.price[m + 1, position]
        if slot >= m:
            if not may_have(domains, m, position, slots.label[slot]):
                return False
            low[position] = high[position] = slots.label[slot]
    for _ in range(MOST_ROUNDS):
        if not _keep_to_values_left(slots, domains, m):
            return False
        by_rows = _narrow_by_rows(rules, domains, m)
        by_pairs = -1 if by_rows < 0 else _narrow_by_pair_rows(slots, domains, m)
        by_counting = -1 if by_pairs < 0 else narrow_by_counting(slots, domains, scratch, m)
        if by_counting < 0:
            return False
        if by_rows + by_pairs + by_counting == 0:
            return True
    return _keep_to_values_left(slots, domains, m)


@subroutine
def may_have(domains: Domains, m: int, position: int, label: int) -> bool:
    in_range = domains.low[m, position] <= label <= domains.high[m, position]
    return bool(in_range and not is_hole(domains.links, position, label))


@subroutine
def is_hole(links: Links, position: int, label: int) -> bool:
    return bool(len(links.holes) > 0 and links.holes[position, label])


@subroutine
def _keep_to_values_left(slots: Slots, domains: Domains, m: int) -> bool:
    for slot in range(m):
        position = slots.position[slot]
        low, high = domains.low[m, position], domains.high[m, position]
        while low <= high and (slots.counts[low] == 0 or is_hole(domains.links, position, low)):
            low += 1
        while low < high and (slots.counts[high] == 0 or is_hole(domains.links, position, high)):
            high -= 1
        if low > high:
            return False
        domains.low[m, position], domains.high[m, position] = low, high
    return True


@subroutine
def _narrow_by_rows(rules: Rules, domains: Domains, m: int) -> int:
    """Returns how many labels were taken away, or -1 if a row cannot hold."""
    links, levels, low, high = domains.links, rules.levels, domains.low[m], domains.high[m]
    removed = 0
    for row in range(len(links.G)):
        least = most = widest = 0.0
        for term in range(links.start[row], links.start[row + 1]):
            g, position = links.coefficient[term], links.position[term]
            a, b = g * levels[low[position]], g * levels[high[position]]
            least, most, widest = least + min(a, b), most + max(a, b), max(widest, abs(a - b))
        domains.reach[row, 0], domains.reach[row, 1] = least, most
        may_rise, may_fall = links.outer[row, 1] - least, most - links.outer[row, 0]
        if min(may_rise, may_fall) < 0:
            return -1
        if min(may_rise, may_fall) >= widest:
            continue
        for term in range(links.start[row], links.start[row + 1]):
            g, position = links.coefficient[term], links.position[term]
            up, down = (may_rise, may_fall) if g > 0 else (may_fall, may_rise)
            first, last = low[position], high[position]
            while abs(g) * (levels[high[position]] - levels[first]) > up:
                high[position] -= 1
            while abs(g) * (levels[last] - levels[low[position]]) > down:
                low[position] += 1
            if low[position] > high[position]:
                return -1
            removed += last - high[position] + low[position] - first
    return removed


@subroutine
def _narrow_by_pair_rows(slots: Slots, domains: Domains, m: int) -> int:
    """As `_narrow_by_rows`. A position without which a row cannot hold gets that pair's label."""
    links, pairs, low, high = domains.links, domains.links.pairs, domains.low[m], domains.high[m]
    removed = 0
    for row in range(len(pairs.least)):
        least = most = 0
        entry, end = pairs.start[row], pairs.start[row + 1]
        while entry < end:
            position = pairs.position[entry]
            settled = low[position] == high[position]
            smallest = largest = links.pair_table[position, low[position], row]
            if not settled:
                smallest, largest = min(smallest, 0), max(largest, 0)
            while entry < end and pairs.position[entry] == position:
                label, weight = pairs.label[entry], pairs.coefficient[entry]
                if not settled and low[position] <= label <= high[position] and slots.counts[label]:
                    smallest, largest = min(smallest, weight), max(largest, weight)
                entry += 1
            least, most = least + smallest, most + largest
        domains.reach[len(links.G) + row, 0], domains.reach[len(links.G) + row, 1] = least, most
        if least > pairs.most[row] or most < pairs.least[row]:
            return -1
        if most == pairs.least[row]:
            removed += _settle_lone_pairs(slots, domains, m, row)
    return removed


@subroutine
def _settle_lone_pairs(slots: Slots, domains: Domains, m: int, row: int) -> int:
    """The row needs all that it can get, as `Moves` does once its moves are used up."""
    pairs, low, high = domains.links.pairs, domains.low[m], domains.high[m]
    first, end, removed = pairs.start[row], pairs.start[row + 1], 0
    for entry in range(first, end):
        position, label = pairs.position[entry], pairs.label[entry]
        alone = (entry == first or pairs.position[entry - 1] != position) and (
            entry + 1 == end or pairs.position[entry + 1] != position
        )
        possible = low[position] <= label <= high[position] and slots.counts[label] > 0
        if alone and possible and pairs.coefficient[entry] > 0:
            removed += high[position] - low[position]
            low[position] = high[position] = label
    return removed
