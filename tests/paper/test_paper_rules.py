"""The lazy walks and the increments, against the definitions that they stand for."""

import itertools
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

from permopt_models import InputError, Model, Moves, Status, read, solve
from permopt_models.models.rows import Constraint
from permopt_models.paper.conditions import Conditions
from permopt_models.paper.increments import Increments
from permopt_models.paper.orderings import orderings
from permopt_models.paper.trace import solve_with_trace
from support.data import INSTANCES
from support.models import random_model, seeds


def all_points(model):
    return sorted(set(itertools.permutations(model.values.tolist())))


@settings(max_examples=40)
@given(seeds)
def test_a_set_is_generated_whole_and_in_order(seed):
    model = random_model(seed, n=5)
    values, least = model.values.tolist(), model.values.min()
    for i, j in itertools.combinations(range(model.n), 2):
        conditions = Conditions.of(Increments(model).factored(i, j), model.sense)
        lazy = orderings(values, False, partial(conditions.can_complete, least=least))
        assert list(lazy) == [x for x in all_points(model)[::-1] if conditions.hold(x, least)]


@pytest.mark.parametrize("upward", [True, False])
def test_a_walk_resumes_after_any_point(upward):
    points = all_points(Model([1, 2, 2, 5]))[:: 1 if upward else -1]
    for index, point in enumerate(points):
        assert list(orderings([1, 2, 2, 5], upward, lambda *_: True, point)) == points[index + 1 :]


@settings(max_examples=40)
@given(seeds)
def test_increments_add_up_to_the_difference(seed):
    model, rng = random_model(seed), np.random.default_rng(seed)
    if seed % 2:
        model = Model(model.values, sparse.csr_array(model.Q), model.c, 0, model.constraints)
    source, target = rng.permutation(model.values), rng.permutation(model.values)
    swaps = list(Increments(model).swaps(tuple(source), tuple(target)))
    change = float(model.precise_objective(target) - model.precise_objective(source))
    assert sum(swap.objective_change for swap in swaps) == pytest.approx(
        change, rel=1e-9, abs=model.tolerance
    )
    assert np.allclose(sum(swap.row_changes for swap in swaps), model.rows.G @ (target - source))


def test_the_counterexample_is_missed():
    model = read(INSTANCES / "paper-counterexample.json")
    assert solve(model, "transposition-paper").objective == 14
    assert solve(model, "enumerate").objective == 15


def test_two_positions_are_too_few_for_a_counterexample():
    for a, b, sense in itertools.product(range(-2, 3), range(-2, 3), ("min", "max")):
        model = Model([1, 2], [[a, 1], [0, b]], sense=sense)
        assert solve(model, "transposition-paper").objective == solve(model, "enumerate").objective


def test_finding_nothing_is_not_a_proof_of_infeasibility():
    model, lines = Model([1, 2, 3], constraints=Constraint([1, 1, 0], lb=6)), []
    assert solve_with_trace(model, lines.append).status == Status.UNKNOWN
    assert lines[-1] == "No feasible point was visited."


@pytest.mark.parametrize(
    ("rules", "solutions", "named"),
    [
        ({"constraints": [Moves([1, 2, 3], at_most=2)]}, 1, "Moves"),
        ({"forbidden": [(0, 1)]}, 1, "forbidden"),
        ({}, 2, "solutions=2"),
    ],
)
def test_what_the_paper_does_not_have_is_refused(rules, solutions, named):
    with pytest.raises(InputError, match=f"^method: .*{named}"):
        solve(Model([1, 2, 3], **rules), "transposition-paper", solutions=solutions)
