"""Opens a program's file, which may be gzipped."""

import gzip
import io
import zlib
from functools import partial
from pathlib import Path

from ...algebraic.program import Program
from ...algebraic.recognize.grid import MAX_CELLS
from ...errors import InputError
from ...models import limits
from ...text.encoding import encoding_of
from ...text.files import BYTE_ORDER_MARK, END_OF_DOS_FILE, FilePath, logger, naming
from .highs_reader import program_from
from .lp import screened_lp
from .mps import screened_mps
from .qplib import qplib_program

MAX_PROGRAM_BYTES = 2**27  # takes about a minute, and 3 GB
GZIP_MARK = b"\x1f\x8b"


def read_program(path: FilePath, format: str) -> Program:
    with naming(path):
        return program_in(_text(Path(path)), format, path)


def program_in(text: str, format: str, path: FilePath) -> Program:
    limits.require_at_most("bytes", len(text), MAX_PROGRAM_BYTES)
    if not text.strip():
        raise InputError("is empty")
    if format == "qplib":
        program = qplib_program(text)
    else:
        program = program_from({"lp": screened_lp, "mps": screened_mps}[format](text), format, path)
    if not program.columns:
        raise InputError("has no variables")
    limits.require_at_most("variables", len(program.columns), MAX_CELLS)
    return program


def _text(path: Path) -> str:
    limits.require_at_most("bytes", path.stat().st_size, MAX_PROGRAM_BYTES)
    with path.open("rb") as file:
        content = file.read(MAX_PROGRAM_BYTES + 1)
    if content.startswith(GZIP_MARK):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_PROGRAM_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("is a gzip archive that is damaged or cut short") from None
    if len(content) > MAX_PROGRAM_BYTES:
        raise InputError(f"holds more than the size limit of {MAX_PROGRAM_BYTES:,} bytes")
    encoding = encoding_of(io.BytesIO(content), partial(logger.warning, "%s: %s", path))
    text = io.TextIOWrapper(io.BytesIO(content), encoding).read()
    return text.lstrip(BYTE_ORDER_MARK).rstrip(END_OF_DOS_FILE)
