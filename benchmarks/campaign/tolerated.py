"""The oracle's own reading of the manual's tolerance for rows of floats.

It is nearly always far under one unit of the case. But with two values that lie 1e10 apart, a
billionth of a term is several units, and points that miss a row by those are feasible.
"""

import math
from dataclasses import replace

import numpy as np

from permopt_models.models.arrays import Array

from .case import Case, Row
from .disguises import Shown

SHARE_OF_A_TERM = 1e-9


def with_tolerated_rows(shown: Shown) -> Case:
    """The case itself, unless the tolerance lets a row be missed by a whole unit."""
    case = shown.case
    given = zip(shown.arguments["constraints"], shown.row_units, strict=False)  # Moves come last
    # The rounding that the manual also allows decides a miss of exactly the allowance.
    misses = [math.floor(_allowance(shown, row.A) / unit + 1e-6) for row, unit in given]
    if not any(misses):
        return case
    widened = zip(case.rows, misses, strict=True)
    return replace(case, rows=[Row(g, lb - miss, ub + miss) for (g, lb, ub), miss in widened])


def _allowance(shown: Shown, g: Array) -> float:
    values = np.sort(shown.arguments.get("values", np.ones(1))).astype(float)
    if not g.any() or not (np.any(g % 1) or np.any(values % 1)):
        return 0.0
    finest = np.abs(g[g != 0]).min()
    if shown.case.levels is None:
        spread = np.ptp(g.reshape(shown.case.n, -1), axis=1).max()
    else:
        gaps = np.sort(np.diff(np.unique(values)))
        if not len(gaps):
            return 0.0
        finest *= min(np.abs(values[values != 0]).min(), gaps[(len(gaps) - 1) // 2])
        spread = abs(np.sort(g) @ (values - values[::-1]))
    return SHARE_OF_A_TERM * float(min(finest, spread))
