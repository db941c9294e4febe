"""`method="transposition"`: wires the two stages to threads or to a cluster."""

import os
from functools import partial

from ..models.assignment_model import AnyModel
from ..models.certificate_format import require_certifiable
from ..result import Result, StopReason
from ..running.blas import one_blas_thread, thread_pools
from ..running.monitor import Monitor
from .kernels.compilation import ensure_compiled
from .plan import Plan
from .runtime.passes import run_passes
from .runtime.supervisor import Supervisor
from .runtime.threads import run_on_threads
from .strategy import plan_for


def run(model: AnyModel, monitor: Monitor) -> Result:
    with monitor.clock.paused():
        thread_pools()
    with one_blas_thread():
        if monitor.options.certificate is not None:
            return _run_certifying(model, monitor, monitor.options.certificate)
        return run_passes(model, monitor, partial(_compiled_plan, monitor), _work)


def _run_certifying(model: AnyModel, monitor: Monitor, path: str | os.PathLike[str]) -> Result:
    require_certifiable(model)
    with monitor.clock.paused():
        from .certifying import Writer, certifying_plan  # its kernels are of no use to other runs

    with Writer(path, model) as writer:
        result = run_passes(
            model,
            monitor,
            lambda posed, _: _compiled(monitor, certifying_plan(posed, writer)),
            _work,
        )
        writer.finish(result)
    return result


def _compiled_plan(monitor: Monitor, model: AnyModel, form: str | None) -> Plan | None:
    return _compiled(monitor, plan_for(model, monitor.options.solutions, form))


def _compiled(monitor: Monitor, plan: Plan) -> Plan | None:
    with monitor.clock.paused():
        ready = ensure_compiled(plan.engines.warm_ups, lambda: monitor.interrupted)
    return plan if ready else None


def _work(supervisor: Supervisor) -> StopReason:
    if supervisor.options.client is None:
        return run_on_threads(supervisor)
    from .runtime.cluster import run_on_cluster  # needs the optional `distributed`

    return run_on_cluster(supervisor)
