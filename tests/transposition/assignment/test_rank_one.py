"""A reduction must keep every objective value and the feasible set, or not be made."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from permopt_models import AssignmentModel
from permopt_models.models.rows import Constraint
from permopt_models.transposition.assignment.rank_one import as_ordering_model
from support.data import shared
from support.models import seeds

FLOW = np.array([[0, 3, 0, 2], [1, 0, 4, 0], [0, 2, 0, 5], [6, 0, 1, 0]])
A = np.array([1, 2, 2, 5])


def rank_one_model(seed):
    rng = np.random.default_rng(seed)
    sites = int(rng.integers(1, 6))
    n = max(1, sites - int(rng.choice([0, 0, 1])))
    of_flow = rng.random() < 0.5
    a = rng.integers(-2, 4, n if of_flow else sites) * rng.choice([1, 1, 1, 2, 0.3])
    other = rng.integers(-9, 10, (sites if of_flow else n,) * 2) * rng.choice([1, 1, 1, 0.1])
    matrices = [rng.choice([1, -1, 3]) * np.outer(a, a), other]

    def pairs():
        linear = np.outer(a, rng.integers(-3, 4, len(other)))
        spoiled = rng.integers(2, size=(n, sites)) * (rng.random() < 0.1)
        return (linear if of_flow else linear.T) + rng.integers(5, size=(n, 1)) + spoiled

    g, hidden = pairs().ravel(), rng.permutation(sites)[:n]
    at = g @ np.eye(sites)[hidden].ravel()
    return AssignmentModel(
        *(matrices if of_flow else matrices[::-1]),
        pairs() * rng.integers(2),
        fixed={i: int(hidden[i]) for i in range(n) if rng.random() < 0.15},
        forbidden=np.argwhere(rng.random((n, sites)) < rng.choice([0, 0, 0.15])),
        constraints=[Constraint(g, at - 1, at)] * int(rng.random() < 0.4),
        constant=7,
        sense=str(rng.choice(["min", "max"])),
    )


@given(seeds)
@settings(max_examples=120)
def test_values_and_feasibility_are_kept(seed):
    model = rank_one_model(seed)
    reduction = as_ordering_model(model)
    if reduction is None:
        return
    ordering = reduction.model
    assert ordering.sense == model.sense
    assert ordering.integral or not model.integral
    for sites in itertools.permutations(range(model.sites), model.n):
        permutation = reduction.to_ordering(sites)
        x, back = ordering.point(permutation), reduction.to_assignment(permutation)
        for point in (sites, back):
            difference = ordering.precise_objective(x) - model.precise_objective(point)
            assert abs(difference) <= model.tolerance / 16
        assert ordering.is_feasible(x) == model.is_feasible(back)
        assert ordering.is_feasible(x) or not model.is_feasible(sites)


def test_the_property_test_is_not_vacuous():
    assert sum(as_ordering_model(rank_one_model(seed)) is not None for seed in range(60)) >= 30


@pytest.mark.parametrize(
    "extras",
    [
        {},
        {"cost": np.outer([1, 0, -2, 3], A)},
        {"fixed": {0: 2}},
        {"forbidden": [(1, 3)]},
        {"constraints": Constraint(np.outer([1, 1, 0, 0], A).ravel(), 4, 6)},
    ],
)
def test_what_can_be_expressed_is_reduced(extras):
    assert as_ordering_model(AssignmentModel(FLOW, -3 * np.outer(A, A), **extras)) is not None


@pytest.mark.parametrize(
    ("distance", "extras"),
    [
        (np.outer(A, A) * 10**14 + np.eye(4, dtype=int), {}),
        (np.outer(A, A) * 0.1 + 1e-13 * np.eye(4), {}),
        (np.outer(A, A + 1), {}),
        (np.outer(A, A), {"forbidden": [(0, 1)]}),
        (np.outer(A, A), {"cost": np.eye(4)}),
    ],
)
def test_a_near_miss_is_not_reduced(distance, extras):
    assert as_ordering_model(AssignmentModel(FLOW, distance, **extras)) is None


def test_the_grey_pattern_instance_has_two_values():
    numbers = np.array(shared("data/qaplib/tai64c.dat").read_text().split(), dtype=int)
    reduction = as_ordering_model(AssignmentModel(*numbers[1:].reshape(2, 64, 64)))
    assert sorted(reduction.model.values) == [0] * 51 + [1] * 13
