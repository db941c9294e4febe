"""However a table was saved, it gives the clean file's numbers or an error that names the cause."""

import re
import zipfile

import openpyxl
import pytest

from permopt_models import InputError
from permopt_models.tables import collecting
from permopt_models.tables.columns import Columns
from permopt_models.tables.source import read_table

CLEAN = "blade,mass\nAé,1412.5\nB,998\nC,1409.25\n"
NAMES, MASSES = ["Aé", "B", "C"], [1412.5, 998, 1409.25]


@pytest.fixture
def table(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


def last_column(table):
    return table.numbers(table.columns[-1]).tolist()


SAME_AS_CLEAN = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "separate accent": CLEAN.replace("é", "e\u0301"),
    "decimal commas": "blade;mass\nAé;1412,5\nB;998\nC;1409,25",
    "thousands points": "blade;mass\nAé;1.412,5\nB;998\nC;1.409,25",
    "thousands commas": 'blade,mass\nAé,"1,412.5"\nB,998\nC,"1,409.25"',
    "thousands spaces": "blade;mass\nAé;1\u202f412,5\nB;998\nC;1 409,25",
    "all quoted": '"blade","mass"\n"Aé","1412.5"\n"B" ,"998"\n"C","1409.25"',
    "blanks": "blade  mass\nAé  1412,5\nB    998\nC  1409,25",
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "no header": CLEAN.partition("\n")[2],
    "title": "Rotor 7, weighed in May by the night shift\n\n" + CLEAN,
    "facts above": "Rotor,7\nOperator,Kim\n\n" + CLEAN,
    "title without a header": "Rotor 7\n" + CLEAN.partition("\n")[2],
    "empty rows and columns": ",,\n,blade,mass,\n,Aé,1412.5,\n,,,\n,B,998,\n\n,C,1409.25,",
    "row of units": CLEAN.replace("mass\n", "mass\n,g\n"),
    "units in cells": "blade,mass\nAé,1412.5 g\nB,998 g\nC,1409.25g",
    "summary rows": CLEAN + "Total,3819.75\nMean,1273.25\nMax,1412.5\n",
    "unlabelled total": CLEAN + ",3819.75\n",
    "subtotal": CLEAN.replace("C,", "Subtotal,2410.5\nC,"),
    "footnote": CLEAN + "\nWeighed twice\n",
    "comment": "# from the scale\n" + CLEAN,
}


@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_a_saved_file_reads_as_the_clean_one(table, content):
    read = table(content)
    assert Columns(read).take_names() == NAMES
    assert last_column(read) == MASSES


@pytest.mark.parametrize(
    ("content", "numbers"),
    [
        ("mass\n99,5\n100\n98,75", [99.5, 100, 98.75]),
        ("mass\n1,234.5\n1,240.25", [1234.5, 1240.25]),
        ("mass\n1 234,5\n998,5\n1 001,0", [1234.5, 998.5, 1001]),
        ("1,100\n2,101\n3,105", [100, 101, 105]),
        ("99.5,98,97.25,100", [99.5, 98, 97.25, 100]),
        ("a;1,234\nb;1,250", [1.234, 1.25]),
        ("a,1.234\nb,1.250", [1.234, 1.25]),
        ("a;2,5;1.234\nb;3,5;1.250", [1234, 1250]),
        ("a,\u22121e2\nb,50%", [-100, 0.5]),
        (",0\n0,5.5\n1,6", [5.5, 6]),
        ("Min,5\nKim,6\nMax,9", [5, 6, 9]),
        ("Shell,5\nTotal,6\nEni,9", [5, 6, 9]),
    ],
)
def test_numbers_mean_what_the_file_shows(table, content, numbers):
    assert last_column(table(content)) == numbers


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [
        ("a;1.234\nb;1.250", [1.234, 1.25], [1234, 1250]),
        ("a\t1.234\nb\t998", [1.234, 998], [1234, 998]),
        ('a,"1,234"\nb,"1,250"', [1234, 1250], [1.234, 1.25]),
        ("99,5\n98,7", [5, 7], [99.5, 98.7]),
    ],
)
def test_a_doubtful_mark_is_asked_about(table, content, point, comma):
    with pytest.raises(InputError, match="--decimal"):
        last_column(table(content))
    assert last_column(table(content, decimal="point")) == point
    assert last_column(table(content, decimal="comma")) == comma


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1412.5", ""), "line 2: .* an empty cell"),
        (CLEAN.replace("1412.5", "broken"), "line 2: .* 'broken'"),
        ("A,n/a\nB,5\nC,6", "line 1: .* 'n/a'"),
        ("mass\nabout 5\n6\n7", "line 2: .* 'about 5'"),
        (CLEAN.replace("998", "NaN"), "line 3: .* 'NaN'"),
        (CLEAN.replace("998", "1e999"), "line 3: .* '1e999'"),
        (CLEAN + "D\n", "line 5: expected 2 cells"),
        (CLEAN.replace(".", ","), "line 2: .* comma inside a number"),
        ("a,b,c\nA,5,1\nB,1\nC,9,1", "line 3: expected 3 cells"),
        ("a;1,5\nb;2.5\nc;3,5", "line 2: .* decimal comma"),
        ("a,5 g\nb,6 kg", "line 2: .* not in g"),
        (CLEAN.replace("B,", '"B,'), "line 3: a quotation mark"),
        (CLEAN + "\n" + CLEAN, "line 6: the header comes again"),
        ("5\n6\n7\n8\n9\n35", "line 6: '35' is the sum"),
        ("blade,mass\n", "no rows"),
        ("\n\n", "is empty"),
        (b"\xd0\xcf\x11\xe0rest", "save it as .xlsx"),
        (b"PK\x03\x04rest", "damaged"),
    ],
)
def test_a_fault_is_named_and_no_row_is_dropped(table, content, message):
    with pytest.raises(InputError, match=message):
        last_column(table(content))


