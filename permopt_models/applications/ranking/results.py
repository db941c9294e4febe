"""Results, one game a row: a winner and a loser, or two sides with their scores or the winner."""

import re
from decimal import Decimal
from itertools import combinations
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Floats
from ...tables.columns import Columns
from ...tables.contents import BLANK_CELLS
from ...tables.doubts import Choice, Doubt, Options
from ...tables.edges import item_names, note_lookalikes
from ...tables.ends import end_columns
from ...tables.grid import quoted
from ...tables.table import Table
from ..common.options import refuse_options
from .wins import Wins, wins_of

WINNER = re.compile(r"(winner|winning|won|victor|preferred|better)( (name|id|team|player))?")
LOSER = re.compile(r"(loser|losing|lost|beaten|defeated|worse)( (name|id|team|player))?")
MARGIN = re.compile(r"margin|by|(goal |point |score )?diff(erence)?|count|times|wins|weight|votes")
SCORE = re.compile(r"(.* )?(score|goals?|points?|pts|runs)( ?\w+)?|ft[ha]g")
DRAWS = BLANK_CELLS | {"draw", "drawn", "tie", "tied"}


def wins_in_results(
    columns: Columns, winner: Any, loser: Any, margin: Any, scores: Any, unweighted: bool
) -> tuple[Wins, Options]:
    """The arguments name columns. Also gives the options that state this reading."""
    table = columns.table
    if margin is not None:
        refuse_options("a table with --margin", scores=scores)
    columns.named(margin, "--margin", "margins")
    if len(columns.all_named(scores, "--scores", "scores")) not in (0, 2):
        raise InputError("--scores: expected two columns, the first side's and the second's")
    first = _column(columns, winner, "winner", WINNER)
    second = _column(columns, loser, "loser", LOSER)
    if first is not None and second is None and (sides := _sides_of(columns, first)):
        one, other = (item_names(table, columns.take(side, "sides")) for side in sides)
        margins = _signs(table, first, one, other) * np.abs(_margins(columns, sides, unweighted))
    else:
        if first is None or second is None:
            first, second = _ends(columns, first, second)
        one, other = item_names(table, first), item_names(table, second)
        margins = _margins(columns, (first, second), unweighted)
    for row, name, rival in zip(table.rows, one, other, strict=True):
        if name == rival:
            raise table.grid.error(row, f"{quoted(name)} plays against itself")
    if draws := np.count_nonzero(margins == 0):
        table.grid.note(f"draws count for neither side; there are {draws:,}")
    where = columns.described("winners", "losers", "sides", "margins", "scores")
    source = f"{len(one):,} results, with {where}"
    wins = wins_of(one, other, np.sign(margins) if unweighted else margins, source, table.grid.path)
    note_lookalikes(table, wins.labels)
    return wins, columns.stated(winner="winners", loser="losers", margin="margins", scores="scores")


def _column(columns: Columns, wanted: Any, role: str, heading: re.Pattern[str]) -> int | None:
    if wanted is not None:
        if columns.table.find(wanted, f"--{role}") in columns.roles:
            raise InputError(f"--{role}: column {wanted!r} has another role already")
        return columns.named(wanted, f"--{role}", f"{role}s")
    return columns.choose(columns.headed(heading), f"{role}s", role)


def _sides_of(columns: Columns, winner: int) -> tuple[int, int] | None:
    """Two columns of which most winners are one."""
    table = columns.table
    for sides in combinations([c for c in columns.free if c in table.worded][:12], 2):
        named = sum(row.cell(winner) in map(row.cell, sides) for row in table.rows)
        if 2 * named > len(table.rows):
            return sides
    return None


def _signs(table: Table, winner: int, one: list[str], other: list[str]) -> Floats:
    names = table.text(winner)
    for row, name, *sides in zip(table.rows, names, one, other, strict=True):
        if name not in sides and name.casefold() not in DRAWS:
            raise table.grid.error(row, f"the winner {quoted(name)} is neither of the two sides")
    signs = [(name == a) - (name == b) for name, a, b in zip(names, one, other, strict=True)]
    return np.array(signs, np.float64)


def _ends(columns: Columns, first: int | None, second: int | None) -> tuple[int, int]:
    """Under other headings, only scores or the user can say who won."""
    table = columns.table
    words = [column for column in table.worded if column not in columns.roles]
    if first is not None or second is not None:
        role = "loser" if second is None else "winner"
        found = columns.choose(words or columns.free, f"{role}s", role)
        if found is None:
            raise table.error(f"has no column of {role}s")
        return (found if first is None else first), (found if second is None else second)
    one, other = words if len(words) == 2 else end_columns(table)
    scored = columns.having("scores") or len(_score_columns(columns)) == 2
    if table.header and not scored:
        raise Doubt(
            f"{table.grid.path}: which of {table.titles([one, other])} won? "
            "Pass --winner and --loser, and --scores if those decide",
            [
                Choice(
                    f"{table.title(a)} beating {table.title(b)}",
                    {"winner": table.option(a), "loser": table.option(b)},
                )
                for a, b in ((one, other), (other, one))
            ],
        )
    if not scored:
        table.grid.note("has no header, so the first name of each row is taken for the winner")
    roles = ("sides", "sides") if scored else ("winners", "losers")
    return columns.take(one, roles[0]), columns.take(other, roles[1])


def _score_columns(columns: Columns) -> list[int]:
    return [column for column in columns.headed(SCORE) if column not in columns.table.worded]


def _margins(columns: Columns, sides: tuple[int, int], unweighted: bool) -> Floats:
    """By how much the first side won."""
    table, margin, scores = columns.table, columns.having("margins"), columns.having("scores")
    if not (margin or scores):
        margin = columns.headed(MARGIN)
        if not margin and len(scores := _score_columns(columns)) == 2:
            scores = _in_order_of(table, scores, sides)
    if not margin and len(scores) == 2:
        # In decimals, or 0.3 less 0.1 would not be 0.2.
        own, rival = (table.numbers(columns.take(c, "scores")).tolist() for c in scores)
        pairs = zip(own, rival, strict=True)
        return np.array([float(Decimal(repr(a)) - Decimal(repr(b))) for a, b in pairs])
    spare = [column for column in columns.free if column in table.numeric]
    if not margin and spare and not unweighted and (table.header or len(spare) > 1):
        choices = [columns.choice([column], "margins", "margin") for column in spare[:4]]
        choices += [columns.choice(spare, "scores", "scores")] * (len(spare) == 2)
        raise Doubt(
            f"{table.grid.path}: the numbers in {table.titles(spare)} may say by how much; pass "
            "--margin, --scores or --unweighted",
            [*choices, Choice("each result counted once", {"unweighted": True})],
        )
    found = columns.choose(margin or spare[: not table.header], "margins", "margin")
    return np.ones(len(table.rows)) if found is None else table.numbers(found)


def _in_order_of(table: Table, scores: list[int], sides: tuple[int, int]) -> list[int]:
    """By the words that they share with the sides' headings, or else as the sides stand."""

    def shared(order: list[int]) -> int:
        words = (
            [set(table.key(c).split()) for c in pair] for pair in zip(order, sides, strict=True)
        )
        return sum(len(score & side) for score, side in words)

    as_the_sides = scores if sides[0] < sides[1] else scores[::-1]
    return max(as_the_sides, as_the_sides[::-1], key=shared)
