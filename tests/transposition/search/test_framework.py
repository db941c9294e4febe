"""The shared parts of stage 1, on a form that exists only here: sorting a list."""

import itertools
import math

import numpy as np
import pytest

from permopt_models.transposition.kernels.jit import kernel
from permopt_models.transposition.search.annealing import Neighbourhood, anneal_in_rounds
from permopt_models.transposition.search.context import Context, Point
from permopt_models.transposition.search.cooling import FIRST_TEMPERATURE, MOVES_LEFT
from permopt_models.transposition.search.pair_rows import (
    pair_penalties,
    pair_rows_of_table,
    penalty_of_swap,
    recount,
)
from permopt_models.transposition.search.penalties import adapt_weights
from permopt_models.transposition.search.population import Population, evolve
from permopt_models.transposition.search.portfolio import SearchPlan, Strategy


class Sorting(Context):
    def __init__(self, rng):
        super().__init__(6, 0.0, rng)

    def vector_of(self, labels):
        return labels

    def labels_of(self, vector):
        return vector

    def evaluate(self, vector):
        return Point(float(abs(vector - np.arange(6)).sum()), vector)

    def random_vector(self):
        return self.rng.permutation(6)


def search_by(*turns, shares=None):
    pairs = zip(turns, shares or [1.0] * len(turns), strict=True)
    return SearchPlan(Sorting, [Strategy("", each, print, share) for each, share in pairs]).search(
        0, 0
    )


def scripted(spent, index, value_after):
    def turns(context):
        while True:
            spent[index] += 0.001
            context.offer(Point(value_after(spent[index]), np.arange(6)))
            yield 0.001

    return turns


def test_effort_goes_to_the_strategy_that_pays_even_if_it_begins_badly():
    spent = [0.0, 0.0]
    search = search_by(scripted(spent, 0, lambda _: 5), scripted(spent, 1, lambda e: 10 - 50 * e))
    search.advance(0.5)
    assert spent[0] > 4 * spent[1]
    search.advance(10.0)
    assert spent[1] > 4 * spent[0]


def test_strategies_that_share_points_do_not_race(monkeypatch):
    monkeypatch.setattr(Sorting, "shares_best", True)
    spent = [0.0, 0.0]
    search_by(scripted(spent, 0, lambda _: 5), scripted(spent, 1, lambda _: 9)).advance(1.0)
    assert spent == pytest.approx([0.5, 0.5], abs=0.01)


def test_strategies_that_tie_keep_their_shares_and_one_that_ends_has_none():
    spent = [0.0, 0.0]
    tying = [scripted(spent, index, lambda _: 5) for index in range(2)]
    search_by(*tying, lambda _: iter(()), shares=[1, 0.25, 9]).advance(1.0)
    assert spent == pytest.approx([0.8, 0.2], abs=0.01)


def test_a_point_is_reported_once_and_only_if_it_is_a_record():
    search = search_by()
    for point, is_record in (([1, 0, 2, 3, 4, 5], True), ([0, 2, 1, 3, 4, 5], False)):
        search.adopt(np.array(point))
        assert (search.advance(1.0) is not None) == is_record
        assert search.advance(1.0) is None


@pytest.mark.parametrize("melting_point", [1e-5, 1.0])
def test_annealing_finds_the_temperature_at_which_points_melt(melting_point):
    temperatures = []

    class Melting(Neighbourhood):
        context, typical_rise, sweep_effort = Sorting(np.random.default_rng(0)), 1.0, 1.0

        def start_at(self, vector, moves):
            pass

        def try_moves(self, cooling, work):
            temperatures.append(cooling[FIRST_TEMPERATURE])
            cooling[MOVES_LEFT] = 0
            return 1.0

        def finish(self):
            has_melted = len(temperatures) > 1 and temperatures[-1] > melting_point
            return Point(float(has_melted), np.arange(6)), 0.0

    list(itertools.islice(anneal_in_rounds(Melting()), 200))
    assert 0.5 < np.median(temperatures[-20:]) / melting_point < 2


def test_copies_take_no_place_in_a_population():
    population = Population(3, 12, lambda members, point: (members == point).all(axis=1))
    for _ in range(11):
        population.admit(Point(1.0, np.arange(12)))
    assert population.since_record == 10
    assert not population.is_full


def test_a_population_takes_up_a_point_from_outside_and_restarts_when_it_stalls():
    starts = []

    class Idle:
        def improve(self, start, restarts):
            starts.append((start.tolist(), restarts))
            yield 0.001
            return Point(1.0, start)

        def cross(self, first, second):
            return first

        def are_near(self, members, vector):
            return (members == vector).all(axis=1)

    search = search_by(lambda context: evolve(context, Idle()))
    search.adopt(np.arange(6))
    search.advance(0.06)
    assert starts[0] == (list(range(6)), 0)
    assert starts[-1][1] == 1


@kernel
def after_swap(rows, i, j, a, b):
    return penalty_of_swap(rows, i, j, a, b, math.inf)


@kernel
def adapted(rows):
    return adapt_weights(rows)


@pytest.mark.parametrize(("count", "density", "lower"), [(4, 1.0, 14.0), (30, 0.1, -6.0)])
def test_penalties_match_plain_arithmetic_and_follow_the_broken_rows(count, density, lower):
    rng, lower = np.random.default_rng(0), np.full(count, lower)
    G = rng.integers(9, size=(5, 7, count)) * (rng.random((5, 7, count)) < density) * 1.0
    rows = pair_penalties(pair_rows_of_table(G, lower, lower + 12), rise=3.0)
    assert bool(len(rows.listed.start)) == (density < 1)
    for i, j in itertools.combinations(range(7), 2):  # the last two items have no terms
        recount(rows, labels := rng.permutation(7))
        predicted = after_swap(rows, i, j, labels[i], labels[j])
        labels[[i, j]] = labels[[j, i]]
        recount(rows, labels)
        excess = np.maximum(rows.lower - rows.activity, rows.activity - rows.upper)
        broken, before = excess > 0, rows.weight.copy()
        assert predicted == pytest.approx(before @ (broken * (excess + rows.surcharge)))
        assert adapted(rows) == (not broken.any())
        assert np.array_equal(rows.weight > before, broken)
