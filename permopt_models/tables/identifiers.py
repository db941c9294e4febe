"""Whether a column of numbers measures its rows, or only names them; and which names them best."""

import re
from enum import Enum, auto
from itertools import pairwise

from .contents import are_distinct, are_whole, is_run
from .doubts import narrowed
from .headings import COUNTED, IDENTIFIER, LABEL, MEASURE, ROW_NUMBER, heads_names
from .kinds import DATE
from .numerals import counts_up, numeral
from .table import Table

LONG_CODE, SHORT_CODE = 9, 5  # digits: no measure has that many in every row, and few have these
MOST_COLUMNS = 30  # of a wider table, only the first may be an identifier by its contents


class Nature(Enum):
    MEASURE = auto()
    EITHER = auto()
    COUNTER = auto()  # by its contents, so it measures if nothing else does
    IDENTIFIER = auto()


def nature_of(table: Table, column: int) -> Nature:
    key, heading = table.key(column), table.headings[column]
    if LABEL.fullmatch(key):
        return Nature.IDENTIFIER
    several, headed = len(table.columns) > 1, any(table.headings)
    first = several and not any(table.headings[:column]) and (headed or column == table.columns[0])
    said = IDENTIFIER.fullmatch(key)
    if heading.isdecimal() or not (said or first or len(table.columns) <= MOST_COLUMNS):
        return Nature.MEASURE
    cells = table.text(column)
    # R heads the row names that it reads back with an X.
    counter = ROW_NUMBER.fullmatch(key) or (heading == "X" and "Y" not in table.headings)
    if first and counter and counts_up(cells):
        return Nature.IDENTIFIER
    filled = [cell for cell in cells if cell]
    if not are_whole(filled) or any(numeral(cell).unit for cell in filled[:1]):
        return Nature.MEASURE
    distinct = are_distinct(filled)
    if (said and (distinct or key.endswith(("id", "zip", "code")))) or (
        first and headed and not heading and distinct
    ):
        return Nature.IDENTIFIER
    if not distinct or not several or MEASURE.fullmatch(key) or re.search(r"[\[(]", heading):
        return Nature.MEASURE
    nameless = not any(are_distinct(table.text(c)) for c in table.worded)
    nature = _by_contents(filled, first, headed, first and nameless)
    if COUNTED.fullmatch(key) and (nameless or nature is not Nature.MEASURE):
        return Nature.IDENTIFIER
    return Nature.IDENTIFIER if first and nature is Nature.COUNTER else nature


def _by_contents(cells: list[str], first: bool, headed: bool, must_name: bool) -> Nature:
    """Of distinct whole numbers."""
    cells = [cell.removesuffix(".0") for cell in cells]
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 30 for cell in cells):
        return Nature.MEASURE
    numbers, digits = [int(cell) for cell in cells], len(cells[0])
    rising = all(a < b for a, b in pairwise(numbers))
    coded = all(len(cell) == digits for cell in cells) and any(n % 10 for n in numbers)
    padded = coded and digits > 1 and any(cell.startswith("0") for cell in cells)
    if (
        padded
        or (coded and digits >= LONG_CODE)
        or (rising and is_run(numbers) and (headed or first))
    ):
        return Nature.COUNTER
    shuffled = is_run(numbers) and len(numbers) > 7  # fewer small measures may be so by chance
    leading = (
        headed and first and ((rising and len(numbers) > 4) or (must_name and coded and digits > 2))
    )
    listed = headed and coded and rising and digits > 2 and len(numbers) > 4
    suspect = shuffled or leading or listed or (coded and digits >= SHORT_CODE)
    return Nature.EITHER if suspect else Nature.MEASURE


def name_columns(table: Table, free: list[int]) -> list[int]:
    """Names are distinct texts, or else identifiers. A first name may need the last."""
    n, in_memory = len(table.rows), table.grid.in_memory
    if in_memory and 0 in free and not table.headings[0] and 0 not in table.numeric:
        return [0]  # a frame's own labels, so that the answer can go into `frame.loc`
    numeric = set(table.numeric)
    numbered = [c for c in free if c in numeric and nature_of(table, c) is not Nature.MEASURE]
    cells = {c: table.text(c) for c in free if c in table.worded or c in numbered}
    # A class or a remark does not tell the rows apart.
    varied = [c for c in cells if 2 * len(set(cells[c]) - {""}) > n]
    worded = [c for c in varied if c not in numeric and not _is_for_machines(cells[c])]
    for pair in pairwise(worded) if not any(are_distinct(cells[c]) for c in worded) else ():
        if pair[1] == pair[0] + 1 and are_distinct(table.labels(*pair)):
            return list(pair)
    best = narrowed(
        varied,
        lambda c: are_distinct(cells[c]),
        lambda c: all(cells[c]),
        lambda c: heads_names(table.headings[c]),
        lambda c: c in worded,
        lambda c: c not in numeric,
    )
    if best and (not in_memory or are_distinct(cells[best[0]])):
        return best[:1]
    return [c for c in free if table.kinds[c] == DATE and are_distinct(table.text(c))][:1]


def _is_for_machines(cells: list[str]) -> bool:
    """As addresses and telephone numbers are, and whole sentences."""
    return all(re.search(r"@|://|^[\W\d]*$|(\S+ ){6}", cell) for cell in cells[:20])
