"""The tables on other people's instances."""

import argparse
import csv
import math
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from permopt_models import read, solve
from permopt_validators.runner import scipy_baseline

from ..ablation.instances import SHARED, best_known, load
from ..qplib import timed
from .runs import SEEDS, THREADS, Row, median_of_three, seconds_to_prove, shown

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "qplib.png"
PROOF_SECONDS, BEST_VALUE_SECONDS, SEARCH_SECONDS = 30.0, 10.0, 1.0
QAPLIB = ("had20", "nug18", "nug20", "nug22", "nug24", "tai25b")
SEARCHED = (
    "qaplib/tai50a.dat", "qaplib/sko100a.dat", "qaplib/tai100b.dat", "dre/dre90.dat",
    "taie/tai125e01.dat", "minla/gd96d.txt", "lolib/be75eec_150.lop",
)  # fmt: skip


def qplib() -> Iterator[Row]:
    yield "Instance", "Kind", "Best known value, slowest seed", "Proof, median", "Published"
    folder, compared = SHARED / "data" / "qplib", []
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        model, runs = read(folder / f"{row['name']}.lp"), []
        for seed in SEEDS:
            # Where the first seed has no proof, the others only look for the best known value.
            is_open = runs and runs[0].to_a_proof == math.inf
            seconds = BEST_VALUE_SECONDS if is_open else PROOF_SECONDS
            settings = argparse.Namespace(seconds=seconds, threads=THREADS)
            runs.append(timed(model, float(row["best_known"]), settings, seed))
        proof = statistics.median(run.to_a_proof for run in runs)
        if published := row["fastest_published_seconds"]:
            compared.append((float(published), proof))
        slowest = max(run.to_the_best for run in runs)
        yield (
            row["name"].removeprefix("QPLIB_"),
            row["kind"],
            shown(slowest),
            shown(proof),
            published,
        )
    _draw(compared)


def qaplib() -> Iterator[Row]:
    yield "Instance", "Proof"
    for name in QAPLIB:
        proof = partial(seconds_to_prove, f"qaplib/{name}.dat", PROOF_SECONDS)
        yield name, shown(median_of_three(proof))


def search_alone() -> Iterator[Row]:
    yield "Instance", "permopt", "SciPy with restarts"
    for name in SEARCHED:
        model, known, gaps = load(name, 0), best_known(name), []
        for solver in (solve, scipy_baseline.solve):
            options = {"time_limit": SEARCH_SECONDS, "threads": THREADS, "prove": False}
            values = [solver(model, seed=seed, **options).objective for seed in SEEDS]
            gap = model.sign * (statistics.median(values) - known) / abs(known)
            gaps.append(f"{100 * gap:.2f} %")
        yield Path(name).stem, *gaps


def _draw(compared: list[tuple[float, float]]) -> None:
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.loglog([1, 1000], [1, 1000], color="0.6", linewidth=1, label="equal times")
    proven = [pair for pair in compared if pair[1] < math.inf]
    axes.loglog(*zip(*proven, strict=True), "o", color="#0072b2", label="proven")
    if unproven := [published for published, ours in compared if ours == math.inf]:
        limits = [PROOF_SECONDS] * len(unproven)
        axes.loglog(unproven, limits, "^", color="#d55e00", label="no proof by then")
    axes.set(xlabel="fastest published solver, on its machine (s)", ylabel="permopt (s)")
    axes.legend(frameon=False)
    figure.savefig(PICTURE, dpi=100)
