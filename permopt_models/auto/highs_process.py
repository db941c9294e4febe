"""HiGHS in a process of its own, since nothing else can stop it in presolve or a large LP.

It reports at repeatable points of its work, and waits there for an answer. So it runs only in its
turns, and a run on one thread repeats.
"""

import math
from collections.abc import Generator

from ..milp.highs import record, task_for
from ..milp.highs_task import Orders
from ..milp.job import POLL_SECONDS, Job, Run
from .child import Child

# A solver that says nothing for this share of the time limit has too large a program.
LONGEST_SILENCE = 0.5
# On several threads an answer can take milliseconds, so HiGHS may be this many reports ahead.
LEAD = 30
# For a run that is given points. Most of HiGHS's own search then only repeats that work, and on
# benchmarks/duels.py these about halve its time.
WITH_A_START = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 100,
    "mip_pscost_minreliable": 2,
}


class HighsProcess:
    def __init__(self, child: Child) -> None:
        self._child = child
        self.work = 0.0  # in repeatable units of about a second
        self.nodes = 0
        self.went_silent = False

    def run(self, job: Job, most_work: float = math.inf) -> Run:
        """A run that is closed before its end takes the process with it."""
        self._child.start()
        has_start = job.start is not None and job.monitor.permutation is not None
        task = task_for(job, threads=1, **(WITH_A_START if has_start and job.prove else {}))
        outcome = None
        try:
            self._child.send((task, job.start, LEAD if job.threads > 1 else 0))
            job.start = None
            outcome = yield from self._follow(job, self.work + most_work)
        finally:
            if outcome is None:
                self._child.end()
        return bool(outcome)

    def _follow(self, job: Job, last_work: float) -> Generator[None, None, bool | None]:
        """Returns whether the search was finished, or None if HiGHS is still at it."""
        patience = LONGEST_SILENCE * (job.monitor.options.time_limit or math.inf)
        silence, earlier_nodes = 0.0, self.nodes
        while silence < patience:
            if (message := self._child.receive(POLL_SECONDS)) is None:
                silence += POLL_SECONDS
                yield
                continue
            (news, work), silence = message, 0.0
            record(job, news)
            self.work, self.nodes = self.work + work, earlier_nodes + job.nodes
            if news.finished is not None:
                return bool(news.finished)
            yield
            self._child.send(Orders(self.work > last_work, job.start))
            job.start = None
        self.went_silent = True
        return None
