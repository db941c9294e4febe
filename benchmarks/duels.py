"""Sets our methods against HiGHS and CP-SAT, on programs written by hand for their home ground.

Usage: python -m benchmarks.duels [quotas:200 ranking:50] [--seeds 0 1 2] [--only auto hand-highs]

Each cell of the table has the seconds to a proof, or else the best value. The hand-written programs
are timed without their building, and our methods with all of the call.
"""

import argparse
import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import highspy
import numpy as np

from permopt_models import Status, solve

from .duel_models import Duel, make

USUAL = (
    "quotas:200 budgets:200 cover:300 rivals:400 synergies:300 resources:40 projects:60 jobs:30 "
    "totals:40 ranking:40 friends:48"
)
CPSAT_WORKERS = 8  # with fewer, it leaves out parts of its portfolio


class Outcome(NamedTuple):
    proven: bool
    value: float | None
    seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" if self.proven else f"open, {self.value}"


def by_method(method: str, duel: Duel, seconds: float, threads: int | None) -> Outcome:
    began = time.perf_counter()
    result = solve(duel[0], method, time_limit=seconds, threads=threads)
    return Outcome(result.status is Status.OPTIMAL, result.objective, time.perf_counter() - began)


def by_highs(duel: Duel, seconds: float, threads: int | None) -> Outcome:
    program = duel[1]
    A, lb, ub = program.stacked()
    highs: Any = highspy.Highs()
    n = len(program.cost)
    highs.silent()
    options = {"time_limit": seconds, "mip_rel_gap": 0.0, "threads": threads or 0}
    for option, value in options.items():
        highs.setOptionValue(option, value)
    highs.addCols(n, program.cost.astype(float), np.zeros(n), np.ones(n), 0, [], [], [])
    highs.addRows(len(lb), lb, ub, A.nnz, A.indptr, A.indices, A.data.astype(float))
    highs.changeColsIntegrality(n, np.arange(n), np.ones(n, np.uint8))
    began = time.perf_counter()
    highs.run()
    spent, best = time.perf_counter() - began, highs.getObjectiveValue() + program.constant
    highspy.Highs.resetGlobalScheduler(True)
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Outcome(proven, round(best) if np.isfinite(best) else None, spent)


def by_cpsat(duel: Duel, seconds: float, threads: int | None) -> Outcome:
    from ortools.sat.python import cp_model  # optional

    program, weighted_sum = duel[1], cp_model.LinearExpr.weighted_sum
    A, lb, ub = program.stacked()
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    y = np.array([model.new_bool_var("") for _ in program.cost], object)
    for r, limits in enumerate(np.clip([lb, ub], -1e15, 1e15).astype(int).T.tolist()):
        row = slice(A.indptr[r], A.indptr[r + 1])
        body = weighted_sum(list(y[A.indices[row]]), A.data[row].astype(int).tolist())
        model.add_linear_constraint(body, *limits)
    model.minimize(weighted_sum(list(y), program.cost.tolist()))
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads or CPSAT_WORKERS
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    best = round(solver.objective_value + program.constant) if found else None
    return Outcome(status == cp_model.OPTIMAL, best, solver.wall_time)


ENTRANTS: dict[str, Callable[[Duel, float, int | None], Outcome]] = {
    **{method: partial(by_method, method) for method in ("auto", "transposition", "highs")},
    "hand-highs": by_highs,
    "hand-cpsat": by_cpsat,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", metavar="SHAPE:N", default=USUAL.split())
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--only", nargs="+", choices=ENTRANTS, default=list(ENTRANTS))
    args = parser.parse_args()
    print("| Duel | Seed | Best |", *(f"{name} |" for name in args.only))
    print("|---" * (3 + len(args.only)) + "|")
    for instance, seed in itertools.product(args.instances, args.seeds):
        shape, n = instance.split(":")
        duel = make(shape, int(n), seed)
        if {"auto", "transposition"} & set(args.only):
            solve(duel[0], time_limit=0)  # compiles, or loads what was compiled
        outcomes = [ENTRANTS[name](duel, args.seconds, args.threads) for name in args.only]
        best = min((each.value for each in outcomes if each.value is not None), default=None)
        print(f"| {instance} | {seed} | {best} |", *(f"{each} |" for each in outcomes), flush=True)
        if any(each.proven and each.value != best for each in outcomes):
            raise SystemExit(f"a proof is false: {outcomes}")


if __name__ == "__main__":
    main()
