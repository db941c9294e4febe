"""Finds a grouping that keeps the rules, or shows that there is none."""

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...models.arrays import Ints
from ...result import Result, Status, StopReason
from ..common.job import Job
from .model import group_of_seat, rules_model
from .rules import Rule, Ties, ties_of

GREEDY_ATTEMPTS = 5
MOST_RULES_SIFTED, SECONDS_PER_SIFTED_RULE = 60, 0.5


class Failure(NamedTuple):
    result: Result  # infeasible, or unknown
    clash: list[Rule]  # these cannot all be kept


def first_grouping(job: Job, rules: list[Rule], items: int, seats: Ints) -> Ints | Failure:
    """The group of each item. It is the same in every run, as a checkpoint needs."""
    found = _attempt(job, rules, items, seats, math.inf)
    if not isinstance(found, Failure) or len(found.clash) > MOST_RULES_SIFTED:
        return found
    clash = found.clash
    with job.searching():
        for rule in itertools.takewhile(lambda _: job.seconds_left, found.clash):
            others = [other for other in clash if other is not rule]
            without = _attempt(job, others, items, seats, SECONDS_PER_SIFTED_RULE)
            if isinstance(without, Failure) and without.clash:
                clash = without.clash
    return Failure(replace(found.result, seconds=job.seconds), clash)


def _attempt(job: Job, rules: list[Rule], items: int, seats: Ints, most: float) -> Ints | Failure:
    ties = ties_of(rules, items)
    if clash := _plain_clash(rules, ties, seats):
        return Failure(_without_point(Status.INFEASIBLE, StopReason.FINISHED, job), clash)
    for attempt in range(GREEDY_ATTEMPTS):
        if (group_of := _greedy(ties, seats, np.random.default_rng(attempt))) is not None:
            return group_of
    # A gap under 1 means a bound over 0, which is all that needs to be known.
    result = job.solve(
        rules_model(ties, seats), most=most, method="transposition", threads=1, seed=0, gap=0.99,
        prove=True, checkpoint=None, client=None, callback=lambda best: best.objective == 0,
    )  # fmt: skip
    if result.objective == 0:
        return np.asarray(group_of_seat(seats)[result.x])
    if result.bound > 0:
        return Failure(_without_point(Status.INFEASIBLE, StopReason.FINISHED, job), rules)
    return Failure(_without_point(Status.UNKNOWN, result.stop_reason, job), [])


def _without_point(status: Status, reason: StopReason, job: Job) -> Result:
    bound = math.inf if status is Status.INFEASIBLE else -math.inf
    return Result(status, reason, None, None, None, bound, math.inf, job.seconds, 0)


def _plain_clash(rules: list[Rule], ties: Ties, seats: Ints) -> list[Rule]:
    """Those that counting shows."""
    party_of, heads = ties.party_of, np.bincount(ties.party_of)
    together = [rule for rule in rules if rule.together]

    def forming(party: int) -> list[Rule]:
        return [rule for rule in together if party_of[rule.members[0]] == party]

    for rule in rules:
        if not rule.together and len(rule.members) > len(seats):
            return [rule]
        parties, counts = np.unique(party_of[rule.members], return_counts=True)
        if not rule.together and counts.max() > 1:
            return [rule, *forming(parties[counts.argmax()])]
    if heads.max() > seats.max():
        return forming(int(heads.argmax()))
    # Parties of at least some size must fit, even if every group could choose from them all.
    for least in np.unique(heads[heads > 1]).tolist():
        large, sums = heads[heads >= least].tolist(), 1
        for size in large:
            sums |= sums << size  # bit k says whether some of them are k people
        if sum((sums % (2 << room)).bit_length() - 1 for room in seats.tolist()) < sum(large):
            return [rule for rule in together if heads[party_of[rule.members[0]]] >= least]
    return []


def _greedy(ties: Ties, seats: Ints, rng: np.random.Generator) -> Ints | None:
    """The hardest parties first, each into the emptiest group that takes it."""
    party_of, heads = ties.party_of, np.bincount(ties.party_of)
    foes = np.bincount(party_of, ties.apart.sum(axis=1))
    group_of, room = np.full(len(party_of), -1), seats.copy()
    for party in np.lexsort((rng.random(len(heads)), -foes, -heads)):
        members = party_of == party
        fits = room >= heads[party]
        fits[group_of[ties.apart[members].any(axis=0) & (group_of >= 0)]] = False
        if not fits.any():
            return None
        group = np.where(fits, room + rng.random(len(room)), 0).argmax()
        group_of[members] = group
        room[group] -= heads[party]
    return group_of
