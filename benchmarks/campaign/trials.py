"""Ways to call `solve`, as a user would. Each returns how the solve ended, or raises `Fault`."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numpy.random import Generator

from permopt_models import Result, StopReason, solve
from permopt_models.models.arrays import Array

from .chance import pick
from .judge import Judge, require

Trial = Callable[[Generator, Judge], str]
# Only so that no model holds the campaign up. A solve that it cuts short is counted as such.
SECONDS = 1.0
GAPS = (0.001, 0.05, 0.5, 2.0)


def defaults(rng: Generator, judge: Judge) -> str:
    return judge.result(solved(rng, judge, threads=pick(rng, [1, 1, 2])))


def from_the_runner_up(rng: Generator, judge: Judge) -> str:
    """The cutoff starts as close above the optimum as it can be."""
    return judge.result(solved(rng, judge, start=_runner_up(judge)))


def with_a_gap(rng: Generator, judge: Judge) -> str:
    gap, start = pick(rng, GAPS), pick(rng, [None, _runner_up(judge)])
    return judge.result(solved(rng, judge, gap=gap, start=start), gap)


def with_no_time(rng: Generator, judge: Judge) -> str:
    """Only the root bound can speak."""
    gap = pick(rng, [0.0, *GAPS, 0.3, 0.9])
    ended = judge.result(solved(rng, judge, gap=gap, start=_runner_up(judge), time_limit=0), gap)
    return "no time" if ended == StopReason.TIME_LIMIT else ended


def chopped(rng: Generator, judge: Judge) -> str:
    """Stops at each better point and after ever longer sittings, and changes Q's storage."""
    models = judge.shown.model, judge.shown.build(not judge.shown.is_sparse)
    with tempfile.TemporaryDirectory() as folder:
        options = {"threads": 1, "checkpoint": Path(folder, "proof.json")}
        for sitting in range(10):
            stop = (lambda _: True) if sitting == 0 else None
            seconds = SECONDS * 2.0 ** (sitting - 9)
            result = solve(models[sitting % 2], time_limit=seconds, callback=stop, **options)
            ended = judge.result(result)
            if result.stop_reason not in (StopReason.TIME_LIMIT, StopReason.CALLBACK):
                again = judge.result(solve(models[1 - sitting % 2], time_limit=SECONDS, **options))
                require(again == ended, f"{ended}, but {again} from the finished checkpoint")
                break
    return ended


def by_method(method: str) -> Trial:
    def trial(rng: Generator, judge: Judge) -> str:
        start = pick(rng, [None, None, _runner_up(judge)])
        return judge.result(solved(rng, judge, method=method, start=start, time_limit=10 * SECONDS))

    trial.__name__ = method
    return trial


def solved(rng: Generator, judge: Judge, **options: Any) -> Result:
    usual = {"threads": 1, "time_limit": SECONDS, "seed": int(rng.integers(1000))}
    return solve(judge.shown.model, **usual | options)


def _runner_up(judge: Judge) -> Array | None:
    return judge.shown.x(judge.ranks[:2][-1].witness) if judge.ranks else None
