"""A plan for a rotor in words, as fields and as tables."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...result import Result, Status, relative_gap
from ...tables.grid import some
from ..common.answer import Answer
from ..common.last_check import checked
from ..common.wording import counted, figure, verdict
from .fewest import Fewest
from .model import Unbalance, slot_angles
from .plan_tables import listing_of, move_fields, slot_fields, to_print, to_write
from .plans import Plan, Planner
from .recount import recount_moves, recount_square
from .rotor import Rotor


def least_answer(planner: Planner, plan: Plan) -> Answer:
    rotor, result = (
        planner.rotor,
        replace(plan.result, seconds=max(planner.job.seconds, plan.result.seconds)),
    )
    within = _within(plan.limit)
    if plan.blades is None:
        proven = f"the locks and removals cannot be met{within}"
        return _answer(planner, result, None, verdict(result, proven, ""), {})
    # The model's own objective loses a small residual in the rounding of large squares.
    size, objective = plan.residual.size, plan.residual.size**2
    bound = objective if result.status is Status.OPTIMAL else min(max(0.0, result.bound), objective)
    result = replace(result, objective=objective, bound=bound, gap=relative_gap(objective, bound))
    checked(result, recount_square(rotor, plan.blades, plan.limit))
    # A proof has a tolerance on the square, which shows in a residual that is nearly zero.
    proven = f"no arrangement{within} is better"
    if size and not plan.least:
        proven = "the residual is zero to within the solver's tolerance"
    elif size - plan.least > 1e-4 * size:
        proven += f" by more than {amount(size - plan.least, rotor)}"
    limit = f"none{within} is below {amount(plan.least, rotor)}" if plan.least else ""
    return _answer(planner, result, plan, verdict(result, proven, limit), {})


def fewest_answer(planner: Planner, fewest: Fewest, tolerance: float, limit: int | None) -> Answer:
    result, plan, closest = fewest
    if plan is not None and plan.blades is not None:
        checked(result, recount_moves(planner.rotor, plan.blades, limit, tolerance))
    goal = amount(tolerance, planner.rotor)
    bound = None if np.isinf(result.bound) else int(result.bound)
    if plan is None:
        proven = f"no arrangement{_within(limit)} reaches {goal}"
    elif plan.moved:
        proven = f"no fewer moves reach {goal}"
    else:
        proven = f"the rotor is within {goal} as it is"
    line = verdict(result, proven, f"{goal} takes at least {bound} moves" if bound else "")
    if plan is None and closest is not None:
        size = amount(closest.residual.size, planner.rotor)
        line += f"; the closest found is {size}, with {counted(closest.moved, 'move')}"
    return _answer(planner, result, plan, line, {"moved_bound": bound})


def _within(limit: int | None) -> str:
    return "" if limit is None else f" with up to {counted(limit, 'move')}"


def _answer(
    planner: Planner, result: Result, plan: Plan | None, proven: str, more: dict[str, Any]
) -> Answer:
    rotor, present = planner.rotor, np.arange(len(planner.rotor.blades))
    before, spares = rotor.residual(present), len(rotor.blades) - rotor.n
    stock = counted(rotor.n, "blade") + f" and {counted(spares, 'spare')}" * bool(spares)
    summary: dict[str, str | list[str]] = {
        "Read": f"{stock}, {rotor.source}",
        "Angles": _direction(rotor),
    }
    if rotor.disk[0]:
        summary["Disk"] = f"{amount(rotor.disk[0], rotor)} at {figure(rotor.disk[1])}°"
    if rotor.locked:
        summary["Locked"] = some([rotor.blades[blade] for blade in sorted(rotor.locked)], 40)
    summary["Before"] = described(before, rotor)
    fewer = _fewer_moves(planner, plan)
    fields: dict[str, Any] = {
        "residual": None,
        "angle": None,
        "residual_before": before.size,
        "angle_before": before.angle,
    }
    fields |= {"slots": None, "moved": None, "moves": None} | more
    fields["fewer_moves"] = [
        {"moved": p.moved, "residual": p.residual.size, "proven": p.proven} for p in fewer
    ]
    lines = [
        f"{p.moved} moves: {amount(p.residual.size, rotor)}" + ", the best found" * (not p.proven)
        for p in fewer
    ]
    closing = ({"Fewer": lines} if lines else {}) | {"Proven": proven}
    if plan is None or (blades := plan.blades) is None:
        return planner.job.answer(result, summary | closing, fields)
    summary["After"] = f"{described(plan.residual, rotor)}, with {plan.moved} blades moved"
    if leaving := [rotor.blades[blade] for blade in blades[rotor.n :] if blade < rotor.n]:
        summary["Out"] = ", ".join(leaving)
    fields |= {"residual": plan.residual.size, "angle": plan.residual.angle, "moved": plan.moved}
    fields |= {"slots": slot_fields(rotor, blades), "moves": move_fields(rotor, blades)}
    result = replace(result, x=rotor.masses[blades], permutation=blades, solutions=())

    def draw(canvas: Any) -> None:
        from .picture import Arrangement, draw_rotors

        old = Arrangement(f"Before: {described(before, rotor)}", present, before)
        new = Arrangement(f"After: {described(plan.residual, rotor)}", blades, plan.residual)
        draw_rotors(canvas, rotor, old, new)

    listing = listing_of(rotor, blades)
    written = to_write(rotor, listing)
    return planner.job.answer(
        result,
        summary | closing,
        fields,
        listing,
        draw,
        written=written,
        printed=to_print(rotor, written),
    )


def _fewer_moves(planner: Planner, plan: Plan | None) -> list[Plan]:
    """Those found on the way that gain from each further move."""
    kept: list[Plan] = []
    for other in sorted(planner.plans.values(), key=lambda each: (each.moved, each.residual.size)):
        gains = not kept or other.residual.size < kept[-1].residual.size - planner.rotor.rounding
        if other.moved and gains and (plan is None or other.moved < plan.moved):
            kept.append(other)
    return kept


def _direction(rotor: Rotor) -> str:
    first = f"slot {rotor.slots[0]} at {figure(rotor.angles[0])}°"
    if rotor.n == 1:
        return first
    even = "evenly spaced, " * np.array_equal(rotor.angles, slot_angles(rotor.n, None))
    sideways = "; a tangential moment points to higher angles" * (rotor.tangential is not None)
    second = f"slot {rotor.slots[1]} at {figure(rotor.angles[1])}°"
    return f"{even}{first}, {second}; drawn counterclockwise{sideways}"


def amount(size: float, rotor: Rotor) -> str:
    return f"{figure(size, 4)} {rotor.unit}".rstrip()


def described(residual: Unbalance, rotor: Rotor) -> str:
    direction = f" at {round(residual.angle, 1) % 360:.1f}°" if residual.size else ""
    return f"residual {amount(residual.size, rotor)}{direction}"
