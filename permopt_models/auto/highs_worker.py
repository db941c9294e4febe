"""The other end of `highs_process`: runs the tasks that come in on stdin."""

import math
import os
import pickle
import queue
import sys
import threading
from typing import IO, Any

from ..milp.highs_run import run_highs
from ..milp.highs_task import News, Orders, Task

# HiGHS tells no measure of its work, but looks at its limits at repeatable points. On
# benchmarks/duels.py, about this many seconds lie between two looks at `USUAL_SIZE`.
# They grow about as the square root of the size.
WORK_AT_THE_ROOT, WORK_IN_THE_TREE, USUAL_SIZE = 0.02, 0.0005, 5000
WORK_BETWEEN_REPORTS = 0.02


def serve() -> None:
    outbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nothing that HiGHS prints gets in between
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()
    while True:
        if isinstance(message := inbox.get(), Orders):
            continue  # it came too late for its task
        task, start, lead = message
        reporter = _Reporter(task, lead, inbox, outbox)
        reporter.send(run_highs(task, start, reporter.report))


def _listen(inbox: "queue.SimpleQueue[Any]") -> None:
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
            while True:
                inbox.put(pickle.load(pipe))
    finally:
        os._exit(0)  # the caller is gone, even if it was killed


class _Reporter:
    def __init__(
        self, task: Task, lead: int, inbox: "queue.SimpleQueue[Any]", outbox: IO[bytes]
    ) -> None:
        """It waits once more than `lead` reports are without an answer."""
        self._lead, self._inbox, self._outbox = lead, inbox, outbox
        starts, _, entries = task.matrix
        self._size = math.sqrt((len(entries) + 10 * len(starts)) / USUAL_SIZE)
        self._work = WORK_AT_THE_ROOT * self._size
        self._stop = False

    def report(self, news: News) -> Orders:
        self._work += (WORK_IN_THE_TREE if news.nodes else WORK_AT_THE_ROOT) * self._size
        if news.point is not None or self._work >= WORK_BETWEEN_REPORTS:
            self.send(news)
            self._lead -= 1
        point = None
        while self._lead < 0 or not self._inbox.empty():
            self._stop, offered = self._inbox.get()
            self._lead, point = self._lead + 1, point if offered is None else offered
        return Orders(self._stop, point)

    def send(self, news: News) -> None:
        pickle.dump((news, self._work), self._outbox)
        self._outbox.flush()
        self._work = 0.0
