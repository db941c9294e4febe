"""balance, seriate and select, from a user's file to the answer in the user's own names."""

import csv
import math
import shlex
from pathlib import Path

import pytest

from permopt_models.applications import unbalance
from permopt_models.applications.common import places
from permopt_models.cli.main import main
from support.data import ROOT, shared

SAMPLES = ROOT / "examples" / "data"
BLADES = "blade,mass\nA,5\nB,6.5\nC,9\nD,5\n"
DISTANCES = ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n"
POINTS = "site,x,y,cost\nA,0,0,1\nB,3,4,1\nC,6,8,9\nD,3,3,2\n"


def written(name):
    return list(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize(
    "text",
    [
        "w,n,ht,r\n5,0,0,80\n6.5,1,0,80\n9,2,1,80\n5,3,0,80",
        "serial,w\n1007,5\n1001,6.5\n1030,9\n1012,5",
        "chord,Weight [g]\n80.1,5\n80.3,6.5\n79.9,9\n80,5",
        "slot,w\n3,9\n1,5\n4,5\n2,6.5",
    ],
)
def test_the_masses_are_found_among_other_numbers(answer, text):
    result = answer("balance", text)
    assert result["residual_before"] == pytest.approx(math.hypot(4, 1.5))
    assert result["objective"] == pytest.approx(2.5**2) and result["status"] == "optimal"


def test_a_locked_blade_keeps_its_identity_among_equal_masses(answer):
    slots = answer("balance --lock D=1 --lock b", BLADES)["slots"]
    assert [slot["blade"] for slot in slots] == ["D", "B", "A", "C"]


def test_the_disk_is_offset_by_the_blades(answer):
    result = answer("balance --disk 4 90 --angles 90,270", "blade,mass\nA,9\nB,5")
    assert (result["residual_before"], result["angle_before"]) == (8, 90)
    assert (result["residual"], result["slots"][0]["blade"]) == (0, "B")


def test_a_written_plan_reads_back_as_the_balanced_rotor(answer):
    first = answer("balance --out plan.csv", SAMPLES / "fan.csv")
    assert first["slots"][0]["blade"] == "A" and first["slots"][1]["angle"] == 47
    again = answer("balance", Path("plan.csv"))
    assert again["residual_before"] == first["residual"] < first["residual_before"]


def test_the_public_rotor_is_balanced_as_it_is_and_written_in_full(answer):
    path = shared("data/blades/blades140.csv")
    result = answer(
        "balance --threads 1 --time-limit 60 --out plan.csv", path, method="transposition"
    )
    assert result["residual_before"] == pytest.approx(24.55, abs=0.005)
    masses = [float(row[3]) for row in written("plan.csv")[1:]]
    assert sorted(masses) == sorted(float(row[0]) for row in written(path)[1:])
    assert unbalance(masses).size ** 2 == result["objective"] < 1e-12


@pytest.mark.parametrize(
    "text",
    [
        DISTANCES,
        ",a,b,c\na,,1,2\nb,,,3\nc,,,",
        "a,b,1\na,c,2\nc,b,3",
        "weight,target,source\n1,a,b\n2,a,c\n3,c,b\n3,b,c",
        "x,y,calls\na,b,1\na,c,2\nc,b,1\nc,b,2",
    ],
)
def test_every_layout_gives_the_same_order(answer, text):
    result = answer("seriate", text)
    assert (result["objective"], result["order"][1]) == (9, "c")


@pytest.mark.parametrize(
    "text",
    [
        "1 3\n3 2",
        "person,friend\n1,3\n3.0,2",
        "# a graph\n1\t3\t7\n3\t2\t0.5\n3\t1\t7\n2\t3\t1",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 3 7\n3 2 0.5",
    ],
)
def test_unweighted_links_between_numbered_items(answer, text):
    result = answer("seriate --unweighted --out order.csv", text)
    assert (result["objective_before"], result["objective_spectral"]) == (5, 2)
    assert written("order.csv")[2] == ["2", "3"]


def test_a_negative_similarity_pushes_items_apart(answer):
    result = answer("seriate", "a,b,-5\nb,c,1\nc,d,1\nd,a,1")
    assert {result["order"][0], result["order"][-1]} == {"a", "b"}


@pytest.mark.parametrize(
    ("options", "text", "chosen", "total"),
    [
        ("", POINTS, "AC", 10),
        ("--goal densest", POINTS, "BD", 1),
        ("--budget 5", POINTS, "AB", 5),
        ("--columns x", POINTS, "AC", 6),
        ("--standardize", "name,x,y\nA,0,0\nB,1000,1", "AB", math.sqrt(8)),
        ("", "name,2019,2020\nA,0,0\nB,3,4\nC,1,1", "AB", 5),
        ("", "city,lat,lon\nA,0,170\nB,0,-100\nC,0,-170", "AB", math.pi / 2 * 6371.0088),
        ("", DISTANCES, "bc", 3),
        ("--goal densest", DISTANCES, "ab", 1),
        ("--budget 8", ",a,b,c,cost\na,0,1,2,1\nb,1,0,3,8\nc,2,3,0,7", "ac", 2),
        ("--goal densest", ",a,b,c\na,0,0,4\nb,0,0,2\nc,4,2,0", "ac", 4),
        ("--goal diverse", "from,to,km\na,b,1\nb,c,5\na,c,2", "bc", 5),
        ("--goal diverse", "from,to\na,b\nb,c", "ac", 0),
        ("--costs costs.csv --budget 8", "a,b,1\na,c,2\nc,b,3", "ac", 2),
    ],
)
def test_selection_from_each_layout(answer, options, text, chosen, total):
    Path("costs.csv").write_text("name,fee\nc,7\nb,8\na,1")
    result = answer(f"select --k 2 {options}", text)
    assert result["chosen"] == list(chosen) and result["objective"] == pytest.approx(total)


def test_a_budget_that_nothing_fits_is_explained(run):
    code, out, _ = run("select --k 3 --budget 3 --out chosen.csv", POINTS)
    assert code == 3 and "the cheapest cost 4" in out and not Path("chosen.csv").exists()


def test_too_many_points_are_refused(run, monkeypatch):
    monkeypatch.setattr(places, "MAX_POINTS", 3)
    assert "size limit" in run("select --k 2", POINTS)[2]


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("balance", "a,b\n5,7.5\n6,8\n9,3", "pick one with --column"),
        ("balance", "n,mass\n1,5 gr\n2,6 dr", "'6 dr' is not in gr"),
        ("balance", "mass,angle\n5,31\n6,32\n7,30", "--angles even"),
        ("balance", "slot,mass\n1,5\n2,6\n4,7", "line 4: column 'slot'"),
        ("balance --lock E", BLADES, "no blade is named 'E'"),
        ("balance --lock A=2,B", BLADES, "two blades are locked in slot 2"),
        ("balance --angles 0,90", BLADES, "expected 4 angles"),
        ("balance --disk nan 0", BLADES, "--disk"),
        ("balance --out in.csv", BLADES, "would overwrite"),
        ("balance --plot a.jpg", BLADES, ".png or .svg"),
        ("balance --out plan.pdf", BLADES, "--plot draws pictures"),
        ("seriate", "1,2,5\n2,3,1\n1,3,2", "--layout"),
        ("seriate", "from,to,a,b\nx,y,1,2\ny,z,3,4", "pick one with --column"),
        ("seriate", BLADES, "expected a square table"),
        ("select --k 5", POINTS, "--k: expected 1 to 4"),
        ("select --k 2", "1,2\n3,4\n5,1\n2,2", "--layout"),
        ("select --k 2", "from,to,km\na,b,1\nb,c,5", "lacks the distance of 1"),
        ("select --k 2 --goal diverse", "a,b,1\nb,c,5\na,c,2", "--values"),
        ("select --k 2 --budget 3", DISTANCES, "--budget: needs costs"),
        ("select --k 2 --standardize", DISTANCES, "does not apply"),
    ],
)
def test_a_doubt_is_one_line_and_commands_that_run(run, command, text, message):
    code, out, err = run(command, text)
    cause, *offers = err.splitlines()
    assert (code, out) == (2, "") and message in cause
    for offer in offers[1::2]:
        assert main(shlex.split(offer)[1:]) == 0
    assert Path("in.csv").read_text("utf-8") == text


