"""Stage 2 alone, with its cutoff at the known optimum, must find a point.

No search can hide a dropped subtree here, and a bound that is too high by the least amount drops
the optimum. Only this file, subsets.py and forcing.py look inside the solver.
"""

from numpy.random import Generator

from permopt_models.transposition.engine import Subtree, Traversal
from permopt_models.transposition.plan import Plan
from permopt_models.transposition.strategy import plan_for

from .chance import between, pick
from .judge import Fault, Judge, require
from .subsets import cheap_traversals

FIRST_EFFORT, MOST_EFFORT = 1e-5, 0.1


def stage_2_alone(rng: Generator, judge: Judge) -> str:
    shown, model = judge.shown, judge.shown.model
    plan = plan_for(model)
    if not judge.ranks or plan.engines.traversal is None:
        return "nothing to find"
    best = plan.to_labels(model.permutation_of(shown.x(judge.ranks[0].witness)))
    units = plan.problem.units
    if units.step and model.integral:
        cutoff = float((judge.optimum - units.constant) / units.scale)
        value = plan.problem.value(best)
        require(value == cutoff, f"the optimum is {cutoff} steps, but is evaluated as {value}")
    else:
        cutoff = plan.problem.value(best) + units.slack
    if rng.random() < 0.3:
        bound = plan.engines.root_bound(0.01)
        require(bound <= cutoff, f"the root bound {bound} is past the optimum {cutoff}")
    traversal = pick(rng, [plan.engines.traversal, *cheap_traversals(plan)])()
    outcome = _find(rng, judge, plan, traversal, Subtree(), cutoff)
    # In floats, the witness of a tie may lose by rounding, and then no subtree need keep it.
    if not units.step and (judge.ranks[0].count > 1 or model.tolerance >= shown.unit):
        return outcome
    positions = rng.permutation(len(best))[: between(rng, 1, max(1, len(best) - 5))].tolist()
    around_best = Subtree(tuple((position, int(best[position])) for position in positions))
    _find(rng, judge, plan, traversal, around_best, cutoff)
    return outcome


def _find(
    rng: Generator, judge: Judge, plan: Plan, traversal: Traversal, root: Subtree, cutoff: float
) -> str:
    """Now and then the work is put down and taken up again, as threads and checkpoints do."""
    waiting: list[Subtree] = []
    effort, steps_left = FIRST_EFFORT, 2000
    traversal.start(root)
    while effort < MOST_EFFORT and (steps_left := steps_left - 1):
        step = traversal.advance(cutoff, effort)
        # As in the ledger, a point that rounding let through is passed over.
        wanted = step.found is not None and plan.problem.value(step.found) <= cutoff
        if wanted and plan.is_feasible(step.found):
            exact = judge.point(plan.model.point(plan.to_permutation(step.found)))
            if plan.problem.units.step:
                judge.no_worse(exact, judge.optimum, "stage 2 takes for the optimum")
            return "found"
        if not step.finished:
            effort *= 2 if step.found is None else 1
            lowest = min([traversal.lowest_bound(), *(subtree.bound for subtree in waiting)])
            require(lowest <= cutoff, f"stage 2 has a bound of {lowest}, past the optimum {cutoff}")
            if rng.random() < 0.8:
                continue
            waiting += [each for each in traversal.remaining() if each.bound <= cutoff]
        if not waiting:
            raise Fault(f"stage 2 dropped the optimum from the subtree {root.fixed}")
        traversal.start(waiting.pop())
    return "time_limit"
