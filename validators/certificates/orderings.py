"""The rules for a `Model`: a linear function under the objective, for a sort to bound."""

import math
import statistics
from fractions import Fraction
from functools import lru_cache

import numpy as np

from permopt_models import Model
from permopt_models.models.arrays import Array, Ints, dense
from permopt_models.models.certificate_format import BY_POSITION, Rule

from .. import exact
from .curvature import least_curvature
from .diagonal import Quadratic, Slack, by_diagonal
from .equations import cannot_be_met
from .form import FREE, Form, Node, Row, cut_up, row_within
from .integers import FINE, in_lowest_terms, in_one_unit, narrowed, on_grid
from .ranges import Ranges, ends_of, with_gap
from .reading import Record, Rejected
from .sorting import by_sorting
from .swaps import Swaps
from .triangles import triangle_terms

CACHED_CURVATURES = 2**17


class Orderings(Form):
    """The value is `(z'Az + c'z) FINE^3`, where z is x in whole steps above the lowest value.

    Free positions are worked with as `z * FINE`, so that a point between the steps is whole too.
    """

    model: Model

    def __init__(self, model: Model) -> None:
        self.model = model
        self.meanings, self.counts = np.unique(model.values, return_counts=True)
        values, unit = in_lowest_terms(self.meanings)
        gap = math.gcd(*(values - values[0])) or 1
        self._levels, self._gap = (values - values[0]) // gap, gap * unit
        self._ascending = np.repeat(self._levels, self.counts)
        A, c, self.unit = _objective(model, values[0] * unit, self._gap)
        self.step = math.gcd(*A.diagonal(), *(2 * A).flat, *c) * FINE**3
        top = self._levels[-1] + 1
        largest = (2 * np.abs(A).sum() * top + np.abs(c).sum() + 1) * top
        self._A, self._c, self._z = (narrowed(each, largest) for each in (A, c, self._levels))
        self._fine_A, self._fine_levels = A * FINE, self._levels * FINE
        self._point_factor = FINE / self._gap
        self.rows = [self._in_lowest_terms(self._linear_row(r), 0) for r in range(len(model.rows))]
        self.tables = self.pair_rows()
        self._ranges: Ranges | None = None
        self._swaps = Swaps(self, self._A, self._c)
        self._curvature = lru_cache(CACHED_CURVATURES)(self._curvature_of)

    def value(self, labels: Ints) -> int:
        z = self._z[labels]
        return int((self._A @ z + self._c) @ z) * FINE**3

    def may_meet_rows(self, labels: Ints) -> bool:
        activities = ((row, row.terms @ self._levels[labels]) for row in self.rows)
        return all(
            (row.lower is None or row.lower <= activity)
            and (row.upper is None or activity <= row.upper)
            for row, activity in activities
        )

    def restate_rows(self, pivots: list[int]) -> None:
        """With two values, the rows on pairs follow the linear ones."""
        given = [self._linear_row(index) for index in range(len(self.model.rows))]
        if len(self._levels) == 2:
            given += [_as_linear(row) for row in self.tables]
        if len(pivots) != len(given) or max(pivots, default=0) > self.model.n:
            raise Rejected("it does not name a position for each row")
        self.rows = [self._in_lowest_terms(*each) for each in zip(given, pivots, strict=True)]
        if self.counts.max() == 1:
            self.rows = [with_gap(row, self._levels) for row in self.rows]
        self._ranges = Ranges(self.rows, self._levels, self.counts)

    def narrow_ranges(self, node: Node) -> bool:
        return self._ranges is not None and self._ranges.narrow(node)

    def rule_out(self, node: Node, record: Record, limit: int | None) -> bool:
        if record.rule == Rule.SORT:
            return any(self._by_side(node, *self._side(number)) for number in record.words)
        if record.rule == Rule.EQUATIONS:
            sides = [*map(self._side, record.words)]
            return cannot_be_met(node, sides, self._levels, self._ascending.sum())
        if record.rule == Rule.DIAGONAL:
            return limit is not None and self._by_diagonal(node, record, limit)
        m, words, rows = len(node.free), record.words, len(self.rows)
        has_ranges = len(record.numbers) > rows + m + len(words) // 2
        lengths = {
            Rule.CLASH: (0, len(words) // 2, 0, 0),
            Rule.TANGENT: (m, len(words) // 2, 0, m * has_ranges),
            Rule.TRIANGLES: (m, 0, m + len(words) // 3, 0),
        }
        if record.rule not in lengths:
            raise Rejected("its rule is not one for orderings")
        parts = cut_up(record.numbers, rows, *lengths[Rule(record.rule)])
        prices, point, of_swaps, of_triangles, of_ranges = parts
        constant, slopes = self._priced_terms(node, prices, words, of_swaps)
        if of_ranges:
            signed = on_grid(of_ranges, self._gap / self.unit / FINE)
            low, high = (self._fine_levels[ends[node.free]] for ends in ends_of(node))
            constant, slopes = constant - signed @ np.where(signed > 0, high, low), slopes + signed
        if limit is not None and point:
            own = self._tangent(node, point, words, of_triangles)
            constant, slopes = constant + own[0] - limit, slopes + own[1]
        values, line = self._fine_levels.repeat(node.room), (record.split, record.line)
        return by_sorting(node, slopes.tolist(), values.tolist(), -constant, [line])

    def is_unchanged_by(self, positions: Ints, labels: Ints) -> bool:
        A, c, G, levels = self._A, self._c, self.model.rows.G, self._levels
        pairs = zip(
            (A, c, G), (A[positions][:, positions], c[positions], G[:, positions]), strict=True
        )
        if not all(np.array_equal(*pair) for pair in pairs):
            return False
        if np.array_equal(labels, np.arange(len(labels))):
            return True
        # In the mirror, top - z, the value changes by this times z, and all z have one sum.
        change = levels[-1] * A.astype(object).sum(axis=1) + c
        is_mirror = np.array_equal(levels[labels], levels[-1] - levels)
        return is_mirror and not len(G) and len(set(change.tolist())) == 1

    def _fixed_part(self, node: Node) -> Array:
        return np.asarray(self._z[node.labels] * (node.labels != FREE))

    def _side(self, number: int) -> tuple[Array, int]:
        """Side 2r is the upper limit of row r, and 2r + 1 the lower."""
        if number >= 2 * len(self.rows):
            raise Rejected("it names a row that does not exist")
        return self.rows[number // 2].side(number % 2)

    def _by_side(self, node: Node, terms: Array, most: int) -> bool:
        most -= terms @ self._fixed_part(node).astype(object)
        lines = [(BY_POSITION, position) for position in node.free.tolist()]
        values = self._levels.repeat(node.room).tolist()
        return by_sorting(node, terms[node.free].tolist(), values, most, lines)

    def _priced_terms(
        self, node: Node, prices: list[float], swaps: list[int], weights: list[float]
    ) -> tuple[int, Array]:
        """The constant and the slopes of a function that is not positive at a best point."""
        z, constant, slopes = self._fixed_part(node), 0, np.zeros(len(node.free), dtype=object)
        if weights:
            less = self._swaps.terms(node, z, swaps, on_grid(weights, self._point_factor))
            constant, slopes = -less[0], -less[1]
        for price, terms, side in self.priced(prices, FINE):
            constant += price * (terms @ z.astype(object) - side) * FINE
            slopes = slopes + price * terms[node.free]
        return constant, slopes

    def _quadratic(self, node: Node) -> Quadratic:
        z, free = self._fixed_part(node), node.free
        force = self._A @ z
        linear = (2 * force + self._c)[free].astype(object) * FINE**2
        block = self._fine_A.take(free, axis=0).take(free, axis=1)
        return Quadratic(block, linear, int((force + self._c) @ z) * FINE**3)

    def _on_the_plane(self, node: Node, point: list[float]) -> Array:
        """mu holds only on the plane of the values' sum."""
        y = on_grid(point, self._point_factor)
        share, rest = divmod(self._fine_levels.repeat(node.room).sum() - y.sum(), len(y))
        y += share
        y[0] += rest
        return y

    def _tangent(
        self, node: Node, point: list[float], corners: list[int], weights: list[float]
    ) -> tuple[int, Array]:
        """The constant and the slopes of a function that no point of the node lies under."""
        (block, linear, constant), m = self._quadratic(node), len(point)
        if not weights:
            mu = self._curvature(node.free.astype(np.uint16).tobytes())
        elif len(self._levels) == 2:
            less = triangle_terms(m, corners, on_grid(weights, 1 / self.unit / FINE**2))
            block, linear, constant = block - less[0], linear - less[1], constant - less[2]
            mu = least_curvature(block)
        else:
            raise Rejected("it uses triangles, but the model has more than two values")
        y, values = self._on_the_plane(node, point), self._fine_levels.repeat(node.room)
        curved = block @ y - mu * y
        return constant + mu * (values @ values) - curved @ y, 2 * curved + linear

    def _by_diagonal(self, node: Node, record: Record, limit: int) -> bool:
        count, *words = record.words or [0]
        sides, swaps = words[:count], words[count:]
        lengths = len(self.rows), len(node.free), len(swaps) // 2
        prices, point, weights = cut_up(record.numbers[: sum(lengths)], *lengths)
        own, (constant, slopes) = (
            self._quadratic(node),
            self._priced_terms(node, prices, swaps, weights),
        )
        excess = Quadratic(own.block, own.linear + slopes, own.constant + constant - limit)
        y, numbers = self._on_the_plane(node, point), record.numbers[sum(lengths) :]
        levels, slacks = self._fine_levels[node.room > 0], self._slacks(node, sides)
        return by_diagonal(node, excess, y, slacks, numbers, levels, self._gap, self.unit)

    def _slacks(self, node: Node, numbers: list[int]) -> list[Slack]:
        """After the sides of the rows come those of the positions' ranges."""
        z, slacks = self._fixed_part(node).astype(object), []
        low, high = (self._levels[ends] for ends in ends_of(node))
        for number in numbers:
            position = number // 2 - len(self.rows)
            if 0 <= position < len(z):
                alone = (np.arange(len(z)) == position).astype(np.int64).astype(object)
                row = Row(alone, low[position], high[position], self._gap)
                (terms, most), unit = row.side(number % 2), row.unit
            else:
                (terms, most), unit = self._side(number), self.rows[number // 2].unit
            slacks.append(Slack(-terms[node.free], (most - terms @ z) * FINE, unit))
        return slacks

    def _curvature_of(self, packed: bytes) -> int:
        free = np.frombuffer(packed, np.uint16)
        return least_curvature(self._fine_A.take(free, axis=0).take(free, axis=1))

    def _linear_row(self, index: int) -> Row:
        g, x = self.model.rows.G[index], np.sort(self.model.values)
        terms, unit = in_lowest_terms(g)
        moved = exact.sum_of_products(g, x) - unit * self._gap * (terms @ self._ascending)
        largest_size = exact.sum_of_products(np.sort(np.abs(g)), np.sort(np.abs(x)))
        limits = exact.row_limits(self.model, index, largest_size)
        lower, upper = (side - moved if isinstance(side, Fraction) else side for side in limits)
        return row_within(terms, lower, upper, unit * self._gap)

    def _in_lowest_terms(self, row: Row, pivot: int) -> Row:
        """All z have one sum, so a number taken off every term only moves the limits. It is the
        term of the pivot, if that is a position."""
        common = row.terms[pivot] if pivot < len(row.terms) else 0
        factor, moved = math.gcd(*(row.terms - common)) or 1, common * self._ascending.sum()
        lower = None if row.lower is None else -((moved - row.lower) // factor)
        upper = None if row.upper is None else (row.upper - moved) // factor
        return Row((row.terms - common) // factor, lower, upper, row.unit * factor)


def _as_linear(row: Row) -> Row:
    """A row on pairs, for two values: z is then 0 or 1."""
    at_zero = row.terms[:, 0].sum()
    lower, upper = (None if side is None else side - at_zero for side in (row.lower, row.upper))
    return Row(row.terms[:, 1] - row.terms[:, 0], lower, upper, row.unit)


def _objective(model: Model, lowest: Fraction, gap: Fraction) -> tuple[Array, Array, Fraction]:
    """A, c and the unit, for `x = lowest + gap * z`.

    All z have one sum and one sum of squares, so a number taken off all of c, off A's diagonal or
    off the rest of A only changes the constant.
    """
    (Q, of_Q), (own, of_c) = in_lowest_terms(dense(model.Q)), in_lowest_terms(model.c)
    both = Q + Q.T
    units = of_Q * gap * gap / 2, of_Q * gap * (abs(lowest) or 1), of_c * gap
    (square, crossed, linear), unit = in_one_unit(*units)
    A = both * square
    c = both.sum(axis=1) * crossed * ((lowest > 0) - (lowest < 0)) + own * linear
    diagonal = A.diagonal() - statistics.median_low(A.diagonal())
    A -= statistics.median_low(A[np.triu_indices(model.n, 1)].tolist() or [0])
    np.fill_diagonal(A, diagonal)
    return model.sign * A, model.sign * (c - statistics.median_low(c)), unit / FINE**3
