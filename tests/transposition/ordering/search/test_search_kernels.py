"""The kernels keep sums by increments and scan in float32; both must match plain arithmetic."""

import itertools

import numpy as np
import pytest
from scipy import sparse

from permopt_models import Model, Moves
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from permopt_models.transposition.kernels.jit import kernel
from permopt_models.transposition.kernels.lanes import below, larger, load, spread
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.search.increments import VALUE
from permopt_models.transposition.ordering.search.rule_moves import RuleMoves
from permopt_models.transposition.ordering.search.rules import Scheduler
from permopt_models.transposition.ordering.search.scan import pair_count
from permopt_models.transposition.ordering.search.strategies import search_plan
from permopt_models.transposition.ordering.search.swaps import Swaps
from permopt_models.transposition.ordering.search.tabu import TabuSearch
from permopt_models.transposition.search.annealing import anneal
from support.models import random_model
from support.searches import completed


def context_for(model):
    context = search_plan(ordering_problem(model)).new_context(np.random.default_rng(0))
    context.allowance = 1.0
    return context


def searchable(seeds, **options):
    contexts = (context_for(random_model(seed, n=9 + seed % 12, **options)) for seed in seeds)
    return [context for context in contexts if not context.problem.rows.impossible]


def assert_sums_are_true(search):
    context, walk, best = search.context, search.walk, search.best()
    problem, current = context.problem, context.labels_of(walk.order)
    x, close = problem.levels[current], {"rel": 0, "abs": 1e-11 * problem.magnitude}
    assert sorted(walk.order) == list(range(problem.n))
    assert np.all((problem.rows.first_label <= current) & (current <= problem.rows.last_label))
    assert walk.tally[VALUE] == pytest.approx(problem.value(current), **close)
    assert walk.slope == pytest.approx(2 * (problem.Q @ x) + problem.c, **close)
    assert walk.rows.activity == pytest.approx(x @ walk.rows.G, abs=1e-9)
    if best.value < np.inf:
        assert best.value == pytest.approx(context.evaluate(best.vector).value, **close)


def test_lanes_compile_to_what_their_python_bodies_do():
    def mask(numbers, start):
        lanes = load(numbers, start)
        half, one, two = spread(0.5, numbers), spread(1, numbers), spread(2.0, numbers)
        return below(larger(lanes * lanes - two, half), lanes + one)

    numbers = np.array([0, 1, -1, 3, np.nan, 2, -0.25, 9, 0.5, -4, 1.5], np.float32)
    expected = [mask(numbers, start) for start in range(4)]
    assert expected[0] == 0b01100011
    assert [kernel(mask)(numbers, start) for start in range(4)] == expected


def test_tabu_and_annealing_keep_true_sums():
    for context in searchable(range(60)):
        tabu, swaps = TabuSearch(context), Swaps(context, context.rows)
        completed(tabu.run(context.random_vector(), steps=200, tenure=5))
        assert_sums_are_true(tabu)
        completed(anneal(swaps, context.random_vector(), temperature=1.0, sweeps=100))
        assert_sums_are_true(swaps)


@pytest.mark.parametrize("seed", range(6))
def test_rule_moves_break_no_rule_and_keep_true_sums(seed):
    rng, free = np.random.default_rng(seed), generate("dense", 14, seed)
    hidden = rng.permutation(free.values)
    pairs = [(i, j) for i, j in rng.integers(14, size=(16, 2)) if hidden[i] < hidden[j]]
    before = np.array([np.eye(14)[i] - np.eye(14)[j] for i, j in pairs])
    constraints = [Constraint(before, ub=-1), *[Moves(hidden, at_most=8)] * (seed % 2)]
    model = Model(free.values, free.Q, constraints=constraints)
    context = context_for(model)
    moves = RuleMoves(context, Scheduler(context.problem, context.data.slots))
    assert completed(anneal(moves, context.random_vector(), 1.0, sweeps=500)).value < np.inf
    assert np.all(before @ context.labels_of(moves.walk.order) < 0)
    assert_sums_are_true(moves)


@pytest.mark.parametrize("as_array", [False, True])
def test_a_sparse_matrix_is_walked_by_its_nonzeros(as_array):
    rng = np.random.default_rng(0)
    Q = sparse.random_array((400, 400), density=0.01, rng=rng, data_sampler=rng.standard_normal)
    context = context_for(Model(rng.normal(size=400), Q.toarray() if as_array else Q))
    objective = context.data.objective
    assert len(objective.entries) > 0
    assert len(objective.Q) == (400 if as_array else 0)
    swaps, start = Swaps(context, context.rows), context.evaluate(context.random_vector())
    assert completed(anneal(swaps, start.vector, temperature=0.1, sweeps=50)).value < start.value
    assert_sums_are_true(swaps)


def neighbours(context, order, weighing):
    """The value and penalty after each allowed swap of unequal values, from scratch."""
    problem, rows, current = context.problem, context.problem.rows, context.labels_of(order)
    for i, j in itertools.combinations(range(problem.n), 2):
        point = current.copy()
        point[[i, j]] = point[[j, i]]
        if point[i] != point[j] and np.all(
            (rows.first_label <= point) & (point <= rows.last_label)
        ):
            activity = rows.G @ problem.levels[point]
            excess = np.maximum(np.maximum(activity - rows.upper, rows.lower - activity), 0)
            charged = (excess + weighing.surcharge) * (excess > 0)
            yield point.tobytes(), (problem.value(point), charged @ weighing.first_weight)


@pytest.mark.parametrize("distinct", [2, 3, 20])
def test_a_step_takes_the_best_swap(distinct):
    """Covers the padding, the rows' lanes, and the bound that skips pairs of two values."""
    for context in searchable(range(40), distinct=distinct):
        tabu, order = TabuSearch(context), context.random_vector()
        for _ in range(4):
            record = context.evaluate(order).value - context.resolution
            completed(tabu.run(order, steps=1, tenure=1))
            options = dict(neighbours(context, order, tabu.walk.rows))
            if not options:  # presolve has left no position a choice
                assert np.array_equal(tabu.walk.order, order)
                break
            order = tabu.walk.order.copy()
            value, penalty = options[context.labels_of(order).tobytes()]
            records = [v for v, p in options.values() if p == 0 and v < record]
            least = min(records or map(sum, options.values()))
            assert value + penalty <= least + 1e-6 * context.problem.magnitude
            assert penalty == 0 or not records


def test_equal_values_are_not_paired():
    assert pair_count(context_for(generate("multiset", 40)).data.slots) == 6 * 10 * 10


def test_drift_is_cleared_during_a_long_run():
    context = context_for(generate("dense", 12))
    tabu, problem = TabuSearch(context), context.problem
    run = tabu.run(context.random_vector(), steps=10**9, tenure=5)
    next(run)
    tabu.walk.slope[0] += 1.0
    list(itertools.islice(run, 5))
    x = problem.levels[context.labels_of(tabu.walk.order)]
    assert np.array_equal(tabu.walk.slope, 2 * problem.Q @ x + problem.c)


def test_a_cross_lies_between_its_parents():
    context = context_for(generate("selection", 200))
    parents = context.random_vector(), context.random_vector()
    child, first, second = map(context.labels_of, (TabuSearch(context).cross(*parents), *parents))
    assert np.all((child == first) | (child == second))
    assert abs(np.sum(child != first) - np.sum(child != second)) <= 4
