"""The stronger bound at every node that it can serve, against enumeration."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from permopt_models import Model, solve
from permopt_models.formats.families import generate
from permopt_models.transposition.ordering import tree
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.tree.diagonal import strengthener
from support.constraints import constrained_model
from support.models import random_model, seeds
from support.traversals import all_points, check_traversal

models = st.builds(
    lambda make, seed, shape: make(seed, *shape),
    st.sampled_from([random_model, constrained_model]),
    seeds,
    st.sampled_from([(7, 7), (8, 8), (8, 8), (9, 4), (10, 3)]),
)


@settings(max_examples=100)
@given(models, seeds, st.sampled_from([1, 8, 30]), st.booleans())
def test_no_point_is_lost_however_far_the_ascent_got(model, seed, sweeps, every_point):
    problem = ordering_problem(model, every_point)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strengthener, "FEWEST_POSITIONS", 0)
        patch.setattr(strengthener, "PATIENCE", 1e-12)
        patch.setattr(strengthener, "SWEEPS", sweeps)
        patch.setattr(strengthener, "FIRST_SWEEPS", sweeps)
        traversal = tree.Walks(problem)()
        check_traversal(traversal, problem, model, seed, swap_cuts=not every_point)


@settings(max_examples=150)
@given(models)
def test_the_root_bound_is_a_bound(model):
    problem = ordering_problem(model)
    optimum = all_points(problem, model)[1].min(initial=math.inf)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strengthener, "FEWEST_POSITIONS", 0)
        assert tree.Walks(problem)().root_bound() <= optimum + problem.units.slack


def test_an_item_without_neighbours_no_longer_holds_the_bound_at_zero():
    connected = generate("seriation", 40).Q
    result = solve(Model(range(41), np.pad(connected, (0, 1))), prove=False, threads=1)
    assert result.bound > 0.8 * result.objective