def test_what_is_left_out_is_reported(table, caplog):
    table("Rotor 7\n" + CLEAN + "Total,3819.75")
    assert "left out line 1" in caplog.text and "left out line 6" in caplog.text


def test_columns_are_found_in_any_case_or_by_number(table):
    read = table("Blade,MASS (g)\nA,1\nB,2")
    assert [read.find(name, "--column") for name in ("mass", "Mass (G)", "2")] == [1, 1, 1]
    with pytest.raises(InputError, match="--column: no column 'w'; there are 'Blade'"):
        read.find("w", "--column")


def test_too_many_cells_are_refused(table, monkeypatch):
    monkeypatch.setattr(collecting, "MAX_CELLS", 5)
    with pytest.raises(InputError, match="size limit"):
        table(CLEAN)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def edited(path, old, new):
    """The workbook as another program would have saved it."""
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in data for data in parts.values())
    with zipfile.ZipFile(path, "w") as target:
        for name, data in parts.items():
            target.writestr(name, data.replace(old, new))
    return path


def sheet_xml(path):
    with zipfile.ZipFile(path) as archive:
        return archive.read("xl/worksheets/sheet1.xml")


ROWS = [("blade", "mass"), ("A", 1.234), ("B", 998)]


def test_stored_numbers_are_never_in_doubt(tmp_path):
    path = workbook(tmp_path / "a.xlsx", data=ROWS)
    assert last_column(read_table(path, decimal="comma")) == [1.234, 998]


def test_a_wrong_stated_range_loses_no_rows(tmp_path):
    path = edited(workbook(tmp_path / "a.xlsx", data=ROWS), b'ref="A1:B3"', b'ref="A1:B2"')
    assert last_column(read_table(path)) == [1.234, 998]


def test_only_sheets_with_tables_need_a_choice(tmp_path):
    path = workbook(tmp_path / "a.xlsx", cover=[("Read me",)], empty=[], data=ROWS)
    assert last_column(read_table(path)) == [1.234, 998]
    path = workbook(path, first=ROWS, second=[("C", 7), ("D", 8)])
    with pytest.raises(InputError, match="'first', 'second'; pick one with --sheet"):
        read_table(path)
    assert last_column(read_table(path, sheet="SECOND")) == [7, 8]


def test_a_formula_needs_its_saved_result(tmp_path):
    path = workbook(tmp_path / "a.xlsx", data=[*ROWS, ("C", "=2*3")])
    with pytest.raises(InputError, match="cell B4: the formula has no saved result"):
        read_table(path)
    edited(path, re.search(rb"</f><v ?(/>|></v>)", sheet_xml(path))[0], b"</f><v>6</v>")
    assert last_column(read_table(path)) == [1.234, 998, 6]
