"""`group`, from a user's table to groups in the user's own names."""

import csv
import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy import sparse

from permopt_models import InputError
from permopt_models.applications import group
from permopt_models.cli.main import main

PLAYERS = "name,rating\np1,31\np2,27\np3,22\np4,18\np5,14\np6,9\n"
GUESTS = "guest,side,family\nA,x,\nB,x,f\nC,X,f\nD,y,\nE,y,g\nF,y,g\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, options, *more):
        Path("in.csv").write_text(text, "utf-8")
        return main(["group", "in.csv", *options.split(), *more]), *capsys.readouterr()

    return run


def groupings(items, seats):
    """Each item's group, for every way of seating them."""
    every = np.array(list(itertools.product(range(len(seats)), repeat=items)))
    counts = (every[:, :, None] == np.arange(len(seats))).sum(axis=1)
    return every[np.all(counts <= seats, axis=1)]


def random_rules(rng, items):
    """The options, and whether each grouping keeps them."""
    apart, together = (
        [
            rng.permutation(items)[: rng.choice([2, 2, 3])].tolist()
            for _ in range(rng.integers(most))
        ]
        for most in (5, 3)
    )

    def keeps(g):
        return all(len(set(g[each])) == len(each) for each in apart) and all(
            len(set(g[each])) == 1 for each in together
        )

    return {"apart": apart, "together": together}, keeps


def check(answer, values, keeps, best):
    kept = [value for g, value in values.items() if keeps(np.array(g))]
    assert answer.status == ("optimal" if kept else "infeasible")
    if kept:
        assert keeps(answer.x - 1)
        assert answer.objective == pytest.approx(best(kept), abs=1e-9)
        assert values[tuple(answer.x - 1)] == pytest.approx(best(kept), abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_balance_and_mix_within_rules_agree_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    sizes = np.array([(3, 4), (2, 2, 3), (2, 2, 2), (1, 2, 4), (4, 4)][seed % 5])
    n, totals = sizes.sum(), seed % 4 == 0
    frame = pd.DataFrame(
        {
            "a": rng.integers(1000, 1100, n) / 10,
            "b": rng.normal(size=n),
            "c": rng.choice([*"xyz"], n),
        }
    )
    balance, mix = [(["a"], []), (["a", "b"], []), ([], ["c"]), (["a"], ["c"])][rng.integers(4)]
    columns = [frame[name] / frame[name].std(ddof=0) for name in balance]
    columns += [frame.c == each for each in "xyz"] if mix else []
    X, share = np.array(columns, float), np.ones(len(sizes)) if totals else sizes

    def imbalance(g):
        off = X @ np.eye(len(sizes))[g] - np.outer(X.sum(axis=1), share / share.sum())
        return (off**2).sum(axis=0) @ (share.mean() / share)

    rules, keeps = random_rules(rng, n)
    answer = group(frame, sizes=sizes, balance=balance, mix=mix, totals=totals, **rules)
    check(answer, {tuple(g): imbalance(g) for g in groupings(n, sizes)}, keeps, min)


@pytest.mark.parametrize("seed", range(8))
def test_likings_with_spare_seats_and_rules_agree_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    seats = [(3, 4), (2, 2, 3), (3, 3, 3), (2, 6)][seed % 4]
    likes = rng.integers(-2, 9, (7, 7)) * (1 - np.eye(7)) * rng.choice([1, 0.1])
    rules, keeps = random_rules(rng, 7)
    data = sparse.csr_array(likes) if seed % 3 == 0 else likes
    answer = group(data, sizes=seats, layout=None if seed % 3 == 0 else "matrix", **rules)
    check(answer, {tuple(g): likes[g[:, None] == g].sum() for g in groupings(7, seats)}, keeps, max)


def test_six_players_make_teams_that_differ_by_3(run):
    code, out, _ = run(PLAYERS, "--groups 2 --json")
    answer = json.loads(out)
    assert (code, answer["status"], answer["unused_columns"]) == (0, "optimal", [])
    assert sorted(answer["totals"]["rating"]) == [59, 62]
    assert sorted(name for team in answer["groups"] for name in team) == [
        f"p{i}" for i in range(1, 7)
    ]


def test_unequal_groups_get_equal_averages_unless_totals_are_asked_for():
    frame = pd.DataFrame({"score": [10, 20, 30, 40, 50]}, index=[*"abcde"])
    assert group(frame, groups=2).totals == {"score": [90, 60]}
    assert sorted(group(frame, groups=2, totals=True).totals["score"]) == [70, 80]


def test_without_numbers_classes_are_mixed_and_a_column_can_hold_rules(run):
    answer = json.loads(run(GUESTS, "--size 3 --together family --json")[1])
    assert answer["groups"] == [["A", "E", "F"], ["B", "C", "D"]]
    assert answer["counts"] == {"side": {"x": [1, 2], "y": [2, 1]}}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("name,dept\nAnn,x\nBo,x\nCy,y\nDi,y\n", ""),
        ("Staff list\nwho,where\nAnn,x\nBo,x\nCy,y\nDi,y\n", "--mix where"),
        ("Ann,x\nBo,x\nCy,y\nDi,y\n", ""),
        ("office,who\nx,Ann\nx,Bo\ny,Cy\ny,Di\n", ""),
        ("name\nAnn\nBo\nCy\nDi\n", "--apart Ann,Bo --apart Cy,Di"),
        ("Ann\nBo\nCy\nDi\n", "--apart Ann,Bo --apart Cy,Di"),
    ],
)
def test_a_table_of_words_is_no_edge_list_and_its_header_no_item(run, text, options):
    groups = json.loads(run(text, f"--groups 2 --json {options}")[1])["groups"]
    assert groups in ([["Ann", "Cy"], ["Bo", "Di"]], [["Ann", "Di"], ["Bo", "Cy"]])


