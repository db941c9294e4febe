"""Saves a proof's accounts to a file, and resumes from them.

The format is in docs/reference/proof-files.md.
"""

import hashlib
import json
import logging
import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Ints
from ...models.assignment_model import AnyModel
from ...running.options import Options
from ...text.atomic import write_atomically
from ..engine import Subtree
from ..plan import Plan
from .fingerprint import fingerprint
from .ledger import Accounts
from .stored_subtrees import decoded_subtrees, encoded_subtrees, finite

logger = logging.getLogger("permopt")

FORMAT, VERSION = "permopt-checkpoint", 3
# Far past any that we write. A larger file is not read into memory.
MAX_BYTES = 2**30
# In seconds. A kill then loses a tenth of the work so far, or half a minute.
SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.5, 30.0
INHERITED = (
    "The checkpoint %s was begun by release 0.1.0, whose proofs had faults that are now corrected. "
    "It is resumed, but its proof may rest on one. To start anew, delete it or give another path."
)


class Checkpoint:
    """One solve's checkpoint file. An existing file is read and checked at once."""

    def __init__(self, options: Options, model: AnyModel) -> None:
        assert options.checkpoint is not None
        self._path, self._gap = Path(options.checkpoint), float(options.gap)
        self._fingerprint = fingerprint(model)
        self._stored = self._read() if self._path.exists() else None
        # Version 1 has no such key: release 0.1.0 began its tree.
        self._inherited = self._stored is not None and self._stored.get("inherited", True)
        self.form = None if self._stored is None else str(self._stored.get("form"))
        self.points = self._stored_points(model)
        self._began = self._due = time.monotonic()
        self._failing = False

    def resume(self, plan: Plan) -> Accounts:
        if self._stored is None:
            return Accounts()
        with self._refusing_damage():
            accounts = _decoded(self._stored, plan, self.points)
            # The tree of another form or engine, or one that kept fewer points, is done again.
            kept = self._stored.get("solutions", 1)
            has_ranges = any(subtree.ranges for subtree in accounts.subtrees)
            is_foreign = has_ranges and not plan.engines.takes_ranges
            if self._stored["form"] != plan.form or is_foreign or kept < plan.solutions:
                accounts = accounts._replace(cutoff=math.inf, subtrees=(Subtree(),))
        if self._inherited:
            logger.warning(INHERITED, self._path)
        self._stored = None  # a later pass starts its own tree
        return accounts

    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, plan: Plan, accounts: Accounts) -> None:
        before = time.monotonic()
        state = {"model": self._fingerprint, "gap": self._gap, **_encoded(accounts, plan)}
        state["inherited"] = self._inherited
        document = {"format": FORMAT, "version": VERSION, "sha256": _digest(state), "state": state}
        try:
            write_atomically(self._path, json.dumps(document, separators=(",", ":")) + "\n")
            self._failing = False
        except (OSError, InputError) as error:
            if not self._failing:
                logger.warning("Could not write the checkpoint; the solve goes on. %s", error)
            self._failing = True
        now = time.monotonic()
        interval = min(max((now - self._began) / 10, SHORTEST_INTERVAL), LONGEST_INTERVAL)
        self._due = now + max(interval, 20 * (now - before))

    def _read(self) -> Any:
        _, state = read_state(self._path)
        if state.get("model") != self._fingerprint:
            raise _refusal(self._path, "belongs to another model")
        return state

    def _stored_points(self, model: AnyModel) -> list[Ints]:
        if self._stored is None:
            return []
        with self._refusing_damage():
            listed = [self._stored["permutation"], *self._stored.get("runners_up", [])]
            points = [model.point(np.array(p, dtype=np.int64)) for p in listed if p is not None]
            feasible = [
                model.permutation_of(x, "permutation") for x in points if model.is_feasible(x)
            ]
            # Release 0.1.0 let rows of floats be missed by more. Such a point goes, with its tree.
            if len(feasible) < len(points) and (model.rows.integral.all() or not self._inherited):
                raise ValueError("its solution is infeasible")
        return feasible

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (KeyError, TypeError, ValueError, IndexError, ArithmeticError) as error:
            raise _refusal(self._path, f"is damaged ({error})") from None


def read_state(file: str | os.PathLike[str]) -> tuple[int, dict[str, Any]]:
    """The file's format version, and what it holds."""
    path = Path(file)
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise _refusal(path, "is not a checkpoint file")
        data = path.read_bytes()
    except OSError as error:
        raise _refusal(path, f"cannot be read ({error.strerror})") from None
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        raise _refusal(path, "is damaged, or is not a checkpoint file") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise _refusal(path, "is damaged, or is not a checkpoint file")
    if document.get("version") not in range(1, VERSION + 1):
        version = document.get("version")
        raise _refusal(path, f"has format version {version!r}; this release reads 1 to {VERSION}")
    state = document.get("state")
    if not isinstance(state, dict) or document.get("sha256") != _digest(state):
        raise _refusal(path, "is damaged (its checksum does not match)")
    return document["version"], state


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(f"checkpoint: {path} {cause}. It is untouched; use another path.")


def _digest(state: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()


def _encoded(accounts: Accounts, plan: Plan) -> dict[str, Any]:
    units = plan.problem.units
    points = [plan.to_permutation(labels).tolist() for labels in accounts.points]
    least = min((subtree.bound for subtree in accounts.subtrees), default=math.inf)
    return {
        "form": plan.form,
        "constant": str(units.constant),
        "scale": str(units.scale),
        "permutation": points[0] if points else None,
        "runners_up": points[1:],
        "solutions": int(plan.solutions),
        "cutoff": finite(accounts.cutoff),
        "bound": finite(min(least, accounts.cutoff + units.step)),
        "nodes": int(accounts.nodes),
        **encoded_subtrees(accounts.subtrees),
    }


def _decoded(state: dict[str, Any], plan: Plan, points: list[Ints]) -> Accounts:
    units = plan.problem.units
    constant, scale = Fraction(state["constant"]), Fraction(state["scale"])

    def in_our_units(value: float | None, missing: float) -> float:
        if value is None:
            return missing
        return float((constant + scale * Fraction(value) - units.constant) / units.scale)

    labels = [plan.to_labels(point) for point in points]
    stored = decoded_subtrees(state, plan) if state["form"] == plan.form else []
    subtrees = tuple(
        subtree._replace(bound=in_our_units(bound, -math.inf)) for bound, subtree in stored
    )
    cutoff = in_our_units(state["cutoff"], math.inf)
    return Accounts(
        next(iter(labels), None), cutoff, subtrees, int(state["nodes"]), tuple(labels[1:])
    )
