"""A false symmetry would cut optima away; a missed one only costs time."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from permopt_models import Model
from permopt_models.models.rows import Constraint
from permopt_models.transposition.numerics.automorphisms import automorphisms, orbit
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.symmetry import position_symmetries
from support.models import random_model, seeds


def ring(n):
    return np.roll(np.eye(n, dtype=int), 1, axis=1)


def torus(side):
    return np.kron(ring(side), np.eye(side)) + np.kron(np.eye(side), ring(side))


@given(seeds)
def test_the_whole_group_is_found_and_nothing_else(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 7))
    matrix = (rng.random((n, n)) < rng.choice([0.05, 0.2])) + ring(n) * rng.integers(2)
    matrix = matrix + matrix.T * rng.integers(2)
    colours = rng.random(n) < 0.1
    expected = {
        p
        for p in itertools.permutations(range(n))
        if np.array_equal(matrix[np.ix_(p, p)], matrix) and np.array_equal(colours[[*p]], colours)
    }
    for form in (matrix, sparse.csr_array(matrix)):
        found = automorphisms(form, colours, limit=1000)
        assert sorted(map(tuple, found.tolist())) == sorted(expected)
        assert found[0].tolist() == list(range(n))


@given(seeds)
def test_symmetries_keep_value_and_feasibility(seed):
    problem = ordering_problem(random_model(seed))
    rng = np.random.default_rng(seed)
    for p in position_symmetries(problem, limit=20):
        labels = rng.permutation(problem.sorted_labels)
        assert abs(problem.value(labels[p]) - problem.value(labels)) <= problem.units.slack
        assert problem.is_feasible(labels[p]) == problem.is_feasible(labels)


@pytest.mark.parametrize("n", [6, 160])
def test_rows_may_change_places_but_not_limits(n):
    def order(upper):
        rows = Constraint(ring(n) - np.eye(n), -2, upper)
        problem = ordering_problem(Model(np.arange(n), ring(n), constraints=rows))
        return len(position_symmetries(problem, limit=1000, work=1e9))

    assert order(2) == 2 * n
    assert order(3) == n
    assert order(np.where(np.arange(n) == 0, 4, 3)) == 1


def test_a_label_range_breaks_symmetry():
    model = Model(np.arange(6), ring(6), constraints=Constraint(np.eye(6)[0], ub=2))
    assert len(position_symmetries(ordering_problem(model), limit=100)) == 2


def test_the_torus_has_its_shifts_turns_and_mirrors():
    group = automorphisms(torus(8) + torus(8).T, np.zeros(64), limit=1000)
    assert len(group) == 64 * 8
    assert orbit(group[group[:, 0] == 0], 1).tolist() == [1, 7, 8, 56]


def test_colliding_hashes_cannot_make_a_symmetry(monkeypatch):
    monkeypatch.setattr(
        f"{automorphisms.__module__}._hashed", lambda numbers: (numbers != 0).astype(np.uint64)
    )
    matrix = ring(5).astype(float)
    matrix[0, 1] = np.nextafter(1, 2)
    assert len(automorphisms(matrix, np.ones(5), limit=10)) == 1
    assert len(automorphisms(ring(5), np.arange(1, 6), limit=10)) == 1


def test_limit_and_work_cap_a_huge_group():
    assert len(automorphisms(np.zeros((40, 40)), np.zeros(40), limit=50)) == 50
    assert len(automorphisms(np.zeros((40, 40)), np.zeros(40), limit=50, work=0)) == 1
