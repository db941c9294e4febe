"""Equalities that no integers meet together with the known total, such as by parity."""

import math

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.certificate_format import Rule
from ....models.limits import EPSILON
from ....models.sparse_rows import dense_row
from ...numerics.integer_equations import is_whole_combination
from ..restrictions import Restrictions

MOST_EQUALITIES, MOST_COLUMNS = 12, 400  # the numbers in the reduction grow with both
FINEST_STEP = 1e-7  # as a share of the range


def equalities_can_hold(rows: Restrictions, levels: Floats, counts: Ints) -> bool:
    narrow = np.flatnonzero(~rows.exact & np.isfinite(rows.lower) & np.isfinite(rows.upper))
    for row in narrow[: MOST_EQUALITIES if rows.steps is None else 0]:  # a grid is no evidence
        g = dense_row(rows.matrix, row)
        if not _meets_its_grid(g, rows.lower[row], rows.upper[row], levels, counts):
            return False
    equalities = np.flatnonzero(rows.exact & (rows.lower == rows.upper))[:MOST_EQUALITIES]
    settled = rows.first_label == rows.last_label
    if len(equalities) + settled.any() < 2:  # one row alone was brought to its lowest terms
        return True
    G = np.array([*(dense_row(rows.matrix, row) for row in equalities), np.ones(len(settled))])
    G = G.astype(np.int64)
    columns = set(map(tuple, G[:, ~settled].T.tolist()))
    if not len(equalities) or len(columns) > MOST_COLUMNS:
        return True
    whole = levels.astype(np.int64).astype(object)
    totals = np.array([*map(int, rows.upper[equalities]), whole @ counts], dtype=object)
    totals -= G[:, settled].astype(object) @ whole[rows.first_label[settled]]
    if rows.steps is not None:
        rows.steps.note(Rule.EQUATIONS, rows.origin[equalities])
    return is_whole_combination(sorted(columns), totals.tolist())


def _meets_its_grid(g: Floats, lower: float, upper: float, levels: Floats, counts: Ints) -> bool:
    """Decimals lie on a grid too, up to their rounding. Then so does the row's activity, and a
    narrow row may fall between two of its points."""
    (g_step, g_misfit), (step, misfit) = _grid_of(g), _grid_of(levels)
    if not g_step * step > upper - lower:
        return True
    x, n = np.repeat(levels, counts), len(g)
    # With g = g[0] + a and x = levels[0] + y, only a'y varies, and a and y are on the grids.
    base = g[0] * x.sum() + levels[0] * (g - g[0]).sum()
    error = n * (g_misfit * np.ptp(levels) + misfit * (np.ptp(g) + g_misfit))
    error += 16 * n * n * EPSILON * np.abs(g).max() * np.abs(levels).max()
    steps = (np.array([lower - error, upper + error]) - base) / (g_step * step)
    return bool(math.ceil(steps[0] - 1e-9 * abs(steps[0])) <= steps[1] + 1e-9 * abs(steps[1]))


def _grid_of(numbers: Floats) -> tuple[float, float]:
    """A step, by Euclid's algorithm; and how far any is from `numbers[0]` plus whole steps."""
    offsets, step = numbers - numbers[0], 0.0
    noise = FINEST_STEP * np.abs(offsets).max()
    for rest in np.unique(np.abs(offsets)).tolist():
        while rest > noise:
            step, rest = rest, abs(math.remainder(step, rest))
    if not step:
        return 0.0, 0.0
    whole = np.rint(offsets / step)
    step = float(whole @ offsets / (whole @ whole))
    return step, float(np.abs(offsets - step * whole).max())
