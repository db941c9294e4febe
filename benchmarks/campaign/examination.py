"""One seed: draws its case, learns the truth, and runs the trials."""

import importlib.util
import math
import traceback
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from permopt_models import Status, solve

from . import forcing, lifted, trials
from .case import Case, MoveLimits
from .certificates import certified
from .chance import weighted
from .disguises import disguise
from .families import Family, draw
from .judge import Fault, Judge, pass_on_interrupt
from .lists import conflicts, k_best, resumed_with_other_options
from .oracle import Rank, best_ranks
from .stage_two import stage_2_alone
from .tolerated import with_tolerated_rows
from .trials import Trial, by_method

OWN_TRIALS: dict[Trial, float] = {
    trials.defaults: 3,
    trials.from_the_runner_up: 2,
    trials.with_a_gap: 2,
    trials.with_no_time: 6,
    trials.chopped: 0.2,
}
LIST_TRIALS: dict[Trial, float] = {
    k_best("transposition", trials.SECONDS / 5): 2,
    resumed_with_other_options: 0.3,
}
OTHER_METHODS: dict[Trial, float] = {
    by_method("enumerate"): 12,
    k_best("enumerate"): 3,
    k_best("highs"): 0.3,
    k_best("cpsat"): 0.3,
    by_method("highs"): 1,
    by_method("cpsat"): 1,
    by_method("scip"): 0.5 if importlib.util.find_spec("pyscipopt") else 0,
}
MOST_CERTIFIED = 50  # positions; the checker takes seconds for a node of a larger model
SHARE_OF_FLOATS = 0.35
SHARE_CALLED = 0.4  # of feasible cases, as a call costs more than all the rest
SHARE_OF_CONFLICTS = 0.15  # of infeasible cases
SHARE_CUT_OFF = 0.04  # of cases whose optimum is ruled out, which leaves its mirror images
# The oracle does not list their points one by one.
WITHOUT_COUNTS = ("twin positions", "large", "planted", "groups")


class Report(NamedTuple):
    family: str
    kind: str  # of numbers, and of twist
    outcomes: list[tuple[str, str]]  # each trial, and how it ended
    faults: list[str]


def examine(seed: int) -> Report:
    rng = np.random.default_rng(seed)
    family, case, twist = draw(rng)
    floats = rng.random() < (0.8 if case.noisy else SHARE_OF_FLOATS)
    report = Report(family.name, f"{'float' if floats else 'integer'}, {twist}", [], [])
    if (ranks := _truth(rng, family, case)) is None:
        report.outcomes.append(("reference", "time_limit"))
        return report
    if ranks and family.name not in WITHOUT_COUNTS and rng.random() < SHARE_CUT_OFF:
        case.moves.append(MoveLimits(ranks[0].witness, at_least=1))
        ranks = best_ranks(case)
    chosen = _trials_for(rng, family, case, feasible=bool(ranks))
    for number, trial in enumerate([*chosen, certified] if case.n <= MOST_CERTIFIED else chosen):
        if not number or family.name == "large":
            shown, known = disguise(rng, case, floats), ranks
            if (tolerated := with_tolerated_rows(shown)) is not case:
                shown, known = replace(shown, case=tolerated), _truth(rng, family, tolerated)
            if known is None:
                break
            judge = Judge(shown, known)
        name = trial.__name__.replace("_", " ")
        try:
            with forcing.now_and_then(rng, case), lifted.now_and_then(seed, number):
                report.outcomes.append((name, trial(np.random.default_rng([seed, number]), judge)))
        except Fault as fault:
            report.faults.append(f"{name}: {fault}")
        except Exception:  # a crash is a fault too, and the other seeds must still run
            report.faults.append(f"{name}: {traceback.format_exc()}")
    return report


def _trials_for(rng: Generator, family: Family, case: Case, feasible: bool) -> list[Trial]:
    if family.name == "large":
        return [stage_2_alone, trials.defaults, trials.chopped]
    if family.name in ("planted", "groups"):
        return [stage_2_alone, weighted(rng, OWN_TRIALS)]
    call = weighted(
        rng, OWN_TRIALS | LIST_TRIALS | (OTHER_METHODS if family.name == "tiny" else {})
    )
    # Without its Moves, a case of few moves has too many points for the oracle.
    if family.name != "few moves" and rng.random() < (0.002 if feasible else SHARE_OF_CONFLICTS):
        return [call, conflicts]
    if not feasible:
        return [call]
    # A linear objective often meets its root bound, where a slip in the accounts would show.
    is_called = family.name == "tiny" or not case.flow.any() or rng.random() < SHARE_CALLED
    return [stage_2_alone, call] if is_called else [stage_2_alone]


def _truth(rng: Generator, family: Family, case: Case) -> list[Rank] | None:
    if case.planted is not None:
        return [Rank(case.value(case.planted), case.planted, math.inf)]
    return _as_solved(rng, case) if family.name == "large" else best_ranks(case)


def _as_solved(rng: Generator, case: Case) -> list[Rank] | None:
    """Past enumeration, the proof under one disguise stands for the truth about the others."""
    shown = disguise(rng, case, floats=False)
    result = solve(shown.model, threads=1, time_limit=trials.SECONDS / 4)
    pass_on_interrupt(result)
    if result.status is Status.OPTIMAL:
        labels = shown.labels(result.x)
        return [Rank(case.value(labels), labels, math.inf)]
    return [] if result.status is Status.INFEASIBLE else None
