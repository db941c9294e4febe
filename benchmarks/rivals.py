"""Times the MIP solvers at the largest size of each family that they prove, and us beside them.

Usage: python benchmarks/rivals.py times.csv [--families dense tight] [--seed 0]

Each solver climbs through the sizes in each of its formulations. Only the fastest counts, so one
that falls far behind is dropped. benchmarks/rivals_plot.py draws the file that this writes.
"""

import argparse
import csv
import itertools
import math
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from permopt_models import Result, Status, solve
from permopt_models.formats.families import FAMILIES, generate
from permopt_models.milp import cpsat, highs, scip
from permopt_models.milp.backend import FLOATING
from permopt_models.milp.rounds import run_backend
from permopt_models.running import solver_threads
from permopt_models.running.options import Options
from permopt_models.running.run import run_method

OURS, THREADS = "transposition", 2
TIME_LIMIT, OUR_TIME_LIMIT = 60.0, 10.0
# A rival is dropped once it needs this long, and this many times as long as the fastest.
SECONDS_TO_DROP, FACTOR_TO_DROP = 5.0, 3.0
FIRST_SIZE_AND_STEP = {"multiset": (12, 2), "selection": (20, 5)}
# As verifiers, HiGHS and SCIP solve again until their rounding cannot hide a better point. In a
# race that would be a handicap, so here they are taken at their word. A resolution of exactly 0
# would also switch off the normalizing that they need.
TRUSTED = FLOATING._replace(resolution=1e-300, binary_resolution=1e-300)
TRUSTED_HIGHS = replace(highs.BACKEND, arithmetic=TRUSTED)
RIVALS = {
    "highs compact": partial(run_backend, TRUSTED_HIGHS, formulation="compact"),
    "highs rlt": partial(run_backend, TRUSTED_HIGHS, formulation="rlt"),
    "cpsat compact": partial(cpsat.run, formulation="compact"),
    "cpsat rlt": partial(cpsat.run, formulation="rlt"),
    "scip": partial(run_backend, replace(scip.BACKEND, arithmetic=TRUSTED), formulation=None),
}


class Timing(NamedTuple):
    family: str
    n: int
    method: str
    time_limit: float
    seconds: float  # infinite without a proof
    objective: float | None


def timed(family: str, n: int, seed: int, method: str, limit: float) -> Timing:
    model = generate(family, n, seed)
    began = time.perf_counter()
    if method == OURS:
        result: Result = solve(model, time_limit=limit, threads=THREADS)
    else:
        options = Options(limit, THREADS, 0, 0.0, True, None, None, False)
        result = run_method(RIVALS[method], model, options)
    seconds = time.perf_counter() - began if result.status == Status.OPTIMAL else math.inf
    for thread in solver_threads.still_running():
        thread.join()  # a solver that was slow to stop must not run beside the next
    return Timing(family, n, method, limit, seconds, result.objective)


def race(family: str, seed: int) -> Iterator[Timing]:
    """Ends with the first size that no rival proves."""
    standing = dict.fromkeys(RIVALS, 0.0)
    for n in itertools.count(*FIRST_SIZE_AND_STEP.get(family, (8, 1))):
        ours = sorted(timed(family, n, seed, OURS, TIME_LIMIT) for _ in range(5))[2]
        yield ours
        fastest = math.inf
        for method in sorted(standing, key=standing.__getitem__):
            limit = min(TIME_LIMIT, max(SECONDS_TO_DROP, FACTOR_TO_DROP * fastest))
            yield (timing := timed(family, n, seed, method, limit))
            standing[method], fastest = timing.seconds, min(fastest, timing.seconds)
            if timing.seconds == math.inf:
                del standing[method]
            elif not math.isclose(timing.objective or 0, ours.objective or 0, abs_tol=1e-6):
                sys.exit(f"the optima differ: {timing}, {ours}")
        if not standing:
            return


def climb_alone(family: str, seed: int, n: int) -> Iterator[Timing]:
    seconds = 0.0
    while seconds < math.inf and n < 200:
        n = math.ceil(1.2 * n)
        yield (timing := timed(family, n, seed, OURS, OUR_TIME_LIMIT))
        seconds = timing.seconds


def measure(family: str, seed: int, record: Callable[[Timing], object]) -> float:
    """Prints the family's row of the table, and returns its ratio."""
    timings = []
    for timing in race(family, seed):
        timings.append(timing)
        record(timing)
    for timing in climb_alone(family, seed, timings[-1].n):
        record(timing)
    proofs = [each for each in timings if each.method != OURS and each.seconds < math.inf]
    best = max(proofs, key=lambda each: (each.n, -each.seconds))
    ours = next(each for each in timings if (each.method, each.n) == (OURS, best.n))
    ratio = best.seconds / ours.seconds
    cells = family, best.n, best.method, f"{best.seconds:.1f} s", f"{1e3 * ours.seconds:.1f} ms"
    print("|", *(f"{cell} |" for cell in (*cells, f"{ratio:,.0f}")), flush=True)
    return ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    for family, method in itertools.product(("dense", "selection"), (OURS, *RIVALS)):
        timed(family, 6, 0, method, TIME_LIMIT)  # imports and compiles
    with args.out.open("w", newline="", buffering=1) as file:
        record = csv.writer(file).writerow
        record(Timing._fields)
        ratios = [measure(family, args.seed, record) for family in args.families]
    print(f"geometric mean {statistics.geometric_mean(ratios):,.0f}")


if __name__ == "__main__":
    main()
