"""What is known of a model apart from its data: enough to judge answers to it."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from permopt_models import Model
from permopt_models.models.arrays import Number
from permopt_models.models.assignment_model import AnyModel

from .any_model import Solvable, relaxed


@dataclass(frozen=True)
class Reference:
    """The best value that a library lists, which may have been rounded by up to `slack`."""

    value: Number
    proven: bool
    slack: float


@dataclass(frozen=True)
class Instance:
    name: str
    group: str  # the family or the folder
    n: int
    sense: str
    tolerance: float
    digest: str
    reference: Reference | None = None

    @property
    def sign(self) -> int:
        return 1 if self.sense == "min" else -1

    def behind_reference(self, value: Number | Fraction) -> Fraction | None:
        """How much worse than the reference a value is: 0 for a match, negative if better."""
        if self.reference is None:
            return None
        excess = self.sign * (Fraction(value) - Fraction(self.reference.value))
        return excess if abs(excess) > self.reference.slack + self.tolerance else Fraction(0)

    def reaches_reference(self, value: Number | Fraction | None) -> bool:
        behind = None if value is None else self.behind_reference(value)
        return behind is not None and behind <= 0


def describe(
    model: Solvable, name: str, group: str = "", reference: Reference | None = None
) -> Instance:
    base = relaxed(model)
    # A file's convex parts are not in the relaxed model.
    more = _parts_of(model.program) if base is not model and hasattr(model, "program") else []
    return Instance(name, group, base.n, base.sense, base.tolerance, _digest(base, more), reference)


def _parts_of(program: Any) -> list[Any]:
    bounds = np.array([(*each.bounds, each.integer) for each in program.columns], dtype=np.float64)
    rows = program.A.indptr, program.A.indices, program.A.data, program.lb, program.ub
    return [bounds, *rows, program.constants, *program.products]


def _digest(model: AnyModel, more: list[Any]) -> str:
    """Changes with anything that could change the answer."""
    parts: list[Any] = [*model.rows.digest_parts(), *more]
    if isinstance(model, Model):
        Q = sparse.coo_array(model.Q)
        parts += [model.values, model.c, Q.row, Q.col, Q.data]
        parts += [np.array(model.forbidden)] if model.forbidden else []
    else:
        parts += [model.flow, model.distance, model.cost, model.allowed]
    for row in model.pair_rows:
        parts += [row.positions, row.values, row.coefficients, np.array([row.least, row.most])]
    digest = hashlib.sha256(f"{model.sense} {model.constant} {[p.shape for p in parts]}".encode())
    for part in parts:
        digest.update(np.asarray(part, dtype="<f8").tobytes())
    return digest.hexdigest()[:16]
