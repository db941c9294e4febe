"""The bound on groups and on few values, against enumeration; and its race with their own."""

import json
import math
import sys

import numpy as np
import pytest

from permopt_models import AssignmentModel, solve
from permopt_models.transposition.groups.lifted import GroupPlacing, sharing_weight
from permopt_models.transposition.lifting.bounder import PlacingBounder, root_bound
from permopt_models.transposition.tree.best_first import BestFirst
from permopt_models.transposition.tree.dear_race import SHARE_AHEAD, SHARE_BEHIND, Standing
from permopt_models.transposition.tree.warm_starts import WarmStarts
from support.data import ROOT
from support.groupings import engines_of, group_model, tables
from support.stages import without_stage_1
from support.traversals import all_points, check_traversal

sys.path.insert(0, str(ROOT))
from benchmarks.campaign.lifted import lifted_bound_leading


def check(placing, lifting, model, seed):
    least = all_points(placing.problem, model)[1].min(initial=math.inf)
    assert root_bound(placing, lifting, 60.0) <= least
    traversal = BestFirst(PlacingBounder(placing, lifting), WarmStarts())
    check_traversal(traversal, placing.problem, model, seed)


@pytest.mark.parametrize("lifting", ["cells", "corners"])
def test_groups_lose_no_optimum(lifting):
    checked = 0
    for seed in range(24):
        model = group_model(seed, general=lifting == "cells" and seed % 2)
        problem, grouping, _ = engines_of(model)
        if grouping is None or grouping.has_spare_seats:
            continue
        if lifting == "cells" or sharing_weight(grouping) is not None:
            placing, checked = GroupPlacing(problem, grouping), checked + 1
            check(placing, getattr(placing, lifting)(), model, seed)
    assert checked > 10


def wishes(n, size, seed=0):
    """As few as can be of 1.5 n wishes to sit together are broken."""
    flow, rng = np.zeros((n, n), int), np.random.default_rng(seed)
    flow[tuple(np.sort([rng.choice(n, 2, replace=False) for _ in range(3 * n // 2)]).T)] = 1
    return AssignmentModel(flow, 1 - tables([size] * (n // size)))


def test_the_root_bound_for_likings_is_close():
    model = wishes(40, 10)
    problem, grouping, _ = engines_of(model)
    placing, best = GroupPlacing(problem, grouping), solve(model, prove=False, threads=1).objective
    assert 0.8 * best < root_bound(placing, placing.corners(), 60.0) <= best


def test_a_proof_goes_on_from_checkpoints_on_any_threads(monkeypatch, tmp_path):
    model, path, seen = wishes(16, 4), tmp_path / "proof", [math.inf]
    expected, was_split = solve(model).objective, False

    def stop_if_better(result):
        seen.append(result.objective)
        return result.objective < min(seen[:-1])

    without_stage_1(monkeypatch)
    with lifted_bound_leading():
        for sitting in range(30):
            result = solve(model, threads=1 + sitting % 2, checkpoint=path, callback=stop_if_better)
            was_split |= len(json.loads(path.read_text())["state"]["subtrees"]) > 1
            if result.status == "optimal":
                break
    assert (result.status, result.objective, was_split) == ("optimal", expected, True)


@pytest.mark.parametrize(("bound", "share"), [(9.0, SHARE_AHEAD), (3.0, SHARE_BEHIND)])
def test_the_dear_bound_leads_only_if_it_closes_most_of_the_gap(bound, share):
    standing = Standing(False, 1.0, 10**6, 0.1, 10, compared=(0, 0.0, bound))
    assert standing.share_of_the_dear(10.0) == share
