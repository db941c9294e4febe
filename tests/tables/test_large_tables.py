"""Long rows take a quicker way to the same numbers, and limits are met while reading."""

import logging

import numpy as np
import openpyxl
import pandas as pd
import pytest

from permopt_models import InputError
from permopt_models.tables import collecting, layouts, workbook
from permopt_models.tables.cells import LongRow
from permopt_models.tables.matrix import matrix_of
from permopt_models.tables.opening import read_grid

LABELS = [f"{i:03}" for i in range(70)]
FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(70, 70)).round(4), LABELS, LABELS)


def square_matrix_of(grid, blank_is_zero):
    return matrix_of(layouts.recognize(grid, "matrix", None).square, blank_is_zero)


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "t.csv").write_text(text)
        return tmp_path / "t.csv"

    return saved


@pytest.mark.parametrize("options", [None, {}, {"sep": "\t"}, {"quoting": 2}])
def test_long_rows_keep_their_labels_and_numbers(saved, options):
    shuffled = FRAME[LABELS[::-1]]
    grid = read_grid(shuffled if options is None else saved(shuffled.to_csv(**options)))
    square = square_matrix_of(grid, blank_is_zero=False)
    assert isinstance(grid.rows[-1].cells, LongRow)
    assert list(square.labels) == LABELS and np.array_equal(square.matrix, FRAME)


@pytest.mark.parametrize("fault", ["x", "inf", "1_0", "NaN"])
def test_a_fault_in_a_long_row_is_located(saved, fault):
    frame = FRAME.astype(object)
    frame.iloc[40, 50] = fault
    with pytest.raises(InputError, match="line 42: in column '050', expected a number"):
        square_matrix_of(read_grid(saved(frame.to_csv())), blank_is_zero=True)


def test_a_point_between_thousands_is_no_decimal_point_in_a_long_row(saved):
    path = saved((";".join(["1.250", "998"] * 35) + "\n") * 70)
    with pytest.raises(InputError, match="--decimal"):
        square_matrix_of(read_grid(path), blank_is_zero=True)
    assert square_matrix_of(read_grid(path, decimal="comma"), True).matrix[9, 8] == 1250


@pytest.mark.parametrize(
    ("row", "what"), [("p{0},{0}.5,7.25", "rows"), ("n{0},n{1}", "items"), ("n{2},n{3}", None)]
)
def test_too_many_items_are_refused_before_the_end_is_read(saved, monkeypatch, row, what):
    for module, name in (
        (collecting, "TELLING_ROWS"),
        (collecting, "MARGIN"),
        (layouts, "MAX_POINTS"),
        (layouts.limits, "MAX_POSITIONS"),
    ):
        monkeypatch.setattr(module, name, 20)
    path = saved("".join(row.format(i, i + 1, i % 7, i % 5) + "\n" for i in range(99)) + '"open')
    with pytest.raises(
        InputError, match=f"more {what} than the size limit" if what else "quotation"
    ):
        read_grid(path, limit_of=layouts.item_limit(None, layouts.ITEMS))


def test_a_sheet_of_too_many_cells_is_refused_unloaded(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active.append(range(9))
    book.create_sheet("small").append([1, 2])
    book.save(tmp_path / "t.xlsx")
    monkeypatch.setattr(collecting, "MAX_CELLS", 8)
    assert read_grid(tmp_path / "t.xlsx", "small").rows[0].cells == ["1", "2"]
    monkeypatch.delattr(workbook, "_rows")
    with pytest.raises(InputError, match="more cells than the size limit of 8"):
        read_grid(tmp_path / "t.xlsx")


def test_a_long_read_says_how_far_it_is(saved, monkeypatch, caplog):
    monkeypatch.setattr(collecting, "SECONDS_BETWEEN_NOTICES", -1)
    with caplog.at_level(logging.INFO, "permopt"):
        read_grid(saved("a,1\nb,2"))
    assert "reading, 2 rows so far" in caplog.text
