"""Ties a stored file to the model that it was written for."""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ...models.arrays import Array
from ...models.assignment_model import AnyModel
from ...models.model import Model


def fingerprint(model: AnyModel) -> str:
    """A digest of the model's numbers, whatever their storage. Stored files depend on it."""
    parts: list[Any] = model.rows.digest_parts()
    if isinstance(model, Model):
        entries = sparse.coo_array(model.Q)
        order = np.lexsort((entries.col, entries.row))
        parts += [
            model.values,
            model.c,
            entries.row[order],
            entries.col[order],
            entries.data[order],
        ]
    else:
        parts += [model.flow, model.distance, model.cost, model.allowed]
    parts += _pair_parts(model)
    digest = hashlib.sha256(f"{model.sense} {model.constant!r}".encode())
    for part in parts:
        digest.update(repr(part.shape).encode() + (part + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()


def _pair_parts(model: AnyModel) -> Iterator[Array]:
    if isinstance(model, Model) and model.forbidden:
        yield np.array(model.forbidden)
    for row in model.pair_rows:
        yield np.array([row.least, row.most])
        yield np.array([row.positions, row.values, row.coefficients])
