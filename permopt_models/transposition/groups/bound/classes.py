"""Writes a flow as a weighted sum of "both are in this class" matrices, as far as it can.

Nothing rests on the guesses here: what they leave of the flow is bounded as well.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ....models.arrays import Array, Floats, Ints

MOST_CLASSES, MOST_ENTRIES_READ = 300, 400_000_000  # each class takes a pass over the flow
# Each guess reads the flow's rows, and a missed class only weakens the bound.
MEMBERS_TRIED, GUESSES = 40, 6
# A member is compared with its closest neighbours, of which only a few are equally close.
NEIGHBOURS, OF_ONE_LEVEL = 16, 5


def classes_in(
    flow: Floats, offset: float, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """The 0/1 columns and weights for `flow - offset`, and the share of pairs left unexplained."""
    left = flow - offset
    np.fill_diagonal(left, 0)
    rounding = 1e-12 * max(left.max(), -left.min())
    pairs, most = (
        int(np.count_nonzero(left)),
        min(MOST_CLASSES, len(left), MOST_ENTRIES_READ // left.size),
    )
    columns: list[Array] = []
    weights: list[float] = []
    while len(columns) < most and (found := _a_class(left, rounding, most, rng)):
        members, weight = found
        left[np.ix_(members, members)] -= weight
        left[members, members] = 0
        columns.append(np.isin(np.arange(len(left)), members))
        weights.append(weight)
    unexplained = np.count_nonzero((left > rounding) | (left < -rounding)) / max(pairs, 1)
    return np.array(columns, float).reshape(-1, len(left)), np.array(weights), float(unexplained)


def _a_class(
    left: Floats, rounding: float, classes: int, rng: np.random.Generator
) -> tuple[Ints, float] | None:
    """The largest of a few guesses: a wrong one is mostly a part of a class, or a small clique.

    None if it would take far more than so many classes like it to explain what is left.
    """
    tried = rng.permutation(np.flatnonzero(left.max(axis=1) > rounding))[:MEMBERS_TRIED]
    differences = (guess for member in tried for guess in _by_difference(left, member, rounding))
    cliques = (_by_lightest_pair(left, member, rounding) for member in tried)
    for guesses in (differences, cliques):
        best = max(itertools.islice(guesses, GUESSES), key=lambda g: len(g[0]), default=None)
        if best and 2 * classes * best[1] * len(best[0]) * (len(best[0]) - 1) >= left.sum():
            return best
    return None


def _by_difference(left: Floats, member: int, rounding: float) -> Iterator[tuple[Ints, float]]:
    """The rows of two members that differ in one trait differ by just their two classes."""
    row, neighbours = left[member], np.argsort(-left[member], kind="stable")
    rank = np.arange(len(row)) - np.searchsorted(-row[neighbours], -row[neighbours])
    neighbours = neighbours[(rank < OF_ONE_LEVEL) & (row[neighbours] > rounding)][:NEIGHBOURS]
    more = row - left[neighbours]
    more[:, member] = more[range(len(more)), neighbours] = 0
    gains = more > rounding
    weights = more.max(axis=1)
    even = np.all(~gains | (more >= weights[:, None] - rounding), axis=1) & (gains.sum(axis=1) > 1)
    for others, weight in zip(gains[even], weights[even], strict=True):
        members = np.append(np.flatnonzero(others), member)
        linked = np.count_nonzero(left[np.ix_(members, members)] >= weight - rounding)
        if linked == len(members) * (len(members) - 1):
            yield members, float(weight)
            return


def _by_lightest_pair(left: Floats, member: int, rounding: float) -> tuple[Ints, float]:
    """A pair that shares only one class has it among their common partners, with a few strays."""
    row = left[member]
    partner = int(np.where(row > rounding, row, np.inf).argmin())
    weight = float(row[partner])
    common = np.flatnonzero(np.minimum(row, left[partner]) >= weight - rounding)
    linked = left[np.ix_(common, common)] >= weight - rounding
    degree, kept = linked.sum(axis=1).astype(float), len(common)
    while kept and degree.min() < kept - 1:
        stray = degree.argmin()
        degree -= linked[stray]
        degree[stray], kept = np.inf, kept - 1
    return np.append(common[np.isfinite(degree)], [member, partner]), weight