def test_a_name_may_hold_a_comma(run):
    text = 'name,x\n"Doe, J",1\n"Roe, R",4\nC,2\nD,3\n'
    out = run(text, "--groups 2 --json --apart", "Doe, J,Roe, R")[1]
    assert json.loads(out)["groups"] == [["Doe, J", "D"], ["Roe, R", "C"]]


@pytest.mark.parametrize(
    ("text", "options", "total"),
    [
        ("from,to\na,b\nb,a\nc,d\na,c\nb,d\n", "", 3),  # a mutual wish counts twice
        ("from,to,weight\na,b,2\nb,a,2\nc,d,1\nd,c,1\n", "", 3),  # but not if all are repeated
        (",a,b,c,d\na,,x,,\nb,,,,\nc,,,,x\nd,,,,\n", "", 2),
        ("km,a,b,c,d\na,0,1,5,5\nb,1,0,5,5\nc,5,5,0,2\nd,5,5,2,0\n", "", 3),
        (",a,b,c,d\na,0,1,5,5\nb,1,0,5,5\nc,5,5,0,2\nd,5,5,2,0\n", "--values distances", 3),
    ],
)
def test_pairs_are_read_as_they_were_meant(run, text, options, total):
    answer = json.loads(run(text, f"--size 2 --json {options}")[1])
    assert (answer["groups"], answer["objective"]) == ([["a", "b"], ["c", "d"]], total)


@pytest.mark.parametrize(
    ("options", "clashing"),
    [
        ("--groups 2 --apart p1,p2 --apart p2,p3 --apart p5,p6 --apart p1,p3", 3),
        ("--groups 2 --together p1,p2 --together p2,p3 --apart p1,p3 --apart p4,p1", 3),
        ("--groups 3 --together p1,p2,p3 --apart p4,p5", 1),
        ("--groups 2 --together p1,p2 --together p3,p4 --together p5,p6", 3),
    ],
)
def test_rules_that_cannot_be_kept_are_named_and_nothing_is_written(run, options, clashing):
    code, out, _ = run(PLAYERS, f"{options} --json --out o.csv")
    answer = json.loads(out)
    assert (code, answer["status"], len(answer["clash"])) == (3, "infeasible", clashing)
    assert not Path("o.csv").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "--groups, --size or --sizes"),
        ("--groups 0", "at least 1"),
        ("--groups 7", "too many for 6 items"),
        ("--sizes 2,3", "5 seats, for 6 items"),
        ("--sizes 3,x", "whole numbers"),
        ("--sizes 3,3 --groups 2", "pass it alone"),
        ("--groups 2 --balance name", "in column 'name'"),
        ("--groups 2 --mix rating", "no two items are alike"),
        ("--groups 2 --apart p1,p9", "no item is named 'p9'"),
        ("--groups 2 --apart p1", "two or more"),
        ("--groups 2 --values distances", "does not apply"),
    ],
)
def test_bad_options_are_refused_by_name(run, options, message):
    code, out, err = run(PLAYERS, options)
    assert (code, out) == (2, "") and message in err


def test_too_many_items_are_refused_and_python_errors_name_keywords():
    with pytest.raises(InputError, match="5,000"):
        group(pd.DataFrame({"x": np.arange(5001) % 7}), groups=2)
    with pytest.raises(InputError, match=r"^groups: "):
        group(pd.DataFrame({"x": [5, 2, 7]}), groups=1.5)


@pytest.mark.parametrize("options", ["--groups 1", "--size 1", "--groups 3 --time-limit 0"])
def test_degenerate_requests_get_an_answer(run, options):
    code, out, _ = run(PLAYERS, f"{options} --json")
    assert code == 0 and sum(map(len, json.loads(out)["groups"])) == 6


def test_files_hold_each_item_and_the_sheet_each_total(run):
    run(PLAYERS, "--groups 2 --together p1,p2 --out o.csv")
    rows = list(csv.reader(Path("o.csv").read_text().splitlines()))
    assert rows[:3] == [["item", "group", "rating"], ["p1", "1", "31"], ["p2", "1", "27"]]
    run(PLAYERS, "--groups 2 --together p1,p2 --out o.xlsx")
    assert ("3 in all", 1, 67) in list(load_workbook("o.xlsx").active.values)
