"""A slice of the campaign, and proof that its oracle is right and that its judge can fail."""

import itertools
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from permopt_models import Status, solve
from permopt_models.models.rows import Constraint
from permopt_models.transposition.tree.depth_first import DepthFirst
from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.campaign import examination, families, oracle, planted
from benchmarks.campaign.__main__ import main
from benchmarks.campaign.case import Case, Row
from benchmarks.campaign.disguises import Shown, disguise
from benchmarks.campaign.judge import Fault, Judge
from benchmarks.campaign.shapes import Shape
from benchmarks.campaign.tolerated import with_tolerated_rows


def small_cases(count):
    drawn = (families.draw(np.random.default_rng(seed))[1] for seed in itertools.count())
    return itertools.islice((case for case in drawn if case.n <= 6 and len(case.room) <= 6), count)


def test_a_slice_finds_no_fault():
    reports = {seed: examination.examine(seed) for seed in range(200)}
    assert {seed: report.faults for seed, report in reports.items() if report.faults} == {}
    ends = Counter(end for report in reports.values() for _, end in report.outcomes)
    assert ends["found"] > 140 and ends["optimal"] > 40 and ends["infeasible"] > 2


def test_a_planted_point_is_best():
    for seed in range(40):
        rng, shape = np.random.default_rng(seed), Shape(7, np.array([[1] * 7, [2, 2, 3]][seed % 2]))
        best = rng.permutation(np.arange(len(shape.room)).repeat(shape.room))
        for plant in (planted.ordering, planted.assignment):
            case = plant(rng, shape, best)
            assert oracle.best_ranks(case)[0].value == case.value(best)


def test_the_oracle_allows_what_the_manual_does():
    """A billionth of the term 0.5 * 1e10 is ten steps of 0.5."""
    levels, Q, g = np.array([0, 10**10]), np.zeros((3, 3), int), np.array([2, 1, 1])
    case = Case(np.array([2, 1]), Q, Q[:2, :2], Q[0], levels, [Row(g, ub=10**10 - 9)])
    row = Constraint(g / 2, ub=(10**10 - 9) / 2)
    arguments = {"values": levels.repeat(case.room), "Q": Q, "constraints": [row]}
    shown = Shown(case, arguments, np.arange(3), levels, np.arange(2), 1, [0.5], False)
    assert with_tolerated_rows(shown).rows[0].ub == 10**10 + 1
    assert shown.model.is_feasible([0, 0, 10**10])


def test_the_oracle_agrees_with_a_plain_loop():
    for case in small_cases(40):
        labels = np.repeat(np.arange(len(case.room)), case.room).tolist()
        points = map(np.array, set(itertools.permutations(labels, case.n)))
        values = Counter(case.value(point) for point in points if case.is_feasible(point))
        ranks = oracle.best_ranks(case)
        assert [(r.value, r.count) for r in ranks] == sorted(values.items())[: oracle.RANKS]
        assert all(case.value(r.witness) == r.value and case.is_feasible(r.witness) for r in ranks)


@pytest.mark.parametrize("floats", [False, True])
def test_the_judge_refuses_each_false_claim(floats):
    case, ranks = next(
        (case, ranks)
        for case in small_cases(40)
        if len(ranks := oracle.best_ranks(case)) > 1 and not case.noisy
    )
    shown = disguise(np.random.default_rng(1), case, floats)
    model, judge, second = shown.model, Judge(shown, ranks), shown.x(ranks[1].witness)
    right, worse = solve(model, "enumerate"), model.objective(second)
    assert judge.result(right) == "optimal"
    for lie, words in (
        ({"x": second, "objective": worse}, "optimal at"),
        ({"objective": worse}, "for an x worth"),
        ({"bound": worse}, "a bound of"),
        ({"status": Status.INFEASIBLE, "x": None}, "a point exists"),
    ):
        with pytest.raises(Fault, match=words):
            judge.result(replace(right, **lie))


def test_a_cutoff_that_is_a_hair_too_low_is_found_and_its_seed_named(monkeypatch, capsys):
    advance = DepthFirst.advance
    monkeypatch.setattr(DepthFirst, "advance", lambda t, cutoff, e: advance(t, cutoff - 1e-6, e))
    assert main(["--count", "30", "--max-faults", "1"]) == 1
    out = capsys.readouterr().out
    assert "FAULT at seed" in out and "stage 2 dropped the optimum" in out and "To go on" in out
