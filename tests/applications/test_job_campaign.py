"""A slice of the jobs' campaign, and proof that it can fail."""

import sys
from decimal import Decimal, localcontext
from types import SimpleNamespace

import numpy as np
import pytest

from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.job_campaign import exact, examination
from benchmarks.job_campaign.judge import faults_of
from benchmarks.job_campaign.question import Question


def test_a_slice_has_no_fault_and_ordinary_numbers_get_proofs():
    reports = [examination.examine(seed) for seed in range(60)]
    assert [report.faults for report in reports if report.faults] == []
    assert {job.__name__ for job in examination.JOBS} <= {report.job for report in reports}
    assert "precision_limit" not in {r.end for r in reports if r.kind in ("whole", "decimal")}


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
