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
from permopt_models.models.rows import Constraint
from permopt_models.transposition import certifying
from permopt_models.transposition.certifying.ordering import engines
from permopt_models.transposition.ordering import problem
from permopt_models.transposition.runtime import threads
from permopt_models.transposition.runtime.ledger import Ledger
from permopt_models.transposition.runtime.worker import Worker
from permopt_validators import check_certificate
from support.certificates import any_model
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


@pytest.mark.parametrize("handed_on", [False, True])
def test_stage_2_alone_proves_what_enumeration_finds(path, monkeypatch, handed_on):
    """`handed_on` puts every subtree back after each node, as if another thread took it."""
    without_stage_1(monkeypatch)
    monkeypatch.setattr(engines, "WORTH_TRIANGLES", 0.0)
    if handed_on:
        work = Worker.work

        def one_node(worker, ledger):
            worked = work(worker, ledger)
            if not worker.is_on_first_node():
                worker.give_back(ledger)
            return worked

        monkeypatch.setattr(Worker, "work", one_node)
        monkeypatch.setattr("permopt_models.transposition.certifying.traversal.WORK_PER_EFFORT", 0)
    ends = set()
    for seed in range(70) if handed_on else range(70, 280):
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
    result, found = certified(model, path, time_limit=0)
    assert result.bound == -math.inf and not found and "no bound" in str(found)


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
    ],
)
def test_plain_infeasibility_is_certified_at_any_size(constraints, path):
    assert certified(Model(range(1, 51), constraints=constraints), path)[1].proven == "infeasible"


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

    opened = certifying.Writer._opened
    monkeypatch.setattr(certifying.Writer, "_opened", lambda *given: Filling(opened(*given)))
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
    plan_of = certifying.certifying_plan

    def with_root_bound(model, writer):
        plan = plan_of(model, writer)
        least = plan.problem.value(np.array([3, 2, 0, 1]))
        return replace(plan, engines=plan.engines._replace(root_bound=lambda _: least))

    monkeypatch.setattr(certifying, "certifying_plan", with_root_bound)
    exact = property(lambda ledger: ledger._root_bound >= ledger.best_value - 1)
    monkeypatch.setattr(Ledger, "exact", exact)
    model = Model([1, 2, 3, 4], c=[0, 0, 1, 1], constraints=Constraint([1, -1, 0, 0], lb=1))
    result = solve(model, gap=0.5, start=[4, 2, 1, 3], time_limit=0, certificate=path)
    assert (result.status, result.objective) == ("optimal", 4) and model.objective(
        [4, 3, 1, 2]
    ) == 3
    assert not check_certificate(model, path)
