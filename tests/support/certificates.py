"""Takes certificates apart and forges them, from the documented format alone."""

import json
import struct
import zlib
from dataclasses import dataclass

import numpy as np

from permopt_models import Model, solve
from permopt_models.models.certificate_format import digest
from permopt_models.transposition.ordering.tree.diagonal import strengthener
from permopt_models.transposition.subset import engines
from permopt_validators import check_certificate
from permopt_validators.certificates.reading import Certificate

from .assignments import symmetric_matrix, symmetric_model
from .constraints import constrained_assignment, constrained_model
from .models import random_assignment_model, random_model


def with_the_strong_bounds(patch):
    """At sizes that can be enumerated."""
    patch.setattr(engines, "WORTH_TRIANGLES", 0.0)
    patch.setattr(strengthener, "FEWEST_POSITIONS", 0)
    patch.setattr(strengthener, "PATIENCE", 1e-12)


def frame(kind, data):
    packed = zlib.compress(data)
    return struct.pack("<cI", kind, len(packed)) + packed


@dataclass
class Proof:
    model: object
    records: list
    claim: dict

    @classmethod
    def of(cls, model, path, **options):
        solve(model, certificate=path, **{"threads": 1} | options)
        with path.open("rb") as file:
            certificate = Certificate(file, model.n)
            return cls(model, list(certificate.records()), certificate.claim)

    def write(self, path):
        words, numbers = [], []
        for r in self.records:
            words += [0, len(r.path), r.rule, r.split, r.line, len(r.words), len(r.numbers)]
            words += [word for step in r.path for word in step] + list(r.words)
            numbers += r.numbers
        body = struct.pack(f"<I{len(words)}H{len(numbers)}d", len(words), *words, *numbers)
        header = {"version": 2, "model": digest(self.model)}
        frames = (
            (b"H", json.dumps(header).encode()),
            (b"R", body),
            (b"C", json.dumps(self.claim).encode()),
        )
        path.write_bytes(b"permopt certificate\n" + b"".join(frame(*each) for each in frames))
        return path

    def checked(self, path):
        return check_certificate(self.model, self.write(path))


def symmetric_ordering(seed):
    """Rings, grids and twins, as they are or as a 2-SUM, which is its own mirror."""
    rng = np.random.default_rng(seed)
    W = symmetric_matrix(rng, 7)
    values = [np.arange(7), [0, 1, 1, 2, 3, 3, 4], [1, 1, 2, 2, 5, 5, 9]][rng.integers(3)]
    Q = W if rng.random() < 0.4 else np.diag((W + W.T).sum(axis=1)) - W - W.T
    forbidden = [(0, values[0])] if rng.random() < 0.2 else None
    return Model(values, Q, sense=str(rng.choice(["min", "max"])), forbidden=forbidden)


def two_values(seed):
    if seed % 3:
        return random_model(seed, n=10, distinct=2)
    return constrained_model(seed, n=9, distinct=2)


KINDS = [
    random_model,
    constrained_model,
    symmetric_ordering,
    two_values,
    random_assignment_model,
    constrained_assignment,
    lambda seed: symmetric_model(seed, sites=6),
]


def any_model(seed):
    return KINDS[seed % len(KINDS)](seed // len(KINDS))
