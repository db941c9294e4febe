"""Finds out what separates the cells of a text file."""

import re
from itertools import islice

from .grid import BLANKS, SAMPLE_ROWS, quoted
from .numerals import counts_up, decimal_doubt, is_number, numeral

UNSPLIT = "\0"
EXCEL_HINT = re.compile(r'\s*"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
COMMENT = re.compile(r"\s*([#%]+(\s|$)|```)")
_NAME_AND_NUMBER = re.compile(r"[^:]+: +\W?\d[^:]*")


def delimiter_of(path: str, start: str, decimal: str | None, lone: str | None) -> str:
    """`start` is the first part of the file. A `lone` column of "numbers" or "names" would do."""
    one_column, lists = lone == "numbers", lone == "names"
    if hint := EXCEL_HINT.match(start):
        return hint[1]
    lines = islice((line for line in start.split("\n") if line.strip()), SAMPLE_ROWS)
    sample = [line[:10_000] for line in lines if not COMMENT.match(line)]
    bare = [re.sub(r'"[^"]*"', "q", line) for line in sample]
    for delimiter in "\t;|,":
        if not _on_most_lines(delimiter, bare) or _is_inside_cells(delimiter, bare):
            continue
        if delimiter != "," or not _is_inside_numbers(path, bare, decimal, one_column):
            return delimiter
    spaced = [line.strip() for line in bare]
    if 2 * sum(bool(_NAME_AND_NUMBER.fullmatch(line)) for line in spaced) > len(spaced):
        return ":"
    if not _on_most_lines(" ", spaced) or (lists and _lists_names(spaced)):
        return UNSPLIT
    split = [line for line in spaced if " " in line and line[0].isdigit()]
    numbers = split and all(numeral(line).values for line in split)  # such as "1 234,5" or "99.5 g"
    if one_column and numbers and not counts_up([line.split()[0] for line in split]):
        return UNSPLIT
    return BLANKS


def _lists_names(lines: list[str]) -> bool:
    """Whether the blanks are inside names: split there, no column of numbers or classes shows."""
    rows = [line.split() for line in lines[len(lines) > 3 :]]
    if len({words[0] for words in rows}) == 1 and max(map(len, rows)) == 2 < len(rows):
        return all(words[-1].isdecimal() for words in rows)  # Player 1, Player 2
    if 2 * sum(any(map(is_number, words)) for words in rows) > len(rows):
        return False
    columns = [set(column) for column in zip(*rows, strict=False)]
    classes = any(2 * len(column) <= len(rows) for column in columns[1:])
    linked = len(columns) > 1 and 3 * len(columns[0] & columns[1]) >= min(map(len, columns[:2]))
    return not (classes or linked)


def _on_most_lines(character: str, lines: list[str]) -> bool:
    """Titles and footnotes lack the delimiter, but they also lack numbers of their own."""
    having = sum(character in line for line in lines)
    lone_numbers = sum(character not in line and is_number(line.strip()) for line in lines)
    rivals = max(
        sum(other in line and character not in line for line in lines) for other in "\t;|,"
    )
    return having > lone_numbers and having >= rivals and 3 * having >= len(lines)


def _is_inside_cells(delimiter: str, lines: list[str]) -> bool:
    """Whether a comma-separated file merely has this character in its cells, as in "a;b"."""
    separating = [line for line in lines if re.search(r"\D,|,\D", line)]
    header_lacks_it = bool(separating) and delimiter not in separating[0]
    widths = {line.count(",") for line in lines}
    return delimiter != "," and header_lacks_it and len(widths) == 1 and len(lines) > 2


def _is_inside_numbers(path: str, lines: list[str], decimal: str | None, one_column: bool) -> bool:
    """Whether the commas are those of "99,5" or "1,234.5", in a file without a delimiter."""
    first = next((i for i, line in enumerate(lines) if re.search(r"\d,\d", line)), None)
    if first is None or (first and "," in lines[first - 1]):
        return False
    body = [line.split() for line in lines[first:]]
    numbers = [word for words in body for word in words if "," in word]
    if not all(map(is_number, numbers)) or (not one_column and max(map(len, body)) == 1):
        return False
    if decimal is not None:
        return decimal == ","
    if any(sum("," in word for word in words) > 1 for words in body):
        return True
    if counts_up([number.partition(",")[0] for number in numbers]):
        return False
    if first:
        return True
    raise decimal_doubt(
        f"{path}: {quoted(numbers[0])} could be one number or two columns; add a header, or "
        "pass --decimal comma (one number) or --decimal point (two columns)",
        "two columns",
        "one number",
    )
