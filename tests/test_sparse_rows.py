"""Rows cost what their terms cost, and mean the same however they are given."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint

from permopt_models import AssignmentModel, InputError, Model, read, solve, write
from permopt_models.models import sparse_rows
from permopt_models.transposition import strategy
from permopt_validators import exact


def _random_rows(rng, rows, width, density):
    G = rng.integers(-5, 6, (rows, width)) * (rng.random((rows, width)) < density)
    return G * rng.choice([1, 0.1], (rows, 1))


@pytest.mark.parametrize("density", [0.02, 0.1, 1.0])
def test_sorted_products_count_the_zeros(density):
    rng = np.random.default_rng(0)
    G, weights = _random_rows(rng, 90, 100, density), rng.normal(size=(100, 2))
    for of_sizes, array in ((False, G), (True, np.abs(G))):
        products = sparse_rows.sorted_products(sparse.csr_array(G), weights, of_sizes)
        assert products == pytest.approx(np.sort(array) @ weights)


@pytest.mark.parametrize("seed", range(20))
def test_a_point_is_feasible_when_the_array_and_the_checker_say_so(seed):
    rng, n = np.random.default_rng(seed), 4
    G = _random_rows(rng, 3, n * n if seed % 2 else n, rng.choice([0.3, 1.0]))
    as_z = (lambda p: np.eye(n)[p].ravel()) if seed % 2 else (lambda p: p)
    ub = G @ as_z(rng.permutation(n))
    rows = LinearConstraint(sparse.coo_array(G), ub=ub)
    zero = np.zeros((n, n))
    model = (
        AssignmentModel(zero, zero, constraints=rows)
        if seed % 2
        else Model(range(n), constraints=rows)
    )
    assert np.array_equal(model.rows.G, G)
    for p in (rng.permutation(n) for _ in range(12)):
        holds = bool(np.all(G @ as_z(p) <= ub + 1e-9))
        assert model.is_feasible(p) == holds
        assert all(row.activity <= row.upper for row in exact.rows(model, p)) == holds


def test_rows_past_the_size_of_an_array_are_kept_by_their_terms(tmp_path):
    n, count = 20_000, 3000
    G = sparse.eye_array(count, n) + sparse.eye_array(count, n, k=1)
    model = Model(np.arange(n) % 2, constraints=LinearConstraint(G, ub=1))
    write(model, tmp_path / "m.json")
    for each in (model, pickle.loads(pickle.dumps(model)), read(tmp_path / "m.json")):
        assert (each.rows.matrix != G).nnz == 0
        assert each.is_feasible(np.arange(n) % 2)
        assert not each.is_feasible(np.arange(n) < n // 2)
    with pytest.raises(InputError, match="size limit"):
        _ = model.rows.G


@pytest.mark.parametrize("in_groups", [True, False])
def test_an_assignment_with_too_many_rows_for_tables_is_searched(monkeypatch, in_groups):
    """At most one of each couple sits at a table of three."""
    rng, n, table = np.random.default_rng(0), 9, np.arange(9) // 3
    flow = rng.integers(9, size=(n, n))
    distance = table[:, None] != table if in_groups else rng.integers(9, size=(n, n))
    couples = sparse.eye_array(n - 1, n) + sparse.eye_array(n - 1, n, k=1)
    rows = LinearConstraint(sparse.kron(couples, np.eye(3).repeat(3, axis=1)), ub=1)
    model = AssignmentModel(flow, distance, fixed={0: 4}, constraints=rows)
    right = solve(model, "enumerate")
    monkeypatch.setattr(strategy, "MAX_ROW_ENTRIES", 100)
    result = solve(model, threads=1)
    assert result.objective == right.objective >= result.bound
