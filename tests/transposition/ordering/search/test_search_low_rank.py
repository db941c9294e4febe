"""Swaps alone cannot cancel a residual finely; detection and matching together must."""

import numpy as np
import pytest

from permopt_models import Model
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from permopt_models.transposition.ordering.low_rank import low_rank_form
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.search.data import order_of
from support.data import shared
from support.searches import searched


def squared_norm_model(values, U, t, constraints=()):
    return Model(values, U.T @ U, -2 * U.T @ t, t @ t, constraints)


def even_slots(n):
    angles = 2 * np.pi * np.arange(n) / n
    return np.array([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("n", [8, 13, 60])
@pytest.mark.parametrize("rank", [1, 2, 4])
def test_the_form_is_found_behind_terms_that_orderings_share(n, rank):
    rng = np.random.default_rng([n, rank])
    U, t = rng.normal(size=(rank, n)), rng.normal(size=rank)
    Q = U.T @ U - 3 * np.eye(n) + 5
    problem = ordering_problem(Model(rng.normal(100, 1, n), Q, 7 - 2 * U.T @ t))
    form, values = low_rank_form(problem), problem.levels[problem.sorted_labels]
    assert len(form.target) == rank
    constants = [
        problem.value(labels) - np.sum(form.residual(order_of(labels), values) ** 2)
        for labels in (rng.permutation(problem.sorted_labels) for _ in range(10))
    ]
    assert np.ptp(constants) < 1e-9 * problem.magnitude


def test_other_objectives_are_not_taken_for_it():
    rng = np.random.default_rng(0)
    U, values = rng.normal(size=(5, 20)), np.arange(20)
    Q = U[:2].T @ U[:2]
    for model in (
        Model(values, U.T @ U),
        Model(values, -Q),
        Model(values, Q, c=rng.normal(size=20)),
        Model(values, c=values),
        generate("dense", 20),
    ):
        assert low_rank_form(ordering_problem(model)) is None


@pytest.mark.parametrize("n", [16, 21, 30])
def test_balancing_reaches_zero(n):
    model = generate("balancing", n)
    assert model.objective(searched(model, 5.0, target=0)) == 0


def test_two_values_split_large_numbers_evenly():
    weights = np.random.default_rng(0).integers(10**5, 10**6, 80)
    model = Model([-1, 1] * 40, np.outer(weights, weights))
    parity = weights.sum() % 2
    assert abs(weights @ searched(model, 2.0, target=parity)) == parity


def test_a_rotor_with_nearly_all_blades_fixed():
    """Too few free slots for any group."""
    masses = np.random.default_rng(0).normal(100, 1, 10)
    fixed = Constraint(np.eye(10)[:9], masses[:9], masses[:9])
    model = squared_norm_model(masses, even_slots(10), even_slots(10) @ masses + 1e-9, fixed)
    assert np.array_equal(searched(model, 0.02), masses)


@pytest.mark.parametrize("variant", ["plain", "disk", "fixed", "row"])
def test_a_residual_is_polished_before_it_can_end_the_solve(variant):
    masses = np.loadtxt(shared("data/blades/blades140.csv"), delimiter=",", skiprows=1)[:, 0]
    U, t = even_slots(140), np.array([9.0, -4.0]) * (variant == "disk")
    constraints = {
        "fixed": Constraint(np.eye(140)[::5], masses[::5], masses[::5]),
        "row": Constraint(np.arange(140) < 10, ub=10 * np.quantile(masses, 0.2)),
    }.get(variant, ())
    model = squared_norm_model(masses, U, t, constraints)
    x = searched(model, 2.0, target=model.tolerance)
    assert np.linalg.norm(U @ x - t) < 1e-6
