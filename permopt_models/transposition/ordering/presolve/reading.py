"""Brings rows to one form, merges those that are alike, and turns single terms into ranges."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ....models import limits
from ....models.arrays import Array, Floats, Ints, Number
from ....models.certificate_format import Rule
from ....models.model import Model
from ...constraints.presolve_steps import PresolveSteps
from ...numerics.scaling import common_factor, power_of_two_near
from ..restrictions import PairRows, Restrictions

OUTER, SURE, GIVEN = range(3)
_SIGNS = np.array([-1.0, 1.0])


class _Row(NamedTuple):
    g: Floats
    sides: Floats  # (-lower, upper), as the OUTER, SURE and GIVEN limits
    exact: bool
    origin: tuple[int, int]  # as in `Restrictions`
    factor: tuple[float, float]
    pivot: int  # the position whose coefficient was taken off all of them, or n for none


def read_restrictions(
    model: Model, levels: Floats, counts: Ints, unit: Number, steps: PresolveSteps | None
) -> Restrictions:
    n, ascending = model.n, np.repeat(levels, counts)
    first, last = np.zeros(n, np.int64), np.full(n, len(levels) - 1, np.int64)

    def restrict(position: int, fits: Array) -> None:
        labels = np.flatnonzero(fits)
        first[position] = max(first[position], labels.min(initial=len(levels)))
        last[position] = min(last[position], labels.max(initial=-1))

    rows, (pairs, pair_numbers) = [], _pair_rows(model)
    for index, g in enumerate(model.rows.G):
        if np.count_nonzero(g) == 1:
            i = int(np.flatnonzero(g)[0])
            terms, lower, upper = g[i] * model.distinct, model.rows.lower, model.rows.upper
            outer = (lower[index] <= terms) & (terms <= upper[index])  # as the checker has them
            restrict(i, model.rows.holding(index, g[i], model.distinct) if steps is None else outer)
        else:
            rows.append(_centered(model, index, ascending, unit))
    holes = ~model.allowed if model.forbidden else np.zeros((0, 0), dtype=bool)
    if len(levels) == 2:  # every constraint on pairs is then linear
        for i, label in np.argwhere(holes).tolist():
            restrict(i, np.arange(2) != label)
        rows += [_as_linear(pairs, row, index, ascending) for row, index in enumerate(pair_numbers)]
        holes, pairs = np.zeros((0, 0), dtype=bool), _stacked([])
    merged: dict[tuple[bytes, bool], _Row] = {}
    for row in map(_with_leading_plus, rows):
        if row.exact and np.count_nonzero(row.g) == 1:  # its coefficient is 1
            least, most = _SIGNS * row.sides[OUTER]
            restrict(int(row.g.argmax()), (least <= levels) & (levels <= most))
        else:  # an equality given as two opposite inequalities becomes one row
            key = row.g.tobytes(), row.exact
            merged[key] = _tighter(row, merged[key]) if key in merged else row
    G = np.array([row.g for row in merged.values()]).reshape(-1, n)
    sides = np.array([row.sides for row in merged.values()]).reshape(-1, 3, 2)
    origin = np.array([row.origin for row in merged.values()], np.int64).reshape(-1, 2)
    reach = _SIGNS * (np.sort(G, axis=1) @ np.column_stack([ascending[::-1], ascending]))
    crossed, unmet = sides[:, OUTER].sum(axis=1) < 0, sides[:, OUTER] < -reach[:, ::-1]
    if steps is not None:
        pivots = np.full(model_row_count(model), n)
        pivots[[row.origin[0] // 2 for row in rows]] = [row.pivot for row in rows]
        steps.note(Rule.START, pivots)
        steps.note(Rule.SORT, origin[unmet])
        steps.note(Rule.EQUATIONS, origin[crossed])
    idle = reach <= sides[:, SURE]
    binding = ~idle.all(axis=1)
    sides = _SIGNS * np.where(idle[:, None], np.inf, sides)[binding]
    return Restrictions(
        G=G[binding],
        lower=sides[:, OUTER, 0].copy(),
        upper=sides[:, OUTER, 1].copy(),
        sure=sides[:, SURE].copy(),
        given=sides[:, GIVEN].copy(),
        exact=np.array([exact for _, exact in merged], dtype=bool)[binding],
        origin=origin[binding],
        factor=np.array([row.factor for row in merged.values()]).reshape(-1, 2)[binding],
        first_label=first,
        last_label=last,
        holes=holes,
        pairs=pairs,
        precedences=np.zeros((0, 2), np.int64),
        impossible=any(map(np.any, (crossed, unmet, first > last, pairs.least > pairs.most))),
        steps=steps,
    )


def model_row_count(model: Model) -> int:
    """With two values, the rows on pairs are numbered after the linear ones."""
    return len(model.rows) + len(model.pair_rows) * (len(model.distinct) == 2)


def _centered(model: Model, index: int, ascending: Floats, unit: Number) -> _Row:
    rows, offset = model.rows, model.centered.offset
    g, moved = rows.G[index] * float(unit), offset * rows.G[index].sum() * _SIGNS
    size = np.abs(g).sum() * (np.abs(ascending).max() + abs(offset) / unit)
    outer = np.array([-rows.lower[index], rows.upper[index]]) - moved
    if rows.integral[index] and 2 * size < limits.LARGEST_EXACT_INTEGER:
        return _in_lowest_terms(g, outer, ascending, index)
    divisor, given = power_of_two_near(g), np.array([-rows.lb[index], rows.ub[index]])
    rounding = 2 * (model.n + 4) * limits.EPSILON * size
    sure = given + rows.allowance[index] - moved - rounding
    with np.errstate(over="ignore"):
        sides = np.array([outer + rounding, sure, given]) / divisor
    return _Row(g / divisor, sides, False, (2 * index + 1, 2 * index), (1 / divisor,) * 2, len(g))


def _in_lowest_terms(g: Floats, sides: Floats, ascending: Floats, index: int) -> _Row:
    """All orderings have one total, so the most common coefficient can be taken off all of them.
    What is left may have a common factor, which the limits are then rounded to."""
    repeats = Counter(g.tolist())
    common = max(repeats, key=lambda entry: (repeats[entry], entry == 0))
    size, pivot = np.abs(g - common).sum() * np.abs(ascending).max(), len(g)
    if 2 * (size + abs(common) * np.abs(ascending).sum()) < limits.LARGEST_EXACT_INTEGER:
        pivot = int((g == common).argmax())
        g, sides = g - common, sides - common * ascending.sum() * _SIGNS
    divisor = float(common_factor(g) or 1)
    whole = [side // divisor if np.isfinite(side) else side for side in sides]
    origin = 2 * index + 1, 2 * index
    return _Row(g / divisor, np.array([whole] * 3), True, origin, (1 / divisor,) * 2, pivot)


def _with_leading_plus(row: _Row) -> _Row:
    g, sides, exact, origin, factor, pivot = row
    if g.any() and g[np.flatnonzero(g)[0]] < 0:
        g, sides, origin, factor = -g, sides[:, ::-1], origin[::-1], factor[::-1]
    return _Row(g + 0.0, sides, exact, origin, factor, pivot)  # adding 0.0 clears the sign of -0.0


def _tighter(row: _Row, other: _Row) -> _Row:
    lower, upper = (row if is_own else other for is_own in row.sides[OUTER] < other.sides[OUTER])
    return row._replace(
        sides=np.minimum(row.sides, other.sides),
        origin=(lower.origin[0], upper.origin[1]),
        factor=(lower.factor[0], upper.factor[1]),
    )


def _pair_rows(model: Model) -> tuple[PairRows, list[int]]:
    """Those that some point may break, and their numbers."""
    listed, numbers = [], []
    for number, row in enumerate(model.pair_rows, len(model.rows)):
        entries = [row.positions, np.searchsorted(model.distinct, row.values), row.coefficients]
        lowest, highest = (
            np.minimum(row.coefficients, 0).sum(),
            np.maximum(row.coefficients, 0).sum(),
        )
        if row.least > lowest or row.most < highest:
            # A limit past the row's reach leaves `least > most`.
            listed.append((np.array(entries), max(row.least, lowest), min(row.most, highest)))
            numbers.append(number)
    return _stacked(listed), numbers


def _stacked(rows: list[tuple[Ints, int, int]]) -> PairRows:
    start = np.cumsum([0, *(entries.shape[1] for entries, _, _ in rows)])
    entries = np.hstack([np.zeros((3, 0), np.int64), *(entries for entries, _, _ in rows)])
    least, most = np.array([row[1:] for row in rows], dtype=np.int64).reshape(-1, 2).T.copy()
    return PairRows(start, entries[0], entries[1], entries[2], least, most)


def _as_linear(pairs: PairRows, row: int, index: int, ascending: Floats) -> _Row:
    """For two levels, which are whole and 1 apart."""
    own = slice(pairs.start[row], pairs.start[row + 1])
    table = np.zeros((len(ascending), 2))
    table[pairs.position[own], pairs.label[own]] = pairs.coefficient[own]
    g = table[:, 1] - table[:, 0]
    constant = table[:, 0].sum() - ascending[0] * g.sum()
    sides = _SIGNS * (np.array([pairs.least[row], pairs.most[row]]) - constant)
    return _in_lowest_terms(g, sides, ascending, index)
