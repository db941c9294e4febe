"""Sees the grid as an ordering: x[item] is the value of the item's site."""

from dataclasses import dataclass, field, replace

from ...models.arrays import Number
from ...models.row_tolerance import finest_of, is_same, written_sum
from ..polynomial import Polynomial, all_whole, multiplied_out, ratio
from ..recognize.grid import Grid
from ..recognize.links import Forms


class Positions:
    """Rewrites polynomials over atoms as polynomials over x, whose keys are the items."""

    def __init__(self, grid: Grid, forms: Forms, values: list[Number]) -> None:
        self.grid, self.forms, self.values = grid, forms, values
        self.step = finest_of(values)
        self._fitted: dict[int, Polynomial | None] = {}

    def without_owners(self) -> "Positions":
        return Positions(replace(self.grid, sums=()), self.forms, self.values)

    def of_atom(self, atom: int) -> Polynomial | None:
        if atom not in self._fitted:
            self._fitted[atom] = self._fit(self.forms.get(atom) or Polynomial(0, {atom: 1}))
        return self._fitted[atom]

    def of_linear(self, polynomial: Polynomial) -> Polynomial | None:
        """The constant and linear terms, if they are linear in x."""
        # Linked variables go one by one, which keeps the user's coefficients as they are.
        result, rest = Polynomial(polynomial.constant), Polynomial()
        for atom, coefficient in polynomial.linear.items():
            if atom in self.forms and (fitted := self.of_atom(atom)):
                result.add(fitted, coefficient)
            else:
                rest.linear[atom] = coefficient
        if not (fitted := self._fit(rest.substitute(self.forms))):
            return None
        result.add(fitted)
        return result

    def of_quadratic(self, polynomial: Polynomial) -> Polynomial | None:
        """The quadratic terms, if each of their factors is linear in x."""
        factors = {}
        for atom in polynomial.multiplied_atoms():
            if not (fitted := self.of_atom(atom)):
                return None
            factors[atom] = fitted
        return multiplied_out("the objective", polynomial, factors)

    def _fit(self, form: Polynomial) -> Polynomial | None:
        result = Polynomial(form.constant)
        for item, profile in self.grid.profiles(form).items():
            line = _line_through([self.values[site] for site in profile], list(profile.values()))
            if line is None:
                return None
            result.add(Polynomial(line[0], {item: line[1]}))
        return result


def _line_through(xs: list[Number], ys: list[Number]) -> tuple[Number, Number] | None:
    """The intercept and slope, if all points are on one line."""
    if xs == ys:
        return 0, 1
    low, high = xs.index(min(xs)), xs.index(max(xs))
    slope = ratio(ys[high] - ys[low], xs[high] - xs[low]) if xs[high] > xs[low] else 0
    if all_whole(xs + ys) and not all_whole([slope]):
        return None  # integer data would no longer be exact
    # Each point is judged by its own size, so that a huge one hides nothing about the others.
    x0, y0 = min(zip(xs, ys, strict=True), key=lambda point: abs(point[0]))
    size = abs(y0) + abs(slope * x0)
    intercept = written_sum(y0, -slope * x0)
    points = zip(xs, ys, strict=True)
    on_line = all(is_same(y, intercept + slope * x, size + abs(slope * x)) for x, y in points)
    return (intercept, slope) if on_line else None


@dataclass
class _Family:
    """Atoms that each depend on one item, and agree on the value of each site."""

    grid: Grid
    value_at: dict[int, Number] = field(default_factory=dict)
    atoms: set[int] = field(default_factory=set)
    items: set[int] = field(default_factory=set)

    @property
    def values(self) -> list[Number]:
        return [self.value_at.get(site, 0) for site in range(self.grid.sites)]

    def accepts(self, profile: dict[int, Number]) -> bool:
        return all(is_same(v, self.value_at.get(site, v)) for site, v in profile.items())


def choose_items(grid: Grid, forms: Forms, multiplied: set[int]) -> Grid:
    """Turns a square matrix so that the linked variables are the positions of its items."""
    if not grid.is_transposable:
        return grid
    views = _linked_views([grid, grid.transposed()], forms, multiplied)
    return views[0].grid if views else grid


def choose_positions(grid: Grid, forms: Forms, multiplied: set[int]) -> list[Positions]:
    """The ways to give values to the sites. The first is how the user sees them.

    Values that the model does not state come from its linked variables, if the objective's
    products are about those. The sites' own numbers are the last resort.
    """
    if grid.values is not None:
        views = [Positions(grid, forms, grid.values)]
    else:
        views = _linked_views([grid], forms, multiplied)
    return [*views, Positions(grid, forms, list(range(grid.sites)))]


def _linked_views(sides: list[Grid], forms: Forms, multiplied: set[int]) -> list[Positions]:
    families = [family for side in sides for family in _families(side, forms)]
    families.sort(key=lambda f: (len(f.atoms & multiplied), len(f.items)), reverse=True)
    views = [Positions(family.grid, forms, family.values) for family in families]
    linear = multiplied & (forms.keys() | sides[0].place.keys())
    return [view for view in views if all(map(view.of_atom, linear))]


def _families(grid: Grid, forms: Forms) -> list[_Family]:
    families: list[_Family] = []
    for atom, form in forms.items():
        if len(items := {grid.place[cell][0] for cell in form.linear}) != 1:
            continue
        (terms,) = grid.profiles(form).values()
        profile = {site: form.constant + term for site, term in terms.items()}
        if not (family := next((f for f in families if f.accepts(profile)), None)):
            families.append(family := _Family(grid))
        family.value_at = profile | family.value_at
        family.atoms.add(atom)
        family.items |= items
    open_sites = int((grid.capacity > 0).sum())
    complete = [family for family in families if len(family.value_at) == open_sites]
    return [family for family in complete if len(family.items) >= min(2, grid.items)]
