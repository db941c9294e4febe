"""A subset by its structure: items to choose, pairs that exclude each other, and other rows."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...models.arrays import Floats, Ints, Matrix
from ...models.limits import EPSILON, LARGEST_EXACT_INTEGER
from ...models.sparse_rows import Csr, row_sizes, term_counts
from ..engine import FREE, Labels, Subtree
from .choice import BinaryProblem
from .idle import idle_positions


class ItemRows(NamedTuple):
    matrix: Csr
    lower: Floats  # outer limits, with room for the rounding of any sum of terms
    upper: Floats

    def only(self, kept: NDArray[np.bool_]) -> "ItemRows":
        return ItemRows(self.matrix[kept], self.lower[kept], self.upper[kept])


class Given(NamedTuple):
    """What a subtree says of the items."""

    chosen: Ints  # 1, 0 or FREE
    least: int  # of the count
    most: int


class Items:
    """The positions that are not idle. An item is *chosen* if it has `label`, and for the 0/1
    vector u of a choice the objective is `constant + gains'u + u'(pairs)u / 2`."""

    def __init__(self, binary: BinaryProblem) -> None:
        self.binary, self.problem = binary, (problem := binary.problem)
        # The k best may differ only in idle positions.
        self.idle = np.zeros(0, np.int64) if problem.every_point else idle_positions(problem)
        self.positions = np.delete(np.arange(problem.n), self.idle)
        self.n = len(self.positions)

    @cached_property
    def label(self) -> int:
        """The one that more rows forbid two positions to share."""
        broken = _broken_corners(self._rows_of_ones)[1]
        return int(np.count_nonzero(broken[:, 3]) >= np.count_nonzero(broken[:, 0]))

    @cached_property
    def rows(self) -> ItemRows:
        """All of them, exclusions too."""
        return self._rows_of_ones if self.label else self._rows_for(0)

    @cached_property
    def exclusions(self) -> Csr:
        """A symmetric graph."""
        pairs, broken = _broken_corners(self.rows)
        first = self.rows.matrix.indptr[pairs[broken[:, 3]]]
        ends = self.rows.matrix.indices[[np.append(first, first + 1), np.append(first + 1, first)]]
        return sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(self.n, self.n))

    @cached_property
    def other_rows(self) -> ItemRows:
        """Those that say more than the exclusions."""
        pairs, broken = _broken_corners(self.rows)
        kept = np.ones(len(self.rows.lower), bool)
        kept[pairs] = broken[:, :3].any(axis=1)
        return self.rows.only(kept)

    @cached_property
    def linear_part(self) -> tuple[float, Floats]:
        """The constant and the gains."""
        Q, c, x = self.problem.Q, self.problem.c, self._with_none_chosen(self.label)
        pull = Q @ x
        gains = (2 * self.label - 1) * (2 * pull + c) + Q.diagonal()
        of_idle = float(gains[self.idle[0]]) if len(self.idle) else 0.0
        return float((pull + c) @ x) + of_idle * self._total, gains[self.positions] - of_idle

    @cached_property
    def pairs(self) -> Matrix:
        Q = self.problem.Q
        if isinstance(Q, np.ndarray):
            pairs = Q[np.ix_(self.positions, self.positions)]
            pairs *= 2
            np.fill_diagonal(pairs, 0)
            return pairs
        above = sparse.triu(Q[self.positions][:, self.positions], 1)
        listed = sparse.csr_array(2 * (above + above.T))
        listed.eliminate_zeros()
        return listed

    @cached_property
    def at_root(self) -> Given | None:
        return self.given(Subtree())

    def given(self, subtree: Subtree) -> Given | None:
        """None if its pairs clash."""
        if (labels := self.binary.labels_with(subtree.fixed)) is None:
            return None
        own, of_idle = labels[self.positions], labels[self.idle]
        most = self._total - int(np.count_nonzero(of_idle == self.label))
        least = most - int(np.count_nonzero(of_idle == FREE))
        chosen = np.where(own == FREE, FREE, own == self.label)
        least, most = max(least, 0), min(most, self.n)
        return Given(chosen, least, most) if least <= most else None

    def pair(self, item: int, is_chosen: bool) -> tuple[int, int]:
        return int(self.positions[item]), self.label if is_chosen else 1 - self.label

    def labels_of(self, chosen: Ints, subtree: Subtree) -> Labels | None:
        """The idle positions fill up the count. None if they cannot."""
        if (labels := self.binary.labels_with(subtree.fixed)) is None:
            return None
        labels[self.positions] = np.where(chosen, self.label, 1 - self.label)
        free = self.idle[labels[self.idle] == FREE]
        missing = self._total - np.count_nonzero(labels == self.label)
        labels[free] = np.where(np.arange(len(free)) < missing, self.label, 1 - self.label)
        return labels if 0 <= missing <= len(free) else None

    def point(self, chosen: Ints, subtree: Subtree, cutoff: float) -> Labels | None:
        """If it is feasible, and worth having."""
        labels = self.labels_of(chosen, subtree)
        return labels if labels is not None and self.binary.is_wanted(labels, cutoff) else None

    @property
    def _total(self) -> int:
        return int(self.problem.label_counts[self.label])

    def _with_none_chosen(self, label: int) -> Floats:
        return np.full(self.problem.n, self.problem.levels[1 - label])

    @cached_property
    def _rows_of_ones(self) -> ItemRows:
        return self._rows_for(1)

    def _rows_for(self, label: int) -> ItemRows:
        rows, n = self.problem.rows, self.problem.n
        G, used = (2 * label - 1) * rows.matrix, rows.matrix @ self._with_none_chosen(label)
        size = row_sizes(G)
        if len(self.idle):
            of_idle = G[:, self.idle[:1]]
            G = G[:, self.positions] - of_idle @ sparse.csr_array(np.ones((1, self.n)))
            used += of_idle.toarray().ravel() * self.problem.label_counts[label]
            size += row_sizes(G)
        is_exact = rows.exact & (8 * size < LARGEST_EXACT_INTEGER)
        rounding = np.where(is_exact, 0.0, 8 * (n + 4) * EPSILON * size)
        G = sparse.csr_array(G).sorted_indices()
        return ItemRows(G, rows.lower - used - rounding, rows.upper - used + rounding)


def _broken_corners(rows: ItemRows) -> tuple[Ints, NDArray[np.bool_]]:
    """The rows of two terms; and whether neither item, either alone, or both would break each."""
    pairs = np.flatnonzero(term_counts(rows.matrix) == 2)
    first = rows.matrix.indptr[pairs]
    a, b = rows.matrix.data[first], rows.matrix.data[first + 1]
    activity = np.column_stack([np.zeros(len(a)), a, b, a + b])
    return pairs, (activity < rows.lower[pairs, None]) | (activity > rows.upper[pairs, None])
