"""`permopt solve` says what was proven, in the user's names, and harms no file."""

import json
import socket
import sys
from dataclasses import fields
from pathlib import Path

import openpyxl
import pytest

from permopt_models import Model, Result, write
from permopt_models.cli import common
from permopt_models.cli.main import main
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from support.data import INSTANCES

FLOW = ",saw,lathe,paint\nsaw,,3,\nlathe,1,,4\npaint,,2,\n"
DISTANCE = ",D,A,C,B\nA,9,0,5,1\nB,8,1,4,0\nC,4.5,5,0,4\nD,0,9,4.5,8\n"
TABLES = "--flow flow.csv --distance distance.csv"
LAYOUT = {"saw": "C", "lathe": "B", "paint": "A"}


@pytest.fixture
def permopt(tmp_path, monkeypatch, capsys):
    """Runs `permopt solve` by enumeration, in a folder of small inputs."""
    monkeypatch.chdir(tmp_path)
    Path("paper.json").write_bytes((INSTANCES / "paper.json").read_bytes())
    Path("flow.csv").write_text(FLOW)
    Path("distance.csv").write_text(DISTANCE)
    write(Model([1, 2, 3], constraints=Constraint([1, 1, 0], lb=6)), "infeasible.json")

    def permopt(arguments):
        code = main(["solve", "--method", "enumerate", *arguments.split()])
        return code, *capsys.readouterr()

    return permopt


def test_a_proof_is_called_one(permopt):
    code, out, err = permopt("paper.json")
    assert (code, err) == (0, "")
    assert "optimal (proven)" in out
    assert "46.5 (maximized)" in out
    assert out.split()[-8:] == ["x1", "4", "x2", "2", "x3", "1", "x4", "3"]


def test_json_is_one_strict_object_with_the_results_fields(permopt):
    code, out, err = permopt("infeasible.json --json --progress")
    answer = json.loads(out, parse_constant=pytest.fail)
    optional = {"solutions", "seconds_to_proof"}
    assert set(answer) == {field.name for field in fields(Result)} - optional | {"conflict"}
    assert "row 0" in answer["conflict"]
    assert (code, answer["status"], answer["bound"]) == (3, "infeasible", None)
    assert "nodes" in err


def test_without_time_the_answer_is_nothing_or_the_unproven_start(permopt):
    write(generate("dense", 10), "ten.json")
    code, out, _ = permopt("ten.json --time-limit 0")
    assert (code, "no solution found" in out) == (4, True)
    Path("start.txt").write_text("10 9 8 7 6 5 4 3 2 1")
    code, out, _ = permopt("ten.json --time-limit 0 --start start.txt")
    assert code == 0
    assert "not proven optimal: the time limit was reached" in out
    assert "10 9 8 7 6 5 4 3 2 1" in out


@pytest.mark.parametrize("name", ["best.json", "best.sln"])
def test_what_out_writes_start_reads(permopt, name):
    assert permopt(f"paper.json --out {name}")[0] == 0
    _, out, _ = permopt(f"paper.json --start {name} --time-limit 0 --json")
    assert json.loads(out)["x"] == [4, 2, 1, 3]


def test_no_solution_does_not_replace_an_earlier_one(permopt):
    Path("best.json").write_text("earlier")
    code, _, err = permopt("infeasible.json --out best.json")
    assert (code, Path("best.json").read_text()) == (3, "earlier")
    assert "not written" in err


def test_the_answer_is_printed_even_if_out_cannot_be_written(permopt):
    Path(".best.json.partial").mkdir()
    code, out, err = permopt("paper.json --out best.json")
    assert (code, "46.5" in out, "best.json" in err) == (2, True, True)


def test_an_edge_list_is_answered_with_its_own_node_numbers(permopt):
    Path("graph.txt").write_text("4 3\n1 2 1\n2 4 5\n3 4 1\n")
    assert "chosen     2, 4\n" in permopt("graph.txt --format kcluster --k 2")[1]


def test_names_cannot_drive_the_terminal(permopt):
    write(Model([1, 2], names=["\x1b[2J", "b"]), "names.json")
    assert "\\x1b[2J" in permopt("names.json")[1]


def test_wide_and_accented_names_keep_the_table_aligned(permopt):
    write(Model([1, 2], c=[1, 0], names=["日本", "e\u0301"]), "names.json")
    assert permopt("names.json")[1].endswith("日本       1\ne\u0301          2\n")


def test_tables_are_matched_by_label_and_answered_in_names(permopt):
    answer = json.loads(permopt(f"{TABLES} --json")[1])
    assert (answer["objective"], answer["assignment"]) == (22, LAYOUT)
    assert permopt(TABLES)[1].split()[-6:] == ["saw", "C", "lathe", "B", "paint", "A"]


def test_both_tables_may_be_sheets_of_one_workbook(permopt):
    workbook = openpyxl.Workbook()
    for title, table in (("trips", FLOW), ("metres", DISTANCE)):
        sheet = workbook.create_sheet(title)
        for line in table.splitlines():
            sheet.append(line.split(","))
    workbook.save("plant.xlsx")
    tables = "--flow plant.xlsx --distance plant.xlsx --json"
    assert "--flow-sheet" in permopt(tables)[2]
    _, out, _ = permopt(f"{tables} --flow-sheet trips --distance-sheet metres")
    assert json.loads(out)["assignment"] == LAYOUT


def test_the_trace_leaves_json_alone(permopt):
    traced = "paper.json --method transposition-paper --trace"
    code, out, trace = permopt(f"{traced} --json")
    assert (code, json.loads(out)["objective"]) == (0, 46.5)
    assert "46.5" in trace
    assert permopt(traced)[1].startswith(trace)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "either a model FILE"),
        ("--flow flow.csv", "both --flow and --distance"),
        (f"paper.json {TABLES}", "either a model FILE"),
        (f"{TABLES} --k 2", "--k: cannot be used"),
        ("--flow distance.csv --distance flow.csv", "flow.csv"),
        ("paper.json --trace", "--trace: only"),
        ("paper.json --time-limit -1", "--time-limit: expected"),
        ("paper.json --threads 0", "--threads: expected"),
        ("paper.json --checkpoint c", "--checkpoint: only"),
        ("paper.json --out ./paper.json", "would overwrite"),
        ("paper.json --out best.txt", ".json or .sln"),
        ("paper.json --out absent/best.json", "does not exist"),
        ("paper.json --start flow.csv", "flow.csv: line 1"),
    ],
)
def test_a_bad_argument_is_named_before_any_work(permopt, arguments, message):
    code, out, err = permopt(arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_scheduler_needs_dask(permopt, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = permopt("paper.json --method transposition --scheduler unused")
    assert (code, "pip install distributed" in err) == (2, True)


def test_a_scheduler_that_does_not_answer_is_one_line(permopt, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(common, "SCHEDULER_PATIENCE_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        code, _, err = permopt(f"paper.json --method transposition --scheduler {address}")
    assert (code, err.count("\n")) == (2, 1)
    assert f"no Dask scheduler answers at {address}" in err
