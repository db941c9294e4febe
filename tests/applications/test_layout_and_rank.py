"""`layout` and `rank`, from the command line and from Python. Right values are by enumeration."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from permopt_models.applications import balance, layout, rank, seriate
from permopt_models.applications.common import large
from permopt_models.applications.placing.plant import Plant
from permopt_models.applications.placing.sites import hops_between
from permopt_models.cli.main import main
from permopt_models.errors import InputError, InternalError
from permopt_models.formats.two_sum import two_sum

FILES = {
    "gates": "source,target,count q0,q1,1 q0,q3,3 q2,q3,8",
    "links": "source,target 0,1 1,2 1,3 3,4",
    "adjacency": "0,1,0,0,0 1,0,1,1,0 0,1,0,0,0 0,1,0,0,1 0,0,0,1,0",
    "a": "0,3,0,1 0,0,2,0 4,0,0,0 0,0,5,0",
    "b": "0,4,0,0 0,0,1,3 5,0,0,0 2,0,0,0",
    "letters": "pair,score ab,9 ba,4 ac,2 cb,7 ca,1",
    "keys": "pair,comfort JK,8 KJ,6 JL,3 LJ,2 KL,5 LK,7",
    "islands": "source,target a,b b,c d,e",
    "results": "winner,loser,margin A,B,3 B,C,4 "
    "C,A,1 A,D,5 D,E,2 E,B,1 C,E,3 A,F,6 F,D,1 E,F,2 B,D,2",
}
QUICKLY = {"method": "enumerate"}


@pytest.fixture(autouse=True)
def permopt(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text.replace(" ", "\n"))

    def permopt(command):
        code = main([*shlex.split(command), "--json", "--method", "enumerate"])
        out, err = capsys.readouterr()
        return err if code else json.loads(out)

    return permopt


@pytest.mark.parametrize(
    ("flow", "distance", "option", "best"),
    [
        ("gates", "links", "hops", 12),
        ("gates", "adjacency", "hops", 12),
        ("a", "b", "maximize", 55),
        ("letters", "keys", "maximize", 153),
    ],
)
def test_a_layout_has_its_right_value(permopt, flow, distance, option, best):
    command = f"layout --flow {flow} --distance {distance} --{option}"
    stated = permopt(f"{command} --explain")["command"].removeprefix("permopt ")
    assert permopt(command)["objective"] == permopt(stated)["objective"] == best
    answer = layout(flow, distance, **{option: True}, **QUICKLY)
    assert (answer.objective, answer.proved_by) == (best, "enumerate")


def test_links_given_as_distances_get_a_question(permopt):
    lines = permopt("layout --flow gates --distance adjacency").splitlines()
    offered = [line.removeprefix("    permopt ") for line in lines if line.startswith("    ")]
    assert [permopt(command)["objective"] for command in offered] == [12, 0]
    assert "--hops" in permopt("layout --flow gates --distance links")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"grid": (1, 3)}, "4 items need a site each"),
        ({"grid": "3 by 4"}, "such as 3x4"),
        ({"grid": (100, 100)}, "size limit"),
        ({"grid": (2, 2), "hops": True}, "does not apply"),
        ({"distance": "islands", "hops": True}, "from site 'a' to site 'd'"),
        ({}, "either distance or grid"),
    ],
)
def test_a_layout_that_cannot_be_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        layout("gates", **options)


def test_the_last_check_counts_a_layouts_moves(monkeypatch):
    now = {"q0": "R1C1", "q1": "R1C2", "q2": "R1C3", "q3": "R1C6"}
    assert layout("gates", grid="1x6", current=now, max_moves=1, **QUICKLY).objective == 18
    monkeypatch.setattr(Plant, "model", lambda self, *_, model=Plant.model: model(self, None))
    with pytest.raises(InternalError, match="few enough items move"):
        layout("gates", grid="1x6", current=now, max_moves=1, **QUICKLY)


@pytest.mark.parametrize(
    ("text", "upsets", "order"),
    [
        (FILES["results"], 3, "ABCDEF"),
        ("loser,winner B,A C,B C,A", 0, "ABC"),
        ("A,B,3 B,C,4 C,A,1", 1, "ABC"),
        ("home,away,away_goals,home_goals B,A,3,0 B,C,0,4 C,A,1,2 A,C,1,1", 1, "ABC"),
        ("white,black,winner B,A,A B,C,B C,A,draw", 0, "ABC"),
        (",B,A,C B,-,1,4 A,3,-,0 C,0,1,-", 2, "ABC"),
        (",B,A,C B,0,-2,4 A,2,0,-1 C,-4,1,0", 1, "ABC"),
        ("B,A,C A,B,C A,C,B", 2, "ABC"),
        ("voter,first,second,third x,B,A,C y,A,B,C z,A,C,B", 2, "ABC"),
        ("third,second,first C,A,B C,B,A B,C,A", 2, "ABC"),
        ("votes,ballot 2,B>A>C 5,A>B>C", 2, "ABC"),
        ("voter,B,A,C x,1,2,3 y,2,1,3 z,3,1,2 w,2,1,3", 2, "ABC"),
        ("wine,x,y,z,w B,1,2,3,2 A,2,1,1,1 C,3,3,2,3", 2, "ABC"),
    ],
)
def test_a_ranking_has_its_right_value(permopt, text, upsets, order):
    Path("in").write_text(text.replace(" ", "\n"))
    stated = permopt("rank in --explain")["command"].removeprefix("permopt ")
    for answer in (permopt("rank in"), permopt(stated), rank("in", **QUICKLY).to_dict()):
        assert (answer["objective"], "".join(answer["order"])) == (upsets, order)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("home,away A,B B,C A,C", "--winner away --loser home"),
        ("first,second,third A,B,C C,, B,A,", "--unlisted last"),
        ("first,second,note A,B,seen B,A,seen A,B,", "--ignore note"),
        ("winner,loser,crowd A,B,300 B,C,20 C,A,41", "--margin crowd"),
        ("winner,loser A,B B,B", "line 3: 'B' plays against itself"),
        ("first,second,third A,B,C A,B,A C,B,A", "line 3: the ballot lists 'A' twice"),
        (",A,B,C A,0,-1,2 B,3,0,1 C,1,1,0", "negative wins"),
    ],
)
def test_a_ranking_is_not_guessed(permopt, text, message):
    Path("in").write_text(text.replace(" ", "\n"))
    assert message in permopt("rank in")


def test_pictures_and_sheets_are_written():
    for answer in (layout("gates", "links", hops=True, **QUICKLY), rank("results", **QUICKLY)):
        answer.plot("picture.svg")
        answer.save("sheet.xlsx")
        assert b"<svg" in Path("picture.svg").read_bytes()
        assert Path("sheet.xlsx").read_bytes().startswith(b"PK")


def test_without_time_for_the_solver_a_job_gives_its_own_start(monkeypatch):
    monkeypatch.setattr(large, "MOST_ITEMS_OF_A_SMALL_JOB", 0)
    monkeypatch.setattr(large, "can_afford", lambda *_: False)
    chain = np.random.default_rng(0).permutation(30)
    path = sparse.csr_array((np.ones(29), (chain[:-1], chain[1:])), (30, 30))
    assert layout(path, grid=(1, 70)).objective <= 2 * 29
    assert seriate(path, cost="linear").objective == 29
    assert rank({"winner": chain[:-1], "loser": chain[1:]}).order == chain.tolist()
    rotor = balance(400.0 + np.arange(30))
    assert rotor.status == "feasible" and rotor.residual < rotor.residual_before / 20


def test_the_two_sum_owns_up_to_its_rounded_diagonal():
    weights = np.array([[0, 1e17, 3], [1e17, 0, 1], [3, 1, 0]])
    assert two_sum(weights).data_error >= 3
    assert two_sum(weights.clip(0, 9)).data_error == 0


@pytest.mark.parametrize("n", [2, 70, 300])
def test_hops_along_a_chain_are_counted_by_either_search(n):
    hops = hops_between(sparse.eye_array(n, k=1), [], "chain")
    assert np.array_equal(hops, abs(np.subtract.outer(range(n), range(n))))
