"""By how much each item beat each other one, and the model of an order's upsets."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ...models import limits
from ...models.arrays import Floats, Matrix, entries_of
from ...models.assignment_model import AssignmentModel
from ..common.digits import lost_in_repeats, small_difference


@dataclass(frozen=True)
class Wins:
    labels: list[str]
    matrix: Matrix  # the row beat the column; nothing is negative, and the diagonal is 0
    source: str  # how the table was read, in words
    lost: float = 0.0  # to rounding on the way to the matrix, in all
    finest: float = np.inf  # the small differences among the numbers before that

    def model(self) -> AssignmentModel:
        """x is each item's place from 0. A win counts if the winner comes later."""
        comes_later = np.tri(len(self.labels), k=-1, dtype=np.int8)
        model = AssignmentModel(self.matrix, comes_later)
        entries = entries_of(self.matrix)
        if model.integral and not self.lost:
            return model
        error = self.lost + 2 * limits.EPSILON * self.total  # decimals are rounded when read
        return model.with_data_error(
            error, min(self.finest, small_difference(np.append(entries, 0)))
        )

    @property
    def total(self) -> float:
        return float(entries_of(self.matrix).sum())


def wins_of(winners: list[str], losers: list[str], margins: Floats, source: str, path: str) -> Wins:
    """A negative margin is a win of the other side, and 0 is a draw."""
    labels = list(
        dict.fromkeys(name for pair in zip(winners, losers, strict=True) for name in pair)
    )
    limits.require_at_most(f"{path} (items)", len(labels), limits.MAX_SITES)
    index = {label: number for number, label in enumerate(labels)}
    ends = np.array([[index[name] for name in names] for names in (winners, losers)])
    first, second = np.where(margins < 0, ends[::-1], ends)
    games: Any = sparse.coo_array((np.abs(margins), (first, second)), (len(labels),) * 2)
    finest = small_difference(np.append(games.data, 0))
    return Wins(labels, sparse.csr_array(games), source, lost_in_repeats(games), finest)
