"""A descent by resplits. The table has the last word on each, as it knows all terms and rules."""

from ...kernels.jit import kernel
from .cooling import PATIENCE, SPENT, STEPS_LEFT, VALUE, Round, keep_if_best, make_swap
from .fines import Fines, fine_after
from .proposals import Proposal
from .resplitting import Splitter, propose_resplit
from .table import Landscape, Table


@kernel
def polish(
    land: Landscape, table: Table, fines: Fines, proposal: Proposal, splitter: Splitter,
    now: Round, work: float,
) -> float:  # fmt: skip
    """Ends once it has gone without success for its patience, and for half of all its work."""
    state, swaps = now.state, proposal.swaps
    while work > 0 and state[STEPS_LEFT] > 0:
        count, sums = propose_resplit(land, table, splitter, proposal.random, swaps)
        spent = now.work_of_step + sums * (10 + 2 * len(splitter.wanted)) + count * now.work_of_swap
        work -= spent
        state[SPENT] += spent
        state[STEPS_LEFT] -= spent
        before = state[VALUE] + fine_after(fines, 0, -1, 0, 0)
        for step in range(count):
            make_swap(land, table, fines, now, swaps[step, 0], swaps[step, 1])
        change = state[VALUE] + fine_after(fines, 0, -1, 0, 0) - before
        if change < -now.rounding:
            keep_if_best(table, fines, now)
            state[STEPS_LEFT] = max(state[PATIENCE], state[SPENT])
        elif change > now.rounding:  # a tie is kept, as it brings new choices
            for step in range(count):
                make_swap(land, table, fines, now, swaps[step, 0], swaps[step, 1])
    return work
