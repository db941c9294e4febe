"""Runs two checkouts in turn on the same cases, so that the machine's drift meets both alike."""

import json
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .runs import Case, Run, proofs, searches
from .scores import score, table_head, table_row

QUICK = [
    *proofs("dense:48 constrained:36 tight:18 multiset:60 seriation:30 balancing:12 selection:100"),
    *proofs("precedence:22 correlation:30 regression:28 rotor:40 points:200 portfolio:150"),
    *proofs("bisection:400 seating:30 likings:24 qaplib/nug14.dat qaplib/chr20a.dat"),
    *proofs("qaplib/had16.dat kcluster/kcluster100_050_50_1.txt mdplib/GKD-b_26_n100_m30.txt"),
    *searches("qaplib/tai50b.dat qaplib/sko64.dat dre/dre56.dat taie/tai75e01.dat", 0.4),
    *searches("minla/gd96d.txt lolib/be75eec_150.lop mtx/dwt_245.mtx blades/blades140.csv", 0.4),
    *searches("mdplib/MDG-a_2_n500_m50.txt kcluster/kcluster160_075_40_3.txt", 0.4),
    *searches("dense:200 tight:40 precedence:80 likings:120 columns:200", 0.4),
]
FULL = [
    *QUICK,
    *proofs("dense:64 constrained:42 tight:22 multiset:72 seriation:36 selection:140", 30),
    *proofs("precedence:28 correlation:40 regression:36 points:400 portfolio:400", 30),
    *proofs("bisection:1000 likings:30 columns:24 moves:40 qaplib/had20.dat qaplib/nug18.dat", 30),
    *proofs("qaplib/tai15a.dat dre/dre30.dat mtx/can_24.mtx kcluster/kcluster140_050_70_1.txt", 30),
    *searches("qaplib/tai60a.dat qaplib/tai100b.dat qaplib/lipa70a.dat qaplib/ste36a.dat", 2),
    *searches("dre/dre132.dat taie/tai175e01.dat minla/c1y.txt lolib/t59d11xx_250.lop", 2),
    *searches("constrained:150 multiset:300 seriation:300 balancing:30 selection:600", 2),
    *searches("mesh:3000 moves:200 budgets:49 wiring:100 placement:900", 2),
    *searches("couples:120 capacities:96 columns:1000 seating:200", 2),
    *searches("duels/quotas:200 duels/cover:300 duels/resources:40 duels/projects:60", 0.5),
    *searches("duels/jobs:30 duels/totals:40 duels/friends:48", 0.5),
]


def comparison_table(other_python: str, cases: Sequence[Case], seeds: range) -> Iterator[str]:
    ratios: dict[bool, list[float]] = {True: [], False: []}
    yield table_head("Instance", "Goal", "The other", "This one", "Times as long")
    with _runner(other_python) as run_other, _runner(sys.executable) as run_this:
        for case in cases:
            pairs = [(run_other(case, seed), run_this(case, seed)) for seed in seeds]
            scored = score(case, *zip(*pairs, strict=True))
            ratios[case.prove].append(scored.ratio)
            goal = "proof" if case.prove else f"gap at {case.seconds:g} s"
            yield table_row(case.instance, goal, *scored)
    for prove, goal in ((True, "proof"), (False, "search")):
        if ratios[prove]:
            mean = statistics.geometric_mean(ratios[prove])
            yield table_row("**Geometric mean**", goal, "", "", mean)


@contextmanager
def _runner(python: str) -> Iterator[Callable[[Case, int], Run]]:
    # Started in benchmarks/, it finds these scripts, and no solver but the one it has installed.
    command, folder = [Path(python).absolute(), "-m", "ablation.runs"], Path(__file__).parents[1]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, text=True, **pipes) as process:

        def run(case: Case, seed: int) -> Run:
            print(json.dumps([case, seed]), file=process.stdin, flush=True)
            if not (answer := process.stdout.readline()):
                raise SystemExit(f"{python} failed on {case.instance}, seed {seed}")
            return Run(*json.loads(answer))

        yield run
