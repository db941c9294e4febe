"""Proofs on real worker processes over loopback, some of which die."""

import errno
import json
import os
import signal

import numpy as np
import pytest

from permopt_models import AssignmentModel, solve
from permopt_models.formats.families import generate
from support.stages import without_stage_1

distributed = pytest.importorskip("distributed")

from permopt_models.transposition.runtime import cluster  # noqa: E402

NO_SEARCH = """
from permopt_models.transposition.runtime.worker import Worker
Worker.search = lambda worker, _, effort: worker.schedule.record_search(effort, False)
"""


@pytest.fixture
def client(monkeypatch):
    solve(generate("dense", 6))  # so that the workers find the kernels compiled
    monkeypatch.setattr(cluster, "SPLITTING_SECONDS", 0.005)
    monkeypatch.setattr(cluster, "TASK_SECONDS", 0.02)
    with distributed.Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        yield client


def only_stage_2(client, monkeypatch):
    without_stage_1(monkeypatch)
    client.run(exec, NO_SEARCH, {})


def after_some_tasks(monkeypatch, count, action):
    """Acts when a task has just been sent, so that work is certainly on loan."""
    submit, done = cluster._Dispatcher._submit, []

    def submit_and_act(dispatcher, address, idle):
        sent = submit(dispatcher, address, idle)
        if sent and dispatcher._submitted == count:
            done.append(action(address))
        return sent

    monkeypatch.setattr(cluster._Dispatcher, "_submit", submit_and_act)
    return done


def test_both_forms_are_proven_with_a_checkpoint_and_a_search_ends(client, monkeypatch, tmp_path):
    assert solve(generate("dense", 20), client=client, prove=False).status == "feasible"
    flow, distance = np.random.default_rng(0).integers(20, size=(2, 11, 11))
    models = [generate("tight", 22, 1), AssignmentModel(flow, distance)]
    optima = [solve(model).objective for model in models]
    only_stage_2(client, monkeypatch)
    for index, (model, optimum) in enumerate(zip(models, optima, strict=True)):
        result = solve(model, client=client, checkpoint=tmp_path / str(index))
        assert (result.status, result.objective) == ("optimal", optimum)
        assert json.loads((tmp_path / str(index)).read_text())["state"]["subtrees"] == []


def test_a_killed_worker_loses_no_subtree(client, monkeypatch):
    only_stage_2(client, monkeypatch)
    pids = client.run(os.getpid)
    killed = after_some_tasks(monkeypatch, 4, lambda at: os.kill(pids[at], signal.SIGKILL))
    result = solve(generate("dense", 32, 2), client=client)
    assert killed
    assert (result.status, result.objective) == ("optimal", -446235)


def test_with_every_worker_lost_the_status_is_truthful(client, monkeypatch):
    monkeypatch.setattr(cluster, "DESERTED_SECONDS", 3.0)
    model = generate("dense", 32, 2)
    lost = after_some_tasks(monkeypatch, 1, lambda _: client.cluster.scale(0))
    monkeypatch.setattr(cluster, "SPLITTING_SECONDS", 0.0)
    monkeypatch.setattr(cluster, "TASK_SECONDS", 0.0)  # so that none can finish the proof first
    unlimited, limited = solve(model, client=client), solve(model, client=client, time_limit=0.3)
    assert lost
    assert (unlimited.stop_reason, limited.stop_reason) == ("workers_lost", "time_limit")
    for result in (unlimited, limited):
        assert result.status == "feasible"
        assert result.bound <= -446235 <= result.objective


def test_an_os_error_inside_a_task_is_raised_and_not_retried(client, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(cluster, "run_task", full_disk)
    with pytest.raises(OSError, match="No space left"):
        solve(generate("dense", 32, 2), client=client)


def test_tasks_that_are_always_lost_end_the_solve_with_a_message(client, monkeypatch, caplog):
    def unreachable(_):
        raise ConnectionResetError

    monkeypatch.setattr(distributed.Future, "result", unreachable)
    result = solve(generate("dense", 32, 2), client=client)
    assert (result.status, result.stop_reason) == ("feasible", "workers_lost")
    assert "lost a task (ConnectionResetError)" in caplog.text
