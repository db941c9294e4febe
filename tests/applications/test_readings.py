"""The reading is in view, what the user states is kept, and ordinary formats are read."""

import io
import json
import shlex
import subprocess
import sys
from datetime import time
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from permopt_models import InputError
from permopt_models.applications import balance, group, select, seriate
from permopt_models.cli.main import main
from permopt_models.text.escaping import width_on_terminal

SMALL = {"method": "enumerate"}
CLASS = "Class 7\nName,Grade,Room\nAnn,63,a\nBo,73,b\nCy,52,a\nDi,66,b\nKlassensnitt,63.5,\n"
FAN = "blade,mass,locked\nA,5,yes\nB,6.5,yes\nC,9,\nD,5.5,\nE,7,\nF,8,\n"


def test_the_reading_is_in_the_summary_the_sheet_and_the_json(run, answer):
    out = run("group --groups 2 --out teams.xlsx", CLASS)[1]
    sheet = " ".join(str(row[0]) for row in openpyxl.load_workbook("teams.xlsx").active.values)
    for text in ("4 items", "'Grade'", "from 'Ann' to 'Di'", "line 7, the mean", "'Room'"):
        assert text in out and text in sheet
    reading = answer("group --groups 2", CLASS)["reading"]
    assert (reading["count"], reading["header"], reading["rows"]) == (4, [2], "3-6")
    assert [each["rows"] for each in reading["left_out"]] == [[1], [7]]
    assert reading["columns"] == {"names": ["Name"], "totals": ["Grade"]}


def test_stated_rows_are_never_guessed_over(answer):
    assert answer("group --groups 2 --rows 4-7", CLASS)["reading"]["last"] == "Klassensnitt"


