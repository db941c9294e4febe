"""A quick pass over a workbook's XML, for what calamine does not tell.

It gives a formula without a result, and an error such as #N/A, as an empty cell; it does not see
what is hidden; and it would make room for every cell up to the farthest one.
"""

import io
import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

from ..models import limits
from .cells import Uncalculated
from .collecting import require_few_cells
from .grid import MAX_BYTES

Area: TypeAlias = tuple[tuple[int, int], tuple[int, int]]  # two corners, counted from 0
CHUNK_BYTES = 2**22
_PREFIX = re.compile(rb"<(\w+:)?worksheet\b")
_HIDDEN = re.compile(rb"<(row|col) (?=[^>]*\bhidden=[\"'](?:1|true))([^>]*)")
_ADDRESS = re.compile(rb"<c [^>]*?\br=[\"']([A-Z]{1,3})(\d+)[^>]*(?<!/)>")
_SPECIAL = re.compile(rb"<c( [^>]*?)?(?<!/)>\s*(<f\b(?:[^>]*/>|.*?</f>))?\s*(?:<v>([^<]*))?", re.S)


@dataclass
class Survey:
    merged: list[Area] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    cells: dict[int, dict[int, str]] = field(default_factory=dict)  # by line and column
    without_result: str = ""  # the first such formula's cell


def surveys_of(path: str, data: bytes) -> Callable[[str], Survey]:
    """Gives the survey of a sheet by its name. An old binary workbook has an empty one."""
    if not data.startswith(b"PK"):
        return lambda _: Survey()
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    limits.require_at_most(f"{path} (bytes unpacked)", unpacked, MAX_BYTES)
    if "content.xml" in archive.namelist():
        tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table")
        surveys = {_of(table, "name"): _open_document(path, table) for table in tables}
        return surveys.__getitem__
    book = next(part for part in _targets(archive, "").values() if "workbook" in part)
    root, targets = ElementTree.fromstring(archive.read(book)), _targets(archive, book)
    parts = {_of(s, "name"): targets.get(_of(s, "id"), "") for s in root.iterfind(".//{*}sheet")}
    # XlsxWriter stores 0 for a formula, and marks the workbook so.
    stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in root.iterfind("{*}calcPr"))
    return lambda name: _office_open(path, _whole_rows(archive, parts[name]), stale)


def _office_open(path: str, chunks: Iterator[bytes], stale: bool) -> Survey:
    found, letters, bottom, count = Survey(), {b"A"}, 0, 0
    for chunk in chunks:
        addresses = _ADDRESS.findall(chunk)
        letters.update(column for column, _ in addresses)
        bottom = max(bottom, max((int(line) for _, line in addresses), default=0))
        count += chunk.count(b"</c>")
        require_few_cells(path, [max(count, bottom * (1 + max(map(_column, letters))))])
        for tag, text in _HIDDEN.findall(chunk) if b"hidden" in chunk else ():
            given = {key: int(value) for key, value in re.findall(rb"(\w+)=[\"'](\d{1,7})", text)}
            if tag == b"row":
                found.hidden_lines.add(given.get(b"r", 0))
            else:
                found.hidden_columns.update(range(given[b"min"] - 1, min(given[b"max"], 2**14)))
        for cell in _SPECIAL.finditer(chunk) if re.search(rb"<f\b|t=.e[\"']", chunk) else ():
            _note_special(found, cell[1] or b"", bool(cell[2]), (cell[3] or b"").decode(), stale)
    return found


def _note_special(found: Survey, given: bytes, formula: bool, value: str, stale: bool) -> None:
    failed = re.search(rb"\bt=[\"']e[\"']", given)
    if not (formula or failed):
        return
    place = re.search(rb"\br=[\"'](([A-Z]+)(\d+))", given)
    address = place[1].decode() if place else "?"
    # A formula whose saved result is empty text has the type "str".
    if formula and not value and not re.search(rb"\bt=[\"'](str|inlineStr)", given):
        found.without_result = found.without_result or address
    elif place and (failed or (stale and value == "0")):
        cell = value
        if not failed:
            cell = doubtful = Uncalculated("0")
            doubtful.address = address
        found.cells.setdefault(int(place[3]), {})[_column(place[2])] = cell


def _open_document(path: str, table: ElementTree.Element) -> Survey:
    found, line, column, widest = Survey(), 0, 0, 0
    for each in table.iterfind(".//{*}table-column"):
        start, column = column, column + int(_of(each, "number-columns-repeated") or 1)
        if _of(each, "visibility") in ("collapse", "filter"):
            found.hidden_columns.update(range(start, min(column, 2**14)))
    for row in table.iterfind(".//{*}table-row"):
        top, line, column = line, line + int(_of(row, "number-rows-repeated") or 1), 0
        for cell in row:
            left, column = column, column + int(_of(cell, "number-columns-repeated") or 1)
            down, across = (int(_of(cell, f"number-{x}-spanned") or 1) for x in ("rows", "columns"))
            if down * across > 1:
                found.merged.append(((top, left), (top + down - 1, left + across - 1)))
            if len(cell) or _of(cell, "value-type"):
                require_few_cells(path, [line * (widest := max(widest, column))])
                if _of(row, "visibility") in ("collapse", "filter"):
                    found.hidden_lines.update(range(top + 1, line + 1))
            elif _of(cell, "formula"):
                found.without_result = found.without_result or f"{left + 1} of row {line}"
    return found


def _of(element: ElementTree.Element, name: str) -> str:
    """An attribute, in whatever namespace."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), "")


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML in parts, without the prefix that some programs give each tag."""
    rest, prefix = b"", None
    with archive.open(part) as file:
        while chunk := file.read(CHUNK_BYTES):
            if prefix is None:
                prefix = (root[1] if (root := _PREFIX.search(chunk)) else b"") or b""
            chunk = rest + chunk
            if prefix:
                chunk = chunk.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            whole, end, rest = chunk.rpartition(b"</row>")
            yield whole + end
    yield rest


def _targets(archive: ZipFile, part: str) -> dict[str, str]:
    """The files that a part of the archive refers to, by their ids."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    paths = {link.attrib["Id"]: posixpath.join(folder, link.attrib["Target"]) for link in links}
    return {key: posixpath.normpath(target).lstrip("/") for key, target in paths.items()}
