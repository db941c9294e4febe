"""Writes a dressed-up table as a file, with its own words or with nonsense."""

import csv
import re
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZipFile

from .habits import SUMMARIES, Sheet

Words = Callable[[str], str]
_OFFICE = "http://schemas.openxmlformats.org"


def nonsense(rng: Random) -> Words:
    """Replaces each word by one of no language, the same each time, and keeps its capitals."""
    made: dict[str, str] = {}

    def replaced(word: re.Match[str]) -> str:
        key = word[0].casefold()
        while key not in made:
            letters = (rng.choice("uyo" if i % 2 else "qzvxjw") for i in range(max(3, len(key))))
            if (new := "".join(letters) + rng.choice("qzvj")) not in made.values():
                made[key] = new
        capitals = str.upper if word[0].isupper() else str.title if word[0][0].isupper() else str
        return str(capitals(made[key]))

    return lambda text: re.sub(r"[^\W\d_]+", replaced, text)


def save(rng: Random, sheet: Sheet, words: Words, folder: Path) -> Path:
    in_workbook = bool(sheet.hidden_rows or sheet.hidden_column) or rng.random() < 0.1
    delimiter = "," if in_workbook else rng.choice(",,,;\t")
    rows, hidden = _rows(sheet, words, decimal_comma=delimiter == ";")
    if in_workbook:
        column = sheet.hidden_column and sheet.place(sheet.hidden_column) + sheet.indent + 1
        return _workbook(folder / "table.xlsx", rows, hidden, column or 0)
    width = max(map(len, rows)) * (rng.random() < 0.6)  # as spreadsheets fill up each line
    encoding = rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"])
    with (folder / "table.csv").open("w", encoding=encoding, newline="") as file:
        texts = ([_text(cell, delimiter == ";") for cell in row] for row in rows)
        csv.writer(file, delimiter=delimiter).writerows(r + [""] * (width - len(r)) for r in texts)
    return folder / "table.csv"


def _rows(sheet: Sheet, words: Words, decimal_comma: bool) -> tuple[list[list[Any]], set[int]]:
    def dressed(row: list[Any]) -> list[Any]:
        units = (sheet.units.get(id(column)) for column in sheet.columns)
        return [
            cell if not unit or cell is None
            else f"${cell:,}".translate({44: 46, 46: 44} if decimal_comma else {}) if unit == "$"
            else f"{_text(cell, decimal_comma)} {unit}"
            for cell, unit in zip(row, units, strict=True)
        ]  # fmt: skip

    table = [sheet.headings, *sheet.under_header] if sheet.has_header else []
    hidden = set()
    for at, row in enumerate(zip(*sheet.columns, strict=True)):
        if at in sheet.hidden_rows:
            table.append(dressed(sheet.hidden_rows[at]))
            hidden.add(len(sheet.above) + len(table))
        table.append(dressed(list(row)))
    table += [[]] * sheet.gap + [dressed(_summary(sheet, name)) for name in sheet.summaries]
    for at, cells in enumerate(sheet.beside):
        table[at] = [*table[at], None, *cells] if cells else table[at]
    rows = [[None] * sheet.indent + row for row in [*sheet.above, *table, *sheet.below]]
    return [[words(c) if isinstance(c, str) else c for c in row] for row in rows], hidden


def _summary(sheet: Sheet, name: str) -> list[Any]:
    row: list[Any] = [None] * len(sheet.columns)
    first = [row[0] for row in sheet.clean.rows]
    row[sheet.columns.index(first)] = name
    for column in sheet.measures:
        decimals = max(len(f"{value:g}".partition(".")[2]) for value in column)
        row[sheet.place(column)] = round(SUMMARIES[name](column), decimals + sheet.more_decimals)
    return row


def _text(cell: Any, decimal_comma: bool) -> str:
    if isinstance(cell, float):
        return f"{cell:.12g}".replace(".", "," if decimal_comma else ".")
    return "" if cell is None else str(cell)


def _workbook(path: Path, rows: list[list[Any]], hidden: set[int], hidden_column: int) -> Path:
    """By hand, as a library would take longer than the reader."""

    def cell(line: int, column: int, value: Any) -> str:
        address = f"{'A' * (column // 26)}{chr(65 + column % 26)}{line}"
        if isinstance(value, str):
            return f'<c r="{address}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f'<c r="{address}"><v>{value}</v></c>'

    lines = "".join(
        f'<row r="{line}" hidden="{int(line in hidden)}">'
        + "".join(cell(line, c, value) for c, value in enumerate(row) if value not in (None, ""))
        + "</row>"
        for line, row in enumerate(rows, 1)
    )
    span = f'<cols><col min="{hidden_column}" max="{hidden_column}" hidden="1"/></cols>'
    main, links = (
        f"{_OFFICE}/spreadsheetml/2006/main",
        f"{_OFFICE}/officeDocument/2006/relationships",
    )

    def link(kind: str, target: str) -> str:
        return (
            f'<Relationships xmlns="{_OFFICE}/package/2006/relationships">'
            f'<Relationship Id="r1" Type="{links}/{kind}" Target="{target}"/></Relationships>'
        )

    parts = {
        "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link("worksheet", "sheet.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{links}"><sheets>'
        '<sheet name="Data" sheetId="1" r:id="r1"/></sheets></workbook>',
        "xl/sheet.xml": f'<worksheet xmlns="{main}">{span * bool(hidden_column)}'
        f"<sheetData>{lines}</sheetData></worksheet>",
    }
    with ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return path
