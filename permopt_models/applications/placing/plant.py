"""Items with their flows, sites with their distances, and perhaps where each item is now."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...models.arrays import Ints, entries_of
from ...models.assignment_model import AssignmentModel
from ...models.pairs import Moves
from ...tables.cells import own
from ...tables.grid import logger, quoted, some
from ...tables.opening import is_path
from ..common.listing import Listing
from ..common.options import require_count
from ..common.pair_digits import with_rounding_of_products
from .current import current_sites
from .reading import Side


@dataclass(frozen=True)
class Plant:
    flows: Side
    sites: Side
    current: Ints | None = None
    unused_in_current: tuple[str, ...] = ()

    @property
    def items(self) -> list[str]:
        return _names(self.flows)

    @property
    def site_names(self) -> list[str]:
        return _names(self.sites)

    @property
    def unused(self) -> tuple[list[str], list[str], list[str]]:
        """The columns of each of the three tables."""
        return self.flows.reading.unused, self.sites.reading.unused, list(self.unused_in_current)

    def assignment(self, sites: Ints) -> dict[Any, Any]:
        names = self.site_names
        return {own(item): own(names[site]) for item, site in zip(self.items, sites, strict=True)}

    def with_current(self, table: Any) -> "Plant":
        """An item that is only in this table has no flows, but takes up a site."""
        placed, unused = current_sites(table, self.items, self.site_names)
        busy = set(self.items)
        idle = [item for item in placed if item not in busy]
        flows = self.flows
        if idle:
            matrix: Any = sparse.csr_array(flows.matrix, copy=True)
            matrix.resize((len(placed), len(placed)))
            flows = flows._replace(labels=self.items + idle, matrix=matrix)
        current = np.array([placed[item] for item in _names(flows)])
        return replace(self, flows=flows, current=current, unused_in_current=tuple(unused))

    def model(self, max_moves: int | None, sense: str = "min") -> AssignmentModel:
        limit = [] if max_moves is None else [Moves(self.current, at_most=max_moves)]
        flows, sites = self.flows, self.sites
        model = AssignmentModel(
            flows.matrix,
            sites.matrix,
            sense=sense,
            constraints=limit,
            names=flows.labels,
            site_names=sites.labels,
        )
        return with_rounding_of_products(model, entries_of(flows.matrix), flows.lost)

    def listing(self, sites: Ints) -> Listing:
        names = self.site_names
        rows = [[item, names[site]] for item, site in zip(self.items, sites, strict=True)]
        if self.current is None:
            return Listing(("item", "site"), rows)
        moved = set(np.flatnonzero(sites != self.current).tolist())
        before = (names[site] if item in moved else "" for item, site in enumerate(self.current))
        return Listing(
            ("item", "site", "moved from"),
            [[*row, old] for row, old in zip(rows, before, strict=True)],
            sorted(moved),
        )


def require_present_layout(current: Any, max_moves: int | None) -> None:
    require_count("--max-moves", max_moves)
    if max_moves is not None and current is None:
        raise InputError("--max-moves: needs the present layout; give it with --current")


def plant_of(flows: Side, sites: Side, current: Any) -> Plant:
    plant = Plant(flows, sites) if current is None else Plant(flows, sites).with_current(current)
    if unused := some([quoted(name) for name in plant.unused_in_current]):
        logger.warning("%s: did not use %s", current if is_path(current) else "current", unused)
    return plant


def _names(side: Side) -> list[str]:
    """Without labels they count from 0, as `x` does."""
    return side.labels or [str(number) for number in range(side.matrix.shape[0])]
