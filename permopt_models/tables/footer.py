"""Tells a table's items from the summaries and notes among and below them.

Each way of cutting the table gets the odds that what it leaves out are items after all.
"""

import math
import re
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from .aggregates import USUAL, Match, Samples
from .contents import breaks_series, in_series, is_outlier, is_run, serial_numbers, value_of
from .doubts import Choice, narrowed
from .grid import SAMPLE_ROWS, Grid, Row, quoted
from .headings import SUMMARY_WORD, TOTAL
from .kinds import DATE, TEXT, Shape, kind_of
from .numerals import numeral

MOST_BELOW = 14  # rows of summaries and notes
MOST_SUMMED = 20_000  # rows; below more, only its label shows a summary
FEWEST_NAMES, DISTINCT_SHARE = 5, 0.75  # short of either, a column may hold classes
CERTAIN = 1e-9
# A last row that 1 item in 10,000 would match is a summary, and one that 1 in 100 would is an item.
# Between them the user is asked. So at most 1 plain table in 100 is asked about.
EVEN_CHANCE, MARGIN = 1e-3, 10
FURTHER_CHANCE = 0.1  # the same beside another summary, since they come in blocks
MARGIN_BETWEEN_CUTS = 1000
FIRST_NAMES = {"min": "least", "max": "largest"}


class Cut(NamedTuple):
    odds: float
    left_out: list[tuple[Row, str]]


