"""Offsets, outliers and boundaries: a job proves what was asked, or says that it cannot."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from permopt_models import solve
from permopt_models.applications import (
    balance,
    balancing_model,
    group,
    select,
    seriate,
    seriation_model,
)
from permopt_models.applications.balancing import fewest, plans
from permopt_models.applications.balancing.model import Unbalance
from permopt_models.applications.common.digits import small_difference
from support.data import ROOT

SMALL = np.triu(np.random.default_rng(2).integers(1, 10, (7, 7)), 1)


@pytest.mark.parametrize(("n", "copies"), [(25, 5), (28, 2), (34, 2), (35, 5), (38, 2), (39, 3)])
@pytest.mark.parametrize(("offset", "unit"), [(1000, 0.01), (2_500_000, 1), (10**12, 1)])
def test_a_balanced_rotor_has_no_residual_in_the_model(n, copies, offset, unit):
    masses = np.tile(offset + unit * np.random.default_rng(n).permutation(n // copies), copies)
    model = balancing_model(masses)
    assert abs(model.precise_objective(masses)) <= model.data_error < 1e-6 * unit**2


def test_a_rotor_that_can_be_balanced_is_not_called_infeasible():
    rng = np.random.default_rng(39)
    good = np.tile(np.round(1000 + rng.integers(0, 20, 13) * 0.01, 2), 3)
    answer = balance(rng.permutation(good).tolist(), tolerance=0, threads=1, time_limit=0.3)
    assert answer.status != "infeasible"


def test_the_fewest_moves_of_heavy_blades():
    today = np.tile(2_500_000.0 + np.random.default_rng(1).permutation(40)[:13], 3)
    today[:3] = np.roll(today[:3], 1)
    answer = balance(today.tolist(), tolerance=0.01, threads=1, time_limit=None)
    assert (answer.status, answer.moved, answer.residual) == ("optimal", 3, 0)
    assert answer.proved_by == "transposition"


def test_two_outliers_that_cancel_hide_no_better_plan():
    table = {"blade": list("ABCDE"), "mass": [100.13, 1e11, 1e11, 100.16, 100.17]}
    table["tangential"] = [0, 0.01, 0.02, 0.01, 0]
    assert balance(table, spare=["D", "E"], threads=1).stop_reason == "precision_limit"


def test_polishing_keeps_the_tolerance(monkeypatch):
    def polish(bracket, polish=fewest._Bracket.polish):
        good = bracket.best
        bracket.best = replace(good, result=replace(good.result, status="feasible"))
        worse = replace(good, blades=np.arange(4), residual=Unbalance(5.7, 0), moved=0)
        monkeypatch.setattr(plans.Planner, "aside", lambda *_, **__: worse)
        polish(bracket)

    monkeypatch.setattr(fewest._Bracket, "polish", polish)
    answer = balance([5, 5, 9, 9], tolerance=0, method="enumerate")
    assert (answer.moved, answer.residual) == (2, 0)


def test_a_lock_takes_no_blade_that_differs_in_the_last_digit():
    table = {"blade": list("ABCDE"), "mass": [0.3, 0.1 + 0.2, 0.7, 0.5, 0.9]}
    answer = balance(table, lock={"B": 1}, max_moves=1, method="enumerate")
    assert answer.status == "infeasible"


def test_a_checkpoint_of_release_0_2_0_is_resumed(tmp_path):
    path = tmp_path / "rotor.checkpoint"
    path.write_bytes((ROOT / "tests/fixtures/checkpoint-v2-balance.json").read_bytes())
    masses, options = [412.1, 416.4, 415.9, 410.4, 411.0, 410.5, 413.8], {"disk": (6, 140)}
    answer = balance(masses, checkpoint=path, threads=1, **options)
    assert answer.status == "optimal"
    assert answer.residual == pytest.approx(balance(masses, method="enumerate", **options).residual)


def costs_of(weights, power):
    places = np.array(list(permutations(range(len(weights)))))
    lengths = abs(places[:, :, None] - places[:, None]) ** power
    return (lengths.astype(object) * weights).sum(axis=(1, 2))


@pytest.mark.parametrize("far", [10**9, 2 * 10**15, 10**20])
@pytest.mark.parametrize(("cost", "power"), [("squared", 2), ("linear", 1)])
def test_one_large_distance_hides_no_better_order(far, cost, power):
    distances = SMALL[:6, :6].astype(object)
    distances[0, 1] = far
    weights = np.triu(far - distances, 1)
    table = (distances + distances.T).astype(float)
    answer = seriate(table, values="distances", layout="matrix", cost=cost, threads=1)
    got = (abs(answer.x[:, None] - answer.x) ** power * weights).sum()
    best = costs_of(weights, power).min()
    assert Fraction(answer.bound) <= best * (1 + Fraction(1, 2**52))
    assert got == best if answer.status == "optimal" else answer.stop_reason == "precision_limit"
    assert answer.status == "optimal" or far > 10**9


def test_an_outlier_in_every_good_answer_hides_no_better_one():
    table = np.array([[0, 2e16, 2e16, 0.1], [0, 0, 0.1, 0.2], [0, 0, 0, 0.35], [0, 0, 0, 0]])
    options = {"layout": "matrix", "values": "similarities", "threads": 1}
    for answer in group(table + table.T, groups=2, **options), select(table, 2, **options):
        assert answer.stop_reason == "precision_limit"


def test_what_all_pairs_share_costs_no_precision():
    plain = solve(seriation_model(SMALL), "enumerate")
    shifted = solve(seriation_model(np.triu(SMALL + 4 * 10**15, 1)), "enumerate")
    assert (shifted.status, shifted.objective) == ("optimal", plain.objective + 196 * 4 * 10**15)


@pytest.mark.parametrize("cost", [0.3333333334, 0.33333333341, 0.3333333335, 0.3333333336])
@pytest.mark.parametrize("include", [(), "A"])
def test_all_goals_judge_a_budget_alike(cost, include):
    points = {"name": list("ABCDEF"), "x": [0, 10, 0, 1, 2, 30], "y": [0, 0, 10, 1, 1, 30]}
    options = {"costs": [cost] * 3 + [0.25, 0.3, 2], "budget": 1, "include": include, "threads": 1}
    spread, diverse = (select(points, 3, goal=goal, **options) for goal in ("spread", "diverse"))
    assert spread.status == diverse.status == "optimal"
    assert (
        (spread.chosen == list("ABC")) == (diverse.chosen == list("ABC")) == (cost < 0.33333333342)
    )


@pytest.mark.parametrize(
    ("values", "expected"),
    [([3, 4, 6, 1e20], 1), ([1e14, 1e14 + 2], 2), ([0.3, 0.1 + 0.2, 0.8], 0.5), ([7, 7], np.inf)],
)
def test_the_small_difference_ignores_offsets_outliers_and_last_digits(values, expected):
    assert small_difference(np.array(values, float)) == pytest.approx(expected)
