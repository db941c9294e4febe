"""What a solve returns."""

import math
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields
from enum import StrEnum
from typing import Any

import numpy as np

from .models.arrays import Array, Ints, Number


class Status(StrEnum):
    """What the answer is worth. `OPTIMAL` and `INFEASIBLE` are proofs."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class StopReason(StrEnum):
    """Why the solve ended."""

    FINISHED = "finished"
    TIME_LIMIT = "time_limit"
    GAP_REACHED = "gap_reached"
    INTERRUPTED = "interrupted"
    CALLBACK = "callback"
    PRECISION_LIMIT = "precision_limit"
    WORKERS_LOST = "workers_lost"
    RUNNING = "running"  # only in what a callback receives


@dataclass(frozen=True, eq=False)
class Solution:
    """One entry of `Result.solutions`, with the fields of the same names."""

    x: Array
    permutation: Ints
    objective: Number


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of `solve`.

    Attributes
    ----------
    status, stop_reason
        What the answer is worth, and why the solve ended.
    x, permutation
        The best solution, with `x == values[permutation]`; None without one. For an
        `AssignmentModel` both hold the site of each item.
    objective
        Recomputed from x on the model's own data; None without a solution.
    bound
        No feasible point is better. Infinite when nothing is known, or nothing is feasible.
    gap
        `|objective - bound| / max(|objective|, |bound|)`; infinite if either is missing.
    seconds
        Wall time, without compiling.
    nodes
        Nodes of the search tree, or points visited by a method that has no tree.
    build_seconds
        The part of `seconds` spent on reformulating the model.
    solutions
        The best distinct points, best first: as many as `solve` was asked for, or as were found.
    seconds_to_proof
        A rough estimate of how much longer a proof would take; None if there is none.
    proved_by
        The method whose bound closed the gap; None without a proof.
    """

    status: Status
    stop_reason: StopReason
    x: Array | None
    permutation: Ints | None
    objective: Number | None
    bound: Number
    gap: float
    seconds: float
    nodes: int
    build_seconds: float = 0.0
    solutions: Sequence[Solution] = ()
    seconds_to_proof: float | None = None
    proved_by: str | None = None

    def __post_init__(self) -> None:
        if not self.solutions:
            only = [] if self.x is None else [Solution(self.x, self.permutation, self.objective)]  # type: ignore[arg-type]
            object.__setattr__(self, "solutions", only)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Earlier releases stored fewer fields.
        later = {each.name: each.default for each in fields(self) if each.default is not MISSING}
        self.__dict__.update(later | state)
        self.__post_init__()

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain JSON values, with None for infinity.

        `solutions` is left out unless there are several, and `seconds_to_proof` unless it is known.
        """
        plain: dict[str, Any] = _plain(self)
        if len(self.solutions) < 2:
            del plain["solutions"]
        if self.seconds_to_proof is None:
            del plain["seconds_to_proof"]
        return plain


def relative_gap(objective: Number | None, bound: Number) -> float:
    if objective is None or math.isinf(bound):
        return math.inf
    return abs(objective - bound) / max(abs(objective), abs(bound)) if objective != bound else 0.0


def _plain(value: Any) -> Any:
    if isinstance(value, Result | Solution):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, StrEnum):
        return value.value
    return None if isinstance(value, float) and math.isinf(value) else value
