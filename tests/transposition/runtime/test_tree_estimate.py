"""Probes prove bounds, so they are held to the optimum like any other rule."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from permopt_models import solve
from permopt_models.formats.families import generate
from permopt_models.running.progress import progress_line
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.runtime.ledger import Accounts, Ledger
from permopt_models.transposition.runtime.tree_estimate import TreeEstimate
from permopt_models.transposition.strategy import plan_for
from support.constraints import constrained_assignment, constrained_model
from support.models import random_assignment_model, random_model, seeds
from support.traversals import all_points

makers = [constrained_model, constrained_assignment, random_assignment_model, random_model]


@settings(max_examples=80)
@given(st.sampled_from(makers), seeds)
def test_probes_alone_reach_the_optimum_and_never_pass_it(make, seed):
    model = make(seed)
    plan = plan_for(model, form="assignment")
    points, values = all_points(plan.problem, model)
    if not len(points):
        return
    ledger = Ledger(plan.problem, plan.is_feasible, Accounts(points[values.argmax()]))
    ledger.raise_root_bound(plan.engines.root_bound(0.0))
    outlook = TreeEstimate(plan.engines, ledger, math.inf, 1)
    for _ in range(40):
        if not ledger.closed:
            outlook.probe(1.0)
        assert min(ledger.bound(), ledger.best_value) <= values.min() + 2 * plan.problem.units.slack


def test_the_estimate_is_of_the_right_order():
    model = generate("tight", 22)
    plan, result = plan_for(model), solve(model, threads=1)
    ledger = Ledger(plan.problem, plan.is_feasible, Accounts(plan.to_labels(result.permutation)))
    ledger.raise_root_bound(plan.engines.root_bound(1.0))
    outlook = TreeEstimate(plan.engines, ledger, math.inf, 1)
    while ledger.bound() < ledger.cutoff - 0.002 * abs(ledger.cutoff):
        outlook.probe(0.02)
    traversal, effort = plan.engines.traversal(), 0.001
    traversal.start(Subtree())
    while not traversal.advance(ledger.cutoff, 0.001).finished:
        effort += 0.001
    assert effort / 10 < outlook.effort_left() < effort * 10


@pytest.mark.parametrize(
    ("seconds", "text"), [(0.2, "~1 s"), (43, "~40 s"), (700, "~10 min"), (1e12, "years")]
)
def test_the_progress_line_shows_it(seconds, text):
    result = solve(generate("dense", 5))
    assert "proof" not in progress_line(result)
    assert progress_line(replace(result, seconds_to_proof=seconds)).endswith(f"proof in {text}")
