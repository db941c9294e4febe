"""Timed proofs, and their medians."""

import math
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from permopt_models import Status, solve

from ..ablation.instances import best_known, load

Row = Sequence[object]
THREADS, SEEDS = 2, (0, 1, 2)
LOADING_SECONDS = 0.05


def median_of_three(seconds_at: Callable[[int], float], seeds: Sequence[int] = SEEDS) -> float:
    """Two runs without a proof settle it, and spare the third."""
    seconds = [seconds_at(seed) for seed in seeds[:2]]
    if min(seconds) < math.inf:
        seconds.append(seconds_at(seeds[2]))
    print("   ", *map(shown, seconds), file=sys.stderr, flush=True)
    return sorted(seconds)[1]


def seconds_to_prove(name: str, limit: float, seed: int, method: str = "transposition") -> float:
    """Infinite without a proof. The seed picks a generated model, and starts the search."""
    model = load(name, seed)
    run: Any = partial(solve, model, method, threads=THREADS, seed=seed)
    if seed == SEEDS[0]:
        run(time_limit=LOADING_SECONDS)
    result = run(time_limit=limit)
    if result.status is not Status.OPTIMAL:
        return math.inf
    if (known := best_known(name)) is not None and not math.isclose(result.objective, known):
        raise SystemExit(f"{name}: proved {result.objective}, but the optimum is {known}")
    return float(result.seconds)


def shown(seconds: float) -> str:
    if seconds == math.inf:
        return "none"
    return f"{seconds:.0f}" if seconds >= 10 else f"{seconds:.2g}" if seconds >= 1e-3 else "0.001"
