"""A slice of the jobs' campaign, and proof that it can fail."""

import sys
from decimal import Decimal, localcontext
from types import SimpleNamespace

import numpy as np
import pytest

from permopt_models.applications import seriate
from permopt_models.applications.selection.budget import Budget
from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.job_campaign import choices, exact, examination
from benchmarks.job_campaign.__main__ import main
from benchmarks.job_campaign.judge import faults_of
from benchmarks.job_campaign.question import Question


@pytest.mark.parametrize("job", examination.JOBS)
def test_a_slice_has_no_fault_and_ordinary_numbers_get_proofs(job, monkeypatch):
    monkeypatch.setattr(examination, "JOBS", {job: 1})
    reports = [examination.examine(seed) for seed in range(6)]
    assert [report.faults for report in reports if report.faults] == []
    assert "precision_limit" not in {r.end for r in reports if r.kind in ("whole", "decimal")}


def test_decimals_on_an_offset_are_not_lost_beside_an_outlier():
    cells = (
        410_000_000 + np.array([[0, 2, 8], [17, 0, 0], [0, 17, 0], [0, 13, 15], [0, 18, 10]]) / 100
    )
    cells[cells == 410_000_000] = 0
    cells[[0, 3], 0] = 2_000_000_410_000_000
    answer = seriate(cells, layout="table", columns=[0, 1, 2], threads=1)
    assert answer.stop_reason == "precision_limit"


def test_it_finds_a_budget_that_is_too_strict(monkeypatch, capsys):
    def strictly(self, costs, limit, k, init=Budget.__init__):
        init(self, costs, limit - 1e-6 * abs(limit), k)

    monkeypatch.setattr(Budget, "__init__", strictly)
    monkeypatch.setattr(examination, "JOBS", {choices.choice: 1})
    assert main(["--count", "300", "--max-faults", "1"]) == 1
    assert "FAULT" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("status", "point", "objective", "bound", "words"),
    [
        ("infeasible", None, None, np.inf, "said to be infeasible"),
        ("optimal", (3,), 3, 2, "said to be optimal"),
        ("feasible", (3,), 3, 3, "the bound is"),
        ("feasible", (3,), 2, 0, "the objective is"),
        ("feasible", (1,), 1, 0, "breaks a rule"),
    ],
)
def test_the_judge_sees_each_false_claim(status, point, objective, bound, words):
    question = Question(
        print, {}, "whole", [(1,), (2,), (3,)], True, lambda _: point, lambda p: Decimal(p[0]),
        Decimal(1), rules=[lambda p, _: p != (1,)],
    )  # fmt: skip
    answer = SimpleNamespace(status=status, stop_reason="", objective=objective, bound=bound)
    [fault] = faults_of(question, answer)
    assert words in fault


def test_the_oracle_knows_its_sines():
    with localcontext(exact.CONTEXT):
        cos, sin = exact.direction(Decimal(210))
        assert abs(sin + Decimal("0.5")) + abs(cos + Decimal(3).sqrt() / 2) < exact.DUST


@pytest.mark.parametrize("seed", ["103831", "106043", "109464"])
def test_offsets_and_outliers_of_an_assignment_hide_no_better_point(seed):
    assert main(["--first", seed, "--count", "1"]) == 0
