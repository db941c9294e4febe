"""Reads a model's constraints. Single terms become ranges, and rows that always hold go."""

import numpy as np
from scipy import sparse

from ....models.arrays import Array, Floats, Ints, Number
from ....models.certificate_format import Rule
from ....models.model import Model
from ....models.sparse_rows import along_rows, sorted_products, term_counts, terms_of
from ...constraints.presolve_steps import PresolveSteps
from ..restrictions import PairRows, Restrictions
from . import normal_form
from .normal_form import GIVEN, OUTER, SIGNS, SURE, NormalRows


class _Ranges:
    def __init__(self, n: int, labels: int) -> None:
        self.first, self.last = np.zeros(n, np.int64), np.full(n, labels - 1, np.int64)

    def restrict(self, position: int, fits: Array) -> None:
        labels = np.flatnonzero(fits)
        self.first[position] = max(self.first[position], labels.min(initial=len(fits)))
        self.last[position] = min(self.last[position], labels.max(initial=-1))


def read_restrictions(
    model: Model, levels: Floats, counts: Ints, unit: Number, steps: PresolveSteps | None
) -> Restrictions:
    ascending, ranges = np.repeat(levels, counts), _Ranges(model.n, len(levels))
    pairs, pair_numbers = _pair_rows(model)
    holes = ~model.allowed if model.forbidden else np.zeros((0, 0), dtype=bool)
    rows = normal_form.whole_rows(model.rows.matrix, np.zeros((0, 2)), np.zeros(0, np.int64))
    if len(model.rows):
        _read_single_terms(model, ranges, certifying=steps is not None)
        rows = normal_form.on_levels(model, ascending, unit)
        rows = rows.only(term_counts(rows.matrix) != 1)
    if len(levels) == 2:  # every constraint on pairs is then linear
        for i, label in np.argwhere(holes).tolist():
            ranges.restrict(i, np.arange(2) != label)
        if pair_numbers:
            rows = rows.followed_by(_as_linear(pairs, np.array(pair_numbers), ascending))
        holes, pairs = np.zeros((0, 0), dtype=bool), _stacked([])
    pivots = np.full(model_row_count(model), model.n)
    if len(rows.exact):
        numbers = rows.origin[:, 0] // 2
        rows, pivots[numbers] = normal_form.without_common_entries(rows, ascending)
        rows = normal_form.in_lowest_terms(rows)
        rows = normal_form.merged(_without_single_terms(rows, ranges, levels))
    reach = SIGNS * sorted_products(rows.matrix, np.column_stack([ascending[::-1], ascending]))
    crossed, unmet = rows.sides[:, OUTER].sum(axis=1) < 0, rows.sides[:, OUTER] < -reach[:, ::-1]
    if steps is not None:
        steps.note(Rule.START, pivots)
        steps.note(Rule.SORT, rows.origin[unmet])
        steps.note(Rule.EQUATIONS, rows.origin[crossed])
    idle = reach <= rows.sides[:, SURE]
    rows = rows._replace(sides=SIGNS * np.where(idle[:, None], np.inf, rows.sides))
    rows, clashes = (
        rows.only(~idle.all(axis=1)),
        (ranges.first > ranges.last, pairs.least > pairs.most),
    )
    return Restrictions(
        matrix=rows.matrix,
        lower=rows.sides[:, OUTER, 0].copy(),
        upper=rows.sides[:, OUTER, 1].copy(),
        sure=rows.sides[:, SURE].copy(),
        given=rows.sides[:, GIVEN].copy(),
        exact=rows.exact,
        origin=rows.origin,
        factor=rows.factor,
        first_label=ranges.first,
        last_label=ranges.last,
        holes=holes,
        pairs=pairs,
        precedences=np.zeros((0, 2), np.int64),
        impossible=any(map(np.any, (crossed, unmet, *clashes))),
        steps=steps,
    )


def model_row_count(model: Model) -> int:
    """With two values, the rows on pairs are numbered after the linear ones."""
    return len(model.rows) + len(model.pair_rows) * (len(model.distinct) == 2)


def _read_single_terms(model: Model, ranges: _Ranges, certifying: bool) -> None:
    rows = model.rows
    for row in np.flatnonzero(term_counts(rows.matrix) == 1).tolist():
        (position,), (g,) = terms_of(rows.matrix, row)
        terms = g * model.distinct
        outer = (rows.lower[row] <= terms) & (terms <= rows.upper[row])  # as the checker has them
        ranges.restrict(position, outer if certifying else rows.holding(row, g, model.distinct))


def _without_single_terms(rows: NormalRows, ranges: _Ranges, levels: Floats) -> NormalRows:
    is_single = rows.exact & (term_counts(rows.matrix) == 1)  # its coefficient is 1
    for row in np.flatnonzero(is_single).tolist():
        least, most = SIGNS * rows.sides[row, OUTER]
        ranges.restrict(terms_of(rows.matrix, row)[0][0], (least <= levels) & (levels <= most))
    return rows.only(~is_single)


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


def _as_linear(pairs: PairRows, numbers: Ints, ascending: Floats) -> NormalRows:
    """For two levels, which are whole and 1 apart."""
    terms = pairs.coefficient * (2.0 * pairs.label - 1), (pairs.row, pairs.position)
    matrix = sparse.csr_array(terms, shape=(len(numbers), len(ascending)))
    matrix.eliminate_zeros()
    at_zero = np.bincount(pairs.row, pairs.coefficient * (pairs.label == 0), len(numbers))
    constant = at_zero - ascending[0] * along_rows(np.add, matrix, matrix.data)
    sides = SIGNS * (np.column_stack([pairs.least, pairs.most]) - constant[:, None])
    return normal_form.whole_rows(matrix, sides, numbers)
