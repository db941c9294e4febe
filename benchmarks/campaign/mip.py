"""Looks for false proofs in the natural programs, and in `auto` with HiGHS forced to join.

python -m benchmarks.campaign.mip --count 300
"""

import argparse
import importlib.util
import logging
import math
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from numpy.random import Generator

from permopt_models.auto import phases, turns
from permopt_models.milp.structure import structure_of

from . import trials
from .case import Case, Row
from .chance import pick
from .disguises import disguise
from .families import draw
from .judge import Fault, Judge
from .lists import k_best
from .oracle import best_ranks
from .tolerated import with_tolerated_rows

# The solvers take seconds on a general model with more points than this.
MOST_POINTS, MOST_POINTS_WITH_STRUCTURE = 130, 50_000
SHARE_RESHAPED, SHARE_OF_FLOATS = 0.5, 0.35


@contextmanager
def forced_to_join(after: float = 0.0, parts_only: bool = False) -> Iterator[None]:
    """On any model, HiGHS takes over after this effort, and works until it is done."""
    reach = 0 if parts_only else math.inf
    with (
        patch.multiple(turns, HEAD_START=after, LONGEST_TURN=math.inf, LEAST_TIME_LIMIT=0.0),
        patch.object(turns, "suitable_structure", lambda m, o: structure_of(m, o.solutions > 1)),
        patch.multiple(phases, is_home_ground=lambda _: True, LEAST_REACH=reach, MOST_REACH=reach),
    ):
        yield


def auto(rng: Generator, judge: Judge) -> str:
    """With HiGHS alone, with the first points of the search, or with a list to fill."""
    with forced_to_join(after=pick(rng, [0.0, 0.0001])):
        if rng.random() < 0.15:
            return k_best("auto")(rng, judge)
        gap = pick(rng, [0.0, 0.0, 0.0, 0.05])
        result = trials.solved(rng, judge, method="auto", gap=gap, time_limit=10 * trials.SECONDS)
    return f"{judge.result(result, gap)} by {result.proved_by}"


def examine(seed: int, with_auto: bool = True) -> tuple[str, dict[str, str]]:
    """The model's structure, and how each trial ended. Raises `Fault`."""
    rng = np.random.default_rng([seed, 1])
    judge = _small_model(rng)
    methods = ["highs", *(["cpsat"] if importlib.util.find_spec("ortools") else [])]
    chosen = [*map(trials.by_method, methods), *([auto] if with_auto else [])]
    structure = structure_of(judge.shown.model)
    name = structure.shape.name.lower() + ", traded" * structure.view.traded
    return name, {trial.__name__: trial(rng, judge) for trial in chosen}


def _small_model(rng: Generator) -> Judge:
    while True:
        case = draw(rng)[1]
        if case.log_points > math.log(MOST_POINTS_WITH_STRUCTURE):
            continue
        case = _reshaped(rng, case) if rng.random() < SHARE_RESHAPED else case
        shown = disguise(rng, case, rng.random() < (0.8 if case.noisy else SHARE_OF_FLOATS))
        is_general = structure_of(shown.model).shape.name == "GENERAL"
        if not is_general or case.log_points < math.log(MOST_POINTS):
            shown = replace(shown, case=with_tolerated_rows(shown))
            return Judge(shown, best_ranks(shown.case))


def _reshaped(rng: Generator, case: Case) -> Case:
    """With a structure that the generator seldom draws. Now and then one entry spoils it."""
    n, sites = case.n, len(case.room)
    if case.levels is not None:
        if sites < n or rng.random() < 0.5:
            return replace(case, flow=np.diag(case.flow.diagonal()))
        first, second = np.nonzero(np.triu(rng.random((n, n)) < 0.3, 1))
        rules = np.eye(n, dtype=np.int64)[first] - np.eye(n, dtype=np.int64)[second]
        rows = [Row(g, *pick(rng, [(-math.inf, -1), (-math.inf, 0), (2, math.inf)])) for g in rules]
        return Case(
            case.room, 0 * case.flow, np.outer(*[range(n)] * 2), case.linear, np.arange(n), rows
        )
    low, high = rng.choice(7, 2, replace=False) - 3
    label = rng.permutation(sites) if rng.random() < 0.5 else rng.integers(3, size=sites)
    is_ranking = len(set(label)) == sites
    distance = np.where(
        label[:, None] < label if is_ranking else label[:, None] == label, low, high
    )
    distance[*rng.integers(sites, size=2)] += rng.random() < 0.2
    keeps_rules = rng.random() < 0.3
    case = (
        case
        if keeps_rules
        else Case(case.room, case.flow, distance, 0 * case.linear, fixed=case.fixed)
    )
    if n == sites and rng.random() < 0.3:
        return replace(case, flow=distance, distance=case.flow)
    return replace(case, distance=distance)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300, help="how many seeds")
    args = parser.parse_args()
    tally: Counter[str] = Counter()
    for seed in range(args.first, args.first + args.count):
        try:
            structure, ends = examine(seed)
            tally.update(
                [f"models: {structure}", *(f"{name}: {end}" for name, end in ends.items())]
            )
        except Fault as fault:
            tally["faults"] += 1
            print(f"FAULT at seed {seed}. {fault}", flush=True)
    print(*(f"{name}: {count}" for name, count in sorted(tally.items())), sep="\n")
    return int(tally["faults"] > 0)


if __name__ == "__main__":
    logging.getLogger("permopt").setLevel(logging.ERROR)
    sys.exit(main())
