"""Nested clusters of items, or of sites: sets whose rows are much alike, and unlike the rest."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from .....models.arrays import Floats, Ints

# A cluster stands out if its nearest outsider is this many times as far as its widest inner gap.
CONTRAST = 1.2


@dataclass(frozen=True, eq=False)
class Cluster:
    members: Ints
    parts: list["Cluster"]  # the clusters within it at any depth, the largest first

    def __len__(self) -> int:
        return len(self.members)


def unlikeness_of(layers: Floats) -> Floats:
    """The distance between two rows, apart from the entries that they have with each other."""
    products = sum(layer @ layer.T for layer in layers)
    lengths = np.diagonal(products)
    squares = lengths[:, None] + lengths - 2 * products - (layers**2).sum(axis=0) * 2
    return np.asarray(np.sqrt(np.maximum(squares, 0)))


def nested_clusters(unlikeness: Floats) -> Cluster:
    """The whole set, by single linkage: each cluster is a stretch of the order of Prim's tree."""
    n = len(unlikeness)
    order, gaps = np.zeros(n, np.int64), np.full(n, np.inf)
    nearest, outside = np.full(n, np.inf), np.ones(n, bool)
    for step in range(1, n):
        outside[order[step - 1]] = False
        nearest = np.where(outside, np.minimum(nearest, unlikeness[order[step - 1]]), np.inf)
        order[step] = nearest.argmin()
        gaps[step] = nearest[order[step]]
    gaps = np.append(gaps, np.inf)
    found: list[tuple[int, int, Cluster]] = []
    for first in range(n - 2, -1, -1):
        widest = np.maximum.accumulate(gaps[first + 1 : n])
        apart = np.minimum(gaps[first], gaps[first + 2 :]) > CONTRAST * widest
        for end in (first + 2 + np.flatnonzero(apart)).tolist():
            parts = sorted((part for _, last, part in found if last <= end), key=len, reverse=True)
            found.append((first, end, Cluster(order[first:end], parts)))
    return found[-1][2]


def paired(one: Cluster, other: Cluster, rng: np.random.Generator) -> dict[int, int]:
    """Pairs off the members at random, but so that clusters meet clusters of their own size."""
    pairs: dict[int, int] = {}
    taken: set[int] = set()
    by_size = defaultdict(list)
    for index in rng.permutation(len(other.parts)).tolist():
        by_size[len(other.parts[index])].append(other.parts[index])
    for part in one.parts:
        candidates = by_size[len(part)]
        while candidates and part.members[0] not in pairs:
            match = candidates.pop()
            if match.members[0] not in taken:
                pairs |= paired(part, match, rng)
                taken.update(match.members.tolist())
    left = [member for member in one.members.tolist() if member not in pairs]
    free = [member for member in rng.permutation(other.members).tolist() if member not in taken]
    return pairs | dict(zip(left, free, strict=False))
