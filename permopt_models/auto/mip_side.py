"""Carries out the MIP solver's phases, as generators that yield whenever a turn may end."""

import logging
from collections.abc import Generator
from contextlib import closing
from functools import partial

from ..milp.backend import build, build_rows_alone
from ..milp.highs import BACKEND
from ..milp.job import StoppedError
from ..milp.rounds import Rounds, poll
from ..running.monitor import Monitor
from .child import Child, ChildError
from .highs_process import HighsProcess
from .neighbourhoods import improve_by_neighbourhoods
from .phases import Phase, Task

logger = logging.getLogger("permopt")

WORK_OF_A_START = 0.15


class MipSide:
    def __init__(self, monitor: Monitor, child: Child) -> None:
        self._monitor, self._child, self.process = monitor, child, HighsProcess(child)
        self.rounds: Rounds | None = None  # those whose bound counts
        self._has_given_up = False

    def perform(self, phase: Phase) -> Generator[None, None, None]:
        if self._has_given_up:
            return
        self.process.work += WORK_OF_A_START
        try:
            self._child.start()  # it loads while the program is built
            if phase.task is Task.PARTS:
                yield from improve_by_neighbourhoods(phase.structure, self._monitor, self.process)
            else:
                yield from self._solve(phase)
        except StoppedError:
            pass
        except ChildError as error:
            self._has_given_up = True
            logger.warning("HiGHS %s. The transposition method goes on alone.", error)

    def _solve(self, phase: Phase) -> Generator[None, None, None]:
        monitor, is_whole = self._monitor, phase.task is Task.WHOLE
        began, stop_if_asked = monitor.clock.seconds, partial(poll, monitor)
        if is_whole:
            built = build(phase.structure, BACKEND, None, stop_if_asked)
        else:
            built = build_rows_alone(phase.structure.view, BACKEND, stop_if_asked)
        monitor.build_seconds += monitor.clock.seconds - began
        self.rounds = Rounds(built, monitor, self.process.run)
        with closing(self.rounds.steps()) as steps:
            for _ in steps:
                if not is_whole and monitor.permutation is not None:
                    return
                yield
        # Parts are of use only if the whole was too large.
        self._has_given_up = is_whole and not self.process.went_silent
