"""Ballots: a row lists names from best to worst, or gives each item's column a rank."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...models import limits
from ...models.arrays import Floats
from ...models.row_tolerance import is_whole
from ...tables.block import numbers_in
from ...tables.columns import Columns
from ...tables.contents import BLANK_CELLS, MISSING_CELLS
from ...tables.doubts import Choice, Doubt
from ...tables.edges import note_lookalikes
from ...tables.grid import Grid, quoted
from ...tables.headings import heading_key
from ...tables.numerals import is_number
from ...tables.table import Table, table_of
from ..common.digits import small_difference
from .wins import Wins

COUNT = re.compile(r"count|votes|voters|ballots|weight|times|frequency")
VOTER = re.compile(r"(voter|judge|ballot|respondent|name|e ?mail|timestamp|id)( (id|name|no))?")
PLACE = re.compile(r"first|1 ?st|best|(1st|first|top) \w+|(choice|rank|place|pref\w*) ?1")
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"
ORDINALS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}
ORDINALS |= {"best": 0, "top": 0, "last": 10**9, "worst": 10**9}
MOST_COMPARISONS = 2_000_000_000  # ballots times the square of the items
Ballots = tuple[list[str], Floats]  # the items, and their ranks on each ballot; infinite if none


def table_with_header(grid: Grid) -> Table:
    """Among rows of nothing but names, the header is the row whose cells come nowhere else."""
    names_a_place = any(PLACE.fullmatch(heading_key(cell)) for cell in grid.rows[0].cells[:99])
    if grid.header is None and names_a_place and len(grid.rows[0].filled) > 1:
        return table_of(replace(grid, header=True))
    table = table_of(replace(grid, notes=[]))
    rows = [*table.header[-1:], *table.rows]
    if grid.header is None and not grid.in_memory and len(rows) > 2:
        top, rest = set(rows[0].filled), {cell for row in rows[1:] for cell in row.cells}
        if not any(map(is_number, top)) and (top <= rest or top.isdisjoint(rest)):
            is_header = top.isdisjoint(rest)
            if is_header != bool(table.header) and (len(top) > 2 or not is_header):
                grid = replace(grid, header=is_header)
    return table_of(grid)


def listing_columns(columns: Columns) -> list[int]:
    """Those that draw on one stock of names."""
    table = columns.table
    free = [c for c in columns.free if c not in columns.headed(VOTER) + columns.headed(COUNT)]
    free = [c for c in free if c in table.worded] or free
    names = {c: {n for cell in table.text(c) for n in _names_in(cell)} for c in free}
    chained = [
        c for c in columns.free if 2 * sum(">" in cell for cell in table.text(c)) >= len(table.rows)
    ]
    shared = [c for c in free if any(names[c] & names[other] for other in free if other != c)]
    if chained or len(free) < 2:
        return chained
    # A place that all agree on has a name of its own, and fewer than the voters have.
    return [c for c in free if c in shared or len(names[c]) < max(2, len(table.rows))]


def listed_ballots(columns: Columns, is_stated: bool) -> Ballots:
    table, places = columns.table, listing_columns(columns)
    if not places:
        raise table.error("expected ballots, each a row of names from best to worst")
    for column in places if len(places) > 1 and table.header and not is_stated else ():
        others = {cell for other in places if other != column for cell in table.text(other)}
        if others.isdisjoint(filter(None, table.text(column))) and _place_of(table, column) is None:
            choice = Choice("it as a place on the ballots", {"layout": "ballots"})
            raise columns.doubt(column, "has names of its own", "pass --layout ballots", choice)
    places = _best_first(table, places)
    for column in places:
        columns.take(column, "places")
    lists = [[name for c in places for name in _names_in(row.cell(c))] for row in table.rows]
    labels = list(dict.fromkeys(name for names in lists for name in names))
    _require_few(table, len(lists), len(labels))
    note_lookalikes(table, labels)
    index = {label: number for number, label in enumerate(labels)}
    ranks = np.full((len(lists), len(labels)), np.inf)
    for ballot, row, names in zip(ranks, table.rows, lists, strict=True):
        for place, name in enumerate(names):
            if ballot[index[name]] < place:
                raise table.grid.error(row, f"the ballot lists {quoted(name)} twice")
            ballot[index[name]] = place
    table.grid.note("each row is a ballot, from best to worst")
    return labels, ranks


def ranked_ballots(columns: Columns, layout: str | None) -> tuple[Ballots, str]:
    """Also gives the layout: the items are the columns of "ranks", and the rows of "judges"."""
    table = columns.table
    others = columns.headed(VOTER) + columns.headed(COUNT)
    used = [column for column in columns.free if column in table.numeric and column not in others]
    if not used:
        raise table.error("expected results, a square table of wins, or ballots")
    cells, blank = numbers_in(
        table.grid, table.rows, used, lambda j: table.title(used[j]), MISSING_CELLS
    )
    ranks = np.where(blank, np.inf, cells)
    if layout is None:
        across, down = (all(map(_are_ranks, lines)) for lines in (ranks, ranks.T))
        if across and down:  # ties are the rarer
            across, down = (not any(map(_has_ties, lines)) for lines in (ranks, ranks.T))
        if across == down:
            raise Doubt(
                f"{table.grid.path}: is no list of results, table of wins or plain ballots; if its "
                "numbers are ranks, the least being best, pass --layout ranks or --layout judges",
                [
                    Choice("a ballot in each row", {"layout": "ranks"}),
                    Choice("a ballot in each column", {"layout": "judges"}),
                ],
            )
        layout = "ranks" if across else "judges"
    for column in used:
        columns.take(column, "ranks")
    table.grid.note("its numbers are ranks, so the least is best")
    labels = [table.name(c) for c in used] if layout == "ranks" else columns.take_names()
    ranks = ranks if layout == "ranks" else ranks.T
    _require_few(table, *ranks.shape)
    return (labels, ranks), layout


def wins_on_ballots(columns: Columns, ballots: Ballots, count: Any, unlisted: str | None) -> Wins:
    """`count` is the column that says how many voters cast each ballot, if there is one."""
    table, (labels, ranks) = columns.table, ballots
    voters = np.ones(len(ranks)) if count is None else table.numbers(count)
    for index in np.flatnonzero(voters < 0)[:1]:
        raise table.grid.error(table.rows[index], "a ballot cannot count less than 0 times")
    if unlisted is None and np.isinf(ranks).any():
        raise Doubt(
            f"{table.grid.path}: some ballots leave items out; pass --unlisted last or "
            "--unlisted unknown",
            [
                Choice("those below all that are listed", {"unlisted": "last"}),
                Choice("nothing said about those", {"unlisted": "unknown"}),
            ],
        )
    if unlisted == "unknown":
        ranks = np.where(np.isinf(ranks), np.nan, ranks)
    matrix = np.zeros((len(labels),) * 2)
    for ballot, weight in zip(ranks, voters, strict=True):
        np.add(matrix, weight, out=matrix, where=ballot[:, None] < ballot)
    is_exact = is_whole(np.append(voters, voters.sum())).all()
    lost = 0.0 if is_exact else len(voters) * limits.EPSILON * float(matrix.sum())
    source = f"{len(ranks):,} ballots, with {columns.described('places', 'ranks', 'counts')}"
    return Wins(labels, matrix, source, lost, small_difference(np.append(voters, 0)))


def _best_first(table: Table, places: list[int]) -> list[int]:
    """As their headings number them, if all do; or else as they stand."""
    numbers = {column: each for column in places if (each := _place_of(table, column)) is not None}
    return sorted(places, key=numbers.__getitem__) if len(numbers) == len(places) else places


def _place_of(table: Table, column: int) -> int | None:
    words = re.findall(r"\d{1,9}|[a-z]+", table.key(column))
    found = [int(word) if word.isdecimal() else ORDINALS.get(word) for word in words]
    return next((each for each in found if each is not None), None)


def _names_in(cell: str) -> list[str]:
    names = [name.strip() for name in cell.split(">")] if ">" in cell else [cell]
    return [name for name in names if name not in BLANK_CELLS]


def _are_ranks(line: Floats) -> bool:
    """From 1, each at most its place among them, so that ties may share one."""
    given = np.sort(line[np.isfinite(line)])
    return bool(np.all((given >= 1) & (given <= np.arange(1, len(given) + 1))))


def _has_ties(line: Floats) -> bool:
    given = line[np.isfinite(line)]
    return len(np.unique(given)) < len(given)


def _require_few(table: Table, ballots: int, items: int) -> None:
    limits.require_at_most(f"{table.grid.path} (items)", items, limits.MAX_SITES)
    limits.require_at_most(f"{table.grid.path} (comparisons)", ballots * items**2, MOST_COMPARISONS)
