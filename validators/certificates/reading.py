"""Reads a certificate a frame at a time. Nothing that it returns is trusted."""

import json
import os
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import numpy as np

from permopt_models.models import certificate_format as form

# Whether its node was split BY_POSITION or BY_LABEL, and the position and label that it fixes.
Step: TypeAlias = tuple[int, ...]
Path: TypeAlias = tuple[Step, ...]

WORDS_OF_A_STEP, LARGEST_JSON = 3, 2**16


class Rejected(Exception):
    """The certificate does not show what it claims."""


class Record(NamedTuple):
    path: Path
    rule: int
    split: int
    line: int  # the position or the label to split by
    words: list[int]
    numbers: list[float]


def damaged(cause: str) -> Rejected:
    return Rejected(f"the file is damaged: {cause}")


class Certificate:
    def __init__(self, file: BinaryIO, most_steps: int) -> None:
        self._file, self._most_steps = file, most_steps
        self._size = os.fstat(file.fileno()).st_size
        if file.read(len(form.MAGIC)) != form.MAGIC:
            raise Rejected("the file is not a permopt certificate")
        self.header = self._json(form.HEADER)
        self.version = version = self.header.get("version")
        if version not in range(1, form.VERSION + 1):
            known = f"this release reads 1 to {form.VERSION}"
            raise Rejected(f"the file has version {version!r:.20}; {known}")
        self._first = self._last = file.tell()
        kind, length = self._next_frame()
        while kind == form.RECORDS:
            self._last = file.seek(length, os.SEEK_CUR)
            kind, length = self._next_frame()
        file.seek(self._last)
        self.claim = self._json(form.CLAIM)
        if file.read(1):
            raise damaged("it goes on after its claim")

    @property
    def share_read(self) -> float:
        return self._file.tell() / self._size

    def records(self) -> Iterator[Record]:
        self._file.seek(self._first)
        while self._file.tell() < self._last:
            data, start = self._content(form.RECORDS, form.LARGEST_FRAME), form.WORD_COUNT.size
            try:
                words = np.frombuffer(
                    data, form.WORD, int.from_bytes(data[:start], "little"), start
                )
                numbers = np.frombuffer(data, form.NUMBER, offset=start + words.nbytes)
            except ValueError:
                raise damaged("a frame does not hold what it counts") from None
            # Any multiplier is as valid as any other, so one that overflowed may as well be 0.
            finite = np.where(np.isfinite(numbers), numbers, 0.0)
            yield from self._parsed(_Cursor(words.tolist()), _Cursor(finite.tolist()))

    def _parsed(self, words: "_Cursor", numbers: "_Cursor") -> Iterator[Record]:
        path: Path = ()
        while words.left:
            kept, added, rule, split, line, word_count, number_count = words.take(7)
            if kept > len(path) or kept + added > self._most_steps:
                raise damaged("a record names no node")
            path = (*path[:kept], *(tuple(words.take(WORDS_OF_A_STEP)) for _ in range(added)))
            yield Record(
                path, rule, split, line, words.take(word_count), numbers.take(number_count)
            )

    def _next_frame(self) -> tuple[bytes, int]:
        head = self._file.read(form.FRAME.size)
        if len(head) < form.FRAME.size:
            raise damaged("it ends before its claim")
        kind, length = form.FRAME.unpack(head)
        if length > form.LARGEST_FRAME:
            raise damaged(f"a frame is past the size limit of {form.LARGEST_FRAME:,} bytes")
        return kind, length

    def _content(self, expected: bytes, most_bytes: int) -> bytes:
        kind, length = self._next_frame()
        if kind != expected:
            raise damaged("a frame is out of place")
        unpacker = zlib.decompressobj()
        try:
            data = unpacker.decompress(self._file.read(length), most_bytes)
        except zlib.error:
            raise damaged("a frame fails its checksum") from None
        if not unpacker.eof:
            raise damaged(f"a frame is cut short, or past the size limit of {most_bytes:,} bytes")
        return data

    def _json(self, kind: bytes) -> dict[str, Any]:
        try:
            fields = json.loads(self._content(kind, LARGEST_JSON))
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            raise damaged("its header or its claim is no JSON object")
        return fields


class _Cursor:
    def __init__(self, entries: list[Any]) -> None:
        self._entries, self.left = entries, len(entries)

    def take(self, count: int) -> list[Any]:
        if count > self.left:
            raise damaged("a record runs past its frame")
        start, self.left = len(self._entries) - self.left, self.left - count
        return self._entries[start : start + count]
