"""`method="transposition"`: wires the two stages to threads or to a cluster."""

import logging
import os
from contextlib import suppress

from ..models.assignment_model import AnyModel
from ..models.certificate_format import require_certifiable
from ..result import Result, StopReason
from ..running.blas import one_blas_thread, thread_pools
from ..running.monitor import Monitor
from .kernels.cold_start import Abandoned, ColdStart
from .kernels.compilation import ensure_compiled
from .plan import Plan
from .runtime.certificate import Writer
from .runtime.passes import run_passes
from .runtime.supervisor import Supervisor
from .runtime.threads import run_on_threads
from .strategy import plan_for

logger = logging.getLogger("permopt")

MOST_INTERPRETED = 200  # positions; a larger model gains more by leaving every core to the compiler
BOUNDS_OFF = "A certificate cannot hold these, so they are off and the proof may take longer: %s."


def run(model: AnyModel, monitor: Monitor) -> Result:
    with monitor.clock.paused():
        thread_pools()
    with one_blas_thread():
        if monitor.options.certificate is not None:
            return _run_certifying(model, monitor, monitor.options.certificate)
        with suppress(Abandoned):
            is_small = model.n <= MOST_INTERPRETED and monitor.options.client is None
            return _run_from_cold(model, monitor, may_interpret=is_small)
        if monitor.interrupted:
            return monitor.unproven(StopReason.INTERRUPTED)
        return _run_from_cold(model, monitor, may_interpret=False)


def _run_from_cold(model: AnyModel, monitor: Monitor, may_interpret: bool) -> Result:
    with ColdStart(monitor.clock, lambda: monitor.interrupted) as start:

        def prepare(posed: AnyModel, form: str | None) -> Plan | None:
            plan = plan_for(posed, monitor.options.solutions, form)
            return plan if start.prepare(plan.engines.warm_ups, may_interpret) else None

        return run_passes(model, monitor, prepare, _work)


def _run_certifying(model: AnyModel, monitor: Monitor, path: str | os.PathLike[str]) -> Result:
    require_certifiable(model)
    announced: set[str] = set()

    def prepare(posed: AnyModel, _: str | None) -> Plan | None:
        plan = plan_for(posed, evidence=writer)
        if not announced.issuperset(plan.engines.off):
            announced.update(plan.engines.off)
            logger.warning(BOUNDS_OFF, "; ".join(plan.engines.off))
        with monitor.clock.paused():  # not interpreted: Ctrl-C would cut its evidence short
            ready = ensure_compiled(plan.engines.warm_ups, lambda: monitor.interrupted)
        return plan if ready else None

    with Writer(path, model) as writer:
        result = run_passes(model, monitor, prepare, _work)
        writer.finish(result)
    return result


def _work(supervisor: Supervisor) -> StopReason:
    if supervisor.options.client is None:
        return run_on_threads(supervisor)
    from .runtime.cluster import run_on_cluster  # needs the optional `distributed`

    return run_on_cluster(supervisor)
