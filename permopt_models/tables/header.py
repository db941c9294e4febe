"""Finds where a table starts: its header, under any titles, and its first item."""

import re
from typing import NamedTuple

from .contents import Links, in_series
from .doubts import Choice, Doubt
from .grid import SAMPLE_ROWS, TOP_ROWS, Grid, Row, filled_in, quoted
from .header_tests import MAYBE, SURE, heading_points, is_named, speaks_as_header
from .kinds import DATE, NUMBER, Shape, kind_of
from .numerals import UNIT

MOST_FACTS = 6  # rows such as "Rotor, 7" above a header; more are a table of their own
_NO_VALUE = re.compile(
    r"none|missing|unknown|tb[ad]|\W+|[\W\d]*\d[\W\d]*\w?[\W\d]*|.*\b\d+[.,]\d.*"
)


class Top(NamedTuple):
    header: list[Row]  # none, one, or with further rows for units or levels
    first: int  # the index of the first item among the grid's rows


class TopFinder:
    def __init__(self, grid: Grid, shape: Shape) -> None:
        self.grid, self.shape, self.rows = grid, shape, grid.rows

    def find(self) -> Top:
        grid, rows, shape = self.grid, self.rows, self.shape
        if grid.spans:
            return self._stated()
        if grid.header is False:
            return Top([], 0)
        if len(rows) == 1 and (grid.header or not shape.typed):
            raise grid.error(rows[0], "looks like a header, but no rows follow it")
        if grid.header:
            titles = (shape.is_fact(r) or (shape.is_lone(r) and r.cell(0) != "") for r in rows[:-1])
            at = next((i for i, is_title in enumerate(titles) if not is_title), 0)
            return self._block(at)
        titles_end = self._titles_end()
        self.rows = rows[titles_end:]
        header, first = self._unstated()
        return Top(header, titles_end + first)

    def _titles_end(self) -> int:
        """Short lines above an empty one are not the table, whatever their cells hold."""
        rows = self.rows
        for at in range(2, min(MOST_FACTS + 2, len(rows) - 2)):
            short = max(len(row.filled) for row in rows[:at])
            below = min(len(row.filled) for row in rows[at : at + 3])
            if rows[at].line > rows[at - 1].line + 1 and short <= 2 < below:
                return at
        return 0

    def _unstated(self) -> Top:
        sound = (i for i, row in enumerate(self.rows) if self.shape.is_sound(row))
        first = self._past_facts(next(sound, 0))
        if self._is_header(first):
            return self._block(first)
        while first and self._is_faulty_item(first - 1):
            first -= 1
        return self._above(first)

    def _stated(self) -> Top:
        """The header is above the first row of --rows, and above any items that it passes over."""
        start = min(span.start for span in self.grid.spans)
        first = next((i for i, row in enumerate(self.rows) if row.line >= start), 0)
        if self.grid.header is False or not first:
            return Top([], first)
        at = first - 1
        while at and self._is_passed_over(at):
            at -= 1
        if not self.shape.is_sound(self.rows[at]):
            return Top(self._above(at + 1).header, first)
        heads = self.grid.header or self._points(at) >= MAYBE
        top = self._block(at) if heads else Top([], first)
        return Top(top.header, max(first, top.first))

    def _is_passed_over(self, at: int) -> bool:
        row, above = self.rows[at], self.rows[at - 1]
        fits = self.shape.is_sound(row) or (self.shape.typed and self._is_lone_item(at))
        under = len(above.filled) > 1 or not self.shape.is_wide
        return bool(fits) and under and not self.shape.is_fact(above) and self._points(at) < MAYBE

    def _past_facts(self, first: int) -> int:
        """A row such as "Rotor, 7" fits as an item, but the header that follows it does not."""
        rows, shape, facts = self.rows, self.shape, [self.rows[first]]
        headed = first > 0 and self._heads(first - 1) and self._is_complete(first - 1)
        for at in range(first + 1, min(len(rows) - 1, first + TOP_ROWS)):
            row = rows[at]
            if len(facts) > MOST_FACTS or any(row.cells == other.cells for other in rows[:at]):
                break
            since = rows[rows.index(facts[-1]) : at + 1]
            gap = since[-1].line - since[0].line >= len(since) and rows[at + 1].line == row.line + 1
            narrow = all(len(fact.filled) < len(row.filled) for fact in facts)
            if shape.is_sound(row):
                titled = any(map(shape.is_lone, since)) and bool(shape.typed)
                if (gap or narrow or titled) and not headed and self._points(at) >= SURE:
                    return at
                unlike = any(kind_of(x) in (NUMBER, DATE) for f in facts for x in f.cells[:3])
                if gap and unlike and not shape.typed:
                    return at
                facts.append(row)
            elif self._completes(at) and shape.is_sound(rows[at - 1]) and not headed:
                return at - 1 if self._points(at - 1) else first
            elif self._heads(at) and not self._is_in_series(at):
                below = at + 1 + (at + 2 < len(rows) and self._completes(at + 1))
                ends_facts = rows[below].line > rows[below - 1].line + 1 and not self._speaks(at)
                if ends_facts or not shape.is_sound(rows[below]):
                    continue
                spoken = self._speaks(at) and not (headed and self._speaks(first - 1))
                if narrow or spoken or (gap and not headed):
                    return below
                if gap or len(facts) < 4:
                    raise self._header_or_fault(at, first)
        return first

    def _is_header(self, at: int) -> bool:
        """Of a row that fits as an item."""
        grid, rows = self.grid, self.rows
        adjacent = at > 0 and rows[at].line - rows[at - 1].line == 1
        if at and self._heads(at - 1) and self._is_complete(at - 1) and adjacent:
            # Words alone do not turn a row under a header into another header.
            worded = speaks_as_header(rows[at]) and not self._speaks(at - 1)
            return worded and len(rows[at - 1].cells) == len(rows[at - 1].filled) == 2
        points = self._points(at)
        if points and at + 2 < len(rows) and self._completes(at + 1):
            return True
        if points == 1 and not (at and self._heads(at - 1)):
            grid.note(f"took {grid.place(rows[at])} for an item; if not, pass --header yes")
        if points >= SURE and not self._speaks(at):
            grid.note(f"took {grid.place(rows[at])} for a header; if it is data, pass --header no")
        if points != MAYBE or (at and self._heads(at - 1) and self._is_complete(at - 1)):
            return points >= SURE
        links = Links(*([row.cell(c) for row in rows[at:][:SAMPLE_ROWS]] for c in (0, 1)))
        if self.shape.typed[:2] == [0, 1] and links.form_a_graph and links.are_linked:
            grid.note(f"took {grid.place(rows[at])} for an edge; if not, pass --header yes")
            return False
        starts = [
            {"rows": f"{rows[at + step].line}-"} if rows[at] is not grid.rows[0] else {}
            for step in (1, 0)
        ]
        raise grid.doubt(
            rows[at],
            "could be the header, or data; pass --header yes or --header no",
            Choice("it as the header", {"header": True} | starts[0]),
            Choice("it as data", {"header": False} | starts[1]),
        )

    def _is_faulty_item(self, at: int) -> bool:
        """A first item whose number is missing or mistyped must not pass for a title or header."""
        row, shape = self.rows[at], self.shape
        if not shape.typed or shape.is_fact(row) or self._speaks(at) or self._completes(at):
            return False
        if self._is_in_series(at) or self._is_lone_item(at):
            return True
        words = shape.words_in(row)
        if not row.cell(self._left) and self.rows[at + 1].cell(self._left):
            return False  # an empty corner
        if shape.is_lone(row) or all(_NO_VALUE.fullmatch(word.lower()) for word in words):
            return not shape.is_lone(row)
        if not (at and self._heads(at - 1) and self._is_complete(at - 1)) or len(set(words)) > 1:
            return False
        above, below = self.rows[at - 1], self.rows[at + 1]
        if not shape.is_wide:  # here a title and a header look alike
            return bool(re.search(r"\b\d", words[0])) and not re.search(r"\d", above.filled[0])
        if row.line - above.line > below.line - row.line or self._speaks(at - 1):
            return self._speaks(at - 1)
        raise self._header_or_fault(at, at)

    def _is_lone_item(self, at: int) -> bool:
        """A name without values, under the header. Under two, pandas names its index so."""
        top = next((i for i in range(at, -1, -1) if not self.shape.is_lone(self.rows[i])), at)
        adjacent = self.rows[at].line - self.rows[top].line == at - top
        headed = top < at and adjacent and self._heads(top) and self._is_complete(top)
        return headed and not self._names_the_index(at)

    def _above(self, first: int) -> Top:
        at = first - 1 - (first > 2 and self._names_the_index(first - 1))
        row = self.rows[at]
        corner = self.shape.is_lone(row) and self.shape.typed and not row.cell(self._left)
        if first and not self.shape.is_fact(row) and (corner or not self.shape.is_lone(row)):
            return self._block(at)
        return Top([], first)

    def _block(self, at: int) -> Top:
        """The header whose last full row this is."""
        rows, start = self.rows, at
        repeats = len(set(rows[at].filled)) < len(rows[at].filled)
        if self._completes(at) or (repeats and at and not rows[at - 1].cell(self._left)):
            start -= 1
        further = at + 2 < len(rows) and (
            self._names_the_index(at + 1) or (start == at and self._completes(at + 1))
        )
        end = at + 1 + further
        return Top(rows[start:end], end)

    def _completes(self, at: int) -> bool:
        """Whether it is the lower half of a header: units, types, or the parts of merged cells."""
        row, above = self.rows[at], self.rows[at - 1]
        if not at or self.shape.is_sound(row) or self.shape.is_fact(above):
            return False
        if len(above.filled) == 1 and self.shape.is_wide:
            return False
        own = [
            cell for c, cell in enumerate(row.cells) if cell.strip("-") not in ("", above.cell(c))
        ]
        units = all(UNIT.fullmatch(cell) or re.fullmatch(r"[\[(].*[\])]", cell) for cell in own)
        nameless = all(
            row.cell(c) in ("", "-", above.cell(c)) for c in self.shape.texts[:1] or [self._left]
        )
        nameless &= all(above.cell(c) or c == self._left for c in self.shape.texts[:1])
        lower = nameless and self.shape.words_in(row)
        return bool(own and (units or (lower and row.line == above.line + 1)))

    def _names_the_index(self, at: int) -> bool:
        if at < 2 or not self.shape.is_lone(self.rows[at]) or self._is_in_series(at):
            return False
        levels = self.rows[at - 2 : at]
        upper = levels[0].cells[1:]
        return len(levels[1].cells) == len(levels[0].cells) > 2 and len(set(upper)) < len(upper)

    def _header_or_fault(self, at: int, first: int) -> Doubt:
        row, after = self.rows[at], self.rows[at + 1]
        return self.grid.doubt(
            row,
            f"{quoted(' '.join(row.filled))} could be the header, or a faulty item",
            Choice("it as the header", {"header": True, "rows": f"{after.line}-"}),
            Choice("it as an item", {"rows": f"{self.rows[first].line}-"}),
        )

    @property
    def _left(self) -> int:
        return min(self.shape.texts + self.shape.typed, default=0)

    def _heads(self, at: int) -> bool:
        row, shape = self.rows[at], self.shape
        words = [word for word in shape.words_in(row) if not _NO_VALUE.fullmatch(word.lower())]
        return bool(words) and not (shape.is_sound(row) or shape.is_lone(row) or shape.is_fact(row))

    def _is_complete(self, at: int) -> bool:
        """Whether each column of numbers would have a heading of its own."""
        cells = [self.rows[at].cell(c) for c in self.shape.typed if c != self._left]
        return all(cells) and (len(cells) < 2 or len(set(cells)) > 1)

    def _is_in_series(self, at: int) -> bool:
        below = self.rows[at + 1 : at + 3]
        columns = self.shape.texts[:1] or [self._left]
        return any(in_series(self.rows[at].cell(c), (r.cell(c) for r in below)) for c in columns)

    def _speaks(self, at: int) -> bool:
        return speaks_as_header(self.rows[at]) or is_named(self.grid, self.rows[at])

    def _points(self, at: int) -> int:
        below = self.rows[at + 1 : at + SAMPLE_ROWS]
        return heading_points(self.grid, self.shape, self.rows[at], below)


def headings_of(header: list[Row]) -> list[str]:
    """One for each column, from a header of any number of rows."""
    if len(header) < 2:
        return [cell for row in header for cell in row.cells]
    width = max(len(row.cells) for row in header)
    upper, lower = ([row.cell(c) for c in range(width)] for row in header[:2])
    if len(header[-1].filled) == 1 and header[-1].cell(0):  # the name of pandas' index
        return [header[-1].cell(0), *headings_of(header[:-1])[1:]]
    spread = filled_in(upper)
    pairs = [(high, low.strip("-[]() ")) for high, low in zip(upper, lower, strict=True)]
    if all(high and upper.count(high) == 1 for high, low in pairs if low):
        return [f"{high} ({low})" if low not in ("", high) else high for high, low in pairs]
    return [
        f"{group} {low}".strip() if low and lower.count(low) > 1 else low or high
        for group, high, low in zip(spread, upper, lower, strict=True)
    ]
