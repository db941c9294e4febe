"""The rules in a model: as fines in its flow where that can be, and else as rows.

A rule between two items would take a row for every group, each as large as the whole model. So
these rules are fines, each larger than all that can be gained on a start that keeps them. No sum
over pairs can tell one member of a class from none and from several, so that rule takes rows.
"""

import math

import numpy as np

from ...models import limits
from ...models.arrays import Floats
from ...models.assignment_model import AssignmentModel
from ...models.rows import Constraint
from .rules import NOT_ALONE, TOGETHER, Rule, ties_of
from .sizes import Seats

# Rows are dense. These take a tenth of a second to set up, and each move of the search reads them.
MOST_ROW_ENTRIES = 3_000_000


def rules_model(rules: list[Rule], seats: Seats, items: int) -> AssignmentModel:
    """Where its rows hold, its objective is positive just if a rule is broken."""
    flow = _broken(rules, items)
    if not flow.any():  # the solver sees groups only in a flow, so a class is drawn together
        classes = ties_of(rules, items).classes.astype(np.float64)
        flow = -classes.T @ classes
    distance = seats.distance(seats.padded(np.ones(len(seats.sizes))))
    return AssignmentModel(flow, distance, constraints=rows_for(rules, seats, items))


def fines_over(
    gain: float, rules: list[Rule], seats: Seats, items: int, least: float = 1
) -> Floats:
    """A power of two, which keeps whole numbers whole. A broken rule costs two such fines.

    It would cost only one where a partner is left out, so then they are doubled.
    """
    if not rules:
        return np.zeros(1)
    power = math.ceil(math.log2(max(gain, least))) + bool(seats.left_out)
    return np.asarray(2.0**power * _broken(rules, items))


def row_entries(rules: list[Rule], seats: Seats, items: int, all_as_rows: bool = False) -> int:
    rows = sum(len(r.members) for r in rules if all_as_rows or r.kind == NOT_ALONE)
    return rows * len(seats.sizes) * items * int(seats.all.sum())


def rows_for(
    rules: list[Rule], seats: Seats, items: int, all_as_rows: bool = False
) -> list[Constraint]:
    """Each rule gives some limits on the items in a group, which are stated for every group."""
    entries = row_entries(rules, seats, items, all_as_rows)
    limits.require_at_most("the rules (entries of their rows)", entries, limits.MAX_ROW_ENTRIES)
    in_group = np.arange(len(seats.sizes))[:, None] == seats.group_of_seat
    rows = []
    for rule in (each for each in rules if all_as_rows or each.kind == NOT_ALONE):
        each = np.equal.outer(rule.members, np.arange(items)).astype(np.int8)
        if rule.kind == NOT_ALONE:  # a member needs another
            rows.append(Constraint(np.kron(2 * each - each.sum(axis=0), in_group), ub=0))
        elif rule.kind == TOGETHER:
            rows.append(Constraint(np.kron(each[1:] - each[0], in_group), 0, 0))
        else:
            rows.append(Constraint(np.kron(each.sum(axis=0, keepdims=True), in_group), ub=1))
    return rows


def _broken(rules: list[Rule], items: int) -> Floats:
    """A flow that counts each broken pair twice. For a pair to keep together, it is the square of
    the difference between their presences in each group."""
    ties = ties_of(rules, items)
    flow = ties.apart.toarray().astype(np.float64)
    flow -= ties.party_of[:, None] == ties.party_of
    np.fill_diagonal(flow, np.bincount(ties.party_of)[ties.party_of] - 1)
    return flow
