"""Finds out how a file's text is encoded, without holding all of it."""

import codecs
from collections.abc import Callable, Iterator
from typing import BinaryIO

from ..errors import InputError

CHUNK_BYTES = 2**20
# UTF-32 comes first: its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
BINARY_KINDS = {
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"PK\x03\x04": "a zip archive or a workbook, not text",
    b"\xd0\xcf\x11\xe0": "an old Office file, not text",
}


def encoding_of(file: BinaryIO, warn: Callable[[str], None]) -> str:
    """An encoding in which all of the file is valid text."""
    start = file.read(4096)
    for magic, kind in BINARY_KINDS.items():
        if start.startswith(magic):
            raise InputError(f"is {kind}")
    marked = _marked_encoding(start)
    line = _first_bad_line(file, marked or "utf-8")
    if line is None:
        return marked or "utf-8"
    if marked:
        raise InputError(f"is damaged or cut short: not valid {marked.upper()}")
    # Valid UTF-8 elsewhere in the file points to damage, or to a code page of two-byte letters.
    valid_parts = codecs.iterdecode(_chunks(file), "utf-8", "ignore")
    if _first_bad_line(file, "cp1252") or not all(part.isascii() for part in valid_parts):
        raise InputError(f"line {line}: is not UTF-8 text; save the file as UTF-8")
    advice = "if names look wrong, save the file as UTF-8"
    warn(f"line {line} is not UTF-8, so read as Windows-1252; {advice}")
    return "cp1252"


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    while chunk := file.read(CHUNK_BYTES):
        yield chunk


def _first_bad_line(file: BinaryIO, encoding: str) -> int | None:
    line = 1
    try:
        for text in codecs.iterdecode(_chunks(file), encoding):
            if "\0" in text:
                raise InputError("is not a text file: it holds zero bytes")
            line += text.count("\n")
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    return None


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit, separator and line end.
    even, odd = start[0::2], start[1::2]
    for halves, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if halves.count(0) > len(halves) / 4 + 2 * others.count(0):
            return encoding
    return None
