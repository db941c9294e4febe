"""A descent by resplits. The table has the last word on each, as it knows all terms and rows."""

from ...kernels.jit import kernel
from ...search.context import NANOSECOND, Point, Turns
from ...search.penalties import total_penalty
from .resplitting import Splitter, propose_resplit
from .table import GroupData, Table
from .walk import VALUE, GroupMoves, Walk, keep_if_best, make_swaps


def polish(moves: GroupMoves, splitter: Splitter, start: Point, patience: float) -> Turns:
    """Ends once it has gone without success for its patience, and for half of all its effort."""
    context, spent, last_success = moves.context, 0.0, 0.0
    moves.start_at(start.vector, 0)
    while spent - last_success < max(patience, last_success):
        work = min(context.turn, max(patience, last_success)) / NANOSECOND
        done, has_gained = _resplit(context.data, moves.table, moves.walk, splitter, work)
        spent += NANOSECOND * done
        if has_gained:
            last_success = spent
            context.offer(moves.best())
        yield NANOSECOND * done
    yield moves.finish()[1]


@kernel
def _resplit(
    data: GroupData, table: Table, walk: Walk, splitter: Splitter, work: float
) -> tuple[float, bool]:
    proposal, done, has_gained = walk.proposal, 0.0, False
    while done < work:
        count, sums = propose_resplit(data, table, splitter, proposal.random, proposal.swaps)
        done += (
            walk.work_of_step + sums * (10 + 2 * len(splitter.wanted)) + count * walk.work_of_swap
        )
        before = walk.tally[VALUE] + total_penalty(walk.rows)
        make_swaps(data, table, walk, count)
        change = walk.tally[VALUE] + total_penalty(walk.rows) - before
        if change < -walk.resolution:
            keep_if_best(table, walk)
            has_gained = True
        elif change > walk.resolution:  # a tie is kept, as it brings new choices
            make_swaps(data, table, walk, count)
    return done, has_gained
