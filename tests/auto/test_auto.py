"""What `auto` adds to the contract of every method. Small models are forced to use HiGHS."""

import logging
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import numpy as np
import pytest

from permopt_models import Model, Status, StopReason, solve
from permopt_models.auto import child, highs_process, phases, turns
from permopt_models.auto.fit import NOTICE, suitable_structure
from permopt_models.auto.parts import Part
from permopt_models.formats.families import FAMILIES, generate
from permopt_models.milp import rounds
from permopt_models.running import solver_threads
from permopt_models.running.clock import Clock
from permopt_models.running.options import Options
from support import structured
from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.campaign import mip
from benchmarks.campaign.mip import forced_to_join
from benchmarks.duel_models import SHAPES, make
from benchmarks.duels import by_highs

OPTIONS = Options(None, 1, 0, 0.0, True, None, None, False)


@pytest.fixture(autouse=True)
def children(monkeypatch):
    """Those that were started. None may outlive its solve."""
    started, popen = [], subprocess.Popen
    spy = lambda *args, **options: started.append(popen(*args, **options)) or started[-1]  # noqa: E731
    monkeypatch.setattr(child.subprocess, "Popen", spy)
    before = solver_threads.still_running()
    yield started
    assert all(process.returncode is not None for process in started)
    assert set(solver_threads.still_running()) <= set(before)


@contextmanager
def with_worker(code, monkeypatch):
    monkeypatch.setattr(child, "BOOT", code)
    with forced_to_join():
        yield


def test_a_slice_of_the_campaign_finds_no_fault():
    ends = [mip.examine(seed, with_auto=seed < 6)[1] for seed in range(16)]
    assert sum(end.get("auto") == "optimal by highs" for end in ends) >= 2
    assert sum(end["highs"] == "optimal" for end in ends) >= 10


@pytest.mark.parametrize("threads", [1, 2])
def test_highs_proves_what_suits_it(threads):
    duel = make("ranking", 30)
    result, best = solve(duel[0], "auto", threads=threads), by_highs(duel, 60, 1).value
    assert (result.status, result.objective, result.bound) == (Status.OPTIMAL, best, best)
    assert result.to_dict()["proved_by"] == "highs"


def test_one_thread_repeats_with_both_at_work(monkeypatch):
    monkeypatch.setattr(phases, "ADVANCE", 0.0)
    monkeypatch.setattr(turns, "HEAD_START", 0.001)
    runs = []
    for _ in range(2):
        seen = []
        result = solve(make("ranking", 30)[0], "auto", threads=1, callback=seen.append)
        runs.append(([each.x.tolist() for each in seen], result.nodes, result.proved_by))
    assert runs[0] == runs[1] and runs[0][2] == "highs"


def test_the_duels_suit_and_the_families_do_not():
    assert all(suitable_structure(make(shape, 40)[0], OPTIONS) for shape in SHAPES)
    assert not any(suitable_structure(generate(family, 30), OPTIONS) for family in FAMILIES)


