"""The one place where files are decoded."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO, TextIO, TypeAlias

from ..errors import InputError
from ..models import limits
from .atomic import write_atomically
from .encoding import CHUNK_BYTES, encoding_of

__all__ = ["FilePath", "TextFile", "as_path", "naming", "read_text", "write_atomically"]

FilePath: TypeAlias = str | os.PathLike[str]

MAX_FILE_BYTES = 2**30
BYTE_ORDER_MARK, END_OF_DOS_FILE = "\ufeff", "\x1a"


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"path: expected the name of a file, got {path!r}")
    return Path(path)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Puts the file's name in front of each `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


class TextFile:
    """A file's text, with no byte-order mark and with "\\n" for every line ending.

    UTF-8, UTF-16 and UTF-32 are recognized. Anything else is read as Windows-1252, with a warning.
    """

    def __init__(self, path: FilePath) -> None:
        self._file = as_path(path)
        with naming(path):
            limits.require_at_most("bytes", self._file.stat().st_size, MAX_FILE_BYTES)
            self._piped = None if self._file.is_file() else _drained(self._file)
            with self._binary() as file:
                self._encoding = encoding_of(file, path)

    def whole(self) -> str:
        with self._text() as file:
            return file.read().lstrip(BYTE_ORDER_MARK).rstrip(END_OF_DOS_FILE)

    def lines(self) -> Iterator[str]:
        with self._text() as file:
            for line in chain([file.readline().lstrip(BYTE_ORDER_MARK)], file):
                yield line.rstrip(END_OF_DOS_FILE)

    def pieces(self) -> Iterator[str]:
        """The text in parts of bounded size, however long its lines are."""
        with self._text() as file:
            while piece := file.read(CHUNK_BYTES):
                yield piece.lstrip(BYTE_ORDER_MARK)

    def _binary(self) -> BinaryIO:
        return self._file.open("rb") if self._piped is None else io.BytesIO(self._piped)

    def _text(self) -> TextIO:
        return io.TextIOWrapper(self._binary(), self._encoding)


def read_text(path: FilePath) -> str:
    return TextFile(path).whole()


def _drained(pipe: Path) -> bytes:
    """A pipe can be read only once, and does not tell its size."""
    content = io.BytesIO()
    with pipe.open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            content.write(chunk)
            limits.require_at_most("bytes", content.tell(), MAX_FILE_BYTES)
    return content.getvalue()
