"""The rules for a `Model`: a linear function under the objective, for a sort to bound."""

import math
import statistics
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

import numpy as np

from permopt_models import Model
from permopt_models.models.arrays import Array, Ints, dense
from permopt_models.models.certificate_format import BY_LABEL, BY_POSITION, Rule

from .. import exact
from .curvature import least_curvature
from .form import FREE, Form, Node, Row, cut_up, row_within
from .integers import FINE, in_lowest_terms, in_one_unit, narrowed, on_grid
from .reading import Record, Rejected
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
        self.rows, self.tables = [self._row(r) for r in range(len(model.rows))], self.pair_rows()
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

    def rule_out(self, node: Node, record: Record, limit: int | None) -> bool:
        m, words = len(node.free), record.words
        lengths = {
            Rule.CLASH: (0, len(words) // 2, 0),
            Rule.TANGENT: (m, len(words) // 2, 0),
            Rule.TRIANGLES: (m, 0, m + len(words) // 3),
        }
        if record.rule not in lengths:
            raise Rejected("its rule is not one for orderings")
        parts = cut_up(record.numbers, len(self.rows), *lengths[Rule(record.rule)])
        prices, point, of_swaps, of_triangles = parts
        values = self._fine_levels.repeat(node.room)
        z = self._z[node.labels] * (node.labels != FREE)
        if limit is None or not point:
            limit, constant, slopes = 0, 0, np.zeros(m, dtype=object)
        else:
            constant, slopes = self._tangent(node.free, z, values, point, words, of_triangles)
        if of_swaps:
            less = self._swaps.terms(node, z, words, on_grid(of_swaps, self._point_factor))
            constant, slopes = constant - less[0], slopes - less[1]
        for price, terms, side in self.priced(prices, FINE):
            constant += price * (terms @ z.astype(object) - side) * FINE
            slopes = slopes + price * terms[node.free]
        return _by_sorting(node, record, slopes.tolist(), values.tolist(), limit - constant)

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

    def _tangent(
        self, free: Ints, z: Array, values: Array, point: list[float], corners: list[int],
        weights: list[float],
    ) -> tuple[int, Array]:  # fmt: skip
        """The constant and the slopes of a function that no point of the node lies under."""
        force = self._A @ z
        constant = int((force + self._c) @ z) * FINE**3
        linear = (2 * force + self._c)[free].astype(object) * FINE**2
        block = self._fine_A.take(free, axis=0).take(free, axis=1)
        if not weights:
            mu = self._curvature(free.astype(np.uint16).tobytes())
        elif len(self._levels) == 2:
            less = triangle_terms(len(free), corners, on_grid(weights, 1 / self.unit / FINE**2))
            block, linear, constant = block - less[0], linear - less[1], constant - less[2]
            mu = least_curvature(block)
        else:
            raise Rejected("it uses triangles, but the model has more than two values")
        y = on_grid(point, self._point_factor)
        share, rest = divmod(values.sum() - y.sum(), len(y))
        y += share
        y[0] += rest  # mu holds only on the plane of the values' sum, and y now lies on it
        curved = block @ y - mu * y
        return constant + mu * (values @ values) - curved @ y, 2 * curved + linear

    def _curvature_of(self, packed: bytes) -> int:
        free = np.frombuffer(packed, np.uint16)
        return least_curvature(self._fine_A.take(free, axis=0).take(free, axis=1))

    def _row(self, index: int) -> Row:
        """All z have one sum, so a number taken off every coefficient only moves the limits."""
        g, x = self.model.rows.G[index], np.sort(self.model.values)
        terms, unit = in_lowest_terms(g)
        factor = math.gcd(*(terms - terms[0])) or 1
        terms, unit = (terms - terms[0]) // factor, unit * factor * self._gap
        moved = exact.sum_of_products(g, x) - unit * (terms @ self._ascending)
        largest_size = exact.sum_of_products(np.sort(np.abs(g)), np.sort(np.abs(x)))
        limits = exact.row_limits(self.model, index, largest_size)
        lower, upper = (side - moved if isinstance(side, Fraction) else side for side in limits)
        return row_within(terms, lower, upper, unit)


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


def _by_sorting(
    node: Node, record: Record, slopes: list[int], values: list[int], most: int
) -> bool:
    """As `rule_out`, where `slopes @ x` must be at most `most`. It is least if the largest slope
    meets the smallest value, and so on; and likewise for the others once one pair is fixed."""
    order = sorted(range(len(slopes)), key=slopes.__getitem__, reverse=True)
    falling, positions = [slopes[k] for k in order], node.free[order]
    if sum(map(int.__mul__, falling, values)) > most:
        return True
    labels = np.arange(len(node.room)).repeat(node.room)
    if record.split == BY_POSITION:
        least = _least_with(values, falling, positions.tolist().index(record.line))
        node.allowed[record.line, labels[[each > most for each in least]]] = False
    elif record.split == BY_LABEL:
        least = _least_with(falling, values, labels.tolist().index(record.line))
        node.allowed[positions[[each > most for each in least]], record.line] = False
    return False


def _least_with(first: list[int], second: list[int], chosen: int) -> list[int]:
    """For each entry of `first`: the sum of products if it meets `second[chosen]`, and the other
    entries meet in their order."""
    others = second[:chosen] + second[chosen + 1 :]
    before = accumulate(map(int.__mul__, first, others), initial=0)
    after = list(accumulate(map(int.__mul__, first[::-1], others[::-1]), initial=0))[::-1]
    return [b + own * second[chosen] + a for b, own, a in zip(before, first, after, strict=True)]
