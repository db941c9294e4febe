"""Finds the row sums and column sums of an assignment matrix among a model's constraints."""

import math
from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass, field

from ...models.arrays import Number
from ...models.row_tolerance import is_same, whole_range, written_limits, written_sum
from ..algebra import Algebra
from ..polynomial import Polynomial, Row

# An ordinary model needs one step for each sum. Only a tangle of other sums makes us go back.
MAX_DEAD_ENDS = 10_000


@dataclass(eq=False)
class Count:
    """From `least` to `most` of these binaries are 1, as `rows` say between them."""

    cells: frozenset[int]
    least: Number = 0
    most: Number = math.inf
    rows: list[Row] = field(default_factory=list)

    @property
    def is_one(self) -> bool:
        return self.least >= 1 >= self.most


Counts = dict[frozenset[int], Count]
Split = tuple[list[Count], list[Count]]  # the items, and the sites


class Sums:
    """The rows that only count binaries, however they are scaled or moved around."""

    def __init__(self, algebra: Algebra) -> None:
        self._fixed = {atom: int(v.value) for atom, v in algebra.variables.items() if v.fixed}
        named = algebra.symbols.expanded_names()
        self._even: list[tuple[Row, Polynomial]] = []
        for row in algebra.rows:
            is_named = not named.keys().isdisjoint(row.body.linear)
            body = row.body.substitute(named) if is_named else row.body
            free = [value for atom, value in body.linear.items() if atom not in self._fixed]
            if row.lb <= row.ub and (not free or is_same(min(free), max(free))):
                self._even.append((row, body))

    def over(self, binaries: Set[int]) -> Counts:
        """The counts that have no free variable but these."""
        counts: Counts = {}
        for row, body in self._even:
            terms = {atom: value for atom, value in body.linear.items() if atom in binaries}
            others = body.linear.keys() - terms
            if not terms or not others <= self._fixed.keys():
                continue
            factor = min(terms.values())
            if not is_same(factor, max(terms.values())):
                continue
            offset = body.constant
            for atom in others:
                offset = written_sum(offset, body.linear[atom] * self._fixed[atom])
            limits = written_limits(offset, row.lb, row.ub, abs(factor), whole=not factor % 1)
            least, most = whole_range(factor, *limits)
            count = counts.setdefault(frozenset(terms), Count(frozenset(terms)))
            count.least, count.most = max(count.least, least), min(count.most, most)
            count.rows.append(row)
        return counts


def crossing_partitions(binaries: list[int], counts: list[Count]) -> Split | None:
    """Two splits of the binaries: into items, which each count 1, and into sites across them."""
    for items in partitions(binaries, [count for count in counts if count.is_one]):
        item_of = {atom: index for index, item in enumerate(items) for atom in item.cells}
        across = [c for c in counts if len({item_of[atom] for atom in c.cells}) == len(c.cells)]
        across.sort(key=lambda count: (-len(count.cells), count.most - count.least))
        for sites in partitions(binaries, across):
            return _in_order(items, counts), _in_order(sites, counts)
    return None


def _in_order(chosen: list[Count], counts: list[Count]) -> list[Count]:
    return list(filter(set(chosen).__contains__, counts))


def partitions(binaries: list[int], counts: list[Count]) -> Iterator[list[Count]]:
    """Exact covers, depth first. Earlier counts are preferred."""
    holding = defaultdict(list)
    for count in counts:
        for atom in count.cells:
            holding[atom].append(count)
    if len(holding) < len(binaries):
        return
    chosen: list[Count] = []
    covered: set[int] = set()
    stack = [(0, iter(holding[binaries[0]]))]
    dead_ends = 0
    while stack and dead_ends < MAX_DEAD_ENDS:
        start, options = stack[-1]
        if len(chosen) == len(stack):
            covered -= chosen.pop().cells
            dead_ends += 1
        option = next((count for count in options if covered.isdisjoint(count.cells)), None)
        if option is None:
            stack.pop()
            continue
        chosen.append(option)
        covered |= option.cells
        if len(covered) == len(binaries):
            yield list(chosen)
        else:
            first = next(i for i in range(start, len(binaries)) if binaries[i] not in covered)
            stack.append((first, iter(holding[binaries[first]])))
