"""Finds a grouping that keeps the rules, or shows that there is none."""

import math
from typing import NamedTuple

import numpy as np

from ...models.arrays import Ints
from ...result import StopReason
from ..common.job import Job
from ..rules.clashes import Failure, sifted, why_stopped
from .dealing import dealt, seated_greedily
from .roster import Roster
from .rule_terms import MOST_ROW_ENTRIES, row_entries, rules_model
from .rules import NOT_ALONE, TOGETHER, Rule, Ties, ties_of
from .sizes import Seats, fits_a_model
from .swaps import Swaps
from .terms import terms_of

GREEDY_ATTEMPTS = 5
# Rounds of swaps: granted however short the time, before a model is asked, and if none can be.
LEAST_ROUNDS, ROUNDS_BEFORE_A_MODEL, MOST_ROUNDS = 30, 200, 50_000


class _Unmet(NamedTuple):
    clash: list[Rule]  # empty if that is not known
    reason: StopReason = StopReason.FINISHED


def first_grouping(job: Job, roster: Roster, seats: Seats) -> Ints | Failure:
    """The group of each item. It is the same in every run, as a checkpoint needs."""
    if not roster.rules:
        return dealt(roster.traits, seats, len(roster.labels))
    found = _attempt(job, roster, roster.rules, seats, math.inf)
    if not isinstance(found, _Unmet):
        return found

    def clash_among(rules: list[Rule], seconds: float) -> list[Rule]:
        found = _attempt(job, roster, rules, seats, seconds)
        return found.clash if isinstance(found, _Unmet) else []

    clash = sifted(job, found.clash, clash_among)
    return Failure([rule.stated(roster.labels) for rule in clash], found.reason)


def _attempt(
    job: Job, roster: Roster, rules: list[Rule], seats: Seats, most: float
) -> Ints | _Unmet:
    items, groups, end = len(roster.labels), len(seats.sizes), job.seconds + most
    for rule in rules:
        if _cannot_hold(rule, seats):
            return _Unmet([rule])
    ties = ties_of(rules, items)
    if clash := _plain_clash(rules, ties, seats):
        return _Unmet(clash)
    for attempt in range(GREEDY_ATTEMPTS):
        group_of = seated_greedily(ties, seats, np.random.default_rng(attempt))
        if group_of is not None and ties.are_kept(group_of, groups):
            return group_of
        if group_of is not None and (len(ties.classes) or not job.seconds_left):
            break  # the greedy seating knows no classes
    has_model = row_entries(rules, seats, items) <= MOST_ROW_ENTRIES
    has_model &= fits_a_model(job, seats, job.seconds_left) or group_of is None
    if group_of is not None:
        swaps = Swaps(terms_of(roster, seats, {}), ties, group_of, np.random.default_rng(0))
        for done in range(ROUNDS_BEFORE_A_MODEL if has_model else MOST_ROUNDS):
            if swaps.make_a_round().repairs and ties.are_kept(swaps.group_of, groups):
                return swaps.group_of
            if done >= LEAST_ROUNDS and (job.seconds > end or not job.seconds_left):
                break
    if not has_model:
        return _Unmet([], why_stopped(job))
    # A gap under 1 means a bound over 0, which is all that needs to be known.
    method = "auto" if job.method == "auto" and len(ties.classes) else "transposition"
    result = job.solve(
        rules_model(rules, seats, items), most=most, method=method, threads=1, seed=0, gap=0.99,
        prove=True, checkpoint=None, client=None, callback=lambda best: best.objective <= 0,
    )  # fmt: skip
    if result.objective is not None and result.objective <= 0:
        return np.asarray(seats.group_of_seat[result.x])
    return _Unmet(rules) if result.bound > 0 else _Unmet([], result.stop_reason)


def _cannot_hold(rule: Rule, seats: Seats) -> bool:
    count, largest = len(rule.members), seats.sizes.max()
    if rule.kind == NOT_ALONE:
        alone = count if largest == 1 else count % 2 if largest == 2 else count == 1
        return bool(alone > seats.left_out)
    return rule.keeps_apart and count > len(seats.sizes) + seats.left_out


def _plain_clash(rules: list[Rule], ties: Ties, seats: Seats) -> list[Rule]:
    """Those that counting shows, where items must be together."""
    party_of, heads = ties.party_of, np.bincount(ties.party_of)
    together = [rule for rule in rules if rule.kind == TOGETHER]

    def forming(party: int) -> list[Rule]:
        return [rule for rule in together if party_of[rule.members[0]] == party]

    for rule in (each for each in rules if together and each.keeps_apart):
        parties = party_of[rule.members].tolist()
        for party in parties if len(set(parties)) < len(parties) else ():
            if parties.count(party) > 1 and heads[party] > seats.left_out:
                return [rule, *forming(party)]
    if heads.max() > seats.all.max():
        return forming(int(heads.argmax()))
    # Parties of at least some size must fit, even if every group could choose from them all.
    for least in np.unique(heads[heads > 1]).tolist():
        large, sums = heads[heads >= least].tolist(), 1
        for size in large:
            sums |= sums << size  # bit k says whether some of them are k people
        if sum((sums % (2 << room)).bit_length() - 1 for room in seats.all.tolist()) < sum(large):
            return [rule for rule in together if heads[party_of[rule.members[0]]] >= least]
    return []
