"""How long the jobs' commands take at 5,000 items, and how soon they obey Ctrl-C.

    python -m benchmarks.job_limits --time-limit 3
    python -m benchmarks.job_limits --time-limit 60 --interrupt-after 3 layout rank

Times are by the wall clock, for the whole process. The kernels should be compiled already.
"""

import argparse
import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

ITEMS, WIDTH, GAMES = 5_000, 100, 25_000
COMMANDS = {
    "balance": "balance blades.csv",
    "seriate": "seriate links.csv",
    "seriate-linear": "seriate links.csv --cost linear",
    "seriate-points": "seriate points.csv",
    "layout": f"layout --flow links.csv --grid {ITEMS // WIDTH}x{WIDTH}",
    "layout-points": "layout --flow links.csv --distance points.csv",
    "layout-hops": "layout --flow links.csv --distance links.csv --hops",
    "rank": "rank games.csv",
}


def write_tables(folder: Path) -> None:
    def write(name: str, header: str, rows: Iterable[Iterable[Any]]) -> None:
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (folder / name).write_text("\n".join(lines))

    rng = np.random.default_rng(0)
    names = [f"n{number}" for number in rng.permutation(ITEMS)]
    write("blades.csv", "blade,mass", zip(names, rng.normal(400, 3, ITEMS).round(2), strict=True))
    write("points.csv", "name,x,y", ([name, *rng.uniform(0, 99, 2).round(2)] for name in names))
    mesh = [(i, i + step) for step in (1, WIDTH) for i in range(ITEMS - step)]
    links = ([names[i], names[j], rng.integers(1, 10)] for i, j in rng.permutation(mesh))
    write("links.csv", "from,to,weight", links)
    pairs = (sorted(rng.choice(ITEMS, 2, replace=False)) for _ in range(GAMES))
    games = ([names[i] for i in pair[:: 1 if rng.random() < 0.8 else -1]] for pair in pairs)
    write("games.csv", "winner,loser", games)


def timed(words: list[str], folder: str, interrupt_after: float | None) -> str:
    command = [str(Path(sys.executable).with_name("permopt")), *words, "--threads", "1", "--json"]
    since = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        try:
            out, err = process.communicate(timeout=interrupt_after)
        except subprocess.TimeoutExpired:
            since = time.perf_counter()
            process.send_signal(signal.SIGINT)
            out, err = process.communicate()
    seconds = time.perf_counter() - since
    answer = json.loads(out) if out else {}
    told = [answer[key] for key in ("stop_reason", "objective", "seconds") if key in answer]
    return f"{seconds:5.2f} s  {told or err.strip()}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("jobs", nargs="*", default=[*COMMANDS], help=", ".join(COMMANDS))
    parser.add_argument("--time-limit", default="10")
    parser.add_argument("--interrupt-after", type=float, help="and time the rest from then")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_tables(Path(folder))
        for job in args.jobs:
            words = [*COMMANDS[job].split(), "--time-limit", args.time_limit]
            print(f"{job:15} {timed(words, folder, args.interrupt_after)}", flush=True)


if __name__ == "__main__":
    main()