def test_explain_shows_roles_and_a_command_and_loads_no_solver(run, capsys):
    out = run("group --groups 2 --explain", CLASS)[1]
    assert "<names>" in out and "<totals>" in out and "<unused>" in out and "Proven" not in out
    assert main(shlex.split(out.splitlines()[-1])[1:]) == 0
    assert "from 'Ann' to 'Di'" in capsys.readouterr().out
    script = (
        "import sys; from permopt_models.cli.main import main\n"
        "for job in ('group', 'balance --ignore 3', 'select --k 2', 'seriate --layout points'):\n"
        "    assert main([*job.split(), 'in.csv', '--explain']) == 0\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_each_offered_command_settles_every_doubt(refusal, capsys):
    text = "Qz,Xa,Xb,Xc\nA,5,7.5,x\nB,6,8,\nC,9,3,\nD,4,2.5,\n"
    offers = refusal("balance", text).splitlines()[2::2]
    assert len(offers) == 4 and all(main(shlex.split(offer)[1:]) == 0 for offer in offers)


def test_readings_with_one_answer_are_no_doubt(answer):
    assert answer("balance", "Xa,Xb\n5,5\n6.5,6.5\n9,9")["reading"]["count"] == 3


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_keeps_its_locks_and_its_disk(answer, name):
    first = answer(f"balance --disk 2 30 --lock C=4 --out {name}", FAN)
    again = answer("balance", Path(name))
    assert (again["residual_before"], again["moved"]) == (pytest.approx(first["residual"]), 0)
    assert again["unused_columns"][:1] == ["from slot"] and "locks" in again["reading"]["columns"]


def test_an_answer_is_not_saved_over_its_table(tmp_path):
    (path := tmp_path / "fan.csv").write_text(FAN)
    with pytest.raises(InputError, match="would overwrite"):
        balance(path, **SMALL).save(tmp_path / "." / "fan.csv")
    assert path.read_text() == FAN


def test_bold_cells_have_the_font_of_the_others(run):
    run("balance --out plan.xlsx", FAN)
    cells = [c for row in openpyxl.load_workbook("plan.xlsx").active for c in row if c.value]
    assert len({(c.font.name, c.font.sz) for c in cells}) == 1 < len({c.font.b for c in cells})


def test_a_dash_is_the_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FAN.encode())))
    assert main(["balance", "-", "--method", "enumerate", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["reading"]["count"] == 6


def test_a_workbook_s_times_errors_and_hidden_cells(answer, refusal):
    sheet = (book := openpyxl.Workbook()).active
    sheet.append(["Runner", "Time", "Old", "Fee"])
    for name, minutes in zip(["Ann", "Bo", "Cy", "Di", "Ed"], [21, 24, 19, 26, 30], strict=True):
        sheet.append([name, time(0, minutes, 30), minutes % 7, "#N/A"])
    sheet.row_dimensions[6].hidden = sheet.column_dimensions["C"].hidden = True
    book.save("run.xlsx")
    assert answer("group --groups 2", Path("run.xlsx"))["totals"] == {"Time": [2760, 2760]}
    assert len(answer("group --groups 2 --rows 2-6 --balance Old", Path("run.xlsx"))["x"]) == 5
    assert "got '#N/A'" in refusal("group --groups 2 --balance Fee", Path("run.xlsx"))


def test_strict_open_xml(answer):
    pd.read_csv(io.StringIO(FAN)).to_excel("usual.xlsx", index=False)
    with ZipFile("usual.xlsx") as usual, ZipFile("strict.xlsx", "w") as strict:
        for name in usual.namelist():
            xml = usual.read(name).decode()
            for old in ("spreadsheetml/2006/main", "officeDocument/2006/relationships"):
                new = f"http://purl.oclc.org/ooxml/{old.replace('2006/', '')}"
                xml = xml.replace(f"http://schemas.openxmlformats.org/{old}", new)
            strict.writestr(name, xml)
    assert answer("balance", Path("strict.xlsx"))["residual"] == answer("balance", FAN)["residual"]


TSP = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: "


@pytest.mark.parametrize(
    ("text", "farthest"),
    [
        # Along the equator, TSPLIB's 1.30 is a degree and a half.
        (f"{TSP}GEO\nNODE_COORD_SECTION\n1 0 0\n2 0 1.30\n3 0 1\n", 167),
        (f"{TSP}ATT\nNODE_COORD_SECTION\n1 0 0\n2 30 40\n3 1 1\n", 16),
        (f"{TSP}EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4 9\n6\nEOF", 9),
        (f"{TSP}EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 4 0 9 6 0", 9),
        ("p sp 3 2\nv 1 5 5\na 1 2 4\na 2 3 6\n", 10),
        ("3\nAsh\nElm 4\nOak 9 6\n", 9),
        (",a,b,c\na,X,4,9\nb,4,X,6\nc,9,6,X\n", 9),
        (",b,c\na,4,9\nb,,6\n", 9),
        ('site,price\na,$-\nb,"$1,200"\nc,($50)\n', 1250),
    ],
)
def test_distances_in_each_format(answer, text, farthest):
    options = "--columns price" * text.startswith("site")
    assert answer(f"select --k 2 --goal diverse {options}", text)["objective"] == farthest


def test_matrix_market_of_unsigned_integers(answer):
    scipy_io.mmwrite("links.mtx", sparse.coo_array(np.eye(3, k=1, dtype=np.uint32)))
    assert answer("seriate", Path("links.mtx"))["objective"] == 2


def test_python_data_are_taken_as_typed():
    condensed = pdist(np.random.default_rng(0).random((8, 2)))
    chosen = select(squareform(condensed), 3, **SMALL).chosen
    assert select(condensed, 3, values="distances", **SMALL).chosen == chosen
    prices = {"x": [Decimal(value) for value in ("1.234", "998", "5.125", "7")]}
    assert select(prices, 2, **SMALL).objective == pytest.approx(996.766)
    line = {"x": [0, 1, 3, 6, 7, 9]}
    assert select(line, 2, costs=[0, 0, 1, 0, 2, 3], budget=3, **SMALL).chosen == [0, 5]
    names = ["Ann Lee", "Bo Kim", "Cy Roy", "Total"]
    assert sorted(map(len, group(names, groups=2, **SMALL).groups)) == [2, 2]
    counts = pd.DataFrame(np.random.default_rng(0).integers(9, size=(7, 8)), columns=[*"stuvwxyz"])
    assert seriate(counts, time_limit=0, **SMALL).reading["count"] == 7
    levels = pd.MultiIndex.from_product([["A", "B"], ["x", "y"]])
    frame = pd.DataFrame(np.random.default_rng(0).random((9, 4)), columns=levels).corr()
    assert sorted(seriate(frame, **SMALL).order) == list(levels)


def test_signed_correlations_get_a_notice(run):
    text = ",a,b,c\na,1,-0.9,0.1\nb,-0.9,1,0.2\nc,0.1,0.2,1\n"
    assert "--absolute" in run("select --k 2 --goal diverse", text)[2]


def test_partners_by_name(answer):
    text = "Name,Grade,Partner\nAnn,60,Bo\nBo,61,\nCy,90,\nDi,91,\n"
    assert answer("group --groups 2 --together Partner", text)["groups"][0] == ["Ann", "Bo"]


def test_widths_on_a_terminal():
    assert [width_on_terminal(text) for text in ("ที่", "日本", "\u2764\ufe0f")] == [1, 4, 2]


def test_a_sentence_that_names_a_row_is_no_header(answer):
    text = ",Yes,No\nThose who gave a name,41.5,7.25\nOthers,16.5,42\nThe rest,43,39.5\n"
    assert answer("seriate", text)["reading"]["count"] == 3


def test_a_short_way_to_oneself_leaves_distances_what_they_are(answer):
    places = np.array([0, 90, 35, 250, 160])
    text = pd.DataFrame(abs(places[:, None] - places) + 2, [*"abcde"], [*"abcde"]).to_csv()
    assert answer("seriate", text)["order"] in ([*"acbed"], [*"debca"])


def test_wishes_that_cross_by_chance_are_no_square_table(answer):
    text = "Name,Friend 1,Friend 2,Friend 3\nA1,A5,A4,A3\nA2,A4\nA3,A5\nA4,A5\nA5,A2\n"
    reading = answer("group --groups 2", text)["reading"]
    assert (reading["layout"], reading["count"]) == ("edges", 5)
