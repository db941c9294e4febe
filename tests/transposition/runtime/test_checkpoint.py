"""A proof must survive any stop, and a file that cannot be trusted must be refused untouched."""

import errno
import json
import logging
import math
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, read, solve
from permopt_models.formats.families import generate
from permopt_models.result import StopReason
from permopt_models.transposition.ordering.ranges import engines as ranges
from permopt_models.transposition.runtime import checkpoint, rival, schedule
from permopt_models.transposition.runtime.supervisor import Supervisor
from support.data import ROOT
from support.stages import without_stage_1

FIXTURES = ROOT / "tests" / "fixtures"
WAIT_TO_BE_KILLED = """
import os, signal, sys
from permopt_models.formats import families
from permopt_models import solve
wait_once_saved = lambda _: os.path.exists(sys.argv[1]) and signal.pause()
solve(families.generate("dense", 32, 2), checkpoint=sys.argv[1], callback=wait_once_saved)
"""


def assignment(n):
    return AssignmentModel(*np.random.default_rng(n).integers(20, size=(2, n, n)))


def stop_every(patch, slices):
    review, calls = Supervisor.review, iter(range(1, 10**9))
    patch.setattr(
        Supervisor,
        "review",
        lambda self, effort: (
            review(self, effort) or (None if next(calls) % slices else StopReason.INTERRUPTED)
        ),
    )


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.json"


@pytest.mark.parametrize(
    "model",
    [
        generate("tight", 14, 1),
        generate("seriation", 22),
        generate("selection", 80),
        assignment(11),
    ],
    ids=["rows", "mirrored", "two values", "assignment"],
)
def test_a_proof_in_many_sittings_finds_what_only_stage_2_can(model, path, monkeypatch):
    monkeypatch.setattr(ranges, "FEWEST_POINTS", math.inf)  # a node of that outlasts a sitting
    optimum = solve(model).objective
    without_stage_1(monkeypatch)
    monkeypatch.setattr(schedule, "LONGEST_SLICE", 1e-4)
    stop_every(monkeypatch, 25)
    results = []
    while not results or results[-1].status != "optimal":
        results.append(solve(model, checkpoint=path, threads=1 + len(results) % 3))
        assert results[-1].bound <= optimum
        assert len(results) < 300
    assert len(results) > 1
    assert results[-1].objective == optimum
    assert [result.nodes for result in results] == sorted(result.nodes for result in results)
    again = solve(model, checkpoint=path)
    assert (again.status, again.objective, again.nodes) == ("optimal", optimum, results[-1].nodes)


def test_ranges_carry_a_proof_from_one_sitting_to_the_next(path, monkeypatch):
    model, optimum = generate("tight", 22, 1), solve(generate("tight", 22, 1)).objective
    monkeypatch.setattr(rival.Rival, "is_due", lambda *_: False)
    without_stage_1(monkeypatch)
    stop_every(monkeypatch, 60)
    with_ranges = 0
    while (result := solve(model, checkpoint=path, threads=1)).status != "optimal":
        with_ranges += "labels" in path.read_text()
        assert result.bound <= optimum
        assert with_ranges < 100
    assert with_ranges
    assert result.objective == optimum


def test_sigkill_leaves_a_file_that_resumes(path):
    with subprocess.Popen([sys.executable, "-c", WAIT_TO_BE_KILLED, path]) as run:
        while not path.exists() and run.poll() is None:
            time.sleep(0.01)
        run.kill()
    assert run.returncode == -signal.SIGKILL
    assert json.loads(path.read_text())["state"]["subtrees"]
    result = solve(generate("dense", 32, 2), checkpoint=path)
    assert (result.status, result.objective) == ("optimal", -446235)


def test_what_was_cut_for_a_gap_is_searched_again_without_it(path, monkeypatch):
    model = generate("dense", 14)
    optimum = solve(model).objective
    without_stage_1(monkeypatch)
    assert solve(model, checkpoint=path, gap=0.9, threads=1).objective > optimum
    result = solve(model, checkpoint=path)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_an_error_in_the_callback_still_saves(path):
    with pytest.raises(ZeroDivisionError):
        solve(generate("dense", 20), checkpoint=path, callback=lambda _: 1 / 0)
    assert json.loads(path.read_text())["state"]["permutation"] is not None


