"""What kind of thing a cell is, what its column holds, and so which rows fit the table."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from .cells import LongRow
from .grid import SAMPLE_ROWS, Row
from .numerals import SECONDS, is_number, numeral, unit_key

BLANK, MISSING, NUMBER, DURATION, DATE, TEXT = "", "missing", "number", "duration", "date", "text"
TELLING_CELLS = 20_000  # of a wide table, to find the kinds of all its columns
TELLING_COLUMNS = 60  # of a row, to see whether it fits
_MISSING = re.compile(
    r"n/?a|n\.a\.|nan|null|[+-]?inf(inity)?|[-\u2013\u2014?.]+|#[\w/]+[!?]?", re.I
)
_DATE = re.compile(
    r"(\w{2,9},? )?(\d{1,4}([-/.])\d{1,2}\3\d{1,4}|\d{1,2}[- ]\w{3,9}\.?[- ]\d{4}"
    r"|\d{1,2}-\w{3}-\d\d|\w{3,9}\.? \d{1,2}, \d{4})([ T,]+\d.*)?|\d{1,2}:\d\d(:\d\d)? ?[ap]m",
    re.IGNORECASE,
)


@lru_cache(maxsize=1 << 16, typed=True)
def kind_of(cell: str) -> str:
    """One of the six, or the unit of a number that has an uncommon one, in brackets."""
    if not cell or is_number(cell):
        return cell and NUMBER
    if _MISSING.fullmatch(cell):
        return MISSING
    values, unit = numeral(cell)
    if values:
        return DURATION if unit is SECONDS else f"[{unit_key(unit)}]"
    return DATE if _DATE.fullmatch(cell) else TEXT


def holds_numbers(kind: str) -> bool:
    return kind == NUMBER or kind.startswith("[")


def column_kinds(rows: Sequence[Row], share: float = 0.5) -> list[str]:
    """The kind of each column: text, unless this `share` of its cells is of another."""
    width = max((len(row.cells) for row in rows), default=0)
    long = [row.cells for row in rows if isinstance(row.cells, LongRow)]
    parsed = range(len(long[0].leading), len(long[0])) if 2 * len(long) > len(rows) else range(0)
    most = min(SAMPLE_ROWS, 10 + TELLING_CELLS // (width or 1))

    def kind(column: int) -> str:
        cells = filter(None, (row.cell(column) for row in reversed(rows)))
        counts = Counter(map(kind_of, islice(cells, most)))
        missing = counts.pop(MISSING, 0)
        if not counts:
            return MISSING if missing else BLANK
        total = counts.total()
        for each, count in counts.most_common():
            # A word beside numbers is a unit only if nearly all have it.
            unit = (
                each.startswith("[") and count > 1 and count + counts[NUMBER] >= 1.5 * share * total
            )
            if unit or (each in (NUMBER, DURATION, DATE) and count >= share * total):
                return each
        return TEXT

    return [NUMBER if column in parsed else kind(column) for column in range(width)]


def is_fact(row: Row) -> bool:
    """As "Operator:, Kim" is."""
    filled = row.filled
    return filled[0].endswith(":") and not filled[-1].endswith(":")


class Shape:
    """What most rows of a grid look like, titles and footnotes notwithstanding."""

    def __init__(self, rows: Sequence[Row]) -> None:
        sample = rows[-SAMPLE_ROWS:]
        self.has_facts = 2 * sum(map(is_fact, sample)) < len(sample)  # or else all rows are such
        sample = [row for row in sample if not self.is_fact(row)]
        wide = [row for row in sample if len(row.filled) > 1]
        # Titles may outnumber the rows of a small table, but they have no numbers of their own.
        lone_numbers = sum(len(row.filled) == 1 and is_number(row.filled[0]) for row in sample)
        numeric = sum(any(map(is_number, row.filled[:3])) for row in wide)
        self.is_wide = len(wide) > lone_numbers and (3 * len(wide) > len(sample) or numeric > 1)
        self.kinds = column_kinds(wide if self.is_wide else sample, 0.4)[:TELLING_COLUMNS]
        self.texts = [c for c, kind in enumerate(self.kinds) if kind == TEXT]
        self.typed = [c for c, kind in enumerate(self.kinds) if kind not in (TEXT, BLANK, MISSING)]

    def is_fact(self, row: Row) -> bool:
        return self.has_facts and is_fact(row)

    def is_lone(self, row: Row) -> bool:
        return self.is_wide and len(row.filled) == 1

    def fits(self, row: Row, column: int) -> bool:
        kind = kind_of(row.cell(column))
        return kind == self.kinds[column] or (kind == NUMBER and holds_numbers(self.kinds[column]))

    def is_sound(self, row: Row) -> bool:
        """Whether it could be an item as it stands."""
        if self.is_lone(row) or self.is_fact(row):
            return False
        return not self.typed or any(self.fits(row, column) for column in self.typed)

    def words_in(self, row: Row) -> list[str]:
        """Its words in columns that hold something else."""
        cells = (row.cell(column) for column in self.typed if not self.fits(row, column))
        return [cell for cell in cells if kind_of(cell) not in (BLANK, MISSING, NUMBER)]
