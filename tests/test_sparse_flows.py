"""A flow's storage changes nothing, and the short cuts for large matrices are true."""

import numpy as np
import pytest
from scipy import sparse

from permopt_models import AssignmentModel, InputError, read, solve, write
from permopt_models.models.large_matrices import is_symmetric
from permopt_models.transposition.assignment.problem import assignment_problem
from permopt_models.transposition.runtime.fingerprint import fingerprint
from permopt_validators import check

FLOW = np.array([[0, 3, 0, 2], [1, 0, 4, 0], [0, 2, 0, 5], [6, 0, 1, 0]])
LINE = abs(np.arange(4)[:, None] - np.arange(4))


@pytest.mark.parametrize("storage", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array])
def test_a_sparse_flow_is_the_same_model(storage, tmp_path):
    model = AssignmentModel(storage(FLOW), LINE)
    write(model, tmp_path / "model.json")
    same = model, read(tmp_path / "model.json"), AssignmentModel(FLOW, LINE)
    assert len({fingerprint(each) for each in same}) == 1
    result = solve(model, "enumerate")
    assert result.objective == 32
    assert check(model, result.x, 32)


def test_repeated_entries_add_up_without_wrapping():
    flow = sparse.coo_array((np.uint8([200, 200]), ([0, 0], [1, 1])), (2, 2))
    assert AssignmentModel(flow, LINE).objective([0, 3]) == 1200


def test_bad_sparse_flows_are_refused():
    with pytest.raises(InputError, match="flow: 5,001 is past the size limit of 5,000"):
        AssignmentModel(sparse.eye_array(5001), LINE)
    with pytest.raises(InputError, match="flow: holds NaN"):
        AssignmentModel(sparse.eye_array(4) * np.nan, LINE)


@pytest.mark.parametrize("seed", range(24))
def test_large_models_are_valued_as_the_formula_says(seed):
    rng = np.random.default_rng(seed)

    def matrix(size):
        entries = rng.integers(-5, 9, (size, size)) * (
            rng.random((size, size)) < rng.choice([0.02, 1])
        )
        return (entries + entries.T * rng.integers(2)) * rng.choice([1, 6, 0.1]) + rng.choice(
            [0, 0, 99]
        )

    n, sites = 300, 300 + 9 * (seed % 4 == 0)
    flow, distance, p = matrix(n), matrix(sites), rng.permutation(sites)[:n]
    cost = 3 * rng.integers(9, size=(n, sites)) * (seed % 2)
    fixed = {item: p[item] for item in range(seed % 3)}
    model = AssignmentModel(flow, distance, cost, fixed, sense=["min", "max"][seed % 5 == 0])
    expected = (flow * distance[np.ix_(p, p)]).sum() + cost[np.arange(n), p].sum()
    problem = assignment_problem(model)
    free_value = problem.free.value(problem.point_near(p)[: problem.free.items])
    units = problem.units
    for value in (problem.value(p), free_value):
        assert float(units.constant + units.scale * value) == pytest.approx(expected, rel=1e-11)
    assert model.objective(p) == pytest.approx(expected, rel=1e-11)


def test_one_entry_in_any_tile_breaks_symmetry():
    for i, j in [(0, 1), (599, 0), (300, 598), (599, 598)]:
        matrix = np.ones((600, 600))
        assert is_symmetric(matrix)
        matrix[i, j] = 2
        assert not is_symmetric(matrix)
