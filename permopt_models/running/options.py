"""The arguments of `solve`, checked once for every method."""

import numbers
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..models.arrays import Ints
from ..models.limits import MAX_SOLUTIONS
from ..result import Result

MAX_THREADS = 1024


@dataclass(frozen=True)
class Options:
    time_limit: float | None
    threads: int
    seed: int
    gap: float
    prove: bool
    start: Ints | None  # a permutation; it may break rows
    callback: Callable[[Result], object] | None
    progress: bool | Callable[[Result], object]
    checkpoint: str | os.PathLike[str] | None = None
    client: Any = None
    solutions: int = 1
    certificate: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            _require_number("time_limit", self.time_limit, numbers.Real, 0, np.inf)
        _require_number("threads", self.threads, numbers.Integral, 1, MAX_THREADS)
        _require_number("seed", self.seed, numbers.Integral, 0, np.inf)
        _require_number("gap", self.gap, numbers.Real, 0, np.inf)
        _require_number("solutions", self.solutions, numbers.Integral, 1, MAX_SOLUTIONS)
        if self.prove not in (True, False):
            raise InputError(f"prove: expected True or False, got {self.prove!r}")
        if not callable(self.progress) and self.progress not in (True, False):
            raise InputError(f"progress: expected True, False or a function, got {self.progress!r}")
        if self.callback is not None and not callable(self.callback):
            raise InputError(f"callback: expected a function, got {self.callback!r}")
        if not isinstance(self.checkpoint, str | os.PathLike | None):
            raise InputError(f"checkpoint: expected a path, got {self.checkpoint!r}")
        if self.client is not None and not hasattr(self.client, "scheduler_info"):
            raise InputError(f"client: expected a distributed.Client, got {self.client!r}")
        if self.certificate is not None:
            self._require_certifiable()

    @property
    def needs_own_tree(self) -> bool:
        """Whether something is asked for that only the transposition method's tree can give."""
        return any(each is not None for each in (self.checkpoint, self.client, self.certificate))

    def _require_certifiable(self) -> None:
        if not isinstance(self.certificate, str | os.PathLike):
            raise InputError(f"certificate: expected a path, got {self.certificate!r}")
        obstacles = {
            "a checkpoint": self.checkpoint is not None,
            "a cluster": self.client is not None,
            "several solutions": self.solutions > 1,
            "the search alone, which proves nothing": not self.prove,
        }
        for obstacle in filter(obstacles.get, obstacles):
            raise InputError(f"certificate: cannot be written with {obstacle}")


def _require_number(name: str, value: Any, kind: Any, least: float, most: float) -> None:
    if isinstance(value, bool) or not isinstance(value, kind) or not least <= value <= most:
        what = "a whole number" if kind is numbers.Integral else "a number"
        span = f"of at least {least}" if most == np.inf else f"from {least} to {most}"
        raise InputError(f"{name}: expected {what} {span}, got {value!r}")
