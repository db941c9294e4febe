"""Runs a method with the clock, Ctrl-C, the start point and the progress display in place."""

from collections.abc import Callable
from functools import partial

from ..models.assignment_model import AnyModel
from ..result import Result, StopReason
from .interrupts import on_interrupt
from .monitor import Monitor
from .options import Options
from .progress import reporting_progress


def run_method(
    run: Callable[[AnyModel, Monitor], Result], model: AnyModel, options: Options
) -> Result:
    monitor = Monitor(model, options)
    with (
        on_interrupt(partial(monitor.request_stop, StopReason.INTERRUPTED)),
        reporting_progress(options.progress, monitor.snapshot),
    ):
        if options.start is not None:
            monitor.offer(options.start)
        return run(model, monitor)
