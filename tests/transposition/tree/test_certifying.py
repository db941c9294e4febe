"""A solve with a certificate gives the usual answer, and a file that the checker accepts."""

import errno
import logging
import math
import os
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, Moves, solve
from permopt_models.formats.families import generate
from permopt_models.models.certificate_format import Rule
from permopt_models.models.rows import Constraint
from permopt_models.transposition import driver
from permopt_models.transposition.ordering import problem
from permopt_models.transposition.ordering.tree.diagonal import strengthener
from permopt_models.transposition.runtime import threads
from permopt_models.transposition.runtime.certificate import Writer
from permopt_models.transposition.runtime.ledger import Ledger
from permopt_models.transposition.runtime.worker import Worker
from permopt_models.transposition.tree import depth_first
from permopt_validators import check_certificate
from support.certificates import Proof, any_model, with_the_strong_bounds
from support.stages import without_stage_1


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.cert"


def certified(model, path, **options):
    result = solve(model, certificate=path, **{"threads": 1} | options)
    found = check_certificate(model, path)
    assert found, found.faults
    return result, found


def random_layout(n):
    return AssignmentModel(*np.random.default_rng(0).integers(10, size=(2, n, n)))


@pytest.mark.parametrize(
    ("seeds", "handed_on", "strong"),
    [(range(56), True, True), (range(56, 140), False, True), (range(140, 224), False, False)],
)
def test_stage_2_alone_proves_what_enumeration_finds(path, monkeypatch, seeds, handed_on, strong):
    """`handed_on` puts every subtree back after each node, as if another thread took it."""
    without_stage_1(monkeypatch)
    if strong:
        with_the_strong_bounds(monkeypatch)
    if handed_on:
        work = Worker.work

        def one_node(worker, ledger):
            worked = work(worker, ledger)
            if not worker.is_on_first_node():
                worker.give_back(ledger)
            return worked

        monkeypatch.setattr(Worker, "work", one_node)
        monkeypatch.setattr(depth_first, "WORK_PER_EFFORT", 1)
    ends = set()
    for seed in seeds:
        model = any_model(seed)
        (result, found), truth = certified(model, path), solve(model, "enumerate")
        assert found.proven == result.status == truth.status, seed
        if truth.x is not None:
            assert abs(result.objective - truth.objective) <= 2 * model.tolerance, seed
        ends.add(found.proven)
    assert ends == {"optimal", "infeasible"}


@pytest.mark.parametrize(
    "model", [generate("seriation", 18), generate("selection", 44), random_layout(10)], ids=repr
)
def test_threads_write_one_proof(model, path, monkeypatch):
    monkeypatch.setattr(threads, "EFFORT_BEFORE_THREADS", 0.0)
    result, found = certified(model, path, threads=3)
    assert found.proven == "optimal" and found.bound == found.objective == result.objective


@pytest.mark.parametrize(
    "model", [generate("tight", 20), generate("selection", 50), random_layout(12)], ids=repr
)
def test_a_run_that_stops_early_certifies_its_bound(model, path):
    result, found = certified(model, path, gap=0.3)
    assert (result.stop_reason, found.proven) == ("gap_reached", "bound")
    assert result.bound <= found.bound < found.objective
    assert solve(model, certificate=path, time_limit=0).bound == -math.inf
    assert "no bound" in check_certificate(model, path).faults[0]


def test_more_positions_than_get_eigenvalues_of_their_own(path):
    rng = np.random.default_rng(0)
    model = Model(range(116), rng.integers(-1, 2, (116, 116)), rng.integers(-(10**6), 10**6, 116))
    result, found = certified(model, path, gap=1e-4)
    assert result.bound <= found.bound and found.nodes


def test_a_second_pass_for_a_finer_tolerance_is_certified(path):
    rng = np.random.default_rng(1)
    g = np.array([1, 1, 1, -1, -1, -1, 0, 0])
    model = Model(range(8), 1e6 * np.outer(g, g), 1e-3 * rng.random(8))
    result, found = certified(model, path)
    assert result.status == "optimal" and found.objective - found.bound < 1e-6


@pytest.mark.parametrize(
    "constraints",
    [
        Constraint([1] * 25 + [-1] * 25, 0, 0),  # the total is odd
        Constraint([1, -1] + [0] * 48, 0, 0),
        Constraint([1] * 50, ub=1000),
        Moves(np.arange(1, 51), at_most=1, at_least=1),
        Constraint(np.eye(50) - np.roll(np.eye(50), 1, axis=1), lb=0),  # a cycle
        Constraint(np.eye(21, 50), ub=20),  # too many for the lowest values
        Constraint([[1, 1] + [0] * 48, [1, -1] + [0] * 48], [40, 7], [40, 7]),  # 2 x[0] = 47
        [Constraint(np.arange(50), ub=30_000), Constraint(np.arange(50), lb=30_001)],
    ],
)
def test_plain_infeasibility_is_certified_at_any_size(constraints, path):
    result, found = certified(Model(range(1, 51), constraints=constraints), path)
    assert found.proven == "infeasible"
    assert result.nodes == 0 or isinstance(constraints, Moves)  # the rest are presolve's


def test_too_few_values_between_some_positions_are_certified_by_presolve(path):
    """Sixteen positions may have only the fifteen odd values, which no range shows."""
    forbidden = [(i, value) for i in range(16) for value in range(0, 30, 2)]
    for model in (
        Model(range(30), forbidden=forbidden),
        AssignmentModel(np.tri(25), np.tri(30), forbidden=forbidden),
    ):
        result, found = certified(model, path)
        assert found.proven == "infeasible" and result.nodes <= 1


