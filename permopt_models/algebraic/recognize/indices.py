"""Tells a matrix's sites by the binaries' indices, so that groups keep the user's numbers."""

from collections.abc import Hashable, Iterable

from ..algebra import Algebra
from ..variables import is_binary
from .counts import Count, Counts, Split, partitions

Address = tuple[Hashable, ...]


def split_by_indices(algebra: Algebra, binaries: list[int], counts: Counts) -> Split | None:
    """Items that each count at most 1, and the sites across them, with any sums they have."""
    if algebra.symbols.address(binaries[0]) is None:
        return None
    addresses = {atom: algebra.symbols.address(atom) or () for atom in binaries}
    alone = {frozenset([atom]) for atom in binaries if is_binary(algebra.variables[atom])}
    splits = []
    for varying in _varying_parts(addresses, counts):
        rows = _grouped((atom, _without(a, varying)) for atom, a in addresses.items())
        items = [counts.get(row, Count(row)) for row in rows]
        if all(item.most == 1 or (item.most > 1 and item.cells in alone) for item in items):
            labels = [(atom, tuple(a[part] for part in varying)) for atom, a in addresses.items()]
            splits.append((items, _sites(labels, counts)))
    for items in partitions(list(addresses), [count for count in counts.values() if count.is_one]):
        rank = {atom: index for index, atom in enumerate(addresses)}
        in_turn = (enumerate(sorted(item.cells, key=rank.__getitem__)) for item in items)
        splits.append((items, _sites([(atom, k) for row in in_turn for k, atom in row], counts)))
        break
    matrices = [split for split in splits if min(map(len, split)) > 1]
    return min(matrices, key=_awkwardness, default=None)


def _varying_parts(addresses: dict[int, Address], counts: Counts) -> list[tuple[int, ...]]:
    """The parts of an address that a sum of at most 1 runs over."""
    if len({len(address) for address in addresses.values()}) > 1:
        return []
    patterns = []
    for count in (count for count in counts.values() if count.most == 1):
        parts = zip(*(addresses[atom] for atom in count.cells), strict=True)
        patterns.append(tuple(index for index, part in enumerate(parts) if len(set(part)) > 1))
    return [pattern for pattern in dict.fromkeys(patterns) if pattern]


def _without(address: Address, parts: tuple[int, ...]) -> Address:
    return tuple(entry for part, entry in enumerate(address) if part not in parts)


def _grouped(labelled: Iterable[tuple[int, Hashable]]) -> list[frozenset[int]]:
    groups: dict[Hashable, list[int]] = {}
    for atom, label in labelled:
        groups.setdefault(label, []).append(atom)
    return [frozenset(atoms) for atoms in groups.values()]


def _sites(labelled: Iterable[tuple[int, Hashable]], counts: Counts) -> list[Count]:
    return [counts.get(column, Count(column)) for column in _grouped(labelled)]


def _awkwardness(split: Split) -> tuple[bool, bool]:
    """Of equals the first is taken, and labels from indices come before those by turn."""
    items, sites = split
    widest = max(len(item.cells) for item in items)
    return not all(item.is_one for item in items), len(sites) >= len(items) * widest
