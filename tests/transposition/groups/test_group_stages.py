"""Both stages for groups keep their promises, against enumeration."""

import json
import math
import shutil

import numpy as np
import pytest

from permopt_models import AssignmentModel, read, solve
from permopt_models.models.rows import Constraint
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.groups.listing.candidates import can_be_listed
from permopt_models.transposition.groups.search.context import GroupContext
from permopt_models.transposition.groups.two_groups import as_two_values
from permopt_models.transposition.strategy import plan_for
from permopt_models.transposition.tree import depth_first
from support.data import ROOT
from support.groupings import engines_of, group_model, same, tables
from support.stages import without_stage_1
from support.traversals import all_points, check_traversal


def cases(seeds, **options):
    """Those in which groups are recognized, which must be most."""
    models = [(seed, group_model(seed, **options)) for seed in seeds]
    found = [(seed, model, *engines_of(model)) for seed, model in models]
    found = [case for case in found if case[-1] is not None]
    assert len(found) > len(models) / 2
    return found


def test_both_trees_and_the_root_bound_lose_no_optimum(monkeypatch):
    listed = 0
    for seed, model, problem, grouping, engines in cases([*range(36), 79, 113, 267]):
        if not engines.has_own_tree:
            continue
        monkeypatch.setattr(depth_first, "MOST_REMAINING", 4000 if seed % 3 else 1 + seed % 4)
        assert engines.root_bound(1.0) <= all_points(problem, model)[1].min(initial=math.inf)
        check_traversal(engines.members(), problem, model, seed)
        if can_be_listed(grouping):
            check_traversal(engines.listing(), problem, model, seed)
            listed += 1
    assert listed > 12


@pytest.mark.parametrize("tree", ["members", "listing"])
@pytest.mark.parametrize("seed", range(12))
def test_twin_members_in_equal_groups_are_not_lost_between_the_two_symmetries(tree, seed):
    rng = np.random.default_rng(seed)
    kind = rng.integers(4, size=12)
    flow = rng.integers(-5, 6, (4, 4))[np.ix_(kind, kind)]
    problem, _, engines = engines_of(AssignmentModel(flow, tables([3, 3, 3, 3])))
    optimum = best_triples(problem.whole.flows[0], list(range(12)))
    traversal, best = getattr(engines, tree)(), math.inf
    traversal.start(Subtree())
    while not (step := traversal.advance(optimum, 1e-4)).finished:
        best = best if step.found is None else min(best, problem.value(step.found))
    assert best == optimum


def best_triples(flow, left):
    if not left:
        return 0
    a = left[0]
    return min(
        flow[a, b] + flow[a, c] + flow[b, c] + best_triples(flow, sorted({*left} - {a, b, c}))
        for b in left[1:]
        for c in left
        if c > b
    )


@pytest.mark.parametrize("general", [False, True])
def test_the_search_reaches_the_optimum_within_the_rules(general):
    for _, model, problem, _, engines in cases(range(100, 116), general=general):
        search, best = engines.search(0, 0), math.inf
        for _ in range(5):
            if (found := search.advance(0.001)) is not None:
                assert model.is_feasible(found) and problem.value(found) < best
                best = problem.value(found)
        assert best == pytest.approx(all_points(problem, model)[1].min(initial=math.inf))


def test_stage_2_alone_solves_what_enumeration_does(monkeypatch):
    without_stage_1(monkeypatch)
    for seed in range(200, 240):
        model = group_model(seed, general=seed % 5 == 0)
        result, expected = solve(model, threads=1), solve(model, "enumerate")
        assert result.status == expected.status
        assert result.objective == pytest.approx(expected.objective, abs=model.tolerance)


def test_the_search_moves_couples_as_one():
    rng = np.random.default_rng(0)
    planted = np.repeat(rng.permutation(np.arange(24) // 3), 2)
    flow = same(planted) + 1000 * same(np.arange(48) // 2)
    model = AssignmentModel(np.triu(flow, 1), tables([6] * 8), sense="max")
    result = solve(model, threads=1, prove=False)
    assert result.objective == 24 * 1000 + 8 * 15


def test_two_groups_become_a_choice_of_items_with_the_same_values():
    rng, reduced = np.random.default_rng(0), 0
    for seed in range(120):
        model = group_model(seed, sizes=[(3, 4), (3, 3), (2, 5)][seed % 3], general=seed % 2)
        grouping = engines_of(model)[1]
        if grouping is None or (reduction := as_two_values(model, grouping)) is None:
            continue
        reduced += 1
        for _ in range(5):
            x = rng.permutation(model.sites)[: model.n]
            same_point = reduction.model.point(reduction.to_ordering(x))
            assert reduction.model.objective(same_point) == pytest.approx(model.objective(x))
            if not model.fixed:  # a fixed item may be on any site of its group there
                assert reduction.model.is_feasible(same_point) == model.is_feasible(x)
    assert reduced > 20


@pytest.mark.parametrize("name", ["likings", "totals"])
def test_a_tree_begun_by_the_first_release_is_gone_on_with(name, tmp_path, monkeypatch):
    stored, path = ROOT / "tests" / "fixtures" / f"checkpoint-v1-{name}.json", tmp_path / "proof"
    model, state = read(stored.with_suffix(".model.json")), json.loads(stored.read_text())["state"]
    optimum = solve(model).objective
    assert model.objective(np.array(state["permutation"])) != optimum
    shutil.copy(stored, path)
    without_stage_1(monkeypatch)
    solve(model, checkpoint=path, time_limit=0)
    assert all(pairs for _, pairs in json.loads(path.read_text())["state"]["subtrees"])
    result = solve(model, checkpoint=path)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_groups_are_chosen_only_for_twins():
    def uses_groups(model, **options):
        return isinstance(plan_for(model, **options).engines.search(0, 0)._context, GroupContext)

    rng = np.random.default_rng(0)
    flow, x = rng.integers(9, size=(12, 12)), rng.integers(50, size=12)
    seats, one_seat = tables([4, 4, 4]), Constraint(np.eye(12, 144), ub=0)
    assert uses_groups(AssignmentModel(flow, seats))
    assert uses_groups(AssignmentModel(seats, flow))
    assert uses_groups(AssignmentModel(flow, seats, fixed={0: 0, 1: 5}))
    assert uses_groups(AssignmentModel(np.outer(x, x), seats))
    assert not uses_groups(AssignmentModel(np.outer(x, x), seats), form="ordering")
    assert not uses_groups(AssignmentModel(flow, seats), solutions=2)
    assert not uses_groups(AssignmentModel(flow, flow))
    assert not uses_groups(AssignmentModel(flow, seats, constraints=one_seat))
