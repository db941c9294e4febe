"""How much of the time the MIP solver has earned."""

import math
from fractions import Fraction

from ..running.monitor import Monitor
from .phases import Phase, Task

# Of all threads. It is ahead if it has just found the best point, or its bound has closed most
# of the gap that the other leaves. A bound that is behind often wins in the end.
IF_AHEAD, IF_LEVEL, IF_BEHIND, IF_PARTS_FAIL = 0.85, 0.65, 0.5, 0.15


def share_of_the_thread(
    phase: Phase, monitor: Monitor, bound: Fraction | float, is_gaining: bool
) -> float:
    """From 1 on, it is all of the calling thread."""
    rival, best = monitor.own_bound, monitor.threshold
    if is_gaining or best == math.inf:
        share = IF_AHEAD
    elif phase.task is not Task.WHOLE:
        share = IF_PARTS_FAIL
    elif 2 * bound > rival + best:
        share = IF_AHEAD
    else:
        share = IF_BEHIND if -math.inf < bound < rival else IF_LEVEL
    return min(share, phase.largest_share) * monitor.options.threads
