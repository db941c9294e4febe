"""How much of the time the MIP solver has earned."""

import math
from fractions import Fraction

from ..running.monitor import Monitor
from .duties import Duty, Task

# Of all threads. It is ahead if it found the best point, or its bound has closed most of the gap
# that the other leaves. A bound that is behind often wins in the end, so it keeps half.
IF_AHEAD, IF_LEVEL, IF_BEHIND, IF_PARTS_FAIL = 0.85, 0.65, 0.5, 0.15


def share_of_the_thread(
    duty: Duty, monitor: Monitor, bound: Fraction | float, found_the_best: bool
) -> float:
    """From 1 on, it is all of the calling thread."""
    rival, best = monitor.own_bound, monitor.threshold
    if found_the_best or best == math.inf:
        share = IF_AHEAD
    elif duty.task is not Task.WHOLE:
        share = IF_PARTS_FAIL
    elif 2 * bound > rival + best:
        share = IF_AHEAD
    else:
        share = IF_BEHIND if -math.inf < bound < rival else IF_LEVEL
    return min(share, duty.largest_share) * monitor.options.threads
