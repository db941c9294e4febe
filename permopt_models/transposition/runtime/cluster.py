"""Runs the workers on a Dask cluster. The ledger stays here, so no failure loses a subtree."""

import logging
import math
import queue
import threading
import time
import uuid
from collections import Counter
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, NamedTuple

from distributed import KilledWorker

from ...result import StopReason
from ..engine import Subtree
from .ledger import Accounts
from .remote import Report, Shipment, Task, run_task
from .supervisor import Supervisor

logger = logging.getLogger("permopt")

# A task is short while there are too few subtrees to go round, since its end splits them.
SPLITTING_SECONDS, TASK_SECONDS = 0.1, 1.0
# Each task costs the caller about 10 ms, so those of a large cluster are longer.
MOST_TASKS_A_SECOND = 40
MAX_SUBTREES_PER_TASK = 500  # keeps a task's message small
# One slice in all, so the workers are not kept waiting.
LOCAL_SEARCH_EFFORT, LOCAL_SEARCH_SLICES = 0.002, 10
# Limits are met as promptly as on threads, and new workers are seen within a task's time.
POLL_SECONDS, CENSUS_SECONDS = 0.02, 0.5
# Without a time limit, this is how long a solve waits for a worker to join.
DESERTED_SECONDS = 60.0
# Tasks lost in a row, for each that ran at once, after which trying again is of no use.
MOST_LOSSES = 3


def run_on_cluster(supervisor: Supervisor) -> StopReason:
    # A brief search here leaves an answer even if no worker ever reports.
    local = supervisor.new_worker(0)
    for _ in range(LOCAL_SEARCH_SLICES):
        local.search(supervisor.ledger, LOCAL_SEARCH_EFFORT)
        if reason := supervisor.review(local.schedule.spent):
            return reason
    dispatcher = _Dispatcher(supervisor)
    try:
        return dispatcher.run()
    finally:
        dispatcher.stop.set()


class _Running(NamedTuple):
    future: Any
    address: str
    subtrees: list[Subtree]


class _LostError(Exception):
    """The task's worker or the connection to it went away. The task itself did not fail."""


class _Dispatcher:
    """Calls that wait on the network are made on other threads, so that limits still hold."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor, self._ledger = supervisor, supervisor.ledger
        self._client, self._name = supervisor.options.client, uuid.uuid4().hex
        self._running: dict[int, _Running] = {}
        self._threads_at: Counter[str] = Counter()
        self._outcomes: queue.SimpleQueue[tuple[int, Report | Exception]] = queue.SimpleQueue()
        self._submitted = self._stalled_reports = self._losses_in_a_row = self._most_at_once = 0
        self._staffed_at = time.monotonic()
        self.stop = threading.Event()
        # The result of a task, unlike scattered data, outlives the workers that held it.
        options = supervisor.options
        self._shipment = self._client.submit(
            Shipment,
            supervisor.plan.model,
            options.seed,
            supervisor.aim,
            options.solutions,
            supervisor.plan.form,
            key=f"permopt-model-{self._name}",
        )

    def run(self) -> StopReason:
        threading.Thread(target=self._count_workers, daemon=True).start()
        while (reason := self._supervisor.review(math.inf)) is None:
            if self._is_deserted():
                logger.warning("The cluster has no workers left; stopping with the best so far.")
                return StopReason.WORKERS_LOST
            if self._losses_in_a_row > MOST_LOSSES * self._most_at_once:
                logger.warning("The cluster loses every task; stopping with the best so far.")
                return StopReason.WORKERS_LOST
            if self._supervisor.ends_on_stall and self._stalled_reports > len(self._running):
                return StopReason.FINISHED
            busy = Counter(running.address for running in self._running.values())
            idle = list((self._threads_at - busy).elements())
            while idle and self._submit(idle[-1], len(idle)):
                idle.pop()
            try:
                self._settle(*self._outcomes.get(timeout=POLL_SECONDS))
            except queue.Empty:
                continue
        return reason

    def _is_deserted(self) -> bool:
        if self._client.status in ("closing", "closed") or self._shipment.cancelled():
            return True
        unlimited = self._supervisor.seconds_left == math.inf
        return unlimited and time.monotonic() > self._staffed_at + DESERTED_SECONDS

    def _submit(self, address: str, idle: int) -> bool:
        ledger, number = self._ledger, self._submitted + 1
        threads = self._threads_at.total()
        subtrees, seconds = [Subtree()], max(TASK_SECONDS, threads / MOST_TASKS_A_SECOND)
        if self._supervisor.proves:
            if ledger.waiting < 2 * threads:
                seconds = SPLITTING_SECONDS
            # One share stays here, for whichever worker runs dry first.
            share = min(MAX_SUBTREES_PER_TASK, max(1, ledger.waiting // (idle + 1)))
            subtrees = ledger.lend(number, share)
            if not subtrees:
                return False
        # Shorter tasks near the limit get their work back in time.
        seconds = min(seconds, max(SPLITTING_SECONDS / 2, self._supervisor.seconds_left / 2))
        task = Task(Accounts(ledger.best, ledger.cutoff, tuple(subtrees)), seconds, number)
        self._submitted = number
        try:
            # Left to itself, Dask would queue every task where the model already is.
            future = self._client.submit(
                run_task,
                self._shipment,
                task,
                key=f"permopt-task-{self._name}-{number}",
                workers=[address],
                allow_other_workers=True,
            )
        except Exception:
            ledger.settle(number, 0, None)
            if self._client.status == "running":
                raise
            return False
        self._running[number] = _Running(future, address, subtrees)
        self._most_at_once = max(self._most_at_once, len(self._running))
        threading.Thread(target=self._collect, args=(number, future), daemon=True).start()
        return True

    def _settle(self, number: int, outcome: Report | Exception) -> None:
        lent = self._running.pop(number).subtrees
        if isinstance(outcome, Exception):
            self._ledger.settle(number, 0, None)
            if not isinstance(outcome, _LostError) and self._client.status == "running":
                raise outcome
            if not self._losses_in_a_row:
                logger.warning("The cluster lost a task (%s). No work is left out.", outcome)
            self._losses_in_a_row += 1
            return
        self._losses_in_a_row = 0
        subtrees, nodes = outcome.accounts.subtrees, outcome.accounts.nodes
        for point in outcome.accounts.points:
            self._ledger.offer(point)
        self._ledger.settle(number, nodes, list(subtrees))
        if self._supervisor.estimate is not None:
            self._supervisor.estimate.observe(lent, subtrees, outcome.seconds)
        self._stalled_reports = self._stalled_reports + 1 if outcome.stalled else 0
        logger.debug("task %d: %.4f s, %d subtrees back", number, outcome.seconds, len(subtrees))

    def _collect(self, number: int, future: Any) -> None:
        try:
            self._outcomes.put((number, future.result()))
        except Exception as error:
            # An OSError is the network's only if the task did not raise it.
            unreached = isinstance(error, OSError) and future.status != "error"
            lost = unreached or isinstance(error, KilledWorker | CancelledError)
            self._outcomes.put((number, _LostError(type(error).__name__) if lost else error))

    def _count_workers(self) -> None:
        while not self.stop.is_set():
            with suppress(Exception):  # a scheduler that does not answer has no workers for us
                self._threads_at = Counter(self._client.nthreads())
                if self._threads_at:
                    self._staffed_at = time.monotonic()
            self.stop.wait(CENSUS_SECONDS)
        with suppress(Exception):
            self._client.cancel([self._shipment])  # and with it the tasks that wait for it