def test_the_answer_says_whether_it_is_proven(run):
    assert "Proven  yes" in run("balance", BLADES)[1]
    assert "Proven  no" in run("balance --time-limit 0", SAMPLES / "blades.csv")[1]


HOSTILE = ["=1+1", r"$\frac$", "\x1b[31m<b>"]


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("balance", "blade,mass ($x$)\n{},5\n{},6\n{},8"),
        ("seriate", "from,to\n{0},{1}\n{1},{2}"),
        ("select --k 3", "site,x,y\n{},0,0\n{},1,5\n{},4,2"),
    ],
)
def test_labels_stay_text_everywhere(run, command, text):
    code, out, _ = run(f"{command} --out out.csv --plot out.svg", text.format(*HOSTILE))
    assert code == 0 and "\x1b" not in out and r"\x1b[31m" in out
    cells = [cell for row in written("out.csv") for cell in row]
    assert "'=1+1" in cells and "=1+1" not in cells
    picture = Path("out.svg").read_text("utf-8")
    assert r"$\frac$" in picture and "<b>" not in picture and "\x1b" not in picture


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("balance", "5"),
        ("seriate", ",a,b\na,0,0\nb,0,0"),
        ("seriate --time-limit 0", "".join(f"{i} {i + 1} {i % 5 - 1}\n" for i in range(600))),
        ("select --k 2", DISTANCES),
        ("select --k 4", SAMPLES / "services.csv"),
    ],
    ids=["one blade", "no links", "binned", "map of distances", "graph"],
)
def test_each_kind_of_picture_is_drawn(run, command, text):
    assert run(f"{command} --plot out.png", text)[0] == 0
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
