"""Times proofs with and without a certificate, and their checks, in seconds of CPU on one thread.

    python benchmarks/certificates.py dense:48 float:30 infeasible:18 nug14.dat

An instance is a file, or FAMILY:N or SHAPE:N at seed 0.
"""

import argparse
import runpy
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np

from permopt_models import Model, read, solve
from permopt_models.formats.families import FAMILIES, generate
from permopt_models.models.assignment_model import AnyModel
from permopt_models.models.rows import Constraint
from permopt_validators import check_certificate

T = TypeVar("T")
WARM_UP_SECONDS = 0.02
SHAPES = Path(__file__).resolve().parents[2] / "shared" / "bench" / "shapes.py"


def model_named(name: str) -> AnyModel:
    family, _, size = name.rpartition(":")
    if not size.isdigit():
        return read(name)
    n, rng = int(size), np.random.default_rng(0)
    if family == "float":
        row = Constraint(rng.normal(size=n), ub=0.1)
        return Model(rng.normal(size=n), rng.normal(size=(n, n)), constraints=row)
    if family == "infeasible":  # each equality is 1 off a hidden ordering
        G = rng.integers(-9, 10, (n // 2, n))
        missed = G @ (1 + rng.permutation(n)) + 1
        return Model(
            range(1, n + 1), generate("dense", n).Q, constraints=Constraint(G, missed, missed)
        )
    if family in FAMILIES:
        return generate(family, n)
    return runpy.run_path(str(SHAPES))["make"](family, n)


def timed(work: Callable[[], T]) -> tuple[T, float]:
    began = time.process_time()
    return work(), time.process_time() - began


def measure(name: str, path: Path) -> bool:
    model = model_named(name)
    for certificate in (None, path):
        solve(model, threads=1, time_limit=WARM_UP_SECONDS, certificate=certificate)
    _, plain = timed(lambda: solve(model, threads=1))
    result, writing = timed(lambda: solve(model, threads=1, certificate=path))
    found, checking = timed(lambda: check_certificate(model, path))
    sizes = f"{result.nodes:,} | {path.stat().st_size / 1e6:.2f}"
    seconds = f"{plain:.2f} | {writing:.2f} | {checking:.1f}"
    print(f"| {Path(name).name} | {found.proven or found} | {seconds} | {sizes} |", flush=True)
    return found.proven == result.status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+")
    instances = parser.parse_args().instances
    print("| Instance | Proven | Solve | With a certificate | Check | Nodes | MB |")
    with tempfile.TemporaryDirectory() as folder:
        passed = [measure(name, Path(folder, "proof.cert")) for name in instances]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    raise SystemExit(main())
