"""Solves an extracted model, and gives the result in terms of the user's items.

Where the model's points and the user's solutions do not match one to one, its own k best will not
do. They then come from one solve each, with a no-good cut for those found so far.
"""

import math
import numbers
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ..errors import InputError
from ..models import limits
from ..result import Result, Solution, Status, StopReason, relative_gap
from .translate.extraction import Extraction

Solve = Callable[..., Result]
Answer = TypeVar("Answer", Result, Solution)
GOES_ON = (StopReason.FINISHED, StopReason.GAP_REACHED, StopReason.PRECISION_LIMIT)
PROOFS = (Status.OPTIMAL, Status.INFEASIBLE)


def solve_for_items(extraction: Extraction, solve: Solve, arguments: dict[str, Any]) -> Result:
    """Here, and for the callback, x holds the items' values whichever form the model takes."""
    if callable(callback := arguments.get("callback")):
        arguments = arguments | {"callback": lambda state: callback(_for_items(extraction, state))}
    wanted = arguments.get("solutions", 1)
    are_several = isinstance(wanted, numbers.Integral) and 1 < int(wanted) <= limits.MAX_SOLUTIONS
    if not are_several or not extraction.miscounts_solutions:
        return _for_items(extraction, solve(extraction.model, **arguments))
    if arguments.get("checkpoint") is not None:
        raise InputError("checkpoint: cannot hold several solutions of this model; ask for one")
    return _for_items(extraction, _in_rounds(extraction, solve, arguments))


def _for_items(extraction: Extraction, result: Result) -> Result:
    def translated(answer: Answer) -> Answer:
        if answer.permutation is None:
            return answer
        slots = answer.permutation[: extraction.grid.items]
        return replace(answer, x=extraction.slot_values[slots], permutation=slots)

    return replace(translated(result), solutions=list(map(translated, result.solutions)))


def _in_rounds(extraction: Extraction, solve: Solve, arguments: dict[str, Any]) -> Result:
    wanted, limit, callback = (arguments.get(k) for k in ("solutions", "time_limit", "callback"))
    rounds: list[Result] = []
    seen: dict[tuple[int, ...], Solution] = {}  # what was met on the way fills a list cut short

    def keep(state: Result) -> object:
        seen.update((tuple(extraction.sites(one.permutation)), one) for one in state.solutions)
        return callback and not rounds and callback(state)

    model, settings = extraction.model, arguments | {"solutions": 1, "callback": keep}
    for left in range(int(wanted or 1), 0, -1):
        if isinstance(limit, numbers.Real) and float(limit) >= 0:
            seconds = max(0.0, float(limit) - sum(result.seconds for result in rounds))
            # A search without a proof uses all the time that it gets.
            settings["time_limit"] = seconds if arguments.get("prove", True) else seconds / left
        rounds.append(last := solve(model, **settings))
        shares_time = last.stop_reason is StopReason.TIME_LIMIT and not arguments.get("prove", True)
        if last.x is None or left == 1 or not (last.stop_reason in GOES_ON or shares_time):
            break
        model = extraction.model_without([result.solutions[0].permutation for result in rounds])
        settings["start"] = None
    best = sorted(seen.values(), key=lambda one: extraction.model.sign * one.objective)
    return _merged(rounds, best[:wanted])


def _merged(rounds: list[Result], best: list[Solution]) -> Result:
    """Optimal only if each round was proven, since that word covers the whole list."""
    first = rounds[0]
    if not best:
        return first
    unproven = [result for result in rounds if result.status not in PROOFS]
    return Result(
        status=Status.FEASIBLE if unproven else Status.OPTIMAL,
        stop_reason=(unproven or rounds)[-1].stop_reason,
        x=best[0].x,
        permutation=best[0].permutation,
        objective=best[0].objective,
        bound=first.bound,
        gap=relative_gap(best[0].objective, first.bound),
        seconds=math.fsum(result.seconds for result in rounds),
        nodes=sum(result.nodes for result in rounds),
        build_seconds=math.fsum(result.build_seconds for result in rounds),
        solutions=best,
        proved_by=None if unproven else first.proved_by,
    )
