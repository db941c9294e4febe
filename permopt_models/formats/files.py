"""`read` and `write`: choosing the format of a model file."""

import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..text.files import FilePath, as_path, naming, read_text, write_atomically
from . import arrangement, lolib, qaplib, subsets
from .json_reader import model_from_json
from .json_writer import model_to_json
from .number_lines import NumberLines

PROGRAM_FORMATS = ("lp", "mps", "qplib")
FORMATS = ("json", "qaplib", "kcluster", "mdplib", "mtx", "lolib", "minla", *PROGRAM_FORMATS)
# What `read` would take for another format, or what `export` writes.
FOREIGN_SUFFIXES = (".dat", ".mtx", ".lop", ".sln", ".lp", ".mps", ".qplib", ".csv", ".xlsx")
PROGRAM_START = re.compile(
    rb"(?:\s*+[\\*].*+)*+\s*+(?:(?P<lp>m(?:in|ax)(?:imi[sz]e)?\s)|(?P<mps>NAME\b(?!\s*:).*+\s++(?:ROWS|OBJ)))",
    re.IGNORECASE,
)


def read(path: FilePath, format: str | None = None, k: int | None = None) -> AnyModel | Any:
    """Read a model from a file.

    Parameters
    ----------
    path
        A JSON model, a QAPLIB, k-cluster, MDPLIB, Matrix Market or LOLIB file, or an edge list.
        Or an LP, MPS or QPLIB file, which may be gzipped.
    format
        "json", "qaplib", "kcluster", "mdplib", "mtx", "lolib", "minla", "lp", "mps" or "qplib".
        None tells it from the file's name and content. That cannot be done for "minla", nor for
        "lolib" unless the name ends in .lop.
    k
        How many items to choose, in place of the number in a k-cluster file's name or an MDPLIB
        file's header.

    Returns
    -------
    Model or AssignmentModel
        Its objective is the one in which the library states its reference values. That of an LP,
        MPS or QPLIB file also has `variables(x)`, the file's variables by name. If such a file is
        solved in rounds, the model is of neither class, and is only for `solve` and the checks.

    Raises
    ------
    InputError
        For a file that does not fit its format. The message names the file, and the line or key.
    OSError
        For a file that cannot be opened.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"format: expected one of {', '.join(FORMATS)}; got {format!r}")
    if kind := program_format(path, format):
        _refuse_k(k, kind)
        return _program_model(path, kind)
    text = read_text(path)
    format = format or _declared_format(Path(path), text)
    if format == "mtx":
        from .matrix_market import read_matrix_market

        _refuse_k(k, format)
        return read_matrix_market(path)
    if format == "minla" and _declared_format(Path(path), text) == "mtx":
        from .matrix_market import read_market_weights

        _refuse_k(k, format)
        return arrangement.linear_arrangement(read_market_weights(path))
    with naming(path):
        if not text or text.isspace():
            raise InputError("is empty")
        if format == "json":
            _refuse_k(k, format)
            return model_from_json(text)
        return _library_model(NumberLines(text), Path(path), format, k)


def read_single(path: FilePath, format: str | None = None, k: int | None = None) -> AnyModel:
    """As `read`, for a caller that needs one `Model` or `AssignmentModel`."""
    model = read(path, format, k)
    with naming(path):
        return model if isinstance(model, AnyModel) else model.extraction.model


def program_format(path: FilePath, format: str | None = None) -> str | None:
    """ "lp", "mps" or "qplib", if that is what the file is given as, is named, or starts like."""
    if format is not None:
        return format if format in PROGRAM_FORMATS else None
    file = as_path(path)
    suffix = Path(file.name.lower().removesuffix(".gz")).suffix
    if suffix[1:] in PROGRAM_FORMATS:
        return suffix[1:]
    if suffix == ".json" or not file.is_file():  # a pipe can be read only once
        return None
    with file.open("rb") as stream:
        start = PROGRAM_START.match(stream.read(4096))
    return start and start.lastgroup


def _program_model(path: FilePath, format: str) -> Any:
    from ..algebraic.file_models import model_of
    from .programs.files import read_program

    program = read_program(path, format)
    with naming(path):
        return model_of(program)


def write(model: AnyModel, path: FilePath) -> None:
    """Save a model as JSON, from which `read` gives back exactly the same data.

    Parameters
    ----------
    model
        A `Model` or an `AssignmentModel`.
    path
        The file to write. It is replaced whole or not at all.
    """
    if not isinstance(model, AnyModel):
        raise InputError(f"model: expected a Model or AssignmentModel, got {type(model).__name__}")
    require_json_name(path)
    write_atomically(path, model_to_json(model))


def require_json_name(path: FilePath) -> None:
    if (suffix := as_path(path).suffix.lower()) in FOREIGN_SUFFIXES:
        raise InputError(f"{path}: models are written as JSON; name the file .json, not {suffix}")


def _declared_format(path: Path, text: str) -> str | None:
    """The format that a file's first line or its name states."""
    if re.match(r"\s*\{", text):
        return "json"
    if re.match(r"\s*%+\s*MatrixMarket", text, re.IGNORECASE):
        return "mtx"
    return {".json": "json", ".mtx": "mtx", ".lop": "lolib"}.get(path.suffix.lower())


