import time
from pathlib import Path

import pytest

from permopt_models import Model
from permopt_models.cli.main import main
from permopt_models.models.rows import Constraint

HERE = Path(__file__).parent
Q0 = [[7, 3, 0, -4], [-4, -9, -8, -9], [-6, 6, 3, 8], [0, 2, 9, 4]]


@pytest.fixture(autouse=True)
def planted_solvers_and_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(HERE)
    monkeypatch.setenv("PYTHONPATH", str(HERE))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def model():
    """Its row cuts off the unconstrained optimum of -546."""
    return Model([1, 2, 4, 7], Q0, constraints=Constraint([0, 1, 0, 0], ub=4))


@pytest.fixture
def permopt(capsys):
    """Runs the command, and gives its exit code, stdout and stderr."""

    def run(line, *paths):
        command, *words = line.split()
        return main([command, *map(str, paths), *words]), *capsys.readouterr()

    return run


@pytest.fixture
def eventually():
    """Waits for a function to return something true. The deadline only ends a failing test."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return value

    return wait


@pytest.fixture
def planted_pid(monkeypatch, tmp_path, eventually):
    """Waits for the process id that a planted solver leaves."""
    path = tmp_path / "pid"
    monkeypatch.setenv("PLANTED_PID_FILE", str(path))
    return lambda: int(eventually(lambda: path.exists() and path.read_text()))
