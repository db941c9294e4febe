"""Quotas as users state them, and large selections. The jobs' campaign holds both to an oracle."""

import numpy as np
import pytest

from permopt_models import InputError
from permopt_models.applications import select
from permopt_models.applications.selection import totals

SITES = {
    "name": [f"p{number}" for number in range(1, 9)],
    "x": [0, 10, 0, 10, 5, 4, 6, 2],
    "y": [0, 0, 10, 10, 5, 6, 3, 5],
    "kind": ["common"] * 4 + ["rare"] * 3 + ["common"],
}
TEXT = "\n".join(",".join(map(str, row)) for row in [SITES, *zip(*SITES.values(), strict=True)])
SMALL = {"threads": 1, "method": "enumerate"}


def test_the_command_takes_two_of_each_kind(answer):
    got = answer("select --k 4 --goal spread --quota kind=rare:2 --quota kind=common:2", TEXT)
    assert got["objective"] == pytest.approx(13**0.5)
    assert got["counts"] == {"kind": {"rare": 2, "common": 2}}


@pytest.mark.parametrize("goal", ["diverse", "spread"])
@pytest.mark.parametrize(
    ("quota", "rare"),
    [
        ("kind", 1), ("kind=rare", 1), ("kind=RARE:2", 2), ("kind=*:2", 2), ("kind=rare:3-", 3),
        ("kind=common:0-1", 3), ("kind=rare:2,common:2", 2), ("kind=rare:1-3,kind=common:2", 2),
        ({"kind": None}, 1), ({"kind": {"rare": (2, None)}}, 2), (["kind=rare:0"], 0),
    ],
)  # fmt: skip
def test_each_form_of_a_quota_holds(goal, quota, rare):
    chosen = select(SITES, 4, goal=goal, quota=quota, **SMALL).chosen
    assert len({"p5", "p6", "p7"}.intersection(chosen)) == rare


def test_pairs_take_their_classes_from_a_column_or_a_second_table(answer, tmp_path):
    (tmp_path / "kinds.csv").write_text("who,kind\nd,y\nc,y\nb,x\na,x\n")
    edges = "from,to,weight\na,b,9\nc,d,8\na,c,2\nb,d,1\n"
    assert answer("select --k 2 --quota kind --classes kinds.csv", edges)["chosen"] == ["a", "c"]
    square = ",a,b,c,d,kind\na,0,9,2,1,x\nb,9,0,1,1,x\nc,2,1,0,8,y\nd,1,1,8,0,y\n"
    assert answer("select --k 2 --quota kind", square)["chosen"] == ["a", "c"]


@pytest.mark.parametrize(
    ("options", "clash"),
    [
        ({"quota": "kind=rare:4", "include": "p1"}, [{"quota": "kind=rare:4"}]),
        ({"quota": "kind=rare:3,common:2"}, [{"quota": "kind=rare:3"}, {"quota": "kind=common:2"}]),
        ({"quota": "kind", "exclude": "p5,p6,p7"},
         [{"quota": "kind=rare:1-2"}, {"exclude": ["p5", "p6", "p7"]}]),
        ({"quota": "kind=rare:2-", "costs": [1] * 4 + [5] * 4, "budget": 11, "exclude": "p1"},
         [{"quota": "kind=rare:2-"}, {"budget": 11}]),
    ],
)  # fmt: skip
def test_clashing_rules_are_named(options, clash):
    answer = select(SITES, 4, **options, **SMALL)
    assert (answer.status, answer.chosen, answer.clash) == ("infeasible", None, clash)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quota": "kind=odd:1"}, "has no class 'odd'; there are 'common', 'rare'"),
        ({"quota": "sort"}, "no column 'sort'"),
        ({"quota": "kind=rare:3-1"}, "expected a count"),
        ({"quota": {"kind": {"rare": -1}}}, "expected a count"),
        ({"classes": SITES}, "needs a quota"),
        ({"classes": {"name": ["p1"], "kind": ["x"]}, "quota": "kind"}, "has no class for 'p2'"),
    ],
)
def test_a_bad_quota_is_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        select(SITES, 4, **options)


@pytest.mark.parametrize("seed", range(12))
def test_the_tangent_rules_out_no_best_choice(seed, monkeypatch):
    """Without exchanges, it is drawn at a choice that is not the best."""
    points = np.random.default_rng(seed).integers(0, 30, (14, 2))
    options = {"metric": ["euclidean", "rectilinear"][seed % 2], "exclude": [seed], **SMALL}
    best = select(points, 4, **options).objective
    monkeypatch.setattr(totals, "MOST_ITEMS_OF_A_SMALL_JOB", 0)
    monkeypatch.setattr(totals._Search, "exchange", lambda _: None)
    assert select(points, 4, **options).objective == pytest.approx(best)


def test_a_spread_whose_rounding_hides_the_best_is_not_proven():
    points = {"x": [0.18, 0.1, 0.13, 1e16], "y": [0.05, 1e16, 0.08, 0.15]}
    assert select(points, 3, goal="spread", **SMALL).stop_reason == "precision_limit"
