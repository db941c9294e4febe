"""A layout in the tables' own names, for `layout` and for `permopt solve --flow`."""

from typing import Any

import numpy as np

from ...models.arrays import Ints
from ...result import Result
from ..common.answer import Answer, Listing
from ..common.assignment_recount import recount_assignment
from ..common.last_check import Recount
from ..common.wording import figure, plain
from .plant import Plant


def recount_layout(plant: Plant, sites: Ints, max_moves: int | None = None) -> Recount:
    few_move = max_moves is None or np.count_nonzero(sites != plant.current) <= max_moves
    rules = {
        "each site exists": 0 <= sites.min() <= sites.max() < len(plant.sites.matrix),
        "few enough items move": few_move,
    }
    return recount_assignment(plant.flows.matrix, plant.sites.matrix, sites, rules)


def layout_report(plant: Plant, result: Result, status: dict[str, str]) -> Answer:
    """`status` holds any lines for its summary."""
    fields: dict[str, Any] = {
        "assignment": None,
        "unused_columns": [name for part in plant.unused for name in part],
        "reading": {
            "flow": plant.flows.reading.to_dict(),
            "distance": plant.sites.reading.to_dict(),
        },
    }
    read = {"Flows": plant.flows.reading.in_a_line(), "Sites": plant.sites.reading.in_a_line()}
    if (sites := result.permutation) is None:
        return Answer(result, read | status, fields, Listing())
    fields["assignment"] = plant.assignment(sites)
    views: dict[str, Ints] = {f"Total {figure(result.objective or 0)}": sites}
    summary = read | status | {"Total": figure(result.objective or 0, 12)}
    if plant.current is not None:
        before = recount_layout(plant, plant.current).figure
        moved = int(np.sum(sites != plant.current))
        fields |= {"objective_before": plain(before), "moved": moved}
        views = {
            f"Before: total {figure(before)}": plant.current,
            f"After: total {summary['Total']}": sites,
        }
        summary["Before"] = f"{figure(before, 12)}; {moved} of {len(sites)} items move"

    def draw(canvas: Any) -> None:
        from .picture import draw_layouts

        draw_layouts(canvas, plant, views)

    return Answer(result, summary, fields, plant.listing(sites), draw)
