"""The one place where files are decoded."""

import io
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import chain
from pathlib import Path
from typing import BinaryIO, TextIO, TypeAlias, TypeVar

from ..errors import InputError
from ..models import limits
from .atomic import write_atomically
from .encoding import CHUNK_BYTES, encoding_of

__all__ = [
    "FilePath", "TextFile", "as_path", "held", "is_same_file", "logger", "naming", "opened",
    "read_text", "size_of", "write_atomically",
]  # fmt: skip

FilePath: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")

MAX_FILE_BYTES = 2**30
BYTE_ORDER_MARK, END_OF_DOS_FILE = "\ufeff", "\x1a"

logger = logging.getLogger("permopt")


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
        error.args = (f"{path}: {error}",)
        raise


class Piped(str):
    """The name of a pipe, with all that came through it, as it can be read only once."""

    content = b""


def held(source: T) -> T | Piped:
    """A path that can be opened again. "-" is the standard input. Anything else stays as it is."""
    if isinstance(source, Piped) or not isinstance(source, str | os.PathLike):
        return source
    if source != "-" and as_path(source).is_file():
        return source
    piped, content = Piped(source), io.BytesIO()
    with nullcontext(sys.stdin.buffer) if source == "-" else Path(source).open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            content.write(chunk)
            limits.require_at_most(f"{source}: bytes", content.tell(), MAX_FILE_BYTES)
    piped.content = content.getvalue()
    return piped


def opened(path: FilePath) -> BinaryIO:
    return io.BytesIO(path.content) if isinstance(path, Piped) else Path(path).open("rb")


def size_of(path: FilePath) -> int:
    return len(path.content) if isinstance(path, Piped) else as_path(path).stat().st_size


def is_same_file(one: FilePath, other: FilePath) -> bool:
    both_exist = Path(one).exists() and Path(other).exists()
    return Path(one).resolve() == Path(other).resolve() or (
        both_exist and Path(one).samefile(other)
    )


class TextFile:
    """A file's text, with no byte-order mark and with "\\n" for every line ending.

    UTF-8, UTF-16 and UTF-32 are recognized. Anything else is read as Windows-1252, with a warning,
    which `warn` may take.
    """

    def __init__(self, path: FilePath, warn: Callable[[str], None] | None = None) -> None:
        as_path(path)
        self._path = held(path)
        with naming(path):
            limits.require_at_most("bytes", size_of(self._path), MAX_FILE_BYTES)
            with opened(self._path) as file:
                self._encoding = encoding_of(file, warn or partial(logger.warning, "%s: %s", path))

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

    def _text(self) -> TextIO:
        return io.TextIOWrapper(opened(self._path), self._encoding)


def read_text(path: FilePath) -> str:
    return TextFile(path).whole()
