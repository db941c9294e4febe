"""The present layout: a table of items and their sites, or the JSON of an earlier answer."""

import re
from collections.abc import Mapping
from itertools import permutations
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats.json_values import parse_json
from ...tables.contents import BLANK_CELLS
from ...tables.grid import TOP_ROWS, Grid, Row, logger, quoted, some
from ...tables.headings import heading_key
from ...tables.opening import is_path, read_grid
from ...text.files import naming, read_text

MOST_COLUMNS = 20
# Headings decide only where the cells do not, as when items and sites are both numbered.
_ITEM = re.compile(r"item|machine|department|dept|facility|name")
_SITE = re.compile(r"((current|present) )?(site|location|bay|room|position|place|slot)")


def current_sites(
    table: Any, items: list[str], sites: list[str]
) -> tuple[dict[str, int], list[str]]:
    """The site of each item, perhaps also of some that have no flows; and the unused columns."""
    grid = _grid_of(table)
    path = grid.path
    item_of, site_of = _Names(items), _Names(sites)
    left, right = _two_columns(grid, item_of, site_of)
    known = (row.cell(left) in item_of or row.cell(right) in site_of for row in grid.rows)
    start = next((index for index, found in enumerate(known) if found), 0)
    grid.leave_out(grid.rows[: max(0, start - 1)], "above the table")
    for note in grid.notes:
        logger.warning("%s: %s", path, note.text)
    placed, taken = dict[str, int](), set[int]()
    for row in grid.rows[start:]:
        name, site = row.cell(left), row.cell(right)
        if site not in site_of:
            first = some([quoted(each) for each in sites[:3]])
            raise grid.error(row, f"there is no site {quoted(site)}; the sites start {first}")
        if name in BLANK_CELLS:
            continue  # an empty site
        item = items[item_of[name]] if name in item_of else name
        if item in placed or site_of[site] in taken:
            raise grid.error(row, f"{quoted(name if item in placed else site)} comes a second time")
        placed[item] = site_of[site]
        taken.add(site_of[site])
    for item in items:
        if item not in placed:
            raise InputError(f"{path}: gives no site for {quoted(item)}")
    headings = enumerate(grid.rows[start - 1].cells if start else ())
    return placed, [name for column, name in headings if name and column not in (left, right)]


class _Names:
    """The number of each label, found by its spelling or else in any case."""

    def __init__(self, labels: list[str]) -> None:
        self.exact = {label: number for number, label in enumerate(labels)}
        self.folded = {label.casefold(): number for label, number in self.exact.items()}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self.folded

    def __getitem__(self, name: str) -> int:
        return self.exact.get(name, self.folded[name.casefold()])


def _two_columns(grid: Grid, items: _Names, sites: _Names) -> tuple[int, int]:
    """Those whose cells name most of the items, and most of the sites."""
    width = min(MOST_COLUMNS, max(len(row.cells) for row in grid.rows))
    if width < 2:
        raise InputError(f"{grid.path}: has one column; expected items and their sites")
    cells = [[row.cell(column) for row in grid.rows] for column in range(width)]

    def merits(names: _Names, heading: re.Pattern[str]) -> list[float]:
        headed = [any(heading.fullmatch(heading_key(c)) for c in each[:TOP_ROWS]) for each in cells]
        counts = [sum(cell in names for cell in set(each)) for each in cells]
        return [count + named / 4 for count, named in zip(counts, headed, strict=True)]

    as_items, as_sites = merits(items, _ITEM), merits(sites, _SITE)
    left, right = max(permutations(range(width), 2), key=lambda c: as_items[c[0]] + as_sites[c[1]])
    for other in set(range(width)) - {left, right}:
        if as_sites[other] == as_sites[right] and cells[other][1:] != cells[right][1:]:
            raise InputError(
                f"{grid.path}: columns {right + 1} and {other + 1} could each hold the present "
                "sites; head the right one 'site'"
            )
    return left, right


def _grid_of(table: Any) -> Grid:
    if isinstance(table, Mapping) and table and all(map(np.isscalar, table.values())):
        return _from_pairs("current", table)
    if is_path(table) and str(table).lower().endswith(".json"):
        return _from_json(str(table))
    return read_grid(table, name="current")


def _from_json(path: str) -> Grid:
    text = read_text(path)
    with naming(path):
        data = parse_json(text)
        pairs = data.get("assignment", data) if isinstance(data, dict) else None
        if not isinstance(pairs, dict) or not pairs:
            raise InputError('expected {"item": "site", ...}, or an answer with an "assignment"')
    return _from_pairs(path, pairs)


def _from_pairs(name: str, pairs: Mapping[Any, Any]) -> Grid:
    return Grid(name, [Row(i, [*map(str, pair)]) for i, pair in enumerate(pairs.items(), 1)])
