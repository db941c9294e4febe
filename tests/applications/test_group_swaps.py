"""The swaps and the floor that large groupings rest on, against recounts and enumeration."""

from itertools import permutations

import numpy as np
import pytest
from scipy import sparse

from permopt_models.applications.grouping.floors import Floor
from permopt_models.applications.grouping.likings import Likings
from permopt_models.applications.grouping.roster import Roster
from permopt_models.applications.grouping.rules import APART, NOT_ALONE, Rule, ties_of
from permopt_models.applications.grouping.sizes import Seats
from permopt_models.applications.grouping.swaps import Swaps
from permopt_models.applications.grouping.terms import terms_of
from permopt_models.applications.grouping.traits import Measure, Traits


def drawn(rng, seed, sizes):
    """Terms with a measure, likings or both; equal totals or not; and perhaps items left out."""
    seats = Seats(np.array(sizes), left_out=seed % 2)
    n, likings = int(seats.all.sum()), {}
    if seed % 3:
        pairs = np.triu(rng.integers(-2, 4, (n, n)) * (rng.random((n, n)) < 0.4), 1) * 1.0
        stored = sparse.csr_array if seed % 4 < 2 else np.asarray
        likings["wishes"] = Likings(stored(pairs + pairs.T), False, "")
    measures = [Measure("score", rng.integers(0, 6, n) * 1.0)] * (seed % 3 < 2)
    roster = Roster([""] * n, Traits(measures, [], seed % 5 == 0), likings, [], "")
    return terms_of(roster, seats, dict.fromkeys(roster.goals, 1.0))


@pytest.mark.parametrize("seed", range(12))
def test_a_round_of_swaps_gains_and_mends_what_it_says(seed):
    rng = np.random.default_rng(seed)
    terms = drawn(rng, seed, [3, 4, 4, 9, 2])
    start = rng.permutation(terms.seats.group_of_seat)
    rules = [Rule(APART, [0, 1, 2, 3]), Rule(NOT_ALONE, [3, 4, 5, 6, 7])]
    swaps = Swaps(terms, ties_of(rules, len(start)), start, rng)

    def broken(group_of):
        apart, kind = (np.bincount(group_of[rule.members])[:5] for rule in rules)
        return (apart * (apart - 1)).sum() // 2 + (kind == 1).sum()

    for _ in range(15):
        before = swaps.group_of.copy()
        gain, repairs = swaps.make_a_round()
        assert gain == pytest.approx(terms.cost(before) - terms.cost(swaps.group_of), abs=1e-9)
        assert repairs == broken(before) - broken(swaps.group_of) >= 0
    assert np.any(swaps.group_of != start)


@pytest.mark.parametrize("seed", range(30))
def test_no_grouping_is_under_the_floor_and_only_the_best_meet_it(seed):
    terms = drawn(np.random.default_rng(seed), seed, [(2, 2, 2), (1, 2, 3), (4, 1)][seed // 10])
    floor = Floor(terms)
    groupings = np.array(sorted(set(permutations(terms.seats.group_of_seat.tolist()))))
    costs = np.array([terms.cost(each) for each in groupings])
    assert floor.value <= costs.min() + 1e-12
    for at in np.argsort(costs)[::7]:
        assert floor.is_met(groupings[at]) == (costs[at] < floor.value + 1e-9)
