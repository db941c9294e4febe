"""What the wins themselves say of a ranking."""

import numpy as np

from ...models.arrays import Floats, Ints, Matrix, nonzeros_of
from ..common.last_check import Recount, recount_of_sum, require


def upsets_of(wins: Matrix, places: Ints) -> Floats:
    """For each item, by how much it lost to those ranked below it."""
    require({"each item has one place": np.array_equal(np.sort(places), np.arange(wins.shape[0]))})
    if isinstance(wins, np.ndarray):
        return np.asarray(wins.sum(axis=0, where=places[:, None] > places))
    winners, losers, margins = nonzeros_of(wins)
    upsets = margins * (places[winners] > places[losers])
    return np.bincount(losers, upsets, len(places)).astype(np.float64)


def recount_ranking(wins: Matrix, places: Ints) -> Recount:
    return recount_of_sum("total of upsets", upsets_of(wins, places), {})
