"""The tree on ranges, with and without listing, against enumeration."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from permopt_models import InputError, Model, read, solve
from permopt_models.formats.families import generate
from permopt_models.transposition.engine import ActivityRange, LabelRange, Subtree
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.ranges import bounder, branching, engines
from permopt_models.transposition.ordering.ranges.bound import evaluate
from permopt_models.transposition.ordering.ranges.domain import Multipliers, domain_of
from permopt_models.transposition.ordering.ranges.forms import Forms
from permopt_models.transposition.ordering.ranges.listing import Listing
from permopt_models.transposition.ordering.ranges.reduced import Arena, empty_evaluation, reduced_to
from permopt_models.transposition.ordering.ranges.relaxation import cold_start
from permopt_models.transposition.runtime import rival
from permopt_models.transposition.runtime.checkpoint import _digest
from permopt_models.transposition.strategy import plan_for
from permopt_models.transposition.tree.best_first import BestFirst
from permopt_models.transposition.tree.warm_starts import WarmStarts
from support.constraints import constrained_model
from support.models import random_model, seeds
from support.traversals import all_points, check_traversal

FIXTURES = Path(__file__).parents[3] / "fixtures"

models = st.builds(
    lambda make, seed, shape: make(seed, *shape),
    st.sampled_from([random_model, constrained_model]),
    seeds,
    st.sampled_from([(6, 6), (7, 7), (8, 4), (8, 3)]),
)


def tree_of(problem):
    return BestFirst(bounder.RangeBounder(Forms(problem)), WarmStarts())


@settings(max_examples=60)
@given(models, seeds, st.sampled_from([0.0, 1e-4, 6.0]), st.sampled_from([0.4, 3.0]))
def test_no_point_is_lost(model, seed, listing, direction):
    problem = ordering_problem(model, every_point=True)
    if len(problem.levels) < 3 or len(problem.rows.pairs.least):
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounder, "NODES_OF_A_LISTING", listing)
        patch.setattr(branching, "WEIGHT_OF_A_DIRECTION", direction)
        check_traversal(tree_of(problem), problem, model, seed)


@settings(max_examples=100)
@given(models, seeds, st.sampled_from([0.01, 1.0, 100.0]))
def test_any_multipliers_list_all_points_under_the_cutoff(model, seed, noise):
    problem, rng = ordering_problem(model, every_point=True), np.random.default_rng(seed)
    points, values = all_points(problem, model)
    if len(problem.levels) < 3 or len(problem.rows.pairs.least) or not len(points):
        return
    forms = Forms(problem)
    domain = domain_of(forms, Subtree(), None)
    free = rng.permutation(np.flatnonzero(domain.allowed.sum(axis=1) > 1))
    if not len(free):
        return
    node, layout = reduced_to(forms, domain, free)
    start = cold_start(forms, domain)
    slope, curvature, price = start.multipliers
    size = noise * start.barrier / node.reach
    dual = Multipliers(
        slope[layout.forms] + size * rng.normal(size=len(size)),
        curvature[layout.forms] - size / node.reach * rng.random(len(size)),
        price[layout.labels]
        + np.append(noise * start.barrier * rng.normal(size=len(node.counts)), 0),
    )
    cutoff = np.sort(values)[min(rng.integers(20), len(values) - 1)] + problem.units.slack
    at = empty_evaluation(node, Arena())
    bound = evaluate(node, dual, at, cutoff)
    assert -math.inf < bound <= values.min()
    listing, listed = Listing(node, at, cutoff - bound), set()
    while not listing.finished:
        if (picked := listing.advance(cutoff - bound, 1000.0)[0]) is not None:
            labels = domain.allowed.argmax(axis=1)
            labels[free] = layout.labels[picked]
            listed.add(labels.tobytes())
    assert {point.tobytes() for point in points[values <= cutoff]} <= listed


@pytest.mark.parametrize("seed", range(4))
def test_half_of_a_seriation_holds_an_optimum(seed):
    model = generate("seriation", 8, seed)
    problem = ordering_problem(model)
    assert Forms(problem).mirror_half is not None
    check_traversal(tree_of(problem), problem, model, seed)


@pytest.fixture
def without_the_walk(monkeypatch):
    monkeypatch.setattr(engines, "FEWEST_POINTS", 0.0)
    monkeypatch.setattr(engines, "MOST_FOR_SWAP_CUTS", 0)
    monkeypatch.setattr(rival.Rival, "is_due", lambda *_: False)


@pytest.mark.parametrize("family", ["dense", "constrained", "tight", "multiset", "seriation"])
def test_it_agrees_with_the_walk_past_enumeration(family, request):
    model = generate(family, 16, 3)
    optimum = solve(model, threads=1).objective
    request.getfixturevalue("without_the_walk")
    assert plan_for(model).engines.takes_ranges
    result = solve(model, threads=2)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_the_walk_keeps_what_listing_cannot_tell_apart():
    angle = 2 * np.pi * np.arange(30) / 30
    rotor = Model(range(30), np.cos(angle[:, None] - angle))
    ring = np.roll(np.eye(30), 1, axis=0)
    assert plan_for(generate("seriation", 30)).engines.takes_ranges
    assert not plan_for(generate("dense", 30)).engines.takes_ranges
    assert not plan_for(generate("seriation", 30), solutions=2).engines.takes_ranges
    assert not plan_for(rotor).engines.takes_ranges
    assert not plan_for(Model(range(30), ring)).engines.takes_ranges


def test_the_stored_checkpoint_of_version_3_still_resumes(tmp_path):
    model, path = read(FIXTURES / "checkpoint-v3.model.json"), tmp_path / "proof.json"
    stored = json.loads((FIXTURES / "checkpoint-v3.json").read_text())["state"]
    shutil.copy(FIXTURES / "checkpoint-v3.json", path)
    solve(model, checkpoint=path, time_limit=0)
    again = json.loads(path.read_text())["state"]
    assert {each[0] for subtree in stored["subtrees"] for each in subtree[2:]} == {
        "labels",
        "activity",
    }
    assert len(again["subtrees"]) == len(stored["subtrees"])
    assert sorted(again["directions"]) == sorted(stored["directions"])
    result = solve(model, checkpoint=path, threads=1)
    assert (result.status, result.objective) == ("optimal", solve(model).objective)


def test_a_tree_on_ranges_is_begun_anew_by_a_solve_without_one(tmp_path, monkeypatch):
    model, path = read(FIXTURES / "checkpoint-v3.model.json"), tmp_path / "proof.json"
    shutil.copy(FIXTURES / "checkpoint-v3.json", path)
    monkeypatch.setattr(engines, "FEWEST_POINTS", math.inf)
    solve(model, checkpoint=path, time_limit=0)
    assert [each[1:] for each in json.loads(path.read_text())["state"]["subtrees"]] == [[[]]]


@pytest.mark.parametrize(
    "damaged",
    [["labels", 99, 0, 1], ["labels", 0, -1, 1], ["activity", 7, 0, 1], ["activity", 0, 2, 1], [1]],
)
def test_a_range_that_cannot_be_is_refused(damaged, tmp_path):
    document = json.loads((FIXTURES / "checkpoint-v3.json").read_text())
    document["state"]["subtrees"][0].append(damaged)
    document["sha256"] = _digest(document["state"])
    (path := tmp_path / "proof.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="damaged"):
        solve(read(FIXTURES / "checkpoint-v3.model.json"), checkpoint=path)


def test_a_direction_of_another_machine_only_adds_points():
    forms = Forms(ordering_problem(generate("dense", 6)))
    ranges = ActivityRange((1, 0, 0, 0, 0, 7), 0.0, 0.1), LabelRange(2, 1, 3)
    domain = domain_of(forms, Subtree(ranges=ranges), None)
    assert np.array_equal(domain.limits, forms.limits)
    assert np.flatnonzero(domain.allowed[2]).tolist() == [1, 2, 3]
