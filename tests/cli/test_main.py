"""The frame: help, version, and one line in place of every traceback."""

import json
import logging
import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from permopt_models.cli import solve as solve_command
from permopt_models.cli.dispatch import COMMANDS
from permopt_models.cli.main import main
from support.data import INSTANCES

PAPER = str(INSTANCES / "paper.json")
PROGRAM = "import sys; from permopt_models.cli.main import main; code = main(); {}; sys.exit(code)"


def run_process(*argv, afterwards="pass", **streams):
    command = [sys.executable, "-c", PROGRAM.format(afterwards), *argv]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False, **streams)


def test_help_lists_the_commands_of_both_packages(capsys):
    assert main(["--help"]) == 0
    listed = capsys.readouterr().out.split()
    assert {*COMMANDS, "check", "crosscheck", "bench"} <= set(listed)


@pytest.mark.parametrize("command", ["solve", "generate", "export"])
def test_each_help_has_examples(capsys, command):
    assert main([command, "--help"]) == 0
    assert f"examples:\n  permopt {command} " in capsys.readouterr().out


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"permopt {version('permopt')}\n"


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        (["slove"], "invalid choice"),
        (["solve", PAPER, "--time", "1"], "unrecognized arguments"),
        (["solve", "absent.json"], "absent.json: No such file"),
        (["solve", "\x1b[2J\n.json"], r"\x1b[2J\n.json"),
        (["solve", str(INSTANCES)], "Is a directory"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(capsys, argv, message):
    assert main(argv) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (MemoryError, 2)])
def test_ctrl_c_or_no_memory_while_reading_is_one_line(capsys, monkeypatch, error, code):
    def read(*_):
        raise error

    monkeypatch.setattr(solve_command, "read", read)
    assert main(["solve", PAPER]) == code
    assert capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize(
    ("flags", "shown"), [([], "compiling\ndisk full\n"), (["--quiet"], "disk full\n")]
)
def test_the_log_is_plain_lines_on_stderr(capsys, monkeypatch, flags, shown):
    def run(_):
        logging.getLogger("permopt").info("compiling")
        logging.getLogger("permopt").warning("disk %s", "full")
        return 0

    monkeypatch.setattr(solve_command, "run", run)
    assert main(["solve", PAPER, *flags]) == 0
    assert capsys.readouterr() == ("", shown)


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = run_process("generate", "dense", "5", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def test_a_solve_loads_no_heavy_library():
    heavy = "{'scipy.optimize', 'pyomo', 'ortools', 'matplotlib', 'openpyxl', 'distributed'}"
    afterwards = f"assert not (loaded := {heavy} & set(sys.modules)), loaded"
    done = run_process("solve", PAPER, "--json", afterwards=afterwards, stdout=subprocess.PIPE)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["objective"] == 46.5


def test_the_command_does_not_wait_for_a_solver_that_ignores_its_stop():
    program = """
import threading
from permopt_models.cli.main import run_and_exit
import highspy
highspy.Highs.run = lambda _: threading.Event().wait()
run_and_exit()
"""
    command = [sys.executable, "-c", program, "solve", PAPER, "--method=highs", "--time-limit=1"]
    run = subprocess.run([*command, "--json"], capture_output=True, timeout=120, check=False)
    assert (run.returncode, json.loads(run.stdout)["stop_reason"]) == (4, "time_limit")


@pytest.mark.parametrize("library", ["numpy", "numba"])
def test_ctrl_c_during_imports_is_one_line_whatever_the_library_makes_of_it(library):
    program = f"""
import signal, sys
class Impatient:
    def find_spec(name, *_):
        if name == {library!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("initialization failed") from None
sys.meta_path.insert(0, Impatient)
from permopt_models.cli.main import run_and_exit
run_and_exit()
"""
    command = [sys.executable, "-c", program, "solve", PAPER]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stderr) == (130, "permopt: interrupted\n")


def test_the_command_works_without_stderr(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["solve", PAPER, "--json", "--progress", "--method=enumerate"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 46.5
    assert main(["solve", "absent.json"]) == 2
