"""The assignment matrix at the heart of every model that we accept."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Floats, Ints, Number
from ..polynomial import Polynomial, Row

ABSENT = 0  # no atom has this id
MAX_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Each item takes one site, and no site takes more items than it has slots.

    `cells[item, site]` is the atom that is 1 when the item is at the site. `slots` lists each site
    once for each item that it can take. `values` are the sites' values, if the model states them.
    `sums` are the rows that all this stands for. A negative atom is a binary that we made up.
    """

    cells: Ints
    slots: Ints
    values: list[Number] | None = None
    sums: tuple[Row, ...] = ()

    @property
    def items(self) -> int:
        return int(self.cells.shape[0])

    @property
    def sites(self) -> int:
        return int(self.cells.shape[1])

    @cached_property
    def capacity(self) -> Ints:
        return np.bincount(self.slots, minlength=self.sites)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        usable: NDArray[np.bool_] = (self.cells != ABSENT) & (self.capacity > 0)
        return usable

    @cached_property
    def can_meet(self) -> NDArray[np.bool_]:
        """The sites that two items can take at once: one site only if it has room for both."""
        can_meet: NDArray[np.bool_] = ~np.diag(self.capacity < 2)
        return can_meet

    @cached_property
    def place(self) -> dict[int, tuple[int, int]]:
        """The item and site of each cell."""
        return {
            atom: (item, site)
            for item, row in enumerate(self.cells.tolist())
            for site, atom in enumerate(row)
            if atom != ABSENT
        }

    @property
    def is_transposable(self) -> bool:
        """Whether it is up to us which side to call the items."""
        return self.values is None and self.items == self.sites and bool(np.all(self.capacity == 1))

    def transposed(self) -> "Grid":
        return replace(self, cells=self.cells.T)

    def profiles(self, form: Polynomial) -> dict[int, dict[int, Number]]:
        """For each item in a linear form over the cells: what it adds at each usable site."""
        terms: dict[int, dict[int, Number]] = defaultdict(dict)
        for atom, coefficient in form.linear.items():
            item, site = self.place[atom]
            terms[item][site] = coefficient
        return {
            item: {site: own.get(site, 0) for site in self.usable[item].nonzero()[0].tolist()}
            for item, own in terms.items()
        }

    def at(self, sites: list[int]) -> list[int]:
        """The cells that are 1 when the items are at these sites."""
        cells: list[int] = self.cells[np.arange(self.items), sites].tolist()
        return cells

    def products(self, items: tuple[int, ...], table: Floats) -> Polynomial:
        """A table over the sites of at most two items, as a polynomial in their cells."""
        terms = Polynomial()
        for (row, column), entry in np.ndenumerate(np.nan_to_num(table)):
            atoms = [int(self.cells[place]) for place in zip(items, (row, column), strict=False)]
            factor: Number = int(entry) if entry.is_integer() else float(entry)
            if not atoms:
                terms.constant = factor
            elif factor and ABSENT not in atoms and len(atoms) == 1:
                terms.linear[atoms[0]] = factor
            elif factor and ABSENT not in atoms:
                terms.quadratic[atoms[0], atoms[1]] = factor
        return terms