def _library_model(lines: NumberLines, path: Path, format: str | None, k: int | None) -> AnyModel:
    format = format or _library_format(lines, path)
    if format == "kcluster":
        return subsets.kcluster_model(lines, k, path.name)
    if format == "mdplib":
        return subsets.mdplib_model(lines, k)
    readers = {"lolib": lolib.lolib_model, "minla": arrangement.minla_model}
    model = readers.get(format, qaplib.qaplib_model)(lines)
    _refuse_k(k, format)
    return model


def _library_format(lines: NumberLines, path: Path) -> str:
    """No file fits two formats, so a wrong guess here ends in an error and not in a wrong model."""
    if path.suffix.lower() == ".sln":
        raise InputError("is a solution, not a model; QAPLIB's models end in .dat")
    if re.fullmatch(r"[-+.\deE\s]+", lines.text(0)):
        if qaplib.has_two_matrices(lines):
            return "qaplib"
        _refuse_single_row_layout(lines)
        _refuse_to_guess(lines)
        if len(lines.header) == 1:
            return "qaplib"
        if len(lines.header) == 2:
            return "mdplib" if subsets.looks_like_mdplib(lines) else "kcluster"
    raise lines.error(
        0,
        f"is not the header of a known format, got {lines.text(0)[:40]!r}; expected JSON, Matrix "
        "Market, 'n' (QAPLIB), 'n edges' (k-cluster) or 'n k' (MDPLIB)",
    )


def _refuse_single_row_layout(lines: NumberLines) -> None:
    n, numbers = (
        lines.header[0],
        (re.findall(r"[^\s,;]+", lines.text(k)) for k in range(len(lines))),
    )
    if len(lines.header) == 1 and len(lines) <= n + 2 and sum(map(len, numbers)) == 1 + n + n * n:
        raise lines.error(
            1,
            "the file holds n, n lengths and one matrix. That is a single-row facility layout, "
            "which is not taken: there a facility's place depends on the lengths before it",
        )


def _refuse_to_guess(lines: NumberLines) -> None:
    """These two formats cannot be told from damaged files of the others."""
    if len(lines.header) == 1 and lolib.has_one_matrix(lines):
        raise lines.error(
            len(lines) - 1,
            "the file ends after one matrix. If it is a LOLIB file, pass --format lolib (in "
            "Python, format='lolib'); if it is a QAPLIB file, its second matrix is missing",
        )
    if len(lines) > 1 and (lines.widths == 2).all():
        raise lines.error(
            1,
            "the file lists pairs without weights. To arrange this graph on a line, pass --format "
            "minla (in Python, format='minla'); k-cluster and MDPLIB lines are 'i j weight'",
        )


def _refuse_k(k: int | None, format: str) -> None:
    if k is not None:
        raise InputError(f"k: only k-cluster and MDPLIB files take one, and this is {format}")
