"""Rows that say that a tree of pairs with more items than a group holds must be cut.

Without them the relaxation spreads every item evenly over the groups, and parts no pair.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ..models.arrays import Ints
from .sheet import Sheet

# The trees from each item, in multiples of the room. Larger groups make the rows long and weak.
TREE_SIZES, LARGEST_ROOM = (1.0, 1.5, 2.0, 3.0), 20


def add_spreading_rows(sheet: Sheet, pairs: Ints, apart: Ints, room: int) -> None:
    """`apart` has the column of each pair.

    At most `room` items of a tree are with its root. Each other one lies beyond a parted pair.
    """
    links: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (i, j), column in zip(pairs.tolist(), apart.tolist(), strict=True):
        links[i].append((j, column))
        links[j].append((i, column))
    for root in list(links) if room <= LARGEST_ROOM else []:
        paths = list(_shortest_paths(links, root, int(TREE_SIZES[-1] * room)))
        for count in sorted({min(len(paths), int(size * room)) for size in TREE_SIZES}):
            if (excess := count + 1 - room) > 0:
                beyond = Counter(column for path in paths[:count] for column in path)
                terms = [(min(items, excess), column) for column, items in beyond.items()]
                sheet.add_row("spreading", excess, terms, None)


def _shortest_paths(
    links: dict[int, list[tuple[int, int]]], root: int, most: int
) -> Iterator[list[int]]:
    """To the nearest other items, as the columns along the way."""
    path_to: dict[int, list[int]] = {root: []}
    for item in (order := [root]):
        for other, column in links[item]:
            if other not in path_to and len(order) <= most:
                order.append(other)
                path_to[other] = [*path_to[item], column]
                yield path_to[other]
