"""One solve on one thread, timed by the CPU. As a program, it makes runs for another process."""

import gc
import json
import logging
import sys
import time
from functools import cache
from typing import NamedTuple
from unittest.mock import patch

from permopt_models import Result, solve

from .instances import best_known, load

ROUNDING = 1e-6  # of the libraries' values


class Case(NamedTuple):
    """A proof with `seconds` as its limit; or, without `prove`, a search for that long."""

    instance: str
    seconds: float
    prove: bool


class Run(NamedTuple):
    """Values are minimized: those of a model that maximizes are negated."""

    seconds: float
    proven: bool
    records: list[tuple[float, float]]  # when each better value was found
    best_known: float | None


def proofs(instances: str, seconds: float = 10.0) -> list[Case]:
    return [Case(name, seconds, prove=True) for name in instances.split()]


def searches(instances: str, seconds: float = 0.5) -> list[Case]:
    return [Case(name, seconds, prove=False) for name in instances.split()]


def run(case: Case, seed: int) -> Run:
    """A search ends early at the best known value."""
    model, known = load(case.instance, seed), best_known(case.instance)
    known = None if known is None else model.sign * known
    records: list[tuple[float, float]] = []

    def note(found: Result) -> bool:
        value = model.sign * found.objective
        records.append((found.seconds, value))
        return not case.prove and known is not None and value <= known + ROUNDING * abs(known)

    # The solver's clock then ignores whatever else the machine is doing. It leaves out compiling.
    with patch.object(time, "perf_counter", time.process_time):
        _rehearse(case)
        result = solve(
            model, time_limit=case.seconds, threads=1, seed=seed, prove=case.prove, callback=note
        )
    return Run(result.seconds, result.status in ("optimal", "infeasible"), records, known)


@cache
def _rehearse(case: Case) -> None:
    """The first solve of its kind also loads code, and takes several times as long."""
    solve(load(case.instance, 0), time_limit=0.03, threads=1, prove=case.prove)
    gc.freeze()  # to go through all that was loaded takes longer than many a proof


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for line in sys.stdin:
        fields, seed = json.loads(line)
        print(json.dumps(run(Case(*fields), seed)), flush=True)
