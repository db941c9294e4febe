"""Times QPLIB's instances: to the best known value, and to a proof, beside the published time.

python benchmarks/qplib.py [3750 0067 ...] [--seeds 0 1 2] [--seconds 60] [--threads 2]

The published time is the least of seven solvers in Hans Mittelmann's benchmark, on his machine.
Ours leave out reading the file, and loading the kernels.
"""

import argparse
import csv
import math
from pathlib import Path
from typing import NamedTuple

from permopt_models import Result, read, solve
from permopt_models.models.assignment_model import AnyModel

DIGITS_KNOWN = 1e-9  # the best known values have ten


class Run(NamedTuple):
    to_the_best: float  # seconds; infinite if it was not reached
    to_a_proof: float
    objective: float | None
    bound: float | None


def timed(model: AnyModel, best_known: float, arguments: argparse.Namespace, seed: int) -> Run:
    reached = [math.inf]
    goal = model.sign * best_known + DIGITS_KNOWN * max(1.0, abs(best_known))

    def note(better: Result) -> None:
        if better.objective is not None and model.sign * better.objective <= goal:
            reached.append(better.seconds)

    result = solve(
        model, time_limit=arguments.seconds, threads=arguments.threads, seed=seed, callback=note
    )
    if result.objective is not None and model.sign * result.objective <= goal:
        reached.append(result.seconds)
    to_a_proof = result.seconds if result.status == "optimal" else math.inf
    return Run(min(reached), to_a_proof, result.objective, result.bound)


def shown(seconds: list[float]) -> str:
    return ", ".join(f"{each:.2f}" if each < math.inf else "none" for each in seconds)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("instances", nargs="*", metavar="NUMBER", help="all, if none is given")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    arguments = parser.parse_args()
    listed = csv.DictReader((arguments.data / "qplib" / "best_known.csv").read_text().splitlines())
    rows = {row["name"].removeprefix("QPLIB_"): row for row in listed}
    if unknown := sorted(set(arguments.instances) - set(rows)):
        parser.error(f"no such instance: {', '.join(unknown)}")
    print("| Instance | Kind | To the best known, s | To a proof, s | Published, s | Left open |")
    print("|---|---|---|---|---|---|")
    proven, wanted = 0, arguments.instances or list(rows)
    for number in wanted:
        row = rows[number]
        model = read(arguments.data / "qplib" / f"{row['name']}.lp")
        runs = [timed(model, float(row["best_known"]), arguments, seed) for seed in arguments.seeds]
        left = [f"{run.objective}, bound {run.bound}" for run in runs if run.to_a_proof == math.inf]
        proven += not left
        times = shown([run.to_the_best for run in runs]), shown([run.to_a_proof for run in runs])
        cells = number, row["kind"], *times, row["fastest_published_seconds"], "; ".join(left)
        print("|", " | ".join(cells), "|", flush=True)
    print(f"\n{proven} of {len(wanted)} proven on every seed.")


if __name__ == "__main__":
    main()
