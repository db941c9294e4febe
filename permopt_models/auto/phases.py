"""What the MIP solver is to do for a model, and from when on."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from ..milp.model_rows import row_count
from ..milp.structure import Shape, Structure, structure_of
from ..running.monitor import Monitor
from .fit import has_few_classes, is_home_ground

# The coefficients of a program within reach: at least, for each second of the time limit, and at
# most. HiGHS takes about a second to get through the root of 100,000, and 1 kB for each.
LEAST_REACH, REACH_IN_A_SECOND, MOST_REACH = 100_000, 60_000, 1_500_000
LARGEST_WITH_A_QUICK_ROOT = 20_000
# In effort: when a search without any point has stalled, and when a bound has.
SOON, LATE = 0.1, 2.0
# On its home ground, most of HiGHS's proofs take no more work than this. It gets that at once.
ADVANCE, ADVANCE_OF_THE_LIMIT = 1.0, 0.3
SHARE_NEAR_HOME, SHARE_FAR_FROM_HOME = 0.3, 0.06


class Task(Enum):
    FIRST_POINT = auto()  # the constraints alone
    WHOLE = auto()
    PARTS = auto()  # neighbourhoods of the best point


class Phase(NamedTuple):
    task: Task
    structure: Structure
    begins: float = 0.0  # in effort of the transposition method
    advance: float = 0.0  # the work that it gets without waiting for its share
    largest_share: float = 1.0


def phases_for(monitor: Monitor, structure: Structure | None) -> Iterator[Phase]:
    """`structure` is None unless it suits. Each phase is worked out when the one before is done."""
    model, reach, limit = monitor.model, _reach(monitor), monitor.options.time_limit or math.inf
    advance = min(ADVANCE, ADVANCE_OF_THE_LIMIT * limit)
    if structure is not None and structure.size <= reach:
        timing = (0.0, advance) if is_home_ground(structure) else (LATE, 0.0, SHARE_NEAR_HOME)
        yield Phase(Task.WHOLE, structure, *timing)
    elif row_count(model) and monitor.permutation is None:
        rows = structure or structure_of(model)
        if rows.size_without_products <= reach:
            timing = (SOON, advance) if has_few_classes(rows) else (LATE, 0.0, SHARE_FAR_FROM_HOME)
            yield Phase(Task.FIRST_POINT, rows, *timing)
    if structure is not None:
        yield Phase(Task.PARTS, structure, 0.0, advance / 2)


def has_the_better_root(monitor: Monitor, structure: Structure) -> bool:
    """Whether the transposition method should not keep HiGHS waiting for its own root bound.

    That bound is quick on a small model, and exact on a linear one without rows.
    """
    is_exact = structure.shape is Shape.LINEAR and not row_count(monitor.model)
    is_large = LARGEST_WITH_A_QUICK_ROOT < structure.size <= _reach(monitor)
    return is_large and is_home_ground(structure) and not is_exact


def _reach(monitor: Monitor) -> float:
    in_time = REACH_IN_A_SECOND * (monitor.options.time_limit or math.inf)
    return min(max(LEAST_REACH, in_time), MOST_REACH)
