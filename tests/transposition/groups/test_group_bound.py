"""The bound for groups is an identity on whole points, and finds the structure in a flow."""

import itertools
import math

import numpy as np
import pytest

from permopt_models import AssignmentModel, solve
from permopt_models.transposition.groups.bound.parts import parts_of
from permopt_models.transposition.groups.bound.root import tilted
from permopt_models.transposition.groups.totals_model import TotalsModel
from support.groupings import engines_of, group_model, same, tables


def root_bound(model):
    problem, _, engines = engines_of(model)
    bound = float(problem.units.constant + problem.units.scale * engines.root_bound(1.0))
    return math.ceil(bound) if model.integral else bound


def evenest_squares(total, groups):
    low, more = divmod(int(total), groups)
    return more * (low + 1) ** 2 + (groups - more) * low**2


def test_the_parts_add_up_to_the_objective_and_never_to_more():
    rng, checked = np.random.default_rng(0), 0
    for seed in range(150):
        model = group_model(seed, sizes=[(6, 6, 6), (3, 5, 10), (1, 4, 4, 9), None][seed % 4])
        problem, grouping, _ = engines_of(model)
        if grouping is None or grouping.weights is None:
            continue
        parts = tilted(parts_of(grouping, model), grouping.sizes)
        group_of = rng.permutation(grouping.group_of_seat)
        totals = parts.squares.values @ np.eye(grouping.groups)[group_of]
        value = ((parts.squares.curve * totals + parts.squares.slope) * totals).sum()
        value += parts.constant + parts.cost[np.arange(len(group_of)), group_of].sum()
        if len(parts.rest):
            value += (parts.rest * same(group_of) * parts.weight[group_of]).sum() / 2
        if value < math.inf:
            exact = problem.value(grouping.labels_of(group_of, {}))
            assert exact - 1e-9 * problem.whole.magnitude <= value <= exact
            checked += 1
    assert checked > 100


@pytest.mark.parametrize("n", [40, 120])
@pytest.mark.parametrize("weights", [(1, 1), (3, 2), (0.25, 1.1, 0.7)])
def test_classes_are_found_in_one_triangle_and_cost_their_evenest_spread(n, weights):
    rng = np.random.default_rng(n)
    traits = [rng.integers(3 + number, size=n) for number in range(len(weights))]
    flow = np.triu(sum(w * same(trait) for w, trait in zip(weights, traits, strict=True)), 1)
    expected = sum(
        weight * (evenest_squares(count, n // 5) - count) / 2
        for weight, trait in zip(weights, traits, strict=True)
        for count in np.bincount(trait)
    )
    assert root_bound(AssignmentModel(flow, tables([5] * (n // 5)))) == pytest.approx(expected)


@pytest.mark.parametrize("ranges", [[20_000], [10, 300], [2, 9, 9, 50]])
def test_whole_columns_are_found_without_the_diagonal(ranges):
    columns = np.random.default_rng(0).integers(ranges, size=(63, len(ranges))) + 50
    flow = columns @ columns.T
    cost = np.outer(flow.diagonal(), np.ones(63, int))
    model = AssignmentModel(2 * np.triu(flow, 1), tables([9] * 7), cost)
    assert root_bound(model) == sum(evenest_squares(total, 7) for total in columns.sum(axis=0))


def test_targets_for_the_totals_are_part_of_the_square():
    x, sizes = np.random.default_rng(0).integers(100, size=30), [8, 10, 12]
    targets = np.array(sizes) * x.sum() // 30
    targets[0] += x.sum() - targets.sum() + 4  # so the misses are 2, 1 and 1 at best
    cost = -2 * np.outer(x, np.repeat(targets, sizes))
    assert (
        root_bound(AssignmentModel(np.outer(x, x), tables(sizes), cost, constant=targets @ targets))
        == 6
    )


def test_a_trait_fills_unequal_groups():
    counts, sizes = np.array([9, 7, 2]), [3, 5, 10]
    fillings = [[c for c in itertools.product(range(11), repeat=3) if sum(c) == s] for s in sizes]
    tables_of_counts = (
        np.array([a, b, counts - a - b]) for a, b in itertools.product(*fillings[:2])
    )
    expected = min((table**2).sum() for table in tables_of_counts if table.min() >= 0)
    assert (
        root_bound(AssignmentModel(same(np.repeat([0, 1, 2], counts)), tables(sizes))) == expected
    )


def test_stated_columns_are_used_but_not_trusted():
    rng = np.random.default_rng(0)
    columns, noise = rng.integers(9, size=(3, 8)), rng.integers(-30, 1, (8, 8))
    model = TotalsModel(columns, np.ones(3), noise, tables([2, 3, 3]))
    assert len(parts_of(engines_of(model)[1], model).squares.values) == 3
    model.columns = 3.0 * model.columns[:, ::-1]
    assert root_bound(model) <= solve(model).objective == solve(model, "enumerate").objective


@pytest.mark.parametrize("n", [30, 65])
def test_a_seating_by_two_traits_is_proven_at_its_evenest_spread(n):
    rng = np.random.default_rng(n)
    traits = rng.integers(4, size=n), rng.integers(3, size=n)
    model = AssignmentModel(np.triu(same(traits[0]) + same(traits[1]), 1), tables([5] * (n // 5)))
    counts = np.concatenate([np.bincount(trait) for trait in traits])
    result = solve(model, time_limit=60)
    assert result.status == "optimal"
    assert result.objective == sum(evenest_squares(c, n // 5) - c for c in counts) // 2
