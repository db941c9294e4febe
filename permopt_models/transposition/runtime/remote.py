"""What runs on a cluster's workers: a slice of time on some subtrees."""

import threading
import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...models.assignment_model import AnyModel
from ...running.blas import one_blas_thread
from ..kernels.compilation import ensure_compiled
from ..plan import Plan
from ..strategy import plan_for
from .ledger import Accounts, Ledger
from .schedule import Aim
from .worker import Worker

OVERTIME_SECONDS = 10.0  # longer than any one node takes


@dataclass(frozen=True)  # Dask would walk through every element of a tuple
class Task:
    accounts: Accounts
    seconds: float
    number: int  # unique, so that no two searches share their random numbers


class Report(NamedTuple):
    accounts: Accounts
    seconds: float
    stalled: bool


class Shipment:
    """The model, sent once. A process that holds it builds its own plan and workers from it."""

    def __init__(
        self, model: AnyModel, seed: int, aim: Aim, solutions: int = 1, form: str | None = None
    ) -> None:
        self._arguments = model, seed, aim, solutions, form
        self._idle: list[Worker] = []
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Shipment, self._arguments

    @cached_property
    def plan(self) -> Plan:
        model, _, _, solutions, form = self._arguments
        plan = plan_for(model, solutions, form)
        ensure_compiled(plan.engines.warm_ups, abandoned=lambda: False)
        return plan

    def take_worker(self, number: int) -> Worker:
        """Workers are kept between tasks, with their searches and caches."""
        with self._lock:
            seed, aim = self._arguments[1:3]
            return self._idle.pop() if self._idle else Worker(self.plan.engines, seed, number, aim)

    def keep_worker(self, worker: Worker) -> None:
        self._idle.append(worker)


@one_blas_thread()
def run_task(shipment: Shipment, task: Task) -> Report:
    """Running a task twice, or never hearing back from it, does no harm."""
    worker, plan = shipment.take_worker(task.number), shipment.plan
    began = time.perf_counter()
    ledger = Ledger(
        plan.problem, plan.is_feasible, task.accounts, deepest_first=True, solutions=plan.solutions
    )
    if not worker.schedule.spent:
        worker.adopt(task.accounts.best)
    while not ledger.closed and time.perf_counter() < began + task.seconds:
        worker.work(ledger)
    # A node that takes longer than a task would otherwise be begun again for ever.
    while worker.is_on_first_node() and time.perf_counter() < began + OVERTIME_SECONDS:
        worker.work(ledger)
    worker.give_back(ledger)
    report = Report(
        ledger.accounts(), time.perf_counter() - began, worker.schedule.search_has_stalled()
    )
    shipment.keep_worker(worker)
    return report
