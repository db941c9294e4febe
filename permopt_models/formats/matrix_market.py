"""Matrix Market files, read as similarity matrices to seriate.

SciPy's reader is not used: it takes "1,5" for 1, and trusts the sizes in the header.
"""

import io
import math
import os
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..models import limits
from ..models.arrays import Floats, Matrix
from ..models.model import Model
from ..text.files import read_text
from .two_sum import pair_weights, two_sum

NUMBERS_PER_ENTRY = {
    "pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2
}  # fmt: skip
SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


class Banner(NamedTuple):
    layout: str
    field: str
    symmetry: str


class Line(NamedTuple):
    place: str
    words: list[str]


def read_matrix_market(path: str | os.PathLike[str], unweighted: bool = False) -> Model:
    """The 2-SUM model of the file's matrix; `unweighted` takes its pattern alone."""
    return two_sum(read_market_weights(path, unweighted))


def read_market_weights(path: str | os.PathLike[str], unweighted: bool = False) -> Matrix:
    """The weight of each pair, as `pair_weights` gives it."""
    text = read_text(path)
    banner = _banner(path, text, unweighted)
    n, count = _sizes(path, text, banner)
    indices = 2 if banner.layout == "coordinate" else 0
    entries = _entries(path, text, indices, NUMBERS_PER_ENTRY[banner.field], n)
    if len(entries) != count:
        raise InputError(f"{path}: the header calls for {count:,} entries; found {len(entries):,}")
    if banner.layout == "array":
        values = entries.any(axis=1) if unweighted else entries[:, 0]
        matrix = np.zeros((n, n))
        if banner.symmetry == "general":
            matrix[:] = values.reshape(n, n)
        else:
            matrix[np.triu_indices(n, int(banner.symmetry == "skew-symmetric"))] = values
        return pair_weights(str(path), matrix)
    rows, columns = entries[:, :2].astype(np.int64).T - 1
    pattern = unweighted or banner.field == "pattern"
    weights = np.ones(count) if pattern else entries[:, 2]
    return pair_weights(str(path), sparse.coo_array((weights, (rows, columns)), (n, n)), pattern)


def _banner(path: object, text: str, unweighted: bool) -> Banner:
    words = text[:1000].lstrip().partition("\n")[0].lower().split()
    if (
        len(words) != 5
        or [words[0].lstrip("%"), words[1]] != ["matrixmarket", "matrix"]
        or words[2] not in ("coordinate", "array")
        or words[3] not in NUMBERS_PER_ENTRY
        or words[4] not in SYMMETRIES
        or words[2:4] == ["array", "pattern"]
    ):
        example = "%%MatrixMarket matrix coordinate real symmetric"
        raise InputError(f"{path}, line 1: expected a banner such as '{example}'")
    banner = Banner(*words[2:])
    if not unweighted and (banner.field == "complex" or banner.symmetry == "skew-symmetric"):
        raise InputError(
            f"{path}, line 1: a {banner.field} {banner.symmetry} matrix holds no similarities; "
            "--unweighted takes its pattern"
        )
    return banner


def _sizes(path: object, text: str, banner: Banner) -> tuple[int, int]:
    """The number of rows, and of entries that must follow."""
    place, words = next(_lines(path, text), Line(str(path), []))
    coordinate = banner.layout == "coordinate"
    if len(words) != 2 + coordinate or not all(w.isdecimal() and len(w) < 20 for w in words):
        raise InputError(f"{place}: expected the sizes 'rows columns{' entries' * coordinate}'")
    n, columns = int(words[0]), int(words[1])
    if n != columns or n == 0:
        raise InputError(f"{place}: expected a square matrix, got {n} by {columns}")
    if coordinate:
        limits.require_at_most(f"{place} (rows)", n, limits.MAX_POSITIONS)
        limits.require_at_most(f"{place} (entries)", int(words[2]), limits.MAX_NONZEROS)
        return n, int(words[2])
    limits.require_at_most(f"{place} (rows)", n, limits.MAX_DENSE_POSITIONS)
    counts = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}
    return n, counts.get(banner.symmetry, n * (n + 1) // 2)


def _entries(path: object, text: str, indices: int, numbers: int, n: int) -> Floats:
    """One row for each line after the sizes. A slow second pass names the line of any fault."""
    lines = _content(text)
    next(lines)
    body = [line for _, line in lines]
    if not body:
        return np.zeros((0, indices + numbers))
    try:
        entries = np.loadtxt(body, ndmin=2, comments=None)
    except ValueError:
        pass
    else:
        at = entries[:, :indices]
        inside = np.all((at >= 1) & (at <= n) & (at == np.rint(at)))
        if entries.shape[1] == indices + numbers and np.isfinite(entries).all() and inside:
            return entries
    located = _lines(path, text)
    next(located)
    for line in located:
        _check_entry(line, indices, numbers, n)
    raise InputError(f"{path}: expected only plain numbers after the sizes")


def _check_entry(line: Line, indices: int, numbers: int, n: int) -> None:
    if len(line.words) != indices + numbers:
        expected = indices + numbers
        raise InputError(f"{line.place}: expected {expected} numbers, got {len(line.words)}")
    for position, word in enumerate(line.words):
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"{line.place}: expected a number such as 1.5, got {word[:40]!r}")
        if position < indices and not (value.is_integer() and 1 <= value <= n):
            raise InputError(f"{line.place}: expected an index from 1 to {n}, got {word[:40]}")


def _lines(path: object, text: str) -> Iterator[Line]:
    return (Line(f"{path}, line {number}", line.split()) for number, line in _content(text))


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if content := line.partition("%")[0].strip():
            yield number, content