def test_precedences_are_certified_with_the_stronger_bound(path, caplog):
    rng, n = np.random.default_rng(0), 20
    W = np.triu(rng.random((n, n)) < 4 / n, 1).astype(int)
    first, second = np.nonzero(np.triu(rng.random((n, n)) < 4 / n, 1))
    rules = Constraint(np.eye(n)[first] - np.eye(n)[second], ub=-1)
    model = Model(range(n), np.diag((W + W.T).sum(axis=1)) - W - W.T, constraints=rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strengthener, "PATIENCE", 1.0)
        proof = Proof.of(model, path)
    assert check_certificate(model, path).proven == "optimal" and "are off" not in caplog.text
    for rule in (Rule.DIAGONAL, Rule.PROPAGATION):
        others = [record for record in proof.records if record.rule != rule]
        assert not replace(proof, records=others).checked(path)


def test_the_bounds_that_are_off_are_named_at_the_start(path, caplog):
    with caplog.at_level(logging.WARNING, "permopt"):
        solve(random_layout(15), certificate=path, time_limit=0)
    assert caplog.text.count("may take longer: the doubly nonnegative bound.") == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"checkpoint": "x.json"}, "a checkpoint"),
        ({"client": type("Client", (), {"scheduler_info": None})()}, "a cluster"),
        ({"solutions": 2}, "several solutions"),
        ({"prove": False}, "the search alone"),
        ({"method": "enumerate"}, "only the transposition method"),
        ({"certificate": True}, "expected a path"),
        ({"certificate": "absent/proof.cert"}, "cannot write"),
        ({"certificate": "."}, "cannot write"),
        ({"model": Model(range(501))}, "size limit"),
    ],
)
def test_what_cannot_be_certified_is_refused_before_the_solve(options, cause, path, monkeypatch):
    monkeypatch.chdir(path.parent)
    with pytest.raises(InputError, match=f"^certificate: .*{cause}"):
        solve(**{"model": Model([1, 2]), "certificate": path} | options)
    assert not any(path.parent.iterdir())


@pytest.mark.parametrize("room", [0, 200, math.inf])
def test_a_full_disk_costs_the_certificate_and_not_the_answer(room, path, monkeypatch, caplog):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    class Filling:
        def __init__(self, file):
            self.file, self.flush, self.close, self.fileno = (
                file,
                file.flush,
                file.close,
                file.fileno,
            )

        def write(self, data):
            return no_space() if self.file.tell() >= room else self.file.write(data)

    opened = Writer._opened
    monkeypatch.setattr(Writer, "_opened", lambda *given: Filling(opened(*given)))
    monkeypatch.setattr(os, "fsync", no_space)
    path.write_text("an earlier file")
    with caplog.at_level(logging.WARNING, "permopt"):
        assert solve(generate("dense", 14), certificate=path).status == "optimal"
    assert caplog.text.count("was not written: No space left") == 1
    assert list(path.parent.iterdir()) == [path] and path.read_text() == "an earlier file"


def test_an_exception_leaves_no_file(path):
    with pytest.raises(ZeroDivisionError):
        solve(generate("dense", 8), certificate=path, callback=lambda _: 1 / 0)
    assert not any(path.parent.iterdir())


def test_a_false_proof_from_a_rounded_scaling_is_rejected(path, monkeypatch):
    """SciPy divides a sparse matrix by multiplying with the reciprocal."""
    Q = np.zeros((8, 8), int)
    Q[[0, 1, 1, 1, 2, 3, 4], [2, 3, 6, 7, 6, 4, 5]] = 49 * np.array([-1, 3, -2, 3, 1, -3, -3])
    row = Constraint([4, 34, 18, 2, 0, 55, 89, 68], 1376, 1376)
    model = Model(range(1, 9), sparse.csr_array(Q), constraints=row)
    best, second = solve(model, "enumerate", solutions=2).solutions
    without_stage_1(monkeypatch)
    monkeypatch.setattr(problem, "_rescaled", lambda Q, divisor, factor: Q / divisor * factor)
    result = solve(model, threads=1, start=second.x, certificate=path)
    assert result.status == "optimal" and result.objective > best.objective
    assert not check_certificate(model, path)


def test_a_gap_that_is_called_optimal_is_rejected(path, monkeypatch):
    """A root bound of exactly 1 under the incumbent was once taken for a proof."""
    plan_of = driver.plan_for

    def with_root_bound(model, evidence):
        plan = plan_of(model, evidence=evidence)
        least = plan.problem.value(np.array([3, 2, 0, 1]))
        return replace(plan, engines=plan.engines._replace(root_bound=lambda _: least))

    monkeypatch.setattr(driver, "plan_for", with_root_bound)
    exact = property(lambda ledger: ledger.root_bound >= ledger.best_value - 1)
    monkeypatch.setattr(Ledger, "exact", exact)
    model = Model([1, 2, 3, 4], c=[0, 0, 1, 1], constraints=Constraint([1, -1, 0, 0], lb=1))
    result = solve(model, gap=0.5, start=[4, 2, 1, 3], time_limit=0, certificate=path)
    assert (result.status, result.objective) == ("optimal", 4) and model.objective(
        [4, 3, 1, 2]
    ) == 3
    assert not check_certificate(model, path)
