"""Warm-ups are complete, share the cores, and leave the process as it was."""

import gc
import os
import subprocess
import sys
import threading
import uuid

import numba
import pytest

from permopt_models.cli.main import main
from permopt_models.transposition.kernels import catalog, compilation
from support.data import INSTANCES

COMPILE_THEN_SOLVE = """
import importlib, pathlib, sys
import permopt_models.transposition as solver
from permopt_models import read, solve
from permopt_models.cli.main import main
from permopt_models.transposition.kernels import catalog, compilation

assert main(["compile"]) == 0
assert compilation.load(catalog.all_warm_ups(), lambda: False) == []
kernels, root = {}, pathlib.Path(solver.__path__[0])
for path in root.rglob("*.py"):
    if "@kernel" in path.read_text():
        name = ".".join([solver.__name__, *path.relative_to(root).with_suffix("").parts])
        for value in vars(importlib.import_module(name)).values():
            if type(getattr(value, "_cache", None)).__name__ == "_KernelCache":
                kernels[value] = len(value.signatures)
assert kernels
assert not (cold := [kernel for kernel, count in kernels.items() if not count]), cold
for path in sys.argv[1:]:
    solve(read(path), threads=1)
assert not (late := [k for k, count in kernels.items() if len(k.signatures) > count]), late
"""
TOY_WARM_UP = """
import os, resource
from permopt_models.transposition.kernels.jit import kernel

@kernel
def first():
    return 1

def warm_up_first():
    if os.getpid() != {pid}:
        {elsewhere}
    first()
"""
FULL_DISK = "resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A module with a kernel that was never compiled, and a line for other processes to run."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def written(elsewhere):
        name = f"toy_{uuid.uuid4().hex}"
        (tmp_path / f"{name}.py").write_text(
            TOY_WARM_UP.format(pid=os.getpid(), elsewhere=elsewhere)
        )
        return __import__(name)

    return written


@pytest.mark.timeout(600)
def test_permopt_compile_leaves_no_kernel_for_a_solve_to_compile():
    command = [sys.executable, "-c", COMPILE_THEN_SOLVE, *INSTANCES.glob("*.json")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_permopt_compile_fails_if_it_cannot_save(toy, monkeypatch, capsys):
    monkeypatch.setattr(catalog, "all_warm_ups", lambda: [toy(FULL_DISK).warm_up_first])
    assert main(["compile"]) == 2
    assert "not saved: File too large" in capsys.readouterr().err


@pytest.mark.parametrize("elsewhere", ["pass", "os._exit(1)"])
def test_other_processes_compile_or_we_do(toy, elsewhere):
    module = toy(elsewhere)
    assert compilation.ensure_compiled([module.warm_up_first], lambda: False)
    assert (module.first(), bool(module.first.stats.cache_hits)) == (1, elsewhere == "pass")


def test_an_abandoned_compile_gives_the_garbage_collector_back():
    go_on, while_waiting = threading.Event(), []

    def abandoned():
        while_waiting.append(gc.isenabled())
        return True

    assert not compilation.ensure_compiled([go_on.wait], abandoned)
    assert (while_waiting, gc.isenabled()) == ([False], True)
    go_on.set()