def test_a_model_that_needs_no_help_loads_no_solver():
    code = (
        "import sys; from permopt_models import Model, solve;"
        "result = solve(Model([1, 2, 3], c=[3, 1, 2]), 'auto');"
        "print(result.proved_by, {'pyomo', 'highspy', 'ortools'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "transposition set()\n"


def test_with_a_checkpoint_it_is_the_transposition_method(children, tmp_path):
    with forced_to_join():
        result = solve(generate("dense", 6), "auto", checkpoint=tmp_path / "proof.json")
    assert result.proved_by == "transposition" and not children


@pytest.mark.parametrize("reason", [StopReason.TIME_LIMIT, StopReason.INTERRUPTED])
def test_a_solver_that_is_deaf_is_ended(reason, children, monkeypatch):
    def wait_in_vain(*_):
        if reason is StopReason.INTERRUPTED:
            signal.raise_signal(signal.SIGINT)
        else:
            monkeypatch.setattr(Clock, "seconds", 1e6)

    monkeypatch.setattr(child.Child, "receive", wait_in_vain)
    with with_worker("import time; time.sleep(600)", monkeypatch):
        result = solve(make("ranking", 40)[0], "auto", threads=1, time_limit=1000)
    assert (result.stop_reason, result.proved_by, len(children)) == (reason, None, 1)


@pytest.mark.parametrize("failure", ["dies", "frozen"])
def test_without_its_process_it_goes_on_alone(failure, monkeypatch, caplog):
    monkeypatch.setattr(sys, "frozen", failure == "frozen", raising=False)
    with with_worker("raise SystemExit(1)", monkeypatch):
        result = solve(generate("dense", 6), "auto", threads=1)
    assert result.proved_by == "transposition" and "goes on alone" in caplog.text


def test_the_process_ends_when_its_caller_is_gone(children):
    worker = child.Child()
    worker.start()
    children[0].stdin.close()
    assert children[0].wait(60) == 0
    worker.end()


def test_callbacks_run_on_the_calling_thread_and_can_stop_highs():
    threads = []
    stop = lambda _: threads.append(threading.current_thread()) or len(threads) == 2  # noqa: E731
    with forced_to_join():
        result = solve(make("cover", 300)[0], "auto", threads=1, callback=stop)
    assert (result.stop_reason, result.proved_by) == (StopReason.CALLBACK, None)
    assert threads == [threading.current_thread()] * 2


def test_a_bound_that_a_later_point_refutes_is_withdrawn(monkeypatch):
    """The bound is too high, but under the start, so that only the search can show it false."""
    model = generate("dense", 7)
    optimum, worst = (
        solve(model, "enumerate").objective,
        solve(Model(model.values, -model.Q, -model.c)),
    )

    def lie(self, job):
        job.bound = 0.0
        yield
        return False

    monkeypatch.setattr(highs_process.HighsProcess, "run", lie)
    monkeypatch.setattr(rounds.Rounds, "_in_exact_terms", lambda *_: optimum + 1)
    with forced_to_join():
        result = solve(model, "auto", threads=1, start=worst.x)
    assert (result.objective, result.proved_by) == (optimum, "transposition")


@pytest.mark.parametrize("duel", [("rivals", 400), ("projects", 60), ("ranking", 15)])
def test_past_its_reach_it_improves_by_neighbourhoods(duel, monkeypatch):
    model, found, whole = make(*duel)[0], [], Part.whole_permutation
    shuffled = (np.random.default_rng(seed).permutation(model.n) for seed in range(2000))
    feasible = filter(model.is_feasible, map(model.point, shuffled))
    poor = next(feasible, solve(model, threads=1, callback=lambda _: True).x)
    monkeypatch.setattr(Part, "whole_permutation", lambda *a: found.append(whole(*a)) or found[-1])
    monkeypatch.setattr(turns.MipPartner, "_spent", lambda _: 0.0)  # the search gets no turn
    with forced_to_join(parts_only=True):
        result = solve(model, "auto", threads=1, start=poor, callback=lambda _: bool(found))
    assert result.objective < model.objective(poor)
    assert np.array_equal(result.permutation, found[-1])


def test_the_constraints_alone_can_prove_that_there_is_no_point(monkeypatch):
    monkeypatch.setattr(turns, "HEAD_START", 0.0)
    monkeypatch.setattr(phases, "SOON", 0.0)
    cover = make("cover", 300)[0]
    Q = np.random.default_rng(0).integers(9, size=(300, 300))
    result = solve(Model(np.arange(300) < 20, Q, constraints=cover.constraints), "auto", threads=1)
    assert (result.status, result.proved_by) == (Status.INFEASIBLE, "highs")


@pytest.mark.parametrize(
    ("model", "options", "expected"),
    [
        (make("ranking", 40)[0], {}, True),
        (make("ranking", 40)[0], {"prove": False}, False),
        (make("ranking", 40)[0], {"method": "auto"}, False),
        (generate("dense", 60), {}, False),
        (structured.ranking(np.random.default_rng(0)), {"time_limit": None}, False),
    ],
)
def test_a_notice_says_when_auto_would_suit(model, options, expected, caplog):
    with caplog.at_level(logging.INFO, "permopt"):
        solve(model, **{"time_limit": 0.01, "threads": 1} | options)
    assert (NOTICE in caplog.text) == expected
