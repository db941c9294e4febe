"""`method="transposition"`: wires the two stages to threads or to a cluster."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress

from ..models.assignment_model import AnyModel
from ..models.certificate_format import require_certifiable
from ..result import Result, StopReason
from ..running.blas import one_blas_thread, thread_pools
from ..running.monitor import Monitor
from .kernels.cold_start import Abandoned, ColdStart
from .plan import Plan
from .runtime.certificate import Writer
from .runtime.passes import run_passes
from .runtime.supervisor import Supervisor
from .runtime.threads import run_on_threads
from .strategy import plan_for

logger = logging.getLogger("permopt")

Planner = Callable[[AnyModel, str | None], Plan]  # from the model, and the form of a checkpoint

MOST_INTERPRETED = 200  # positions; a larger model gains more by leaving every core to the compiler
BOUNDS_OFF = "A certificate cannot hold these, so they are off and the proof may take longer: %s."


def run(model: AnyModel, monitor: Monitor) -> Result:
    with monitor.clock.paused():
        thread_pools()
    with one_blas_thread():
        if monitor.options.certificate is not None:
            return _run_certifying(model, monitor, monitor.options.certificate)
        solutions = monitor.options.solutions
        return _run(model, monitor, lambda posed, form: plan_for(posed, solutions, form))


def _run_certifying(model: AnyModel, monitor: Monitor, path: str | os.PathLike[str]) -> Result:
    require_certifiable(model)
    announced: set[str] = set()

    def plan_with_evidence(posed: AnyModel, _: str | None) -> Plan:
        plan = plan_for(posed, evidence=writer)
        if not announced.issuperset(plan.engines.off):
            announced.update(plan.engines.off)
            logger.warning(BOUNDS_OFF, "; ".join(plan.engines.off))
        return plan

    with Writer(path, model) as writer:
        result = _run(model, monitor, plan_with_evidence)
        writer.finish(result)
    return result


def _run(model: AnyModel, monitor: Monitor, planner: Planner) -> Result:
    with suppress(Abandoned):
        is_small = model.n <= MOST_INTERPRETED and monitor.options.client is None
        return _run_from_cold(model, monitor, planner, may_interpret=is_small)
    if monitor.interrupted:
        return monitor.unproven(StopReason.INTERRUPTED)
    return _run_from_cold(model, monitor, planner, may_interpret=False)


def _run_from_cold(
    model: AnyModel, monitor: Monitor, planner: Planner, may_interpret: bool
) -> Result:
    with ColdStart(monitor.clock, lambda: monitor.interrupted) as start:

        def prepare(posed: AnyModel, form: str | None) -> Plan | None:
            plan = planner(posed, form)
            return plan if start.prepare(plan.engines.warm_ups, may_interpret) else None

        return run_passes(model, monitor, prepare, _work)


def _work(supervisor: Supervisor) -> StopReason:
    if supervisor.options.client is None:
        return run_on_threads(supervisor)
    from .runtime.cluster import run_on_cluster  # needs the optional `distributed`

    return run_on_cluster(supervisor)
