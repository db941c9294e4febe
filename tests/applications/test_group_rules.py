"""The goals and rules of `group` as users state them. The campaign holds them to an oracle."""

from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from permopt_models import InputError
from permopt_models.applications import group

GRADES = [3.1, 3.9, 2.8, 3.5, 4.0, 3.3, 2.6, 3.6, 2.9, 3.0, 3.8, 2.5]
CELLS = [2210, 2045, 2133, 1987, 2302, 2168, 2090, 2251, 1620, 2019, 2177]
VOLUMES = [20, 180, 35, 165, 97, 103, 92, 108, 60, 147, 99, 94]
FRIENDS = {"grade": [1, 2, 8, 9], "friends": ["s2", "s1", "s4", "none"]}
SMALL = {"threads": 1, "method": "enumerate"}


def roster(**columns):
    count = len(next(iter(columns.values())))
    return {"name": [f"s{number + 1}" for number in range(count)], **columns}


def as_csv(table):
    rows = [table, *zip(*table.values(), strict=True)]
    return "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)


def numbers(groups):
    return [[int(name[1:]) for name in members] for members in groups]


@pytest.mark.parametrize(
    ("table", "flags", "keywords", "groups"),
    [
        (roster(mAh=CELLS), "--groups 3 --size 3 --leave-out",
         {"groups": 3, "size": 3, "leave_out": True}, [[1, 4, 6], [2, 3, 11], [7, 8, 10]]),
        (roster(set=[*"AAAAAABBBBBB"], grade=GRADES), "--size 3 --within set",
         {"size": 3, "within": "set"}, [[1, 2, 6], [3, 4, 5], [7, 8, 10], [9, 11, 12]]),
        (roster(sex=[*"FFFFMMMMMMMM"], grade=GRADES), "--size 4 --not-alone sex=f",
         {"size": 4, "not_alone": {"sex": "F"}}, [[1, 3, 6, 11], [2, 4, 7, 10], [5, 8, 9, 12]]),
        (roster(volume=VOLUMES), "--groups 2 --equal-spread volume",
         {"groups": 2, "equal_spread": "volume"}, [[1, 2, 5, 6, 7, 8], [3, 4, 9, 10, 11, 12]]),
    ],
)  # fmt: skip
def test_a_flag_and_its_keyword_give_the_best_groups(answer, table, flags, keywords, groups):
    printed = answer(f"group {flags} --threads 1", as_csv(table), method="transposition")
    called = group(table, threads=1, **keywords)
    assert numbers(printed["groups"]) == numbers(called.groups) == groups
    assert printed["status"] == called.status == "optimal"
    assert len(printed["left_out"]) == printed["x"].count(0) == 2 * ("leave_out" in keywords)


@pytest.mark.parametrize(
    ("priority", "groups", "met"),
    [
        (None, [[1, 4], [2, 3]], 0),
        ("wishes", [[1, 2], [3, 4]], 3),
        ("balance", [[1, 4], [2, 3]], 0),
    ],
)
def test_goals_are_added_up_unless_they_are_ranked(priority, groups, met):
    options = {"balance": "grade", "wishes": "friends", "priority": priority}
    answer = group(roster(**FRIENDS), size=2, **options, **SMALL)
    assert (numbers(answer.groups), answer.wishes) == (groups, {"met": met, "of": 3})
    assert answer.status == "optimal"


def test_a_later_goal_gains_nothing_at_the_smallest_cost_to_an_earlier():
    table = roster(grade=[0, 1, 1000, 1001], friends=["s3", "s4", "s1", "s2"])
    answer = group(table, size=2, balance="grade", wishes="friends", priority="balance", **SMALL)
    assert (numbers(answer.groups), answer.status) == ([[1, 4], [2, 3]], "optimal")


@pytest.mark.parametrize("cell", ["s2, s3", "S2; s3", "s2 and s3.", "s2 s3", ["s2", "s3", "s2"]])
def test_a_cell_may_name_several(cell):
    answer = group(roster(friends=[cell, "", "-", "nobody"]), size=2, wishes="friends", **SMALL)
    assert answer.wishes == {"met": 1, "of": 2}


@pytest.mark.parametrize(
    "text",
    [
        "item,group,grade\ns1,1,3\ns2,1,4\ns3,2,3\ns4,2,4\ngone,2,5\n",
        "name,group,friend\ns1,1,s3\ns2,1,\ns3,2,\ns4,2,\n",
        "s1,red\ns2,red\ns3,blue\ns4,blue\n",
        "s1,s2\ns3,s4\n",
        'team,members\nA,"s1, s2"\nB,"s3, s4"\n',
        "round,group,name\n1,1,s1\n1,1,s2\n2,1,s3\n2,1,s4\n2,2,s1\n",
    ],
)
def test_earlier_groups_are_read_in_each_usual_form(tmp_path, text):
    (path := tmp_path / "earlier.csv").write_text(text)
    answer = group(roster(grade=[1, 9, 2, 8]), size=2, earlier=path, **SMALL)
    assert (numbers(answer.groups), answer.summary["Rules"]) == ([[1, 4], [2, 3]], "2 kept")


