"""Shows a case to the solver as a user might have written it. No disguise changes which point
is better: relabelling, negating, common factors and offsets, decimals, and sparse storage."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from permopt_models import AssignmentModel, Model
from permopt_models.models.arrays import Array, Ints
from permopt_models.models.assignment_model import AnyModel
from permopt_models.models.pairs import Moves
from permopt_models.models.rows import Constraint
from permopt_validators.exact import sum_of_products

from .case import Case
from .chance import between, pick

ONE = Fraction(1)
DECIMALS = (ONE, Fraction(1, 10), Fraction(37, 100), Fraction(1, 2), Fraction(1, 10**6))
SCALES = (Fraction(1, 10), Fraction(1, 1000), Fraction(7, 3), Fraction(1, 10**10), ONE)
LARGEST_ORDINARY = 1000  # larger numbers get no factor or offset on top


@dataclass
class Shown:
    """The arguments of a model's constructor, and the way between its points and the case's."""

    case: Case
    arguments: dict[str, Any]
    order: Ints  # position p of the model is position order[p] of the case
    names: Array  # what x may hold: the distinct values, or the sites
    name_labels: Ints  # the label of each name, in rising order
    unit: Fraction  # what a difference of 1 in the case is in the model
    row_units: list[Fraction]  # and in each row
    is_sparse: bool

    @cached_property
    def model(self) -> AnyModel:
        return self.build(self.is_sparse)

    def build(self, is_sparse: bool) -> AnyModel:
        if self.case.levels is None:
            return AssignmentModel(**self.arguments)
        Q = self.arguments["Q"]
        return Model(**self.arguments | {"Q": sparse.csr_array(Q) if is_sparse else Q})

    def x(self, labels: Ints) -> Array:
        if not self.case.has_groups:
            return self.names[labels[self.order]]
        seats = _seats(self.case, dict(enumerate(labels)))
        return self.names[[seats[position] for position in self.order]]

    def labels(self, x: Array) -> Ints:
        labels = np.empty(self.case.n, np.int64)
        labels[self.order] = self.name_labels[np.nonzero(x[:, None] == self.names)[1]]
        return labels

    def objective(self, labels: Ints) -> Fraction:
        """Exact, for the numbers as they are stored."""
        given, x, n = self.arguments, self.x(labels), self.case.n
        if self.case.levels is None:
            products = given["flow"].ravel(), given["distance"][x[:, None], x].ravel()
            linear = sum_of_products(given["cost"][np.arange(n), x])
        else:
            products = given["Q"].ravel(), x.repeat(n), np.tile(x, n)
            linear = sum_of_products(given["c"], x)
        return sum_of_products(*products) + linear + Fraction(given["constant"])


def disguise(rng: Generator, case: Case, floats: bool) -> Shown:
    order = rng.permutation(case.n) if rng.random() < 0.6 else np.arange(case.n)
    values = case.distance if case.levels is None else case.levels
    arrays = case.flow, values, case.linear, *(row.g for row in case.rows)
    ordinary = max(np.abs(array).max() for array in arrays) <= LARGEST_ORDINARY
    factor = pick(rng, [1, 1, -1]) * (
        between(rng, 2, 200) if ordinary and rng.random() < 0.3 else 1
    )
    show = _assignment if case.levels is None else _ordering
    arguments, names, unit, row_units = show(rng, case, order, factor, floats, ordinary)
    name_labels = np.arange(len(case.room)).repeat(case.room if case.has_groups else 1)
    arguments["constraints"] += [
        Moves(names[current[order]], at_least=at_least, at_most=at_most)
        for current, at_least, at_most in case.moves
    ]
    position = np.argsort(order).tolist()
    arguments["forbidden"] = [
        (position[i], name)
        for i, label in case.forbidden
        for name in names[name_labels == label].tolist()
    ]
    arguments["sense"] = "min" if factor > 0 else "max"
    arguments["constant"] = pick(rng, [0, 0, 0, -7, 10**12, 2.5 if floats else 100])
    is_sparse = rng.random() < 0.4
    return Shown(case, arguments, order, names, name_labels, unit, row_units, is_sparse)


def _ordering(
    rng: Generator, case: Case, order: Ints, factor: int, floats: bool, ordinary: bool
) -> tuple[dict[str, Any], Array, Fraction, list[Fraction]]:
    """x is `(stretch * level + offset) * decimal`."""
    stretch = pick(rng, [1, 1, 1, 1, -1, 7, 10**7] if ordinary else [1, -1])
    offset = pick(rng, [0, 0, 0, 0, -3, 1000, 10**6]) * ordinary
    decimal, scale = (pick(rng, DECIMALS), pick(rng, SCALES)) if floats else (ONE, ONE)
    Q = factor * case.flow[order[:, None], order]
    c = factor * stretch * case.linear[order] - offset * (Q + Q.T).sum(axis=1)
    if ordinary and rng.random() < 0.15:  # the same at every point
        skew = rng.integers(-50, 51, Q.shape) * pick(rng, [0, 1])
        Q = Q + skew - skew.T + pick(rng, [0, 1, 10**6])
    names = _times(stretch * case.levels + offset, decimal)
    constraints, row_units = [], []
    for g, *sides in case.rows:
        moved, size = offset * int(g.sum()), pick(rng, DECIMALS) if floats else ONE
        lb, ub = sorted(_side(stretch * side + moved, size * decimal) for side in sides)
        constraints.append(Constraint(_times(g[order], size), lb, ub))
        row_units.append(abs(stretch) * size * decimal)
    arguments = {
        "values": rng.permutation(names.repeat(case.room)),
        "Q": _times(Q, scale),
        "c": _times(c, scale * decimal),
        "constraints": constraints,
    }
    return arguments, names, abs(factor) * scale * (stretch * decimal) ** 2, row_units


def _assignment(
    rng: Generator, case: Case, order: Ints, factor: int, floats: bool, ordinary: bool
) -> tuple[dict[str, Any], Array, Fraction, list[Fraction]]:
    seats = rng.permutation(case.room.sum())
    sites = np.arange(len(case.room)).repeat(case.room)[seats]  # each site's label
    names, item = np.argsort(seats), np.argsort(order).tolist()
    stretch = pick(rng, [1, 1, 1, 7, 10**7]) if ordinary else 1
    offset = pick(rng, [0, 0, 0, 0, 0, 1000, 10**9]) * ordinary
    decimal, scale = (pick(rng, DECIMALS), pick(rng, SCALES)) if floats else (ONE, ONE)
    constraints, row_units = [], []
    for g, *sides in case.rows:
        size = pick(rng, DECIMALS) if floats else ONE
        table = _times(g[order[:, None], sites], size)
        constraints.append(Constraint(table.ravel(), *(_side(side, size) for side in sides)))
        row_units.append(size)
    arguments = {
        "flow": _times(factor * case.flow[order[:, None], order], scale),
        "distance": _times(stretch * case.distance[sites[:, None], sites] + offset, decimal),
        "cost": _times(factor * stretch * case.linear[order[:, None], sites], scale * decimal),
        "fixed": {item[i]: int(names[seat]) for i, seat in _seats(case, case.fixed).items()},
        "constraints": constraints,
    }
    return arguments, names, abs(factor) * scale * stretch * decimal, row_units


def _seats(case: Case, labels: dict[int, int]) -> dict[int, int]:
    """For these positions, a site with the label. Those that are fixed take the first ones."""
    next_seat, seats = case.room.cumsum() - case.room, {}
    for position in sorted(labels, key=lambda position: (position not in case.fixed, position)):
        seats[position] = int(next_seat[labels[position]])
        next_seat[labels[position]] += 1
    return seats


def _times(array: Ints, scale: Fraction) -> Array:
    """The floats that a user would get by typing the decimals."""
    return array if scale == 1 else array * float(scale.numerator) / float(scale.denominator)


def _side(side: float, scale: Fraction) -> float:
    return side if isinstance(side, float) else float(side * scale)
