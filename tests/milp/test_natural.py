"""A structure is recognized only where it is exact, and its program has the model's optimum."""

import itertools
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

from permopt_models import AssignmentModel, InputError, Model, solve, to_pyomo
from permopt_models.milp import highs, twins
from permopt_models.milp.structure import Shape, structure_of
from permopt_models.models.rows import Constraint
from support import structured
from support.methods import INSTALLED
from support.structured import STRUCTURED

each_structure = pytest.mark.parametrize("make", STRUCTURED)
GROUP = np.arange(6) // 2
TABLES = {"flow": np.arange(36).reshape(6, 6) % 7, "distance": GROUP[:, None] != GROUP}


def one_at(*index):
    table = np.zeros((6, 6))
    table[index] = 1e-9
    return table


@each_structure
def test_each_structure_is_recognized(make):
    structure = structure_of(make(np.random.default_rng(0)))
    assert (structure.shape.name, structure.view.classes) == STRUCTURED[make]


@each_structure
@pytest.mark.parametrize(
    "method", [name for name in ("highs", "cpsat", "scip") if name in INSTALLED]
)
def test_the_verifiers_agree_with_enumeration(make, method):
    for seed in range(4):
        model, count = make(np.random.default_rng(seed)), 1 + (seed == 3 and method == "cpsat")
        result = solve(model, method, threads=1, solutions=count)
        expected = solve(model, "enumerate", solutions=count)
        assert (result.status, result.proved_by) == (expected.status, method)
        values = [[each.objective for each in one.solutions] for one in (result, expected)]
        assert values[0] == values[1]


@each_structure
def test_pyomo_gets_the_same_program(make):
    for seed in range(2):
        model = make(np.random.default_rng(seed))
        block = to_pyomo(model, "natural")
        pyo.SolverFactory("highs").solve(block)
        optimum = solve(model, "enumerate").objective
        assert pyo.value(block.objective) == pytest.approx(optimum)
        if isinstance(model, Model):
            assert model.objective([round(pyo.value(x)) for x in block.x.values()]) == optimum


def test_the_natural_variables_go_by_the_models_own_indices():
    block = to_pyomo(AssignmentModel(**TABLES), "natural")
    assert sorted(block.y) == list(itertools.product(range(6), (0, 2, 4)))
    assert list(to_pyomo(Model([0, 1, 1]), "natural").y) == [(0, 1), (1, 1), (2, 1)]


@pytest.mark.parametrize("make", [structured.linear, structured.groups, structured.traded_groups])
def test_all_seatings_of_the_same_classes_are_alike(make):
    model = make(np.random.default_rng(1))
    view = structure_of(model).view
    for point in list(itertools.permutations(range(model.sites), model.n))[::7]:
        if model.is_feasible(point):
            twin = view.permutation_at(view.classes_at(np.array(point)))
            assert model.is_feasible(twin) and model.objective(twin) == model.objective(point)


@pytest.mark.parametrize("hashes_collide", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        {"distance": TABLES["distance"] + one_at(0, 5)},
        {"distance": TABLES["distance"] + one_at(5, 0)},
        {"distance": TABLES["distance"] + one_at(0, 1)},
        {"distance": TABLES["distance"] + one_at(0, 0), "flow": TABLES["flow"] + np.eye(6)},
        {"cost": one_at(3, 0)},
        {"forbidden": [(3, 0)]},
        {"constraints": Constraint(one_at(3, 0).ravel(), ub=0)},
    ],
)
def test_the_least_difference_parts_two_sites(change, hashes_collide, monkeypatch):
    if hashes_collide:
        monkeypatch.setattr(twins, "_weights", lambda count, seed=0: np.zeros(count, np.uint64))
    view = structure_of(AssignmentModel(**TABLES | change)).view
    assert view.class_of[0] != view.class_of[1]


def test_an_order_with_a_cycle_or_a_third_number_is_no_ranking():
    order = np.tri(6, k=-1)
    cycle = order.copy()
    cycle[0, 5], cycle[5, 0] = 1, 0
    shapes = [
        structure_of(AssignmentModel(TABLES["flow"], distance)).shape
        for distance in (order, cycle, order + one_at(4, 2))
    ]
    assert shapes == [Shape.RANKING, Shape.GENERAL, Shape.GENERAL]


@pytest.mark.parametrize("make", [structured.linear, structured.groups, structured.ranking])
def test_integer_data_take_one_solve(make, monkeypatch):
    tasks, task_for = [], highs.task_for
    monkeypatch.setattr(highs, "task_for", lambda *a, **k: tasks.append(a) or task_for(*a, **k))
    assert solve(make(np.random.default_rng(0)), "highs", threads=1).status == "optimal"
    assert len(tasks) == 1


def test_without_or_tools_cpsat_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    monkeypatch.delitem(sys.modules, "permopt_models.milp.cpsat", raising=False)
    with pytest.raises(InputError, match="pip install ortools"):
        solve(Model([1, 2]), "cpsat")
