"""What the writer of a certificate and its checker agree on. See docs/reference/proof-files.md."""

import hashlib
import struct
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .arrays import dense
from .assignment_model import AnyModel
from .model import Model

MAGIC, VERSION = b"permopt certificate\n", 2

# A frame is its kind and its length, and then that many bytes of zlib data.
FRAME = struct.Struct("<cI")
HEADER, RECORDS, CLAIM = b"H", b"R", b"C"
# A frame of records holds how many words it has, the words, and then the numbers.
WORD_COUNT, WORD, NUMBER = struct.Struct("<I"), np.dtype("<u2"), np.dtype("<f8")
LARGEST_FRAME = 2**22

MAX_POSITIONS, MAX_SITES, MAX_ROWS, MAX_ROW_ENTRIES = 500, 256, 10_000, 2_000_000

# How a node is split: not at all, into the labels of a position, or the positions of a label.
LEAF, BY_POSITION, BY_LABEL = range(3)


class Rule(IntEnum):
    """The evidence in a node's record."""

    NONE = 0
    IMAGE = 1
    CLASH = 2
    TANGENT = 3
    TRIANGLES = 4
    MATCHING = 5
    # Since version 2.
    START = 6
    PROPAGATION = 7
    SORT = 8
    COUNTING = 9
    EQUATIONS = 10
    DIAGONAL = 11


class Inference(NamedTuple):
    """A rule with its evidence: a record, but for its node."""

    rule: Rule
    words: ArrayLike = ()
    numbers: ArrayLike = ()


def require_certifiable(model: AnyModel) -> None:
    if isinstance(model, Model):
        labels = len(model.distinct)
        limits.require_at_most("certificate: positions", model.n, MAX_POSITIONS)
    else:
        labels = model.sites
        limits.require_at_most("certificate: sites", labels, MAX_SITES)
    limits.require_at_most("certificate: rows", len(model.rows) + len(model.pair_rows), MAX_ROWS)
    entries = model.rows.entries + len(model.pair_rows) * model.n * labels
    limits.require_at_most("certificate: entries of rows", entries, MAX_ROW_ENTRIES)


def digest(model: AnyModel) -> str:
    """Of all that decides the answer, however it is stored."""
    if isinstance(model, Model):
        parts = [np.sort(model.values), dense(model.Q), model.c]
    else:
        parts = [model.flow, model.distance, model.cost]
    parts += [model.allowed, *model.rows.digest_parts()]
    for row in model.pair_rows:
        parts += [row.positions, row.values, row.coefficients, np.array([row.least, row.most])]
    parts.append(np.array([model.sign, model.constant], dtype=np.float64))
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(str(part.shape).encode())
        hashed.update((part + 0.0).astype(NUMBER).tobytes())  # adding 0.0 clears the sign of -0.0
    return hashed.hexdigest()
