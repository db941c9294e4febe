"""Goes over a model until its proof meets the tolerance at the best point.

That tolerance is known only at the end. Nearly always it is `model.tolerance`, and one pass does.
Under a big-M term the first pass settles the large term, and a second one the rest.
"""

from collections.abc import Callable
from typing import Any

from ...models.assignment_model import AnyModel
from ...result import Result, StopReason
from ...running.monitor import Monitor
from ..plan import Plan
from .checkpoint import Checkpoint
from .supervisor import Supervisor

# A pass cuts by half its tolerance, so it also serves for one that is somewhat smaller.
SERVES_DOWN_TO = 0.75
# Up to this size, a look at the data's scales is worth its time before the first pass.
LARGEST_PREVIEW = 300


def run_passes(
    model: AnyModel,
    monitor: Monitor,
    prepare: Callable[[AnyModel, str | None], Plan | None],
    work: Callable[[Supervisor], StopReason],
) -> Result:
    """`prepare` gives None if it was interrupted."""
    options = monitor.options
    checkpoint = None if options.checkpoint is None else Checkpoint(options, model)
    posed = _refined(model, model, None) if model.n <= LARGEST_PREVIEW else model
    if checkpoint is not None and checkpoint.points:
        posed = _refined(posed, model, model.point(checkpoint.points[0]))
    form = checkpoint.form if checkpoint else None
    while (plan := prepare(posed, form)) is not None:
        supervisor = Supervisor(plan, monitor, checkpoint)
        try:
            reason = work(supervisor)
        finally:
            supervisor.save()
        if unproven := supervisor.shortfall(reason):
            return monitor.unproven(unproven)
        if monitor.permutation is None or not plan.problem.units.slack:
            return monitor.proven(exactly=True)
        if not monitor.resolution.can_tell:
            return _last_look(prepare(model.with_tolerance(model.rounding), None), monitor, work)
        finer = _refined(posed, model, model.point(monitor.permutation))
        # A root bound may have closed the gap by more than was asked.
        if finer is posed or 2 * supervisor.proven_gap <= monitor.resolution.tolerance:
            return monitor.proven()
        posed = finer
    return monitor.unproven(StopReason.INTERRUPTED)


def _refined(posed: AnyModel, model: AnyModel, x: Any) -> AnyModel:
    """`posed` itself, if its tolerance serves at x or no other could."""
    tolerance, can_tell = model.resolution_at(x)
    if not can_tell or tolerance >= SERVES_DOWN_TO * posed.tolerance:
        return posed
    return model.with_tolerance(max(tolerance / 2, min(tolerance, model.rounding)))


def _last_look(
    plan: Plan | None, monitor: Monitor, work: Callable[[Supervisor], StopReason]
) -> Result:
    """Where float64 cannot prove which point is best, a brief pass can still come closer to it."""
    if plan is None:
        return monitor.unproven(StopReason.INTERRUPTED)
    supervisor = Supervisor(plan, monitor, checkpoint=None, briefly=True)
    supervisor.shortfall(work(supervisor))
    return monitor.unproven(
        StopReason.INTERRUPTED if monitor.interrupted else StopReason.PRECISION_LIMIT
    )
