"""The quadratic assignment problem."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from . import arrays, labels, limits
from .arrays import Array, Ints
from .base_model import MOST_EXACT_TERMS, SPREAD_SAMPLES, BaseModel
from .centering import CenteredAssignment, center_assignment
from .model import Model
from .pairs import checked_pairs, sort_constraints
from .precision.exact_numbers import sum_of_products
from .precision.swap_samples import SAMPLED_ITEMS, assignment_swaps, sampled
from .precision.tolerance import Swaps
from .rows import Extent, build_rows, least_sizes
from .sparse_rows import Csr, item_ranges

MOST_ITEMS_FULLY_SAMPLED = 2_000  # with more, one objective can take a tenth of a second


class AssignmentModel(BaseModel):
    """Give each item i a site p[i] of its own, to minimize or maximize

        sum of flow[i, j] * distance[p[i], p[j]]  +  sum of cost[i, p[i]]  +  constant

    Parameters
    ----------
    flow
        A square matrix over the items, dense or from `scipy.sparse`.
    distance
        A square matrix over the sites. There may be more sites than items.
    cost
        A matrix of items by sites.
    fixed
        `{item: site}` pairs that must be used.
    sense
        "min" or "max".
    forbidden
        `(item, site)` pairs that must not be used.
    constraints
        One `scipy.optimize.LinearConstraint`, or several, on the 0/1 assignment matrix flattened
        by rows: column `item * sites + site` is 1 when the item is at the site. `Moves`
        may be among them.
    constant
        Added to the objective.
    names, site_names
        A label for each item, and for each site.
    """

    def __init__(
        self,
        flow: Any,
        distance: Any,
        cost: ArrayLike | None = None,
        fixed: Mapping[int, int] | None = None,
        sense: str = "min",
        *,
        forbidden: Iterable[tuple[int, int]] | None = None,
        constraints: Any = (),
        constant: float = 0,
        names: Any = None,
        site_names: Any = None,
    ) -> None:
        flow = labels.square("flow", flow, names)
        distance = labels.square("distance", distance, site_names)
        cost = labels.along("cost", cost, flow, names, "flow")
        cost = labels.along("cost", cost, distance, site_names, "distance", axis=1)
        self._labels = labels.item_labels(flow) or labels.labels_of(cost)
        self.flow = _square("flow", flow)
        self.distance = _square("distance", distance)
        self.n, self.sites = shape = len(self.flow), len(self.distance)
        if self.n > self.sites:
            raise InputError(f"flow: has {self.n} items, but distance only {self.sites} sites")
        self.cost = _no_cost(shape) if cost is None else arrays.real_array("cost", cost, shape)
        if not isinstance(fixed, Mapping | None):
            raise InputError("fixed: expected a mapping {item: site}")
        given = sort_constraints(constraints, self.n, np.arange(self.sites), self.checked_point)
        pinned = self._pairs("fixed", (fixed or {}).items(), given.fixed)
        self.fixed = dict(pinned)
        if len(set(self.fixed.values())) < len(pinned):
            raise InputError("fixed: two items are fixed to the same site, or one to two sites")
        self.forbidden = tuple(self._pairs("forbidden", forbidden, given.forbidden))
        self.moves, self.pair_rows = given.moves, given.pair_rows
        self.constant = arrays.real_number("constant", constant)
        self.sense = arrays.checked_sense(sense)
        self.names = arrays.checked_names("names", names, self.n)
        self.site_names = arrays.checked_names("site_names", site_names, self.sites)
        self.rows = build_rows(given.linear, (self.n, self.n * self.sites), True, self._row_extent)
        self.integral = arrays.is_integral(self.flow, self.distance, self.cost)

    def __repr__(self) -> str:
        size = f"{self.n} items on {self.sites} sites"
        rows = len(self.rows) + len(self.pair_rows)
        return f"<AssignmentModel: {self.sense} over {size}, {rows} rows>"

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """Items by sites: the pairs that `fixed` and `forbidden` leave."""
        allowed = np.ones((self.n, self.sites), dtype=bool)
        for item, site in self.fixed.items():
            allowed[item, :] = allowed[:, site] = False
            allowed[item, site] = True
        for item, site in self.forbidden:
            allowed[item, site] = False
        allowed.flags.writeable = False
        return allowed

    @cached_property
    def magnitude(self) -> float:
        """No sum of the objective's terms, the constant aside, is larger than this."""
        quadratic = np.abs(self.flow).sum(dtype=float) * float(np.abs(self.distance).max())
        return float(quadratic + np.abs(self.cost).max(axis=1).sum(dtype=float))

    @cached_property
    def centered(self) -> CenteredAssignment:
        return center_assignment(self.flow, self.distance, self.cost, self.constant)

    @property
    def _term_size(self) -> float:
        return self.centered.term_size

    def precise_objective(self, x: ArrayLike) -> Fraction:
        p = self.permutation_of(x)
        if self.integral:
            needs_integers = 4 * self.centered.magnitude >= limits.LARGEST_EXACT_INTEGER
        else:
            needs_integers = self.flow.size <= MOST_EXACT_TERMS
        if not needs_integers:
            return self.centered.constant + Fraction(self.centered.varying_part(p))
        i, j = self.flow.nonzero()
        pairs = sum_of_products(self.flow[i, j], self.distance[p[i], p[j]])
        return Fraction(self.constant) + pairs + sum_of_products(self.cost[np.arange(self.n), p])

    def is_feasible(self, x: ArrayLike) -> bool:
        """Whether the sites x meet the fixed and forbidden pairs and every constraint."""
        p, items = self.permutation_of(x), np.arange(self.n)
        pairs_hold = self.allowed[items, p].all() and all(row.holds(p) for row in self.pair_rows)
        return bool(pairs_hold) and self.rows.hold_with_ones(items * self.sites + p)

    def point(self, permutation: Ints) -> Array:
        return permutation.copy()

    def permutation_of(self, x: ArrayLike, name: str = "x") -> Ints:
        x = labels.in_order(name, x, self._labels, "those of the model")
        p = arrays.real_array(name, x, (self.n,))
        in_range = arrays.is_integral(p) and p.min() >= 0 and p.max() < self.sites
        if not in_range or len(np.unique(p)) < self.n:
            raise InputError(f"{name}: expected different sites from 0 to {self.sites - 1}")
        return p.copy()

    def _pairs(self, name: str, pairs: Any, more: list[Any]) -> list[tuple[int, int]]:
        sites, nouns = np.arange(self.sites), ("item", "site")
        given = [*([] if pairs is None else [pairs]), more]
        lists = [checked_pairs(name, each, self.n, sites, nouns) for each in given]
        return sorted(set().union(*lists))

    def _row_extent(self, G: Csr) -> Extent:
        row, least, most = item_ranges(G, self.sites)
        spread, size = np.zeros((2, G.shape[0]))
        np.maximum.at(spread, row, most - least)
        np.add.at(size, row, np.maximum(most, -least))
        return Extent(spread, size, least_sizes(G))

    def _fixed_points(self, count: int) -> Array:
        rng = np.random.default_rng(0)
        return np.array([rng.permutation(self.sites)[: self.n] for _ in range(count)])

    def _spread_and_magnitude(self) -> tuple[float, float]:
        count = SPREAD_SAMPLES if self.n <= MOST_ITEMS_FULLY_SAMPLED else 2
        values = [self.centered.varying_part(p) for p in self._fixed_points(count)]
        return max(values) - min(values), self.centered.magnitude

    @cached_property
    def _sample(self) -> Ints:
        flows = self.centered.flow != 0
        matters = flows.any(axis=0) | flows.any(axis=1) | self.centered.cost.any(axis=1)
        return sampled(np.pad(matters, (0, self.sites - self.n)), SAMPLED_ITEMS)

    def _swaps_at(self, x: Array) -> Swaps:
        return assignment_swaps(self.flow, self.distance, self.cost, self._sample, x)

    def _rebuild(self, old: dict[str, Any]) -> None:
        keys = [
            "flow",
            "distance",
            "cost",
            "fixed",
            "sense",
            "forbidden",
            "constant",
            "names",
            "site_names",
        ]
        arguments = {key: old[key] for key in keys}
        AssignmentModel.__init__(self, constraints=old["rows"].as_constraints(), **arguments)


def _no_cost(shape: tuple[int, int]) -> Array:
    cost = np.zeros(shape, np.int64)  # never written, so it takes no memory
    cost.flags.writeable = False
    return cost


def _square(name: str, data: Any) -> Array:
    for length in getattr(data, "shape", ()):
        limits.require_at_most(name, length, limits.MAX_SITES)
    matrix = arrays.real_array(name, data)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise InputError(f"{name}: expected a square matrix, got shape {matrix.shape}")
    limits.require_at_most(name, len(matrix), limits.MAX_SITES)
    return matrix


AnyModel = Model | AssignmentModel
