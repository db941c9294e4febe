"""Tells a matrix's sites by how its binaries are used together, where no sums state them.

Any labelling of sites is right. A poor one only keeps the objective from factoring.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from ..algebra import Algebra
from ..polynomial import Polynomial
from .counts import Count, Counts, Split, partitions

ItemOf = dict[int, int]


def split_by_structure(algebra: Algebra, binaries: list[int], counts: Counts) -> Split | None:
    """Items that each count at most 1, and the sites across them, with any sums they have."""
    if not (items := _items(binaries, counts)):
        return None
    item_of = {atom: index for index, item in enumerate(items) for atom in item.cells}
    bodies = [*algebra.symbols.named.values(), *(r.body for r in algebra.rows)]
    bodies += [row.body for row in algebra.nonlinear_rows]
    columns = _Columns(binaries, item_of)
    across = sorted(_across_items(bodies, item_of), key=len, reverse=True)
    for cells in chain(
        _matched_by_products(algebra.objective, items, item_of),
        across,
        _of_equal_value(bodies, item_of),
    ):
        columns.join(cells)
    return items, [counts.get(column, Count(column)) for column in columns.packed()]


def _items(binaries: list[int], counts: Counts) -> list[Count] | None:
    """Sums of at most 1 are items only if they stand out: any pairs can exclude each other."""
    single = [count for count in counts.values() if count.most == 1 and len(count.cells) > 1]
    for candidates in ([count for count in single if count.is_one], single):
        candidates = sorted(candidates, key=lambda count: (not count.is_one, -len(count.cells)))
        for cover in partitions(binaries, candidates):
            chosen = set(cover)
            widest = max((len(item.cells) for item in cover if not item.is_one), default=None)
            rivals = [c for c in single if widest and len(c.cells) >= widest and c not in chosen]
            overlap = Counter(atom for count in rivals for atom in count.cells)
            stands_out = max(overlap.values(), default=0) < 2 and not (rivals and widest == 2)
            return [count for count in counts.values() if count in chosen] if stands_out else None
    return None


def _matched_by_products(
    objective: Polynomial, items: list[Count], item_of: ItemOf
) -> Iterator[Iterable[int]]:
    """Between two items, the same site is the only pair with a product, or the only one without."""
    blocks: dict[tuple[int, int], set[tuple[int, int]]] = defaultdict(set)
    for pair in objective.quadratic:
        if pair[0] in item_of and pair[1] in item_of:
            a, b = sorted(pair, key=item_of.__getitem__)
            blocks[item_of[a], item_of[b]].add((a, b))
    for (first, second), pairs in blocks.items():
        own, other = items[first].cells, items[second].cells
        if len(pairs) > min(len(own), len(other)):
            pairs = {(a, b) for a in own for b in other} - pairs
        if first != second and len(set(chain(*pairs))) == 2 * len(pairs):
            yield from sorted(pairs)


def _across_items(bodies: list[Polynomial], item_of: ItemOf) -> Iterator[list[int]]:
    """The cells of a row, or of all rows of a helper, if they are of different items."""
    of_helper: dict[int, dict[int, None]] = defaultdict(dict)
    groups = []
    for body in bodies:
        groups.append(cells := [atom for atom in body.linear if atom in item_of])
        for atom in body.linear.keys() - cells if len(cells) <= 2 else ():
            of_helper[atom].update(dict.fromkeys(cells))
        groups += [list(pair) for pair in body.quadratic if item_of.keys() >= set(pair)]
    for cells in chain(groups, map(list, of_helper.values())):
        if len({item_of[atom] for atom in cells}) == len(cells) > 1:
            yield cells


def _of_equal_value(bodies: list[Polynomial], item_of: ItemOf) -> Iterable[list[int]]:
    """The cells that give their items' positions the same value."""
    by_value = defaultdict(list)
    for body in bodies:
        cells = [atom for atom in body.linear if atom in item_of]
        scales = [factor for atom, factor in body.linear.items() if atom not in item_of] or [-1]
        if len({item_of[atom] for atom in cells}) == 1 and len(scales) == 1:
            for atom in cells:
                by_value[body.linear[atom] / scales[0]].append(atom)
    return (cells for cells in by_value.values() if len({item_of[a] for a in cells}) == len(cells))


class _Columns:
    """Sets of cells, none with two of one item."""

    def __init__(self, binaries: list[int], item_of: ItemOf) -> None:
        self._column_of = {atom: {item_of[atom]: atom} for atom in binaries}

    def join(self, cells: Iterable[int]) -> None:
        first, *others = cells
        for other in others:
            small, large = sorted((self._column_of[first], self._column_of[other]), key=len)
            if small is not large and large.keys().isdisjoint(small):
                large |= small
                self._column_of |= dict.fromkeys(small.values(), large)

    def packed(self) -> list[frozenset[int]]:
        """Sets that nothing has joined share a site where they fit. The first binary's is first."""
        distinct = {id(column): column for column in self._column_of.values()}
        sites: list[dict[int, int]] = []
        for column in sorted(distinct.values(), key=len, reverse=True):
            if (site := next((s for s in sites if s.keys().isdisjoint(column)), None)) is None:
                sites.append(site := {})
            site |= column
        rank = {atom: index for index, atom in enumerate(self._column_of)}
        return sorted((frozenset(s.values()) for s in sites), key=lambda s: min(rank[a] for a in s))
