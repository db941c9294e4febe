"""The depth-first walk. It can stop after any node, and go on from there."""

import math

from ....models.certificate_format import Rule
from ...kernels.jit import kernel, merged
from ...tree.evidence import Log, begin_record
from ...tree.images import record_if_image
from ...tree.stack import BASE, DEPTH, WORK, Move, Stack, next_move, raise_bound, step_down, step_up
from .branching import branch, slot_to_fill, try_every_label
from .domains import Domains
from .evidence import Notation, record_relaxation
from .moves import ascend, descend, list_values
from .propagation import narrow
from .relaxation import relax
from .rules import SMALL_NODE, Rules
from .small_nodes import can_be_completed
from .spectrum import cached_spectrum
from .state import MAX_SPECTRUM_SIZE, PLAIN, Path, Scratch, Slots, Spectra

NO_RULE, PROPAGATION = int(Rule.NONE), int(Rule.PROPAGATION)


@kernel
def walk(
    rules: Rules, slots: Slots, path: Path, domains: Domains | None, scratch: Scratch,
    spectra: Spectra, stack: Stack, log: Log, notation: Notation, cutoff: float,
) -> Move:  # fmt: skip
    """Numba compiles this apart for `domains` of None, and then leaves all propagation out."""
    while True:
        move, depth = next_move(stack, cutoff), stack.counts[DEPTH]
        m = len(slots.position) - depth
        is_overdue = path.gap[m] >= 0 and stack.clock[WORK] > path.deadline[m]
        if move == Move.VISIT:
            if _visit(
                rules, slots, path, domains, scratch, spectra, stack, log, notation, m, cutoff
            ):
                return Move.FOUND
        elif move == Move.UP or move == Move.FINISHED:
            if is_overdue:
                path.wide_gap[m] = min(path.wide_gap[m], path.gap[m])
            if move == Move.FINISHED:
                return move
            ascend(slots, path, m)
            step_up(stack)
        elif depth >= stack.counts[BASE] and (is_overdue or path.gap[m] > path.wide_gap[m]):
            return Move.NEEDS_BOUND
        elif move == Move.DOWN:
            position, label = step_down(stack)
            descend(rules, slots, path, m, position, label)
        else:
            return move


@merged
def _visit(
    rules: Rules, slots: Slots, path: Path, domains: Domains | None, scratch: Scratch,
    spectra: Spectra, stack: Stack, log: Log, notation: Notation, m: int, cutoff: float,
) -> bool:  # fmt: skip
    """Returns whether the node is a point that may be wanted."""
    n, clock, slot = len(slots.position), stack.clock, -1
    path.gap[m], path.deadline[m] = PLAIN, max(clock[WORK] + path.patience[m], 0.0)
    list_values(rules, slots, scratch)
    is_point = m == 0 or scratch.labels[0] == scratch.labels[m - 1]
    records = log.is_on and not is_point  # the checker evaluates a point itself
    if records and record_if_image(log, stack):
        return False
    if domains is not None:
        clock[WORK] += 30 * n + 4 * m * m + 6 * len(domains.links.position)
        if records:
            begin_record(log, stack, PROPAGATION, 0, 0)
        if not narrow(rules, slots, domains, scratch, m, stack.counts[DEPTH] == stack.counts[BASE]):
            return False
        slot = slot_to_fill(slots, domains, m)
    if is_point or (m <= SMALL_NODE and not log.is_on):
        clock[WORK] += 1500 + m * m
        if not can_be_completed(rules, slots, path, scratch, m, cutoff):
            return False
        if m == 0:
            return True
        slot = m - 1
    if slot >= 0:
        try_every_label(slots, domains, stack, m, slot)
        if records:
            begin_record(log, stack, NO_RULE, 0, 0)
        return False
    if m <= MAX_SPECTRUM_SIZE:
        path.spectrum[m, 0], path.spectrum[m, 1], computed = cached_spectrum(slots, spectra, m)
        clock[WORK] += computed * m * (150 + 0.3 * m * m)
    best, last, steps = relax(rules, slots, path, domains, scratch, m, cutoff)
    clock[WORK] += 10 * n + steps * m * (25 + 0.5 * m + 1.5 * path.row_count[m])
    if best <= cutoff:
        branch(rules, slots, path, domains, stack, scratch, m, last, cutoff)
        raise_bound(stack, last if records else best)  # a record has only the last tangent
        path.gap[m] = cutoff - best if path.patience[m] < math.inf else PLAIN
        clock[WORK] += 0.5 * n * n + 2 * n * (n - m)
    if records:
        record_relaxation(log, stack, notation, rules, slots, path, domains, scratch, m, best)
    return False
