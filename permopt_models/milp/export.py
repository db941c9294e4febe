"""Writes the reformulation as a file that any MIP solver reads."""

import logging
import os
import tempfile
import textwrap
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.repn.plugins.mps import ProblemWriter_mps

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..text.atomic import write_atomically
from .reformulation import to_pyomo

logger = logging.getLogger("permopt")

SUFFIXES = (".lp", ".mps")
SIGN_TURNED = (
    "The sign is turned: this MPS file minimizes minus the objective, as not every solver can "
    "maximize in MPS. An .lp file keeps the sign, and so does --keep-sense."
)


def export(
    model: AnyModel,
    path: str | os.PathLike[str],
    formulation: str | None = None,
    *,
    keep_sense: bool = False,
) -> None:
    """Write `to_pyomo(model, formulation)` as LP or MPS, according to the suffix of `path`.

    The file's optimum is the model's own, with its constant. Only a maximum in MPS has its sign
    turned, which the file's first lines and a warning say. `keep_sense` writes it under
    OBJSENSE MAX instead, which CBC ignores and GLPK rejects.
    """
    target = Path(path)
    suffix = target.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"path: expected a name that ends in .lp or .mps, got {target.name!r}")
    block = to_pyomo(model, formulation)
    turned = suffix == ".mps" and model.sense == "max" and not keep_sense
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, f"model{suffix}")
        text = _as_lp(block, scratch) if suffix == ".lp" else _as_mps(block, scratch, turned)
        write_atomically(target, text)
    if turned:
        logger.warning(SIGN_TURNED)


def _as_lp(block: Any, scratch: Path) -> bytes:
    block.write(str(scratch), io_options={"symbolic_solver_labels": True})
    return scratch.read_bytes()


def _as_mps(block: Any, scratch: Path, turned: bool) -> bytes:
    """Free MPS, with an OBJSENSE section only if it maximizes."""
    comment = ""
    if turned:
        block.objective.set_value(-block.objective.expr)
        block.objective.set_sense(pyo.minimize)
        comment = "".join(f"* {line}\n" for line in textwrap.wrap(SIGN_TURNED))
    minimizes = block.objective.sense == pyo.minimize
    options = {"symbolic_solver_labels": True, "skip_objective_sense": minimizes}
    ProblemWriter_mps(int_marker=True)(block, str(scratch), lambda _: False, options)
    # Without this word, CBC reads fixed columns wherever a line happens to fit them.
    name = f"\nNAME {block.name}".encode()
    return comment.encode() + scratch.read_bytes().replace(name, name + b" FREE", 1)
