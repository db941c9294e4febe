"""Rows in stage 1: a broken row is fined, by a weight that rises until the row holds again."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...kernels.jit import inlined
from ..terms import Terms

WEIGHT_RANGE = 1e6


class Penalties(NamedTuple):
    G: Floats
    lower: Floats
    upper: Floats
    activity: Floats
    weight: Floats
    usual_weight: Floats
    toll: Floats  # added to any violation, so that nearly meeting a row is not good enough


def penalties_of(terms: Terms, G: Floats) -> Penalties:
    """`G` is that of the terms, in the numbering of whoever pays the fines."""
    spans = np.ptp(terms.G, axis=1).max(axis=0)
    spans[spans == 0] = 1
    usual = (terms.magnitude or 1.0) / terms.items / spans / 100
    return Penalties(
        G, terms.lower, terms.upper, np.zeros(len(spans)), usual.copy(), usual, spans / 20
    )


@inlined
def fine(rows: Penalties, row: int, activity: float) -> float:
    excess = max(rows.lower[row] - activity, activity - rows.upper[row])
    return float(rows.weight[row] * (excess + rows.toll[row])) if excess > 0 else 0.0
