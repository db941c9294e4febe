"""Models by name: `dense:40` and `duels/quotas:200` are generated, `qaplib/nug20.dat` is a file.

Only names that release 0.2.0 has are used here, so that older checkouts can be measured too.
"""

import csv
import runpy
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from permopt_models import AssignmentModel, Model, read
from permopt_models.formats.families import FAMILIES
from permopt_models.formats.matrix_market import read_matrix_market

from .shapes import SHAPES

SHARED = Path(__file__).resolve().parents[3] / "shared"
AnyModel = Model | AssignmentModel


def load(name: str, seed: int) -> AnyModel:
    """The seed picks among generated models, and makes no difference to a file."""
    if ":" not in name:
        return _read(SHARED / "data" / name)
    shape, n = name.split(":")
    if shape.startswith("duels/"):
        return _shared("duels")["make"](shape.removeprefix("duels/"), int(n), seed)[0]
    generators = FAMILIES | _shared("shapes")["SHAPES"] | SHAPES
    return generators[shape](np.random.default_rng([seed, int(n)]), int(n))


def best_known(name: str) -> float | None:
    path = SHARED / "data" / name
    if ":" in name or not (listing := path.with_name("best_known.csv")).exists():
        return None
    with listing.open() as lines:
        known = {row["name"]: row["best_known"] for row in csv.DictReader(lines)}
    return float(known[path.stem]) if known.get(path.stem) else None


@cache
def _shared(script: str) -> dict[str, Any]:
    return runpy.run_path(str(SHARED / "bench" / f"{script}.py"))


@cache
def _read(path: Path) -> AnyModel:
    match path.parent.name:
        case "mtx":
            return read_matrix_market(path, unweighted=True)
        case "minla":
            return read(path, "minla")
        case "blades":
            masses = np.loadtxt(path, delimiter=",", skiprows=1)[:, 0]
            angles = 2 * np.pi * np.arange(len(masses)) / len(masses)
            return Model(masses, np.cos(angles[:, None] - angles))
    return read(path)
