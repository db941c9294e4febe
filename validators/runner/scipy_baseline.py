"""The baseline "scipy": `scipy.optimize.quadratic_assignment` (FAQ), restarted until time is up."""

import itertools
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import quadratic_assignment

from permopt_models import InputError, Model, Result, StopReason
from permopt_models.models import limits
from permopt_models.models.arrays import Floats, Ints, dense
from permopt_models.models.assignment_model import AnyModel
from permopt_models.running.monitor import Monitor
from permopt_models.running.options import Options

from .child import Child

BATCH_SECONDS = 0.05


class Problem(NamedTuple):
    """Minimize the sum of `A[i, j] * B[p[i], p[j]]`, given some (i, p[i]) pairs."""

    A: Floats
    B: Floats
    fixed: Ints


class Batch(NamedTuple):
    permutation: Ints | None  # None unless it beats the value to beat
    value: float
    restarts: int


def solve(
    model: AnyModel,
    *,
    time_limit: float,
    threads: int,
    seed: int,
    prove: bool,
    callback: Callable[[Result], object] | None,
) -> Result:
    problem = _as_problem(model)
    callers = _callers(threads)
    monitor = Monitor(model, Options(time_limit, threads, seed, 0.0, prove, None, callback, False))
    reporting = threading.Lock()

    def restart_until_stopped(lane: int) -> None:
        best = math.inf
        for number in itertools.count():
            seconds = min(BATCH_SECONDS, monitor.seconds_left)
            batch = callers[lane](_restarts, problem, (seed, lane, number), best, seconds)
            with reporting:
                monitor.nodes += batch.restarts
                if batch.permutation is not None:
                    best = batch.value
                    monitor.offer(batch.permutation[: model.n])
                if monitor.stop_reason:
                    return

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(restart_until_stopped, range(threads)))
    return monitor.unproven(monitor.stop_reason or StopReason.FINISHED)


@cache
def _callers(threads: int) -> list[Callable[..., Batch]]:
    """A way to call a function on each core. FAQ holds the GIL, so threads would not do."""
    if threads == 1:
        return [lambda function, *arguments: function(*arguments)]
    children = [Child(threads=1) for _ in range(threads)]
    trivial = Problem(np.eye(2), np.eye(2), np.zeros((0, 2), np.int64))
    for child in children:
        child.call(_restarts, trivial, (0, 0, 0), math.inf, 0.0)  # imports, off the clock
    return [child.call for child in children]


def _restarts(problem: Problem, seed: tuple[int, int, int], best: float, seconds: float) -> Batch:
    """Restarts for some seconds, but returns at once with an improvement, so that it is timed."""
    deadline = time.perf_counter() + seconds
    options: Any = {"rng": np.random.default_rng(seed), "partial_match": problem.fixed}
    faq = partial(quadratic_assignment, problem.A, problem.B, "faq")
    restarts = 0
    while not restarts or time.perf_counter() < deadline:
        very_first = seed[1:] == (0, 0) and not restarts  # SciPy's default start
        found = faq(options | {"P0": "barycenter" if very_first else "randomized"})
        restarts += 1
        if found.fun < best:
            return Batch(np.asarray(found.col_ind, np.int64), float(found.fun), restarts)
    return Batch(None, best, restarts)


def _as_problem(model: AnyModel) -> Problem:
    if model.constraints or (model.forbidden and isinstance(model, Model)):
        raise InputError("method: 'scipy' takes no constraints")
    if isinstance(model, Model):
        limits.require_at_most("method 'scipy' (positions)", model.n, limits.MAX_SITES)
        values = model.values.astype(np.float64)
        if model.c.any() and not np.isin(values, (0, 1)).all():
            raise InputError("method: 'scipy' takes a linear term only with values of 0 and 1")
        Q = dense(model.Q).astype(np.float64) + np.diag(model.c)
        return Problem(model.sign * Q, np.outer(values, values), np.zeros((0, 2), np.int64))
    if model.cost.any() or model.forbidden:
        raise InputError("method: 'scipy' takes no cost matrix and no forbidden pairs")
    flow = np.pad(model.flow.astype(np.float64), (0, model.sites - model.n))
    fixed = np.array(list(model.fixed.items()), np.int64).reshape(-1, 2)
    return Problem(model.sign * flow, model.distance.astype(np.float64), fixed)
