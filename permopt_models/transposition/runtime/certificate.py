"""Streams a certificate to disk. It appears under its name once it is whole."""

import json
import logging
import os
import threading
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, Self

from ...errors import InputError
from ...models import certificate_format as form
from ...models.arrays import Array
from ...models.assignment_model import AnyModel
from ...result import Result

logger = logging.getLogger("permopt")


class Writer:
    """Safe to share between threads. A failure to write costs the file, and nothing else."""

    def __init__(self, path: str | os.PathLike[str], model: AnyModel) -> None:
        self.model, self._name, self._lock = model, os.fspath(path), threading.Lock()
        self._target = Path(os.path.realpath(path))
        self._partial: Path | None = None
        try:
            self._file: BinaryIO | None = self._opened(Path(path))
        except OSError as error:
            raise InputError(f"certificate: cannot write {self._name}: {error.strerror}") from None
        self._write(form.MAGIC)
        self._add_json(form.HEADER, {"version": form.VERSION, "model": form.digest(model)})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._discard()

    def add_records(self, words: Array, numbers: Array) -> None:
        if self._file is not None and len(words):
            parts = words.astype(form.WORD).tobytes(), numbers.astype(form.NUMBER).tobytes()
            self._add_frame(form.RECORDS, form.WORD_COUNT.pack(len(words)), *parts)

    def finish(self, result: Result) -> None:
        fields = result.to_dict()
        self._add_json(
            form.CLAIM, {key: fields[key] for key in ("status", "x", "objective", "bound")}
        )
        if self._file is None:
            return
        try:
            self._file.flush()
            if self._partial is not None:
                os.fsync(self._file.fileno())
                self._file.close()
                self._partial.replace(self._target)
        except OSError as error:
            self._give_up(error)

    def _opened(self, path: Path) -> BinaryIO:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            return path.open("wb")
        # One name for each target, so that killed runs do not litter the folder.
        self._partial = self._target.with_name(f".{self._target.name}.partial")
        self._partial.unlink(missing_ok=True)
        return self._partial.open("xb")

    def _add_json(self, kind: bytes, fields: dict[str, Any]) -> None:
        self._add_frame(kind, json.dumps(fields, allow_nan=False).encode())

    def _add_frame(self, kind: bytes, *parts: bytes) -> None:
        # A search for repeats finds none among floats, and takes longer than the proof.
        packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
        data = b"".join([*map(packer.compress, parts), packer.flush()])
        self._write(form.FRAME.pack(kind, len(data)) + data)

    def _write(self, data: bytes) -> None:
        with self._lock:
            try:
                if self._file is not None:
                    self._file.write(data)
            except OSError as error:
                self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        logger.warning("The certificate %s was not written: %s.", self._name, error.strerror)
        self._discard()

    def _discard(self) -> None:
        file, self._file = self._file, None
        if file is not None:
            with suppress(OSError):
                file.close()
        if self._partial is not None:
            with suppress(OSError):
                self._partial.unlink()
