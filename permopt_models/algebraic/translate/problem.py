"""A model in terms of its grid alone, from which any of our forms can be built."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..polynomial import Polynomial, Row, contradiction
from ..recognize.grid import Grid
from .convex import Convex, Maximum, WideRow
from .pair_rows import Mask
from .positions import Positions
from .tabulate.extremes import Terms


@dataclass(frozen=True)
class Problem:
    """The last four fields are what no single model of ours can say, so that it takes rounds."""

    name: str  # of the objective
    sense: str
    objective: Terms
    views: list[Positions]  # the first is the user's
    allowed: Mask  # items by sites
    rows: list[Row]
    must_factor: bool = False  # or else any objective is taken, over the cells as a vector
    merges_sites: bool = False  # those of equal value may be one, as they are to a `Model`
    keeps_assignment: bool = False  # even where a vector of its cells is faster
    wide_rows: Sequence[WideRow] = ()
    levels: Convex | None = None  # adds to the objective as it is minimized
    maxima: Sequence[Maximum] = ()  # all that those two use, each after those that it uses
    as_vector: "Problem | None" = None  # the same with all binaries as items, and no wide rows

    @property
    def grid(self) -> Grid:
        return self.views[0].grid

    @property
    def takes_rounds(self) -> bool:
        return bool(self.wide_rows or self.levels)

    def restricted(self, allowed: Mask, rows: list[Row]) -> "Problem":
        if not allowed.any(axis=1).all():  # every form can say this
            allowed, rows = self.grid.usable, [contradiction()]
        return replace(self, allowed=allowed, rows=rows)

    def no_good(self, sites: list[int]) -> Row:
        """A row that rules out this solution alone, whatever its padding and slots."""
        return Row(Polynomial(0, dict.fromkeys(self.grid.at(sites), 1)), -np.inf, len(sites) - 1)

    def without_owners(self) -> "Problem":
        """For another process, which cannot be sent a Pyomo model."""
        return replace(
            self,
            views=[view.without_owners() for view in self.views],
            rows=[replace(row, owners=()) for row in self.rows],
            wide_rows=[row._replace(owners=()) for row in self.wide_rows],
            as_vector=self.as_vector and self.as_vector.without_owners(),
        )
