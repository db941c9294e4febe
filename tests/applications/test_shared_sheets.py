"""Files as people and programs save them, with answers that come from enumeration."""

import json
import shlex

import numpy as np
import pytest

from permopt_models.cli.main import main
from support.data import shared

LEAST, LOCKED = {"residual_before": 8.3914, "residual": 0.21513}, {"residual": 6.65841}
EIGHT, EVEN = {"count": 8, "first": "Ann"}, {"totals": {"Grade": [275, 275]}}
BUDGETED = {"objective": 24.35287}
TWO = "--groups 2"
SHEETS = {
    "select year_headings.csv --k 2": {"chosen": ["FR", "NL"], "objective": 5.20961, "count": 5},
    f"group google_forms.csv {TWO}": EIGHT | {"totals": {"Python experience": [13, 13]}},
    f"group microsoft_forms.csv {TWO}": EIGHT | {"totals": {"Skill": [13, 13]}},
    f"group full_names.txt {TWO}": {"count": 8, "first": "Ann Lee"},
    f"group runners_times.csv {TWO}": EIGHT | {"spread": 1},
    f"group wishes_in_one_cell.csv {TWO}": EIGHT | {"objective": 12},
    f"group wishes_in_two_columns.csv {TWO}": EIGHT | {"objective": 16},
    "balance mean_std_range.csv": LEAST,
    "balance set_total.csv": LEAST,
    f"group class_average.csv {TWO}": EIGHT | EVEN,
    "seriate crosstab_margins.csv": {"count": 5, "unused_columns": ["All"]},
    "select stops_lat_lon.csv --k 2": {"objective": 1585.22},
    "balance locks_spanish_excel.csv": LOCKED,
    f"group travel_times.csv {TWO}": {"objective": 22},
    f"group cells_mah.csv {TWO}": {"first": "1", "spread": 0},
    f"group cells_volts.csv {TWO}": {"first": "1", "spread": 0},
    f"group phone_column.csv {TWO}": EVEN,
    "balance nominal_and_measured.csv": LEAST,
    f"group first_and_last_name.csv {TWO}": {"first": "Ann Lee"},
    "balance blade_colon.txt": LEAST,
    f"group long_last_name.csv {TWO}": {"count": 8, "last": "Maria de la Cruz"},
    f"group filtered_rows.xlsx {TWO}": {"count": 4, "spread": 4},
    f"group hidden_column.xlsx {TWO}": EVEN,
    "select phylip.dist --k 3": {"chosen": ["Beta", "Gamma", "Epsilon"], "objective": 8.5},
    "solve --flow flow_x_diagonal.csv --distance bays.csv": {"objective": 1958.27015},
    "select r_lower_triangle.csv --k 2": {"chosen": ["Athens", "Cherbourg"], "objective": 3339},
    "seriate pandas_pivot.csv": {"count": 5, "unused_columns": []},
    "seriate pandas_multiindex_corr.csv": {"count": 4, "first": "A x"},
    "select accounting_zero.csv --k 3 --budget 4000": BUDGETED,
    "select dollars_thousands.csv --k 3 --budget 4000 --cost 'Annual cost'": BUDGETED,
    "balance side_calculation.csv": LEAST,
    "balance signed_off_sheet.csv": LEAST,
    "balance inch_ounces.csv": LEAST,
    "balance blades.ods": LEAST,
    "balance blades.xls": LEAST,
    f"group partner_column.csv {TWO} --together Partner": EIGHT,
    "seriate old_zero_diagonal.csv": {"objective": 188},
    "balance old_cg_column.csv --column mass": LEAST,
    "select old_plot_store.csv --k 3": {"objective": 29.24604},
    "balance old_yes_no_column.csv --column mass --label blade": LEAST,
    "balance old_remark.csv": LEAST,
    "select old_xy_score.csv --k 3": {"unused_columns": []},
    "select old_rank.csv --k 3": {"unused_columns": []},
    "seriate old_distance_edges.csv": {"count": 4},
    "select ../wishes/id_and_name_matrix.csv --k 3": {"first": "line_a", "objective": 146},
    "seriate ../wishes/confusion_one_sided.csv --cost linear": {"objective": 34},
    f"group ../wishes/animal_numbers.tsv {TWO}": {"first": "700", "spread": 3},
    "group ../wishes/lists_in_cells.csv --size 2 --mix projects": {"squares": 15},
    "select ../wishes/type_row.csv --k 2": {"chosen": ["a", "d"], "objective": 10},
    "seriate ../wishes/size_line.txt": {"count": 5},
}  # fmt: skip
ASKED = {
    "select coordinates_in_one_cell.csv --k 3": {"objective": 8195.63},
    "group ../wishes/wish_columns.csv --size 4": {"unused_columns": ["Avoid1"]},
    "solve --flow ../wishes/two_gates.csv --distance ../wishes/chip_adjacency.csv": {},
    "balance ../wishes/one_radius.csv --disk 60 30": {"residual": 3.835},
    "seriate ../wishes/square_heatmap.csv": {"layout": "table"},
}  # fmt: skip


@pytest.fixture
def permopt(monkeypatch, capsys):
    monkeypatch.chdir(shared("cases/sheets"))

    def permopt(command):
        main([*shlex.split(command), "--method", "enumerate", "--time-limit", "100", "--json"])
        out, err = capsys.readouterr()
        if not (answer := json.loads(out or "null")):
            return None, err
        totals = next(iter((answer.get("totals") or {}).values()), [0])
        counts = np.ravel([*(answer.get("counts") or {}).get("projects", {}).values()])
        more = {"spread": max(totals) - min(totals), "squares": sum(count**2 for count in counts)}
        return answer | answer["reading"] | more, err

    return permopt


def agrees(answer, expected):
    return all(
        answer[field] == (pytest.approx(value, rel=1e-4) if isinstance(value, float) else value)
        for field, value in expected.items()
    )


@pytest.mark.parametrize("command", SHEETS)
def test_a_plain_table_gets_its_answer(permopt, command):
    answer, err = permopt(command)
    assert answer and agrees(answer, SHEETS[command]), (err, answer and answer["reading"])


@pytest.mark.parametrize("command", ASKED)
def test_a_doubtful_table_gets_a_command_with_its_answer(permopt, command):
    answer, err = permopt(command)
    offers = [line.strip().removeprefix("permopt ") for line in err.splitlines()[2::2]]
    assert answer is None and any(agrees(permopt(each)[0], ASKED[command]) for each in offers), err


def test_what_is_no_table_or_no_distance_is_named(permopt):
    assert "is JSON" in permopt("seriate ../wishes/matrix_one_line.json")[1]
    tables = "--flow ../wishes/chip_gates.csv --distance ../wishes/chip_adjacency.csv"
    assert "no distance apart" in permopt(f"solve {tables}")[1]
    tables = "--flow ../wishes/two_gates.csv --distance ../wishes/two_links.csv"
    assert "--flow-layout edges" in permopt(f"solve {tables}")[1]
