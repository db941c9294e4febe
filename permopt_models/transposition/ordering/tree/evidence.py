"""Writes what a node's relaxation found, in the user's units."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints, dense
from ....models.certificate_format import Rule
from ....models.model import Model
from ...kernels.jit import inlined, subroutine
from ...tree.evidence import NUMBERS, Log, add_number, add_word, begin_record
from ...tree.images import permutations_keeping, symmetries_of
from ...tree.stack import Stack
from ..presolve import model_row_count
from ..problem import OrderingProblem
from .domains import Domains
from .mirror import is_its_own_mirror
from .multipliers import add_priced_row
from .polytope import least_product
from .rules import Rules
from .state import Path, Scratch, Slots

CLASH, TANGENT = int(Rule.CLASH), int(Rule.TANGENT)


class Notation(NamedTuple):
    """From the walk's numbers to those of the model."""

    model_rows: int
    origin: Ints  # as in `Restrictions`
    price_units: Floats  # by row and limit
    value_unit: float
    scale: float  # of the objective


def notation_of(model: Model | None, problem: OrderingProblem, lengths: Floats) -> Notation:
    """The walk's rows were divided by their `lengths`. Without a model, it is never read."""
    rows, scale = problem.rows, 1.0 if model is None else abs(float(problem.units.scale))
    count, units = 0 if model is None else model_row_count(model), rows.factor / lengths[:, None]
    return Notation(count, rows.origin, units * scale, problem.value_unit, scale)


def model_symmetries(model: Model, problem: OrderingProblem, kinds: Ints) -> Ints:
    """Those that the checker can confirm on the model's own data."""
    labels = np.arange(len(problem.levels))
    is_exact = model.integral and problem.units.step  # else rounding may have made one up
    Q, c = (problem.Q, problem.c) if is_exact else (model.Q, model.c)
    positions = permutations_keeping(dense(Q) + 0.0, c, kinds)
    found = [symmetries_of(positions[1:], labels)]
    is_free = not (len(model.rows) or model.pair_rows or model.forbidden)
    if is_exact and is_free and is_its_own_mirror(problem):
        found.append(symmetries_of(positions, labels[::-1]))
    return np.ascontiguousarray(np.vstack(found), dtype=np.int64)


@subroutine
def record_relaxation(
    log: Log, stack: Stack, notation: Notation, rules: Rules, slots: Slots, path: Path,
    domains: Domains | None, scratch: Scratch, m: int, bound: float,
) -> None:  # fmt: skip
    """The rows' prices, the tangent's point, the swap cuts in use, and the ranges' prices.
    For an infinite bound it is a clash, which has only the rows and the cuts."""
    multipliers, cuts, free = path.multipliers[m], 0, m if bound < math.inf else 0
    if not free:
        _keep_the_clash(rules, slots, path, scratch, m)
    for row in range(rules.model_rows, path.row_count[m]):
        cuts += multipliers[row] != 0
    numbers = notation.model_rows + free + cuts + (0 if domains is None else free)
    begin_record(log, stack, TANGENT if free else CLASH, 2 * cuts, numbers)
    first = log.used[NUMBERS]
    for _ in range(notation.model_rows):
        add_number(log, 0.0)
    for row in range(rules.model_rows):
        limit = int(multipliers[row] > 0)
        side, price = notation.origin[row, limit], abs(multipliers[row])
        price *= notation.price_units[row, limit]
        log.numbers[first + (side >> 1)] += -price if side & 1 else price
    for slot in range(free):
        entry = scratch.trial[slot] * notation.value_unit
        log.numbers[log.used[NUMBERS] + _rank_of(slots, slot, m)] = entry
    log.used[NUMBERS] += free
    for row in range(rules.model_rows, path.row_count[m]):
        if multipliers[row] != 0:
            add_word(log, int(slots.cut_origin[row, 0]))
            add_word(log, int(slots.cut_origin[row, 1]))
            add_number(log, -multipliers[row] / slots.cut_origin[row, 2] * notation.value_unit)
    if domains is not None:
        for slot in range(free):
            price = domains.price[m, slots.position[slot]] * notation.scale / notation.value_unit
            log.numbers[log.used[NUMBERS] + _rank_of(slots, slot, m)] = price
        log.used[NUMBERS] += free


@inlined
def _rank_of(slots: Slots, slot: int, m: int) -> int:
    """A record has the free positions in ascending order."""
    rank = 0
    for other in range(m):
        rank += slots.position[other] < slots.position[slot]
    return rank


@inlined
def _keep_the_clash(rules: Rules, slots: Slots, path: Path, scratch: Scratch, m: int) -> None:
    """If one priced row cannot hold by itself, clears the other prices. Else their sum cannot."""
    weights, alone = scratch.spare[0], -1
    for row in range(path.row_count[m]):
        for j in range(m):
            weights[j] = 0.0
        constant = add_priced_row(rules, slots, path, m, row, weights)
        if constant + least_product(weights, scratch.spare_order, scratch, m) > 0:
            alone = row
    for row in range(path.row_count[m]):
        if alone >= 0 and row != alone:
            path.multipliers[m, row] = 0.0
