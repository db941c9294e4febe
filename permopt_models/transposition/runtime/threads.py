"""Runs the workers on threads. The calling thread is one of them, and also supervises."""

import threading
import time

from ...result import StopReason
from ...running.blas import one_blas_thread
from ..kernels.cold_start import is_interpreting
from .supervisor import Supervisor
from .worker import Worker

# Most small models are solved before a second thread could be of use.
EFFORT_BEFORE_THREADS = 0.004
IDLE_SECONDS = 0.0005  # short against a slice, and long enough not to hold the GIL
PUBLISH_SECONDS = 0.25  # half of a checkpoint's shortest interval


def run_on_threads(supervisor: Supervisor) -> StopReason:
    team = _Team(supervisor)
    try:
        reason = team.lead()
    finally:
        team.dismiss()
    team.return_loans()
    return reason


class _Team:
    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor, self._ledger = supervisor, supervisor.ledger
        self._leader = supervisor.new_worker(0)
        self._workers = [self._leader]
        self._threads: list[threading.Thread] = []
        self._stop = threading.Event()
        self._idle: set[Worker] = set()
        self._published: dict[Worker, float] = {}
        self._failure: BaseException | None = None

    def lead(self) -> StopReason:
        while (reason := self._supervisor.review(self._leader.schedule.spent)) is None:
            if self._failure is not None:
                raise self._failure
            if self._supervisor.ends_on_stall and all(
                worker.schedule.search_has_stalled() for worker in self._workers
            ):
                return StopReason.FINISHED
            if self._leader.schedule.spent >= EFFORT_BEFORE_THREADS and not is_interpreting():
                self._hire()
            if (point := self._supervisor.take_partners_point()) is not None:
                self._workers[-1].adopt(point)
            if self._threads and self._supervisor.has_lent_its_thread:
                self._leader.give_back(self._ledger)
            else:
                self._take_turn(self._leader)
        return reason

    def dismiss(self) -> None:
        self._stop.set()
        for thread in self._threads:
            thread.join()

    def return_loans(self) -> None:
        if self._failure is not None:
            raise self._failure
        if self._supervisor.options.checkpoint is not None:  # else only their bounds matter
            for worker in self._workers:
                worker.give_back(self._ledger)

    def _hire(self) -> None:
        while len(self._workers) < self._supervisor.options.threads:
            worker = self._supervisor.new_worker(len(self._workers))
            thread = threading.Thread(target=self._follow, args=(worker,), daemon=True)
            self._workers.append(worker)
            self._threads.append(thread)
            thread.start()

    @one_blas_thread()  # some libraries keep their limit for each calling thread
    def _follow(self, worker: Worker) -> None:
        try:
            while not (self._stop.is_set() or self._ledger.closed or self._supervisor.out_of_time):
                self._take_turn(worker)
        except BaseException as failure:  # its loan stays open, so nothing can be claimed
            self._failure = failure

    def _take_turn(self, worker: Worker) -> None:
        if not worker.work(self._ledger):
            self._idle.add(worker)
            time.sleep(IDLE_SECONDS)
            return
        self._idle.discard(worker)
        if self._idle and not self._ledger.waiting and not worker.is_on_first_node():
            worker.give_back(self._ledger)
        elif self._supervisor.options.checkpoint is not None:
            now = time.monotonic()
            if now - self._published.get(worker, 0.0) > PUBLISH_SECONDS:
                self._published[worker] = now
                worker.publish(self._ledger)
