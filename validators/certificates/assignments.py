"""The rule for an `AssignmentModel`: the Gilmore-Lawler bound, with a price for each site."""

import math

import numpy as np

from permopt_models import AssignmentModel
from permopt_models.models.arrays import Array, Ints
from permopt_models.models.certificate_format import Rule

from .. import exact
from .form import FREE, Form, Node, Row, by_prices, cut_up, row_within
from .integers import FINE, in_lowest_terms, in_one_unit, narrowed, on_grid
from .reading import Record, Rejected

# A price is for one unit of a row, and a row of floats has units far under its terms.
GRID = FINE**3


class Assignments(Form):
    """The value is GRID times: the sum of `cost[i, p[i]]`, plus the sum over the layers and over
    all i and j of `flow[i, j] * distance[p[i], p[j]]`. It counts (i, j) and (j, i) the same."""

    model: AssignmentModel

    def __init__(self, model: AssignmentModel) -> None:
        self.model = model
        self.meanings, self.counts = np.arange(model.sites), np.ones(model.sites, np.int64)
        (F, of_F), (D, of_D), (C, of_C) = map(
            in_lowest_terms, (model.flow, model.distance, model.cost)
        )
        (half, whole), unit = in_one_unit(of_F * of_D / 2, of_C)
        cost = model.sign * (whole * C + 2 * half * np.outer(F.diagonal(), D.diagonal()))
        np.fill_diagonal(F, 0)
        np.fill_diagonal(D, 0)
        layers = _layers(model.sign * half * F, D)
        self.unit, self.step = unit / GRID, _step(*layers[0], cost) * GRID
        largest = np.abs(cost).sum() + sum(2 * np.abs(f).sum() * np.abs(d).max() for f, d in layers)
        self._cost = narrowed(cost, largest)
        self._layers = [(narrowed(f, largest), narrowed(d, largest)) for f, d in layers]
        signed = [(np.maximum(s * f, 0), s * d) for f, d in self._layers for s in (1, -1)]
        self._positive_layers = [(f, d) for f, d in signed if f.any()]
        self._price_factor = 1 / self.unit
        self.rows = [*map(self._row, range(len(model.rows))), *self.pair_rows()]
        self.rows = self.tables = [*map(_on_its_steps, self.rows)]

    def value(self, labels: Ints) -> int:
        return self._among(np.arange(len(labels)), labels) * GRID

    def rule_out(self, node: Node, record: Record, limit: int | None) -> bool:
        if record.rule not in (Rule.MATCHING, Rule.CLASH):
            raise Rejected("its rule is not one for assignments")
        items, sites, fixed = node.free, node.room.nonzero()[0], (node.labels != FREE).nonzero()[0]
        of_rows, of_sites = cut_up(record.numbers, len(self.rows), len(sites))
        taken, pairs = node.labels[fixed], np.ix_(items, sites)
        if limit is None or record.rule == Rule.CLASH:
            limit, bound, matrix = 0, 0, np.zeros((len(items), len(sites)), dtype=object)
        else:
            bound = self._among(fixed, taken) * GRID
            matrix = self._least_costs(items, sites, fixed, taken).astype(object) * GRID
        for price, terms, side in self.priced(of_rows, 1):
            bound += price * (terms[fixed, taken].sum() - side)
            matrix = matrix + price * terms[pairs]
        return by_prices(node, matrix, on_grid(of_sites, self._price_factor), limit - bound)

    def is_unchanged_by(self, positions: Ints, labels: Ints) -> bool:
        model, G = self.model, self.model.rows.G.reshape(-1, *self._cost.shape)
        return (
            np.array_equal(model.flow[positions][:, positions], model.flow)
            and np.array_equal(model.distance[labels][:, labels], model.distance)
            and np.array_equal(model.cost[:, labels], model.cost[positions])
            and np.array_equal(G[:, :, labels], G[:, positions])
        )

    def _among(self, items: Ints, sites: Ints) -> int:
        pairs = ((_part(f, items, items) * _part(d, sites, sites)).sum() for f, d in self._layers)
        return int(self._cost[items, sites].sum()) + sum(map(int, pairs))

    def _least_costs(self, items: Ints, sites: Ints, fixed: Ints, taken: Ints) -> Array:
        """What each free item costs at least at each free site. Its flows to the other free items
        cost least if the largest meets the site's smallest distance, and so on."""
        matrix, others = _part(self._cost, items, sites), len(items) - 1
        for flow, distance in self._layers:
            matrix = matrix + 2 * _part(flow, items, fixed) @ _part(distance, sites, taken).T
        for flow, distance in self._positive_layers:
            falling = np.sort(_part(flow, items, items))[:, :0:-1]  # drops the item's own 0
            rising = _part(distance, sites, sites)
            np.fill_diagonal(rising, rising.max())  # a site is no neighbour of its own
            matrix = matrix + falling @ np.sort(rising)[:, :others].T
        return matrix

    def _row(self, index: int) -> Row:
        table = self.model.rows.G[index].reshape(self._cost.shape)
        terms, unit = in_lowest_terms(table)
        largest_size = exact.sum_of_products(np.abs(table).max(axis=1))
        return row_within(terms, *exact.row_limits(self.model, index, largest_size), unit)


def _on_its_steps(row: Row) -> Row:
    """Each item adds its first term, and where no site is spare, each site its own. The rest moves
    in steps of its common factor, to which the limits are rounded."""
    rest, base = row.terms - row.terms[:, :1], row.terms[:, 0].sum()
    if len(rest) == rest.shape[1]:
        rest, base = rest - rest[0], base + rest[0].sum()
    # A row that never moves may be said to do so in steps too long for its limits.
    step = math.gcd(*rest.flat) or 1 + abs(base) + abs(row.lower or 0) + abs(row.upper or 0)
    lower = None if row.lower is None else row.lower + (base - row.lower) % step
    upper = None if row.upper is None else row.upper - (row.upper - base) % step
    return row._replace(lower=lower, upper=upper)


def _layers(flow: Array, distance: Array) -> list[tuple[Array, Array]]:
    """Their products sum to twice those of the flow and the distance."""
    if np.array_equal(distance, distance.T):
        return [(flow + flow.T, distance)]
    if np.array_equal(flow, flow.T):
        return [(flow, distance + distance.T)]
    return [(flow, distance), (flow.T, distance.T)]


def _step(flow: Array, distance: Array, cost: Array) -> int:
    """Divides every difference of two values, in which each product appears twice.

    A number taken off all distances or off one item's costs only changes the constant. If no site
    is spare, so does one taken off all flows or off one site's costs.
    """
    flows, distances = (each[~np.eye(len(each), dtype=bool)] for each in (flow, distance))
    distances, cost = distances - distances[:1], cost - cost[:, :1]
    if len(flow) == len(distance):
        flows, cost = flows - flows[:1], cost - cost[0]
    return math.gcd(2 * math.gcd(*flows) * math.gcd(*distances), *cost.flat)


def _part(matrix: Array, rows: Ints, columns: Ints) -> Array:
    return matrix.take(rows, axis=0).take(columns, axis=1)
