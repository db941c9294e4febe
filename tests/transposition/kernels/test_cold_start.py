"""With nothing compiled, a solve starts at once. Each case needs a process that has no kernels."""

import os
import subprocess
import sys

import pytest

from permopt_models.transposition.kernels import catalog, compilation

# The compiling processes are stood in for: the kernels appear on disk when `finish` is called.
COLD = """
import os, signal, threading, time
import numpy as np
from permopt_models import AssignmentModel, Model, solve
from permopt_models.transposition.kernels import cold_start, compile_processes, disk_cache

ended, candidates, calls = threading.Event(), disk_cache._KernelCache._candidates, []
disk_cache._KernelCache._candidates = lambda *args: candidates(*args) if ended.is_set() else ()
compile_processes.CompileProcesses.submit = lambda self, jobs: [ended for _ in jobs]
cold_start.short_runs.finish_some_day, interpret, finish = len, cold_start.interpret, ended.set
cold_start.interpret = lambda *args: calls.append(args[0]) or interpret(*args)
Q, D = np.random.default_rng(0).integers(-9, 10, (2, 40, 40))
"""
SMALL_MODELS = """
q, d = Q[:6, :6], D[:6, :6]
for model in (Model(range(6), q), Model([0, 0.5] * 4, Q[:8, :8] / 3), AssignmentModel(q, d)):
    calls.clear()
    ours, listed = solve(model, time_limit=60), solve(model, "enumerate")
    assert (ours.status, ours.objective) == ("optimal", listed.objective), model
    assert calls and not any(kernel.signatures for kernel in calls)
from permopt_validators import check_certificate
solve(model, certificate="proof.cert")
assert check_certificate(model, "proof.cert").proven == "optimal"
"""
CHANGE_OVER = """
def slowly(*args):
    calls.append(args[0])
    if len(calls) == 3:
        time.sleep(1.5)  # past the time limit, were it counted
        finish()
    return interpret(*args)
cold_start.interpret = slowly
model = Model(range(14), Q[:14, :14])
mixed = solve(model, threads=1, time_limit=1.4)
calls.clear()
warm = solve(model, threads=1)
assert (mixed.status, mixed.objective, calls) == ("optimal", warm.objective, [])
"""
CTRL_C = """
def endless(*args):
    os.kill(os.getpid(), signal.SIGINT)
    while True:
        pass
cold_start.interpret = endless
assert solve(Model(range(40), Q)).stop_reason == "interrupted"
assert threading.active_count() == 1
"""
FAILURE = """
cold_start.interpret = lambda *args: finish() or 1 / 0
model = Model(range(7), Q[:7, :7])
assert solve(model).objective == solve(model, "enumerate").objective
"""
CASES = {"small": SMALL_MODELS, "change": CHANGE_OVER, "ctrl-c": CTRL_C, "failure": FAILURE}

SHORT_RUN = """
import sys
from permopt_models.transposition.kernels import compilation, short_runs
import slow_toy
short_runs.RUNS_THAT_DO_NOT_WAIT = 1
short_runs.finish_some_day([slow_toy.warm_up])
compilation.processes.submit([slow_toy.warm_up])
print(*(process.pid for process in compilation.processes._running))
"""
SLOW_TOY = "import pathlib, time\ndef warm_up(): time.sleep(0.5); pathlib.Path('done').touch()"


def run(program, **options):
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.timeout(600)
@pytest.mark.parametrize("case", CASES)
def test_a_solve_with_nothing_compiled(case, tmp_path):
    assert compilation.ensure_compiled(catalog.all_warm_ups(), lambda: False)
    run(COLD + CASES[case], cwd=tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="looks for a process by a signal")
def test_a_short_run_leaves_nothing_running_and_a_later_one_finishes_compiling(tmp_path):
    (tmp_path / "slow_toy.py").write_text(SLOW_TOY)
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}}
    with pytest.raises(ProcessLookupError):
        os.kill(int(run(SHORT_RUN, **options).stdout), 0)
    assert not (tmp_path / "done").exists()
    assert "later runs are faster" in run(SHORT_RUN, **options).stderr
    assert (tmp_path / "done").exists() and not list(tmp_path.glob("permopt/*"))
