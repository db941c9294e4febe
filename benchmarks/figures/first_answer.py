"""Whole processes with nothing compiled, beside the same command when all is."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .runs import Row, shown

ROOT = Path(__file__).parents[2]
COMMANDS = {
    "The paper's example": "solve instances/paper.json",
    "A small assignment": "solve instances/assignment-offices.json",
    "The README's rotor": (
        "balance examples/data/blades.csv --disk 6 140 --lock B01 --tolerance 0.1"
    ),
}
PROGRAM = "from permopt_models.cli.main import run_and_exit; run_and_exit()"


def table() -> Iterator[Row]:
    yield "Command", "Nothing compiled", "Compiled"
    for words, command in COMMANDS.items():
        with tempfile.TemporaryDirectory() as folder:
            # A copy of the package without its kernels, and with bytecode as pip leaves it.
            copy, kernels = Path(folder, "permopt_models"), shutil.ignore_patterns("nbc")
            shutil.copytree(ROOT / "permopt_models", copy, ignore=kernels)
            caches = dict.fromkeys(("PYTHONPATH", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"), folder)
            cold = _seconds(command, caches)
        yield words, shown(cold), shown(min(_seconds(command, {}) for _ in range(2)))


def _seconds(command: str, environment: dict[str, str]) -> float:
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-P", "-c", PROGRAM, *command.split()],
        cwd=ROOT, env=os.environ | environment, capture_output=True, check=True,
    )  # fmt: skip
    return time.perf_counter() - began
