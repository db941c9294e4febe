"""One method on one model: what is asked, and what came of it."""

import math
from dataclasses import asdict, dataclass
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from permopt_models import InputError, Status
from permopt_models.models.arrays import Number
from permopt_models.running.options import Options

from ..any_model import Solvable
from ..instance import Instance

if TYPE_CHECKING:
    from permopt_models.algebraic.program import Program

DEFAULT_GRACE = 60.0  # long enough to compile, which no time limit counts


class Failure(StrEnum):
    """Why a job has no `Result`."""

    REFUSED = "refused"
    NOT_INSTALLED = "not_installed"
    CRASHED = "crashed"
    HUNG = "hung"
    LOST = "lost"


@dataclass(frozen=True)
class Settings:
    """What every method is given alike."""

    time_limit: float
    threads: int
    prove: bool = True
    stop_at_reference: bool = False
    grace: float = DEFAULT_GRACE  # seconds past the time limit before a job counts as hung

    def __post_init__(self) -> None:
        self.options(seed=0)
        if self.time_limit is None or math.isinf(self.time_limit):
            raise InputError("time_limit: must be finite, so that a method that hangs is noticed")
        if not isinstance(self.grace, int | float) or not 0 < self.grace < math.inf:
            raise InputError(f"grace: expected a positive number of seconds, got {self.grace!r}")

    def options(self, seed: int) -> Options:
        """The same as checked arguments of `solve`."""
        return Options(self.time_limit, self.threads, seed, 0.0, self.prove, None, None, False)


@dataclass(frozen=True)
class Job:
    instance: Instance
    model: Solvable
    method: str
    seed: int
    settings: Settings
    written: "Program | None" = None  # the model before it was translated


@dataclass(frozen=True)
class Run:
    """A method's answer as it gave it, with what the checker found. See docs/reference/json.md."""

    method: str
    seed: int
    status: str  # a `Status` or a `Failure`
    message: str = ""
    stop_reason: str | None = None
    x: list[Number] | None = None
    objective: Number | None = None
    bound: Number | None = None
    nodes: int | None = None
    seconds: float | None = None
    build_seconds: float | None = None
    best_seconds: float | None = None
    reference_seconds: float | None = None
    wall_seconds: float | None = None
    peak_memory_mb: float | None = None
    exact_objective: Fraction | None = None  # set only for a feasible x
    tolerance: float | None = None  # of a proof of x; files of release 0.1.0 lack it
    faults: tuple[str, ...] = ()
    machine: str = ""
    software: str = ""

    @property
    def claims_proof(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    @property
    def failed(self) -> bool:
        return self.status in list(Failure)

    def to_dict(self) -> dict[str, Any]:
        exact = None if self.exact_objective is None else str(self.exact_objective)
        return asdict(self) | {"exact_objective": exact, "faults": list(self.faults)}

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Run":
        exact = None if fields["exact_objective"] is None else Fraction(fields["exact_objective"])
        parsed: dict[str, Any] = {"exact_objective": exact, "faults": tuple(fields["faults"])}
        return cls(**fields | parsed)


def failed_run(job: Job, failure: Failure, message: str) -> Run:
    return Run(job.method, job.seed, failure.value, message)
