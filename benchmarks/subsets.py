"""Times proofs for models with two values: distances, covariances, cuts and dense graphs.

python benchmarks/subsets.py portfolio:200 selection:160 [--seeds 0 1 2] [--method cplex]
python benchmarks/subsets.py tsplib | tsplib:pr1002 | kcluster:120 [--data ../shared/data]
"""

import argparse
import csv
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from permopt_models import Model, read, solve
from permopt_models.applications.selection.model import selection_model
from permopt_models.formats.families import generate
from permopt_models.models.assignment_model import AnyModel
from permopt_models.models.rows import Constraint

Instances = Iterator[tuple[str, Callable[[], AnyModel]]]


def points(rng: Generator, n: int) -> Model:
    """The tenth of n points in ten dimensions with the largest total distance."""
    cloud = 100 * rng.random((n, 10))
    return Model(np.arange(n) < n // 10, cdist(cloud, cloud) / 2, sense="max")


def portfolio(rng: Generator, n: int) -> Model:
    """A tenth of n assets, equally weighted: least variance for a given return. Five factors."""
    loadings = rng.normal(size=(n, 5)) + np.array([2, 0, 0, 0, 0])
    covariance = loadings @ loadings.T + np.diag(rng.uniform(1, 4, n))
    returns = Constraint(rng.normal(5, 2, n), lb=6 * (n // 10))
    return Model(np.arange(n) < n // 10, covariance, constraints=returns)


def bisection(rng: Generator, n: int) -> Model:
    """Two halves of a sparse geometric graph, with the fewest edges between them."""
    cloud = rng.random((n, 2))
    distance = cdist(cloud, cloud)
    edges = ((distance < 1.2 * (6 / n / np.pi) ** 0.5) & (distance > 0)).astype(int)
    return Model(np.arange(n) < n // 2, np.diag(edges.sum(axis=1)) - edges)


def quotas(rng: Generator, n: int) -> Model:
    """A quarter of n items at the least cost, with four totals to meet exactly. It is linear."""
    weights, chosen = rng.integers(0, 10, (4, n)), (np.arange(n) < n // 4).astype(int)
    totals = weights @ rng.permutation(chosen)
    rows = Constraint(weights, totals, totals)
    return Model(chosen, c=rng.integers(-99, 100, n), constraints=rows)


SHAPES = {shape.__name__: shape for shape in (points, portfolio, bisection, quotas)}


def seeded(name: str, n: int, seeds: list[int]) -> Instances:
    for seed in seeds:
        rng = np.random.default_rng([seed, n])
        make = partial(SHAPES[name], rng, n) if name in SHAPES else partial(generate, name, n, seed)
        yield f"{name}:{n} seed {seed}", make


def tsplib(folder: Path, prefix: str) -> Instances:
    def make(name: str, k: int) -> Model:
        lines = (line.split() for line in (folder / f"{name}.tsp").read_text().splitlines())
        cloud = np.array([line[1:] for line in lines if line and line[0].isdigit()], dtype=float)
        return selection_model(cdist(cloud, cloud), k)

    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        if row["name"].startswith(prefix):
            published = f"{float(row['best_known']):.10g} in {row['published_seconds']} s"
            title = f"{row['name']} k={row['k']} (published: {published})"
            yield title, partial(make, row["name"], int(row["k"]))


def kcluster(folder: Path, n: str) -> Instances:
    for path in sorted(folder.glob(f"kcluster{n}_*.txt")):
        yield path.stem, partial(read, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", metavar="NAME:SIZE")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--method", default="transposition")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    arguments = parser.parse_args()
    for wanted in arguments.instances:
        name, _, size = wanted.partition(":")
        if library := {"tsplib": tsplib, "kcluster": kcluster}.get(name):
            instances = library(arguments.data / name, size)
        else:
            instances = seeded(name, int(size), arguments.seeds)
        for title, make in instances:
            began = time.perf_counter()
            result = solve(
                make(), arguments.method, time_limit=arguments.seconds, threads=arguments.threads
            )
            print(
                f"{title}: {result.status} {result.objective:.10g}, bound {result.bound:.10g},",
                f"{result.nodes} nodes, {result.seconds:.2f} s",
                f"({time.perf_counter() - began:.2f} s with building and loading)",
                flush=True,
            )


if __name__ == "__main__":
    main()
