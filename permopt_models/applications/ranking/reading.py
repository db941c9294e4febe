"""What a ranking needs from its table: who beat whom."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...formats.two_sum import checked_square
from ...models import limits
from ...models.arrays import Floats, dense
from ...tables.columns import Columns
from ...tables.doubts import Options
from ...tables.grid import Grid, numbered, quoted
from ...tables.layouts import CORNER_SIZE, MATRIX, matrix_in, recognize
from ...tables.matrix import matrix_of
from ...tables.numerals import is_number
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.squares import Square
from ..common.options import refuse_options, require_choice
from ..common.pair_file import digest, reading_of
from . import ballots
from .results import LOSER, SCORE, WINNER, wins_in_results
from .wins import Wins

LAYOUTS = ("results", MATRIX, "ballots", "ranks", "judges")
OF_RESULTS, OF_BALLOTS = ("winner", "loser", "margin", "scores"), ("count", "unlisted")


@dataclass(frozen=True)
class RankingFile:
    """The options of `rank` that say how to read its table."""

    layout: str | None
    winner: Any
    loser: Any
    margin: Any
    scores: Any
    unweighted: bool
    count: Any
    unlisted: str | None

    def read(self, source: Source) -> tuple[Wins, Reading]:
        require_choice("--layout", self.layout, LAYOUTS)
        require_choice("--unlisted", self.unlisted, ("last", "unknown"))
        wins, columns, stated = self._wins(source)
        if len(wins.labels) < 2:
            raise InputError(f"{source.name}: expected at least two items to rank")
        for label, count in Counter(wins.labels).most_common(1):
            if count > 1:
                raise InputError(f"{source.name}: {count} items are named {quoted(label)}")
        return wins, reading_of(source, columns, wins.labels, stated)

    def question(self, wins: Wins) -> Hashable:
        return tuple(wins.labels), digest(wins.matrix)

    def _wins(self, source: Source) -> tuple[Wins, Columns | None, Options]:
        if sparse.issparse(source.data):
            self._refuse("a sparse matrix", "layout", *OF_RESULTS, *OF_BALLOTS)
            matrix = checked_square("data", source.data)
            limits.require_at_most("data (items)", matrix.shape[0], limits.MAX_SITES)
            labels = numbered(matrix.shape[0], in_memory=True)
            return self._of_matrix(source, labels, dense(matrix).astype(np.float64)), None, {}
        grid = source.grid(self.winner, self.loser, self.margin, self.scores, self.count)
        is_of_results = any(getattr(self, name) is not None for name in OF_RESULTS)
        layout = self.layout or ("results" if is_of_results or grid.layout == "edges" else None)
        if square := _square_in(grid, layout):
            self._refuse("a table of wins", *OF_RESULTS, *OF_BALLOTS)
            read = matrix_of(square, blank_is_zero=True)
            labels = list(read.labels or grid.numbered(len(read.matrix)))
            return self._of_matrix(source, labels, read.matrix), read.columns, {"layout": MATRIX}
        columns = Columns(ballots.table_with_header(grid))
        layout = layout or _layout_of(columns)
        if layout != "results":
            return self._of_ballots(columns, layout)
        self._refuse("results", *OF_BALLOTS)
        named = self.winner, self.loser, self.margin, self.scores
        wins, stated = wins_in_results(columns, *named, self.unweighted)
        return wins, columns, {"layout": layout} | stated

    def _of_ballots(self, columns: Columns, layout: str | None) -> tuple[Wins, Columns, Options]:
        self._refuse("ballots", *OF_RESULTS, "unweighted")
        count = columns.named(self.count, "--count", "counts")
        if layout == "ballots":
            cast = ballots.listed_ballots(columns, is_stated=self.layout is not None)
        else:
            cast, layout = ballots.ranked_ballots(columns, layout)
        if layout == "judges":
            self._refuse("a ballot in each column", "count")
        elif count is None:
            table = columns.table
            unheaded = [c for c in columns.free if c in table.numeric and not table.header]
            counts = [c for c in columns.headed(ballots.COUNT) if c not in table.worded]
            count = columns.choose(counts, "counts", "count")
            for column in unheaded[:1]:
                choice = columns.choice([column], "counts", "count")
                if count is None:
                    raise columns.doubt(column, "could count the voters", "pass --count", choice)
        wins = ballots.wins_on_ballots(columns, cast, count, self.unlisted)
        return wins, columns, {"layout": layout} | columns.stated(count="counts")

    def _of_matrix(self, source: Source, labels: list[str], matrix: Floats) -> Wins:
        np.fill_diagonal(matrix, 0)
        for one, other in np.argwhere((matrix < 0) & (matrix != -matrix.T))[:1]:
            raise InputError(
                f"{source.name}: {quoted(labels[one])} has negative wins over "
                f"{quoted(labels[other])}, which are not just the other's margin turned round"
            )
        if np.array_equal(matrix, matrix.T):
            source.note("is symmetric, so nobody beat anybody, and all orders are as good")
        wins = (matrix > matrix.T).astype(np.float64) if self.unweighted else matrix.clip(0)
        return Wins(labels, wins, "a square table, in which the row beat the column")

    def _refuse(self, kind: str, *names: str) -> None:
        refuse_options(kind, **{name: getattr(self, name) for name in names})


def _square_in(grid: Grid, layout: str | None) -> Square | None:
    """Ballots may be square by chance, but no item beats itself, and no rank is 0."""
    if layout is not None:
        return recognize(grid, MATRIX, None).square if layout == MATRIX else None
    trial = matrix_in(replace(grid, notes=[]), None, None)
    if trial is None or (square := trial.square) is None:
        return None
    corner = (
        row.cell(c) for row in square.table.rows[:CORNER_SIZE] for c in square.columns[:CORNER_SIZE]
    )
    if not any(map(is_number, corner)) and len(square.columns) <= CORNER_SIZE:
        return None  # names, which happen to be the same across and down
    diagonal = (row.cell(c) for row, c in zip(square.table.rows, square.columns, strict=False))
    is_of_wins = square.crossed or not any(set(cell) & set("123456789") for cell in diagonal)
    return _square_in(grid, MATRIX) if is_of_wins else None


def _layout_of(columns: Columns) -> str | None:
    """None for a table of ranks, which is either way up."""
    table = columns.table
    if columns.headed(WINNER) or columns.headed(LOSER):
        return "results"
    if len(table.worded) >= 2 and len(columns.headed(SCORE)) >= 2:
        return "results"
    places = ballots.listing_columns(columns) if table.worded else []
    is_chained = any(">" in cell for column in places for cell in table.text(column))
    if is_chained or (len(places) > 1 and columns.headed(ballots.PLACE)):
        return "ballots"
    if len(table.numeric) > 2 and len(table.worded) < 2:
        return None
    if len(places) > 2:  # unless a third column of names says who won
        repeats = (
            len(set(names := [*filter(None, map(row.cell, places))])) < len(names)
            for row in table.rows
        )
        return "results" if 2 * sum(repeats) > len(table.rows) else "ballots"
    return "results" if len(table.worded) > 1 or not table.header else None
