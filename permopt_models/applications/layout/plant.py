"""Items with their flows, sites with their distances, and perhaps where each item is now."""

from dataclasses import dataclass, replace

import numpy as np

from ...models.arrays import Ints
from ...models.assignment_model import AssignmentModel
from ...models.pairs import Moves
from ..common.listing import Listing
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

    def assignment(self, sites: Ints) -> dict[str, str]:
        names = self.site_names
        return {item: names[site] for item, site in zip(self.items, sites, strict=True)}

    def with_current(self, path: str) -> "Plant":
        """An item that is only in this table has no flows, but takes up a site."""
        placed, unused = current_sites(path, self.items, self.site_names)
        idle = [item for item in placed if item not in self.items]
        flows = self.flows
        if idle:
            flows = flows._replace(
                labels=self.items + idle, matrix=np.pad(flows.matrix, (0, len(idle)))
            )
        current = np.array([placed[item] for item in _names(flows)])
        return replace(self, flows=flows, current=current, unused_in_current=tuple(unused))

    def model(self, max_moves: int | None) -> AssignmentModel:
        limit = [] if max_moves is None else [Moves(self.current, at_most=max_moves)]
        flows, sites = self.flows, self.sites
        return AssignmentModel(
            flows.matrix,
            sites.matrix,
            constraints=limit,
            names=flows.labels,
            site_names=sites.labels,
        )

    def listing(self, sites: Ints) -> Listing:
        names = self.site_names
        rows = [[item, names[site]] for item, site in zip(self.items, sites, strict=True)]
        if self.current is None:
            return Listing(("item", "site"), rows)
        moved = np.flatnonzero(sites != self.current).tolist()
        before = (names[site] if item in moved else "" for item, site in enumerate(self.current))
        return Listing(
            ("item", "site", "moved from"),
            [[*row, old] for row, old in zip(rows, before, strict=True)],
            moved,
        )


def _names(side: Side) -> list[str]:
    """Without labels they count from 0, as `x` does."""
    return side.labels or [str(number) for number in range(len(side.matrix))]
