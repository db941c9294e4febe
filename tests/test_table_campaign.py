"""A slice of the campaign for reading: no table with people's habits is misread or refused."""

import sys

import pytest

from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.table_campaign.outcome import ASKED, RIGHT, outcome

SEEDS = range(60)


@pytest.mark.parametrize("in_nonsense", [False, True])
def test_each_is_read_rightly_or_gets_a_command_that_does(in_nonsense, tmp_path):
    ended = {seed: outcome(seed, in_nonsense, tmp_path, explain=True) for seed in SEEDS}
    assert not {seed: each for seed, each in ended.items() if each.verdict not in (RIGHT, ASKED)}
    right = sum(each.verdict == RIGHT for each in ended.values())
    assert right >= (0.5 if in_nonsense else 0.9) * len(SEEDS)


@pytest.mark.parametrize("seed", [50245, 50945, 54102, 54654])
def test_a_pupil_called_max_does_not_make_the_maximum_an_item(seed, tmp_path):
    assert outcome(seed, False, tmp_path).verdict in (RIGHT, ASKED)
