"""Stage 2 keeps its promise with the doubly nonnegative bound, and uses it only where it pays."""

import sys

import numpy as np
import pytest

from permopt_models import AssignmentModel, solve
from permopt_models.models.rows import Constraint
from permopt_models.running.blas import one_blas_thread
from permopt_models.transposition.assignment import engines
from permopt_models.transposition.assignment.engines import prepare
from permopt_models.transposition.assignment.semidefinite import switching
from permopt_models.transposition.assignment.semidefinite.engines import warm_up_semidefinite
from permopt_models.transposition.assignment.semidefinite.relaxation import Relaxation
from permopt_models.transposition.assignment.semidefinite.splitting import Splitting
from permopt_models.transposition.engine import Subtree
from support.assignments import qaplib_model, symmetric_model
from support.data import ROOT
from support.models import random_assignment_model
from support.stages import without_stage_1
from support.traversals import check_traversal

sys.path.insert(0, str(ROOT))
from benchmarks.campaign.forcing import semidefinite_at_every_node


@pytest.fixture(autouse=True)
def as_in_a_solve():
    with one_blas_thread():
        yield


@pytest.fixture
def relaxed(monkeypatch):
    """The number of items of each node that got the bound, warm-ups aside."""
    sizes, begin = [], Relaxation.__init__

    def counting(self, problem, node, warm_start):
        sizes.extend([len(node.items)] * (len(node.items) > 2))
        begin(self, problem, node, warm_start)

    monkeypatch.setattr(Relaxation, "__init__", counting)
    return sizes


@pytest.fixture
def forced(relaxed):
    with semidefinite_at_every_node():
        yield
    assert len(set(relaxed)) > 1, "the bound was never used below a root"


def hard_model(seed, sites=7):
    """Dense, so that the first bound leaves a gap; with each feature in turn."""
    rng = np.random.default_rng(seed)
    n = sites - seed % 3
    hidden = rng.permutation(sites)[:n]
    G, point = rng.integers(-9, 10, (2, n * sites)), np.eye(sites)[hidden].ravel()
    extras = [
        {"cost": rng.integers(30, size=(n, sites))},
        {"constraints": [Constraint(G[0], ub=G[0] @ point), Constraint(G[1], *[G[1] @ point] * 2)]},
        {"forbidden": [(i, (hidden[i] + 1) % sites) for i in range(n)]},
        {"fixed": {0: int(hidden[0])}, "sense": "max"},
    ]
    flow = rng.integers(-3, 10, (n, n)) * rng.choice([1, 0.1, 10**7])
    return AssignmentModel(flow, rng.integers(10, size=(sites, sites)), **extras[seed % 4])


@pytest.mark.parametrize("family", [hard_model, random_assignment_model, symmetric_model])
def test_no_optimum_is_lost(family, forced, monkeypatch):
    monkeypatch.setattr(engines, "WORTH_SYMMETRIES", 0.0)
    for seed in range(12):
        model = family(seed, sites=6)
        problem, stages = prepare(model)
        if seed == 8:  # from here on, the walker chooses the children
            monkeypatch.setattr(switching.Switching, "favour_own_branching", lambda *_: False)
        check_traversal(stages.traversal(), problem, model, seed)


def test_the_best_few_are_those_of_enumeration(forced, monkeypatch):
    without_stage_1(monkeypatch)
    for seed in range(8):
        model = (hard_model if seed % 2 else symmetric_model)(seed, sites=6)
        ours = solve(model, solutions=6, threads=1 + seed % 3).solutions
        expected = solve(model, "enumerate", solutions=6).solutions
        assert [s.objective for s in ours] == pytest.approx([s.objective for s in expected])


def test_a_splitting_that_breaks_down_leaves_the_node_to_the_walker(relaxed, monkeypatch):
    monkeypatch.setattr(Splitting, "relax", lambda self: self._W.fill(np.nan))
    model = hard_model(0, sites=6)
    with semidefinite_at_every_node():
        problem, stages = prepare(model)
        check_traversal(stages.traversal(), problem, model)
    assert relaxed


def test_a_proof_goes_on_from_its_checkpoint(forced, monkeypatch, tmp_path):
    without_stage_1(monkeypatch)
    model, sittings = hard_model(0), 1
    options = {"checkpoint": tmp_path / "proof.json", "threads": 2}
    while (result := solve(model, time_limit=0.002 * 1.5**sittings, **options)).status != "optimal":
        sittings += 1
    assert sittings > 1 and result.objective == solve(model, "enumerate").objective


def test_a_node_that_is_being_relaxed_stays_whole_and_shows_its_bound(relaxed):
    problem, stages = prepare(qaplib_model("tai25b"))
    optimum = float((344355646 - problem.units.constant) / problem.units.scale)
    traversal = stages.traversal()
    traversal.start(Subtree())
    for _ in range(25):
        assert not traversal.advance(optimum, 0.02).finished
    (root,) = traversal.remaining()
    assert root == Subtree((), traversal.lowest_bound()) and relaxed == [25]
    assert 0 < (optimum - root.bound) * problem.units.scale < 0.05 * 344355646


@pytest.mark.parametrize(("name", "optimum"), [("had16", 3720), ("nug17", 1732)])
def test_it_saves_most_of_a_large_tree(name, optimum, relaxed):
    result = solve(qaplib_model(name), threads=2)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert relaxed and result.nodes < 500_000


def test_a_short_walk_is_left_alone(relaxed):
    problem, stages = prepare(qaplib_model("chr22a"))
    traversal = stages.traversal()
    traversal.start(Subtree())
    cutoff = float((6155 - problem.units.constant) / problem.units.scale)
    assert traversal.advance(cutoff, 1.0).finished and not relaxed


def test_small_and_huge_models_do_not_compile_it():
    for n, expected in ((14, False), (15, True), (50, True), (60, False)):
        _, stages = prepare(AssignmentModel(np.tri(n), np.tri(n)))
        assert (warm_up_semidefinite in stages.warm_ups) == expected
