"""What a long proof shows: a bound that rises, and an estimate that comes down."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from permopt_models import solve
from permopt_models.formats.families import generate
from permopt_models.running.progress import progress_line
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.runtime import loan, tree_estimate
from permopt_models.transposition.runtime.ledger import Accounts, Ledger
from permopt_models.transposition.runtime.probes import Probes
from permopt_models.transposition.runtime.rival import Rival
from permopt_models.transposition.runtime.schedule import Aim
from permopt_models.transposition.runtime.tree_estimate import TreeEstimate
from permopt_models.transposition.runtime.worker import Worker
from permopt_models.transposition.strategy import plan_for
from support.constraints import constrained_assignment, constrained_model
from support.models import random_assignment_model, random_model, seeds
from support.traversals import all_points

makers = [constrained_model, constrained_assignment, random_assignment_model, random_model]


@settings(max_examples=40)
@given(st.sampled_from(makers), seeds)
def test_neither_probes_nor_a_rival_pass_the_optimum(make, seed):
    model = make(seed)
    plan = plan_for(model, form="assignment")
    points, values = all_points(plan.problem, model)
    if not len(points):
        return
    ledger = Ledger(plan.problem, plan.is_feasible, Accounts(points[values.argmax()]))
    ledger.raise_root_bound(plan.engines.root_bound(0.0))
    probes, rival = Probes(plan.engines, ledger), Rival(plan.engines.traversal)
    for turn in range(40):
        if not ledger.closed:
            probes.advance(1.0) if seed % 2 else rival.advance(ledger, 1e-8 * 1.5**turn)
        assert min(ledger.bound(), ledger.best_value) <= values.min() + 2 * plan.problem.units.slack


def test_a_tree_whose_sizes_follow_the_gap_is_estimated_well():
    """Each node takes one effort, and has three children whose gaps are lower by 1, 2 and 3."""
    plan = plan_for(generate("dense", 5))
    ledger = Ledger(plan.problem, plan.is_feasible, Accounts(None, 0.0, (Subtree((), -11.0),)))
    estimate, guesses = TreeEstimate(ledger, math.inf, 1), []
    while taken := ledger.lend(0):
        children = [taken[0].narrowed(((0, k),), taken[0].bound + k) for k in (1, 2, 3)]
        ledger.settle(0, 1, children)
        estimate.observe(taken, children, 1.0)
        estimate.update()
        guesses.append(estimate.effort_left())
    for share in (0.1, 0.5, 0.9):
        assert 1 / 4 < guesses[int(share * len(guesses))] / ((1 - share) * len(guesses)) < 4


def test_the_bound_of_a_walk_rises_and_its_estimate_comes_down(monkeypatch):
    monkeypatch.setattr(tree_estimate, "FIRST_FIT", 0.01)
    for name in ("LEAST_REPORT_EFFORT", "LEAST_STANDSTILL", "EFFORT_PER_PIECE"):
        monkeypatch.setattr(loan, name, getattr(loan, name) / 30)
    monkeypatch.setattr("permopt_models.transposition.runtime.schedule.LONGEST_SLICE", 0.001)
    model = generate("tight", 21, 2)
    plan, best = plan_for(model), solve(model, threads=1).permutation
    ledger = Ledger(plan.problem, plan.is_feasible, Accounts(plan.to_labels(best)))
    estimate, seen = TreeEstimate(ledger, math.inf, 1), []
    worker = Worker(plan.engines, 0, 0, Aim.PROOF, estimate)
    while not ledger.closed:
        worker.work(ledger)
        estimate.update()
        seen.append((estimate.done, ledger.bound(), estimate.effort_left()))
    early, half, late = (
        next(each for each in seen if each[0] >= share * estimate.done) for share in (0.2, 0.5, 0.9)
    )
    assert early[1] < half[1] < late[1]
    for done, _, guess in (half, late):
        assert 1 / 4 < guess / (estimate.done - done) < 4


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.2, "~1 s"), (43, "~40 s"), (700, "~10 min or far more"), (1e12, "years")],
)
def test_the_progress_line_shows_it(seconds, text):
    result = replace(solve(generate("dense", 5)), seconds=10.0)
    assert "proof" not in progress_line(result)
    assert progress_line(replace(result, seconds_to_proof=seconds)).endswith(f"proof in {text}")
