"""Writes the prices of a node's matchings, in the user's units."""

import math
from typing import NamedTuple

from ....models.arrays import Floats
from ....models.certificate_format import Rule
from ...kernels.jit import inlined, subroutine
from ...numerics.linear_assignment import Matching
from ...tree.evidence import NUMBERS, Log, add_number, begin_record
from ...tree.stack import DEPTH, Stack
from .nodes import SITES, Levels

NO_RULE, CLASH, MATCHING = int(Rule.NONE), int(Rule.CLASH), int(Rule.MATCHING)
COUNTING = int(Rule.COUNTING)


class Adopted(NamedTuple):
    """The prices behind a node's reduced costs, of which a trial's are only the change."""

    of_rows: Floats
    of_columns: Floats
    scale: float  # of the objective


@subroutine
def record_matching(
    log: Log, stack: Stack, levels: Levels, adopted: Adopted, trial: Matching, rule: int, row: int,
    multiplier: float,
) -> None:  # fmt: skip
    """Of a trial with this multiplier on one row. A CLASH has no part of the node's costs, and
    COUNTING is for a trial without a matching: the columns that it reached are too few."""
    depth, share = stack.counts[DEPTH], 1.0 if rule == MATCHING else 0.0
    sites, rows = levels.free[SITES, depth], 0 if rule == COUNTING else len(adopted.of_rows)
    columns = len(sites) - depth
    begin_record(log, stack, rule, 0, rows + columns)
    for r in range(rows):
        add_number(log, (share * adopted.of_rows[r] + (r == row) * multiplier) * adopted.scale)
    for c in range(columns):
        price, rank = (share * adopted.of_columns[c] + trial.price[c]) * adopted.scale, 0
        if rule == COUNTING:
            price = -1.0 if trial.open_price[c] == -math.inf else 0.0
        for other in range(columns):
            rank += sites[other] < sites[c]
        log.numbers[log.used[NUMBERS] + rank] = price
    log.used[NUMBERS] += columns


@inlined
def add_prices(adopted: Adopted, trial: Matching) -> None:
    for c in range(len(adopted.of_columns)):
        adopted.of_columns[c] += trial.price[c]


@inlined
def clear_prices(adopted: Adopted) -> None:
    for r in range(len(adopted.of_rows)):
        adopted.of_rows[r] = 0.0
    for c in range(len(adopted.of_columns)):
        adopted.of_columns[c] = 0.0
