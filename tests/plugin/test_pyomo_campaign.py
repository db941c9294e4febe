"""A slice of the campaign, and proof that it can fail."""

import sys
from collections import Counter

import pytest

from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.pyomo_campaign.old_faults import OLD_FAULTS
from benchmarks.pyomo_campaign.trial import run_trial, written


def test_no_false_status_bound_or_objective():
    outcomes = {seed: run_trial(seed) for seed in range(150)}
    assert {seed: each.fault for seed, each in outcomes.items() if each.fault} == {}
    statuses = Counter(each.status for each in outcomes.values())
    assert statuses["optimal"] > 110 > statuses["infeasible"] > 0


@pytest.mark.parametrize(
    ("fault", "style"),
    [("decimal", "count_with_a_fee"), ("integrality", "integer_behind_two_equalities")],
)
def test_an_old_fault_is_found(fault, style):
    seeds = (seed for seed in range(3000) if style in written(seed)[0].styles)
    with OLD_FAULTS[fault]():
        assert any(run_trial(seed).fault for seed in seeds)


@pytest.mark.parametrize("seed", [12672, 13138, 24525, 28912, 33664, 33793])
def test_models_that_were_mistranslated(seed):
    """Products of binaries over two values far from 0; a big-M beside terms that are always 0; a
    helper's limit beside a huge constant; a row of decimals that is the same at every point."""
    outcome = run_trial(seed)
    assert outcome.status in ("optimal", "infeasible") and not outcome.fault
