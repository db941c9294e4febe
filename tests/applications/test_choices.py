"""The goals of `select` against all choices, with budgets and items that must be in or out."""

from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from permopt_models import InputError
from permopt_models.applications import select
from permopt_models.applications.selection.spread import bracket, question


def case(seed):
    """Points on a coarse grid, whose distances tie, or signed similarities."""
    rng = np.random.default_rng(seed)
    n, k = int(rng.integers(6, 13)), int(rng.integers(2, 6))
    points = rng.integers(0, 6, (n, 2))
    distances = seed % 3 > 0
    values = cdist(points, points) if distances else np.corrcoef(rng.normal(size=(n, 5)))
    settled = rng.permutation(n).tolist()
    options = {"include": settled[: rng.integers(3)], "exclude": settled[n - rng.integers(2) :]}
    costs = rng.integers(1, 5, n)
    budget = int(rng.integers(k, 3 * k)) if seed % 2 else None
    if budget:
        options |= {"costs": costs / 10, "budget": budget / 10}
    allowed = [
        items
        for items in combinations(range(n), k)
        if set(options["include"]) <= set(items) - set(options["exclude"])
        and set(items).isdisjoint(options["exclude"])
        and costs[list(items)].sum() <= (budget or np.inf)
    ]
    options |= {"values": "distances" if distances else "similarities", "absolute": seed % 2 == 0}
    return values, k, options | {"threads": 1, "time_limit": None}, allowed


def pairs(values, items, options):
    held = [values[pair] for pair in combinations(items, 2)]
    return np.abs(held) if options["absolute"] else held


@pytest.mark.parametrize("seed", range(30))
def test_the_even_spread_is_the_best(seed, monkeypatch):
    """Without the first search the questions must find the answer, and reduce in small blocks."""
    monkeypatch.setattr(bracket._Bracket, "_search", lambda _: None)
    monkeypatch.setattr(question, "BLOCK", 4 if seed % 4 == 0 else 100)
    values, k, options, allowed = case(seed)
    method = ["transposition", "enumerate", "highs", "auto", "enumerate"][seed % 5]
    answer = select(values, k, goal="spread", method=method, **options)
    assert answer.status == ("optimal" if allowed else "infeasible")
    if allowed:
        best, nearest = (max, min) if options["values"] == "distances" else (min, max)
        expected = best(nearest(pairs(values, items, options)) for items in allowed)
        assert tuple(answer.chosen) in allowed
        assert answer.objective == answer.bound == pytest.approx(expected)
        assert nearest(pairs(values, answer.chosen, options)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_the_best_total_with_items_in_and_out(seed):
    values, k, options, allowed = case(seed)
    answer = select(values, k, **options)
    totals = {items: sum(pairs(values, items, options)) for items in allowed}
    assert answer.status == ("optimal" if allowed else "infeasible")
    assert not allowed or totals[tuple(answer.chosen)] == pytest.approx(max(totals.values()))


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_spread_cut_short_has_a_true_bound(seconds):
    cloud = np.random.default_rng(0).random((40, 2))
    best = select(cloud, 6, goal="spread", time_limit=None, threads=1).objective
    answer = select(cloud, 6, goal="spread", time_limit=seconds, threads=1)
    assert answer.objective <= best <= answer.bound
    assert (answer.status == "optimal") == (answer.objective == answer.bound)


def test_a_column_can_mark_the_items_that_must_be_in():
    sites = {"site": list("ABCD"), "x": [0, 4, 5, 9], "y": [0] * 4, "existing": [0, 1, 0, 0]}
    with pytest.raises(InputError, match="column 'existing' marks some items; pass include"):
        select(sites, 2)
    assert select(sites, 2, include="existing", method="enumerate").chosen == ["B", "D"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"include": [0, 1, 2]}, "include: names 3 items"),
        ({"exclude": [0, 1]}, "exclude: leaves 1"),
        ({"include": [1], "exclude": [1]}, "both name '1'"),
        ({"include": "z"}, "no item is named 'z'"),
        ({"goal": "far"}, "goal: expected one of"),
        ({"absolute": True}, "absolute: does not apply to points"),
    ],
)
def test_a_bad_option_is_named_as_a_keyword(options, message):
    with pytest.raises(InputError, match=message) as error:
        select([[0, 0.5], [3, 4], [1, 1]], 2, **options)
    assert "--" not in str(error.value)
