"""The k best solutions. Results are in the terms of the form's own model.

Where it has many points for one of the user's solutions, its own k best would all be the same. They
then come from one solve each, with a no-good cut for those found so far.
"""

import math
import numbers
from dataclasses import replace
from typing import Any

from ...errors import InputError
from ...models import limits
from ...result import Result, Solution, Status, StopReason, relative_gap
from ..translate.forms import Form, fastest_form
from .rounds import Solve, solve_once
from .tally import solution_at

GOES_ON = (StopReason.FINISHED, StopReason.GAP_REACHED, StopReason.PRECISION_LIMIT)
PROOFS = (Status.OPTIMAL, Status.INFEASIBLE)


def solve_form(form: Form, solve: Solve, arguments: dict[str, Any]) -> Result:
    wanted = arguments.get("solutions", 1)
    are_several = isinstance(wanted, numbers.Integral) and 1 < int(wanted) <= limits.MAX_SOLUTIONS
    if not are_several or not (form.repeats_solutions or form.problem.takes_rounds):
        return solve_once(form, solve, arguments)
    for name in ("checkpoint", "certificate"):
        if arguments.get(name) is not None:
            raise InputError(f"{name}: cannot hold several solutions of this model; ask for one")
    return _one_by_one(form, solve, arguments)


def _one_by_one(form: Form, solve: Solve, arguments: dict[str, Any]) -> Result:
    wanted, limit, callback = (arguments.get(k) for k in ("solutions", "time_limit", "callback"))
    results: list[Result] = []
    seen: dict[tuple[int, ...], Solution] = {}  # what was met on the way fills a list cut short
    current = form

    def keep(state: Result) -> object:
        for one in state.solutions:
            sites = current.sites(one.permutation)
            seen[tuple(sites)] = solution_at(form, sites, one.objective)
        return callback and not results and callback(state)

    settings = arguments | {"solutions": 1, "callback": keep}
    for left in range(int(wanted or 1), 0, -1):
        if isinstance(limit, numbers.Real) and float(limit) >= 0:
            seconds = max(0.0, float(limit) - sum(result.seconds for result in results))
            # A search without a proof uses all the time that it gets.
            settings["time_limit"] = seconds if arguments.get("prove", True) else seconds / left
        results.append(last := solve_once(current, solve, settings))
        shares_time = last.stop_reason is StopReason.TIME_LIMIT and not arguments.get("prove", True)
        if (
            last.permutation is None
            or left == 1
            or not (last.stop_reason in GOES_ON or shares_time)
        ):
            break
        problem = current.problem
        rows = [*problem.rows, problem.no_good(current.sites(last.permutation))]
        current = fastest_form(replace(problem, rows=rows, must_factor=False, as_vector=None))
        settings["start"] = None
    best = sorted(seen.values(), key=lambda one: form.model.sign * one.objective)
    return _merged(results, best[:wanted])


def _merged(results: list[Result], best: list[Solution]) -> Result:
    """Optimal only if each solve was proven, since that word covers the whole list."""
    first = results[0]
    if not best:
        return first
    unproven = [result for result in results if result.status not in PROOFS]
    return Result(
        status=Status.FEASIBLE if unproven else Status.OPTIMAL,
        stop_reason=(unproven or results)[-1].stop_reason,
        x=best[0].x,
        permutation=best[0].permutation,
        objective=best[0].objective,
        bound=first.bound,
        gap=relative_gap(best[0].objective, first.bound),
        seconds=math.fsum(result.seconds for result in results),
        nodes=sum(result.nodes for result in results),
        build_seconds=math.fsum(result.build_seconds for result in results),
        solutions=best,
        proved_by=None if unproven else first.proved_by,
    )
