"""Compile time, start-up, overshoot of a time limit, Ctrl-C, and the memory of large runs.

Usage: python benchmarks/responsiveness.py
"""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from permopt_models import AssignmentModel, Model, solve, write
from permopt_models.formats.families import FAMILIES, generate
from permopt_models.models.assignment_model import AnyModel

INSTANCES = Path(__file__).parents[1] / "instances"
PERMOPT = str(Path(sys.executable).with_name("permopt"))
LARGE_SEARCH = """
import resource
from permopt_models.formats import families
from permopt_models import solve
solve(families.generate("dense", 2000), time_limit=5, prove=False, threads=2)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def command_seconds(name: str) -> float:
    began = time.perf_counter()
    subprocess.run([PERMOPT, "solve", INSTANCES / name], check=True, capture_output=True)
    return time.perf_counter() - began


def overshoot(model: AnyModel) -> float:
    worst = 0.0
    for limit in (0.01, 0.3, 1.0):
        began = time.perf_counter()
        solve(model, time_limit=limit)
        worst = max(worst, time.perf_counter() - began - limit)
    return worst


def seconds_to_obey_ctrl_c(model: Model, folder: Path) -> float:
    write(model, path := folder / "large.json")
    command = [PERMOPT, "solve", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        time.sleep(4)
        run.send_signal(signal.SIGINT)
        began = time.perf_counter()
        if b'"interrupted"' not in run.communicate()[0]:
            sys.exit("no answer after Ctrl-C")
        return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        for name in ("paper.json", "selection-16.json", "assignment-offices.json"):
            first = command_seconds(name)
            later = statistics.median(command_seconds(name) for _ in range(5))
            print(f"permopt solve {name}: first {first:.1f} s, then {later:.2f} s", flush=True)
        megabytes = int(subprocess.check_output([sys.executable, "-c", LARGE_SEARCH]))
        print(f"dense search at n = 2000: {megabytes} MB")
        seconds = seconds_to_obey_ctrl_c(generate("dense", 1000), Path(folder))
        print(f"Ctrl-C at n = 1000: the process ends in {seconds:.2f} s")
    flow, distance = np.random.default_rng(0).integers(100, size=(2, 1000, 1000))
    solve(AssignmentModel(flow[:5, :5], distance[:5, :5]))
    print(f"overshoot, assignment 1000: {overshoot(AssignmentModel(flow, distance)):.3f} s")
    for family in FAMILIES:
        solve(generate(family, 8))
        late = [f"{overshoot(generate(family, n)):.3f} s at n = {n}" for n in (500, 1000)]
        print(f"overshoot, {family}: {', '.join(late)}", flush=True)


if __name__ == "__main__":
    main()
