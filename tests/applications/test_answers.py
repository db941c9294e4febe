"""One call takes data of any kind, and answers in its labels, on the screen and in files."""

import pickle
import re
import sys
from itertools import permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Annotation, Text
from scipy import sparse

from permopt_models.applications import Answer, balance, select, seriate

SMALL = {"method": "enumerate"}
CHAIN = np.array([[0, 0, 5, 0], [0, 0, 0, 4], [5, 0, 0, 2], [0, 4, 2, 0]])  # 0, 2, 3, 1
DAYS = pd.date_range("2024-01-01", periods=4)


def either_way(order):
    order = list(order)
    return order, order[::-1]


@pytest.mark.parametrize(
    ("data", "labels"),
    [
        (CHAIN, range(4)),
        (CHAIN.tolist(), range(4)),
        (sparse.coo_array(CHAIN), range(4)),
        (pd.DataFrame(CHAIN), range(4)),
        (pd.DataFrame(CHAIN, [7, 3, 9, 1], [7, 3, 9, 1])[[1, 3, 7, 9]], [7, 3, 9, 1]),
        (pd.DataFrame(CHAIN, DAYS, DAYS), DAYS),
        (pd.DataFrame(CHAIN, list("abcd"), list("abcd")).stack(), "abcd"),
        (nx.relabel_nodes(nx.Graph(CHAIN), lambda node: (node, 0)), [(i, 0) for i in range(4)]),
        ([{"from": 0, "to": 2}, {"from": 2, "to": 3}, {"from": 3, "to": 1}], range(4)),
    ],
)
def test_the_order_is_in_the_callers_own_labels(data, labels):
    assert seriate(data, **SMALL).order in either_way(labels[item] for item in (0, 2, 3, 1))


def test_rows_are_chosen_by_their_index():
    frame = pd.DataFrame({"x": [0, 4.5, 9], "y": [0, 1, 0], "kind": list("aab")}, [30, 10, 20])
    answer = select(frame, 2, costs=pd.Series({10: 1, 20: 9, 30: 2}), budget=5, **SMALL)
    assert (answer.chosen, answer.cost, answer.unused_columns) == ([30, 10], 3, ["kind"])
    assert answer.to_frame().to_dict("list") == {"item": [30, 10], "cost": [2, 1]}


def test_an_answer_shows_itself_with_labels_as_text():
    answer = balance(pd.Series({"<b>": 5, "$x$": 5.1, "C": 9, "D": 9.2}), **SMALL)
    page = answer._repr_html_()
    assert "&lt;b&gt;" in page and "<b>" not in page and "$x$" not in page and "Proven" in page
    assert "$x$" in repr(answer) and "residual" in dir(answer)
    assert answer.plot()._repr_png_().startswith(b"\x89PNG")
    assert pickle.loads(pickle.dumps(answer)).to_dict() == answer.to_dict()


@pytest.mark.parametrize("seed", range(3))
def test_the_linear_cost_is_the_least(seed):
    weights = np.triu(np.random.default_rng(seed).integers(0, 9, (6, 6)) // 4, 1)
    least = min((weights * abs(np.subtract.outer(x, x))).sum() for x in permutations(range(6)))
    answer = seriate(weights, cost="linear", values="similarities", **SMALL)
    assert answer.objective == least == (weights * abs(np.subtract.outer(answer.x, answer.x))).sum()
    assert answer.order == np.argsort(answer.x).tolist() and answer.x.min() == 1


def shuffled(values):
    rng = np.random.default_rng(1)
    rows, columns = (rng.permutation(size) for size in values.shape)
    return pd.DataFrame(values).rename(index="r{}".format, columns="c{}".format).iloc[rows, columns]


FINDS = np.maximum(0, 4 - np.abs(np.arange(7)[:, None] * 2 - np.arange(5) * 3))


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (shuffled(FINDS), {}),
        (shuffled(FINDS).replace(0, np.nan), {}),
        (
            shuffled(np.abs(np.arange(7)[:, None] - 1 - np.arange(5)) < 2).map(
                lambda there: "x" * there
            ),
            {},
        ),
        (shuffled(FINDS).stack().rename("count"), {"layout": "table"}),
        (shuffled(np.add.outer(np.arange(7) * 1.5, np.arange(5) - 4.2)), {}),
    ],
    ids=["counts", "blanks", "ticks", "long", "measurements"],
)
def test_a_rectangular_table_gets_back_its_rows_and_columns(data, options):
    answer = seriate(data, **options, **SMALL)
    assert answer.order in either_way(f"r{i}" for i in range(7))
    assert answer.column_order in either_way([f"c{i}" for i in range(5)])
    table = answer.to_frame()
    assert (list(table.index), list(table.columns)) == (answer.order, answer.column_order)
    assert answer.status == "optimal" and answer.objective <= answer.objective_before


@pytest.mark.parametrize(
    "text",
    [
        "tomb,pin,bead,axe\n1,0,0,1\n2,1,0,0\n3,0,1,1\n4,1,1,0",
        ",pin,bead,axe,Total\ng1,0,0,1,1\ng2,1,0,0,1\ng3,0,1,1,2\ng4,1,1,0,2",
    ],
)
def test_neither_row_numbers_nor_totals_are_ordered_as_columns(answer, text):
    result = answer("seriate", text)
    assert result["column_order"] in either_way(["pin", "bead", "axe"])
    assert [name[-1] for name in result["order"]] in either_way("2431")


def test_the_reordered_table_is_written(answer):
    frame = shuffled(FINDS)
    result = answer("seriate --out out.csv --plot out.pdf", frame.to_csv())
    assert pd.read_csv("out.csv", index_col=0).equals(
        frame.loc[result["order"], result["column_order"]]
    )
    assert result["order"][0][1] == result["column_order"][0][1].replace("4", "6")  # a falling band
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("option", "step"), [("--out a.csv", "save"), ("--out a.csv --plot a.png", "plot")]
)
def test_a_failed_write_prints_the_whole_answer(run, monkeypatch, option, step):
    def full_disk(_, path):
        raise OSError(28, "No space left on device", path)

    monkeypatch.setattr(Answer, step, full_disk)
    chain = "".join(f"n{i},n{i + 1}\n" for i in range(60))
    code, out, err = run(f"seriate --time-limit 0 {option}", chain)
    assert (code, "No space" in err, len(re.findall(r" n\d", out))) == (2, True, 61)


def test_the_labels_of_crowded_points_do_not_overlap():
    cloud = np.r_[np.random.default_rng(0).normal(5, 0.1, (12, 2)), [[0, 0], [10, 10]]]
    figure = select(pd.DataFrame(cloud, [f"station {i}" for i in range(14)]), 14, **SMALL).plot()
    figure.draw_without_rendering()
    boxes = [Text.get_window_extent(label) for label in figure.findobj(Annotation)]
    assert len(boxes) == 14 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_a_letter_that_the_font_lacks_gets_another_font_or_a_warning(caplog):
    names = ["\N{CIRCLED LATIN CAPITAL LETTER A}", "\U0010fffd"]  # Matplotlib's STIX has the first
    figure = select({"name": names, "x": [0, 1]}, 2, **SMALL).plot()
    assert all(len(label.get_fontfamily()) > 1 for label in figure.findobj(Annotation))
    assert f"no installed font has the letters {names[1]!r}" in caplog.text


def test_several_solves_share_one_line_of_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    select(np.random.default_rng(0).random((12, 2)), 4, goal="spread", progress=True, **SMALL)
    shown = capsys.readouterr().err
    assert "bound" in shown
    assert "\n" not in shown
    assert shown.endswith("\x1b[K")