class FooterFinder:
    def __init__(self, grid: Grid, shape: Shape, rows: list[Row], hidden: list[Row]) -> None:
        self.grid, self.shape, self.rows, self.hidden = grid, shape, rows, hidden
        steps = [b.line - a.line for a, b in pairwise(rows[:SAMPLE_ROWS])]
        self.spacing = sorted(steps)[(len(steps) - 1) // 2] if steps else 1
        head = rows[: max(3, min(len(rows) // 2, 20))]
        counters = [c for c in shape.typed[:2] if len(shape.typed) > 1 and _counts(head, c)]
        self.measured = [c for c in shape.typed if shape.kinds[c] != DATE and c not in counters]

    def items(self) -> list[Row]:
        grid, cuts = self.grid, []
        for inner in self._subtotals():
            dropped = {row.line for row, _ in inner}
            rows = [row for row in self.rows if row.line not in dropped]
            cuts += [[*inner, *cut.left_out] for cut in self._last_rows(rows)]
        lines = [{row.line for row, _ in cut} for cut in cuts]
        bodies = [[row for row in self.rows if row.line not in each] for each in lines]
        if disputed := set.union(*lines) - set.intersection(*lines):
            row, reason = next(each for cut in cuts for each in cut if each[0].line in disputed)
            choices = {grid.spans_of(body): grid.place(*body) for body in bodies}
            raise grid.doubt(
                row,
                f"{quoted(' '.join(row.filled))} is {reason}, or else an item; pick with --rows",
                *(Choice(f"the items in {place}", {"rows": its}) for its, place in choices.items()),
            )
        for row, reason in sorted(cuts[0], key=lambda each: each[0].line):
            grid.leave_out([row], reason)
        return bodies[0]

    def _last_rows(self, rows: list[Row]) -> list[Cut]:
        """The cuts that survive, the best first."""
        cuts = [Cut(1, [])]
        for count in range(1, min(MOST_BELOW, len(rows) - 1) + 1):
            items, below = rows[:-count], rows[-count:]
            if self._goes_on(below[0], items):
                break
            cuts += filter(None, [self._cut(items, below)])
        best, *others = sorted(cuts, key=lambda cut: cut.odds)

        def survives(cut: Cut) -> bool:
            both = all(any(why != "below the table" for _, why in c.left_out) for c in (cut, best))
            return cut.odds <= best.odds * (MARGIN_BETWEEN_CUTS if both else MARGIN)

        for cut in others[:1]:
            if len(cut.left_out) > len(best.left_out) and MARGIN < cut.odds / best.odds < 100:
                row, reason = cut.left_out[0]
                self.grid.note(f"took {self.grid.place(row)} for an item, though it is {reason}")
        return [best, *filter(survives, others)]

    def _cut(self, items: list[Row], below: list[Row]) -> Cut | None:
        summed = self.measured if len(items) <= MOST_SUMMED else []
        # A summary may be of all rows, or of those that are shown.
        samples = [
            Samples(rows, summed) for rows in (items, items + self.hidden)[: 1 + bool(self.hidden)]
        ]
        worded = any(SUMMARY_WORD.search(self._label(row)) for row in below)
        odds, left_out, used, apart = 1.0, [], set[str](), False
        for above, row in pairwise([items[-1], *below]):
            between = set(range(above.line, row.line)[:SAMPLE_ROWS]) - self.grid.hidden_lines
            apart |= len(between) > self.spacing
            label, signs = self._label(row), self._signs(row, items) + apart
            matches = (m for each in samples for m in each.matches(row) if m.statistic not in used)
            match = next(iter(narrowed(matches, partial(_is_called, label))), None)
            total = TOTAL.fullmatch(label) and label.casefold() not in FIRST_NAMES
            if (
                match
                and (label or signs > apart or match.statistic == "sum")
                and len(items) > (1 if worded else max(2, len(used)))
            ):
                even = FURTHER_CHANCE if used else EVEN_CHANCE
                own = match.chance * 0.02**signs / even
                if SUMMARY_WORD.search(label):
                    own = min(own * 1e-5, CERTAIN if total else 1e-2)
                elif _is_called(label, match):  # alone, Max may as well be a pupil
                    own = min(own, 1e-2 if len(below) > 1 else 1)
                elif not label and not signs:  # in a bare column, nothing else marks a total
                    own = max(own, 1) if len(items) > 4 else math.inf
                elif signs and match.statistic in USUAL and not worded:
                    own = min(own, 1)
                elif worded or (len(below) == 1 and match.statistic not in USUAL):
                    own *= 1e4 if worded else MARGIN
                odds, reason = odds * own, f"the {match.statistic} of the rows above"
                used.add(match.statistic)
            elif total and self.shape.typed:
                odds, reason = odds * 1e-4, "a summary"
            elif (
                own_odds := self._note_odds(
                    row, items, apart or bool(used), signs + (bool(used) and not apart)
                )
            ) is not None:
                odds, reason = odds * own_odds, "below the table"
            else:
                return None
            left_out.append((row, reason))
        return Cut(odds, left_out)

    def _note_odds(self, row: Row, items: list[Row], apart: bool, signs: int) -> float | None:
        """None for a row that can only be an item."""
        shape, text = self.shape, row.filled[0]
        if shape.is_fact(row):
            return 1e-4
        if len(row.filled) == 1 and kind_of(text) == TEXT:
            if apart or is_prose(text, [item.filled[0] for item in items[-SAMPLE_ROWS:]]):
                return 1e-4 if shape.typed or shape.is_wide or is_prose(text, []) else None
            return 1 if shape.typed else None
        if not shape.is_sound(row):
            return 1e-4 if apart else None
        values = ((value_of(row.cell(c)), c) for c in self.measured[:3])
        others = Samples(items[-SAMPLE_ROWS:], self.measured)
        far = any(
            v is not None and is_outlier(v, s.values) for v, c in values for s in others.of(c)
        )
        return 1 if signs + far > 1 else None

    def _subtotals(self) -> list[list[tuple[Row, str]]]:
        """Each possible set of rows that add up those since the last such row, or all below."""
        rows, start = self.rows, 0
        sure: list[tuple[Row, str]] = []
        unsure: list[tuple[Row, str]] = []
        if len(rows) > MOST_SUMMED or not self.measured:
            return [[]]
        column, sums = self.measured[-1], dict.fromkeys(".,", 0.0)
        for at, row in enumerate(rows if self.shape.is_wide else ()):
            values, label = numeral(row.cell(column)).values, self._label(row)
            adds_up = any(v and math.isclose(v, sums[m], rel_tol=0.01) for m, v in values.items())
            parts = rows[1:] if not at else rows[start:at] if adds_up else []
            last = not start and at == len(rows) - 1  # which `_last_rows` judges
            if parts and not last and not self._goes_on(row, parts):
                matches = Samples(parts, self.measured).matches(row)
                chance = next((m.chance for m in matches if m.statistic == "sum"), math.inf)
                chance *= 0.02 ** self._signs(row, parts) if len(parts) > 1 else 1e4
                if chance < math.inf and SUMMARY_WORD.search(label):
                    chance = 0
                if chance < EVEN_CHANCE * (MARGIN if start else 1) and (label or not row.cell(0)):
                    found = sure if chance < EVEN_CHANCE / 100 else unsure
                    found.append((row, "the sum of other rows"))
                    start, sums = at + 1, dict.fromkeys(".,", 0.0)
                    continue
            sums = {mark: total + values.get(mark, 0) for mark, total in sums.items()}
        return [sure + unsure, sure] if unsure else [sure]

    def _label(self, row: Row) -> str:
        cells = row.cells[: len(self.shape.kinds)]
        return next((cell for cell in cells if kind_of(cell) == TEXT), "")

    def _goes_on(self, row: Row, items: list[Row]) -> bool:
        """Whether its names are like those above, so that it is an item whatever its numbers."""
        label = self._label(row)
        if (TOTAL.fullmatch(label) and SUMMARY_WORD.search(label)) or self.shape.is_fact(row):
            return False
        near = items[-SAMPLE_ROWS:]
        if any(in_series(row.cell(c), (r.cell(c) for r in near[-3:])) for c in self.shape.texts):
            return not SUMMARY_WORD.search(label)
        named = [c for c in self.shape.texts if row.cell(c)]
        known = {other.cell(c) for other in near for c in named}
        dated = any(kind_of(row.cell(c)) == DATE == self.shape.kinds[c] for c in self.shape.typed)
        # Among names that hardly repeat, a second Max is no class, and may be the maximum.
        are_names = len(named) == 1 and len(known) >= max(FEWEST_NAMES, DISTINCT_SHARE * len(near))
        classed = not are_names and any(row.cell(c) in known for c in named)
        return bool(named) and (dated or classed) and not SUMMARY_WORD.search(label)

    def _signs(self, row: Row, items: list[Row]) -> int:
        """In how many ways it is unlike the items: by its name, and by cells that it lacks."""
        shape, near = self.shape, items[-30:]
        full = [c for c in shape.texts + shape.typed if all(other.cell(c) for other in near)]
        lacks = any(not row.cell(c) for c in full) or bool(shape.words_in(row))
        names = ((row.cell(c), [other.cell(c) for other in near]) for c in shape.texts)
        return lacks + any(name and breaks_series(name, others) for name, others in names)


def _is_called(label: str, match: Match) -> bool:
    return FIRST_NAMES.get(label.casefold()) == match.statistic


def is_prose(text: str, names: list[str]) -> bool:
    """Whether it reads as a remark, and not as one more of these names."""
    words = text.split()
    longest = max((len(name.split()) for name in names), default=1)
    capitals = words[0][0].isupper() and words[-1].istitle() and len(words) <= 2 * longest + 2
    marked = re.search(r":|^[*†(]", text) and not any(re.search(r":|^[*†(]", n) for n in names)
    return bool(marked) or (len(words) > max(3, longest + 1) and not capitals)


def _counts(rows: list[Row], column: int) -> bool:
    numbers = serial_numbers([row.cell(column) for row in rows])
    return numbers is not None and is_run(numbers) and numbers == sorted(numbers)
