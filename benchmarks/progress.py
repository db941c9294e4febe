"""Holds the progress line to the truth, at a tenth, half and nine tenths of each proof.

python -m benchmarks.progress ../shared/data/qaplib/nug22.dat dense:80:1 selection:180:0
"""

import argparse
import time
from unittest.mock import patch

import numpy as np

from permopt_models import Result, read, solve
from permopt_models.running import progress

from .orderings import SHAPES

SHARES = (0.1, 0.5, 0.9)


def show(case: str, threads: int, seconds: float) -> None:
    if ":" in case:
        shape, n, seed = case.split(":")
        model = SHAPES[shape](np.random.default_rng([int(seed), int(n)]), int(n))
    else:
        model = read(case)
    states: list[Result] = []
    # On one thread, the solver's clock can ignore whatever else the machine is doing.
    clock = time.process_time if threads == 1 else time.perf_counter
    with patch.object(progress, "LOG_INTERVAL", 0.1), patch.object(time, "perf_counter", clock):
        end = solve(model, threads=threads, time_limit=seconds, progress=states.append)
    print(f"{case}: {end.status} {end.objective} in {end.seconds:.1f} s, {end.nodes} nodes")
    for share in SHARES if states else ():
        state = min(states, key=lambda state: abs(state.seconds - share * end.seconds))
        said = "none" if state.seconds_to_proof is None else f"{state.seconds_to_proof:.2g} s"
        left = end.seconds - state.seconds
        print(f"  at {share}: estimate {said}, truth {left:.2g} s, bound {state.bound}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", help="a file, or SHAPE:N:SEED")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    for case in args.cases:
        show(case, args.threads, args.seconds)


if __name__ == "__main__":
    main()
