"""Trials of the answers that are lists: the k best points, and conflicts."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from permopt_models import Result, Status
from permopt_models.conflict import Member, ModelRow, conflict
from permopt_models.models.pairs import Fixed, Forbidden

from .case import Case
from .chance import between, pick
from .disguises import Shown
from .judge import Judge, require
from .oracle import RANKS, Rank, has_a_point
from .trials import GAPS, SECONDS, Trial, solved

LONGEST_LIST = 12


def k_best(method: str, seconds: float = 10 * SECONDS) -> Trial:
    def trial(rng: Generator, judge: Judge) -> str:
        k, gap = between(rng, 2, _longest_known(judge)), pick(rng, [0, 0, 0, 0.05])
        result = solved(rng, judge, method=method, solutions=k, gap=gap, time_limit=seconds)
        return _judge_list(judge, result, k, gap)

    trial.__name__ = f"k best by {method}"
    return trial


def resumed_with_other_options(rng: Generator, judge: Judge) -> str:
    """One checkpoint through sittings of changing `gap` and `solutions`. What an earlier one cut,
    a later one may need."""
    with tempfile.TemporaryDirectory() as folder:
        for sitting in range(4):
            k = pick(rng, [1, between(rng, 1, _longest_known(judge))])
            gap = pick(rng, [0, *GAPS]) if sitting < 3 else 0
            seconds = pick(rng, [0, 0.002, SECONDS / 5]) if sitting < 3 else SECONDS / 5
            options = {"solutions": k, "gap": gap, "time_limit": seconds}
            result = solved(rng, judge, checkpoint=Path(folder, "proof.json"), **options)
            ended = _judge_list(judge, result, k, gap)
    return ended


def _known_list(judge: Judge) -> list[Rank]:
    return [rank for rank in judge.ranks for _ in range(int(min(rank.count, LONGEST_LIST)))]


def _longest_known(judge: Judge) -> int:
    all_are_known = len(judge.ranks) < RANKS
    return LONGEST_LIST if all_are_known else min(len(_known_list(judge)), LONGEST_LIST)


def _judge_list(judge: Judge, result: Result, k: int, gap: float) -> str:
    shown, best = judge.shown, _known_list(judge)
    ended, listed = judge.result(result, gap), result.solutions
    values = [judge.point(solution.x, solution.objective) for solution in listed]
    require(len({solution.x.tobytes() for solution in listed}) == len(listed), "a point twice")
    require(np.all(np.diff([shown.model.sign * value for value in values]) >= 0), "unsorted")
    if result.status is Status.OPTIMAL:
        require(len(listed) == len(best[:k]), f"{len(listed)} points, not {len(best[:k])}")
        for place, (solution, rank) in enumerate(zip(listed, best, strict=False)):
            if shown.case.value(shown.labels(solution.x)) > rank.value:
                known = shown.objective(rank.witness)
                judge.no_worse(values[place], known, f"entry {place} of {k} is")
    return ended


def conflicts(rng: Generator, judge: Judge) -> str:
    try:
        members = conflict(judge.shown.model, time_limit=2 * SECONDS, threads=1)
    except TimeoutError:
        return "time_limit"
    if judge.ranks:
        require(not members, f"a feasible model has the conflict {members}")
        return "none"
    require(not has_a_point(_with_only(members, judge.shown)), f"{members} can all hold")
    for spared in range(len(members)):
        others = members[:spared] + members[spared + 1 :]
        require(has_a_point(_with_only(others, judge.shown)), f"{members[spared]} is spare")
    return "minimal"


def _with_only(members: list[Member], shown: Shown) -> Case:
    whole = shown.case
    part = replace(whole, rows=[], moves=[], forbidden=[], fixed={})
    for member in members:
        if isinstance(member, ModelRow):
            part.rows.append(whole.rows[member.index])
        elif isinstance(member, Forbidden | Fixed):
            position, label = int(shown.order[member[0]]), shown.names.tolist().index(member[1])
            if isinstance(member, Fixed):
                part.fixed[position] = label
            else:
                part.forbidden.append((position, label))
        else:
            part.moves.append(whole.moves[shown.model.moves.index(member)])
    return part