def test_the_same_numbers_are_the_same_model_however_they_are_stored():
    model = generate("dense", 6)
    other = Model(model.values * 1.0, sparse.csc_array(model.Q), model.c, names=list("abcdef"))
    assert checkpoint.fingerprint(other) == checkpoint.fingerprint(model)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[1, 2]", "not a checkpoint"),
        (lambda text: text.replace('"nodes":', '"nodes":1'), "checksum"),
        (lambda text: text.replace('"version":3', '"version":4'), "version 4"),
    ],
)
def test_a_damaged_file_is_refused_and_left_alone(path, damage, message):
    solve(generate("dense", 10), checkpoint=path)
    path.write_text(damaged := damage(path.read_text()))
    with pytest.raises(InputError, match=message):
        solve(generate("dense", 10), checkpoint=path)
    assert path.read_text() == damaged


def test_the_file_of_another_model_is_refused_and_left_alone(path):
    model = generate("dense", 8)
    solve(model, checkpoint=path)
    stored = path.read_bytes()
    for other in (generate("dense", 8, 1), Model(model.values, model.Q, model.c, sense="max")):
        with pytest.raises(InputError, match="another model"):
            solve(other, checkpoint=path)
    assert path.read_bytes() == stored


def test_a_full_disk_warns_once_and_keeps_the_last_good_file(path, monkeypatch, caplog):
    model = generate("dense", 24)
    solve(model, checkpoint=path, callback=lambda _: True)
    stored = path.read_bytes()

    def no_space(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", no_space)
    with caplog.at_level(logging.WARNING, "permopt"):
        assert solve(model, checkpoint=path).status == "optimal"
    assert sum("checkpoint" in message for message in caplog.messages) == 1
    assert path.read_bytes() == stored
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("form", ["ordering", "assignment"])
def test_stored_files_of_version_1_still_resume(form, path, monkeypatch):
    model = read(FIXTURES / f"checkpoint-v1-{form}.model.json")
    optimum = solve(model).objective
    shutil.copy(FIXTURES / f"checkpoint-v1-{form}.json", path)
    state = json.loads(path.read_text())["state"]
    assert model.objective(model.point(np.array(state["permutation"]))) > optimum
    without_stage_1(monkeypatch)
    result = solve(model, checkpoint=path)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert result.nodes > state["nodes"] > 0


@pytest.mark.parametrize("form", ["ordering", "assignment"])
def test_a_tree_begun_by_the_first_release_is_kept_and_warned_of_in_every_run(form, path, caplog):
    model = read(FIXTURES / f"checkpoint-v1-{form}.model.json")
    shutil.copy(FIXTURES / f"checkpoint-v1-{form}.json", path)
    for _ in range(2):
        caplog.clear()
        solve(model, checkpoint=path, time_limit=0)
        assert sum("start anew" in message for message in caplog.messages) == 1
        assert all(pairs for _, pairs in json.loads(path.read_text())["state"]["subtrees"])
    path.unlink()
    caplog.clear()
    for _ in range(2):
        solve(model, checkpoint=path)
    assert not any("start anew" in message for message in caplog.messages)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_finished_proof_holds_for_the_other_storage(path, scale):
    Q = scale * (1 + 10 * np.random.default_rng(0).integers(0, 5, (9, 9)))
    results = [solve(Model(range(9), each), checkpoint=path) for each in (Q, sparse.csr_array(Q))]
    assert [result.status for result in results] == ["optimal"] * 2
    assert results[0].nodes == results[1].nodes


def test_a_longer_list_of_solutions_is_proven_anew(path):
    model = generate("seriation", 9)
    right = [solution.objective for solution in solve(model, solutions=7).solutions]
    for count in (1, 7, 3):
        result = solve(model, checkpoint=path, solutions=count)
        assert result.status == "optimal"
        assert [solution.objective for solution in result.solutions] == right[:count]


def test_the_stored_file_of_version_2_still_resumes(path, monkeypatch, caplog):
    model = read(FIXTURES / "checkpoint-v2.model.json")
    right = [solution.objective for solution in solve(model, solutions=3).solutions]
    shutil.copy(FIXTURES / "checkpoint-v2.json", path)
    solve(model, checkpoint=path, solutions=3, time_limit=0)
    state = json.loads(path.read_text())["state"]
    assert len(state["runners_up"]) == 2
    assert all(pairs for _, pairs in state["subtrees"])
    without_stage_1(monkeypatch)
    result = solve(model, checkpoint=path, solutions=3)
    assert [solution.objective for solution in result.solutions] == right
    assert not any("checkpoint" in message for message in caplog.messages)