def test_each_answer_can_be_an_earlier_one_until_all_have_met(tmp_path):
    table, sheet = roster(grade=[1, 9, 2, 8]), tmp_path / "second.xlsx"
    first = group(table, size=2, **SMALL)
    group(table, size=2, earlier=first, **SMALL).save(sheet)
    third = group(table, size=2, earlier=[first, sheet], **SMALL)
    assert numbers(third.groups) == [[1, 3], [2, 4]]
    fourth = group(table, size=2, earlier=[first, sheet, third.groups], **SMALL)
    assert fourth.status == "infeasible" and len(fourth.clash) == 3
    assert "as they shared a group earlier" in fourth.text()


@pytest.mark.parametrize(
    ("options", "clash"),
    [
        ({"size": 3, "not_alone": "sex"}, [{"not_alone": "sex=F"}, {"not_alone": "sex=M"}]),
        ({"size": 3, "not_alone": "sex=F", "apart": [["s1", "s2"], ["s3", "s4"]]},
         [{"apart": ["s1", "s2"]}, {"not_alone": "sex=F"}]),
        ({"size": 2, "within": "sex", "together": "s1,s3"},
         [{"together": ["s1", "s3"]}, {"within": "sex"}]),
        ({"size": 2, "within": "sex", "apart": "s1,s2"},
         [{"apart": ["s1", "s2"]}, {"within": "sex=F"}]),
    ],
)  # fmt: skip
def test_clashing_rules_are_named(options, clash):
    answer = group(roster(sex=[*"FFMMMM"], grade=GRADES[:6]), threads=1, **options)
    assert (answer.status, answer.clash) == ("infeasible", clash)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wishes": "typed"}, "no item is named 's22'; is it 's2'"),
        ({"wishes": "friends", "priority": "mix"}, "'mix' is not a goal"),
        ({"not_alone": "sex=X"}, "has no class 'X'; there are 'F', 'M'"),
        ({"not_alone": "sex=F:2"}, "takes a class, and no count"),
        ({"equal_spread": "grade", "totals": True}, "equal averages"),
        ({"within": "sex", "groups": 3}, "too many for 2 items, in sex F"),
        ({"within": "sex", "checkpoint": "saved"}, "takes several"),
        ({"earlier": [["x", "y"]]}, "names none of the items"),
    ],
)
def test_a_bad_rule_is_refused_by_name(options, message):
    table = roster(**FRIENDS, sex=[*"FFMM"], typed=["s22", "", "", ""])
    with pytest.raises(InputError, match=message):
        group(table, **{"groups": 2} | options)


@pytest.mark.parametrize("offset", [0, 10**10, 10**10 + 0.5])
def test_an_offset_does_not_make_likings_symmetric(offset):
    likes = (np.array([[0, 5, 1, 1], [3, 0, 1, 1], [1, 1, 0, 2], [1, 1, 2, 0]]) + offset) * (
        1 - np.eye(4)
    )
    answer = group(likes, size=2, layout="matrix", values="similarities", **SMALL)
    assert answer.objective == 12 + 4 * offset


def test_the_last_bit_does_not_make_likings_asymmetric():
    likes = np.array([[0, 0.1 + 0.2], [0.3, 0]])
    assert group(likes, size=2, layout="matrix", **SMALL).objective == pytest.approx(0.3)


def test_the_sheet_heads_each_group_and_totals_its_likings(run):
    run("group --size 2 --wishes friends --out o.xlsx", as_csv(roster(**FRIENDS)))
    rows = list(load_workbook(Path("o.xlsx")).active.values)[-8:]
    assert rows[:4] == [("Group 1", None, None), ("s1", 1, 1), ("s2", 1, 1), ("2 in all", 1, 2)]


def test_thousands_of_items_are_proven_without_a_model_of_them_all(monkeypatch):
    monkeypatch.setattr("permopt_models.applications.grouping.search.posed", None)
    rng = np.random.default_rng(0)
    table = roster(age=rng.integers(18, 30, 3000), school=rng.choice([*"ABCD"], 3000))
    answer = group(table, size=5, balance="age", mix="school", threads=1, time_limit=60)
    assert answer.status == "optimal" and np.ptp(answer.totals["age"]) <= 1
    assert max(map(np.ptp, answer.counts["school"].values())) <= 1


def test_missing_pairs_do_not_hide_the_decimals_of_likings_on_an_offset():
    likes = np.triu(250_000_000_000 + np.arange(36).reshape(6, 6) ** 2 % 19 / 1000, 1)
    likes[0, 3] = likes[1, 5] = likes[2, 4] = 0
    answer = group(likes, size=3, layout="matrix", values="similarities", threads=1)
    assert answer.stop_reason == "precision_limit"


def test_without_an_answer_the_bound_has_the_sense_of_the_goal():
    answer = group(roster(**FRIENDS), size=2, wishes="friends", apart="s1,s2,s3", **SMALL)
    assert (answer.status, answer.bound) == ("infeasible", -np.inf)
