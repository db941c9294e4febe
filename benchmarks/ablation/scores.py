"""Compares two versions of the solver by their runs on one case, seed by seed."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from .runs import ROUNDING, Case, Run

SHORTEST = 0.002  # seconds; anything quicker is the set-up


class Score(NamedTuple):
    first: str  # the median time of a proof, or the mean gap of a search
    second: str
    ratio: float  # how many times as long the second takes


def score(case: Case, first: Sequence[Run], second: Sequence[Run]) -> Score:
    if case.prove:
        one, other = (statistics.median(run.seconds for run in runs) for runs in (first, second))
        return Score(_time(one, first), _time(other, second), _ratio(one, other))
    pairs = list(zip(first, second, strict=True))
    gaps = [[_gap(run, pair) for run in pair] for pair in pairs]
    one, other = (_percent(statistics.mean(side)) for side in zip(*gaps, strict=True))
    ratios = [_ratio(_seconds_to_match(a, b), _seconds_to_match(b, a)) for a, b in pairs]
    return Score(one, other, statistics.geometric_mean(ratios))


def table_row(*cells: object) -> str:
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    return f"| {' | '.join(texts)} |"


def table_head(*headings: str) -> str:
    return f"{table_row(*headings)}\n{'|---' * len(headings)}|"


def _final(run: Run) -> float:
    return run.records[-1][1] if run.records else math.inf


def _gap(run: Run, pair: tuple[Run, Run]) -> float:
    """Over the best known value, or else over the better of the pair."""
    best = min(map(_final, pair)) if run.best_known is None else run.best_known
    return 0.0 if _final(run) <= best else (_final(run) - best) / (abs(best) or 1.0)


def _seconds_to_match(run: Run, rival: Run) -> float:
    """To reach the value at which both end, or to beat the rival's. A loser counts its whole run,
    so the ratio of a pair understates the difference."""
    goal = _final(rival)
    slack = ROUNDING * abs(goal) if goal < math.inf else 0.0
    limit = goal - slack if _final(run) < goal - slack else goal + slack
    return next((seconds for seconds, value in run.records if value <= limit), run.seconds)


def _ratio(first: float, second: float) -> float:
    return max(second, SHORTEST) / max(first, SHORTEST)


def _time(seconds: float, runs: Sequence[Run]) -> str:
    unproven = sum(not run.proven for run in runs)
    return f"{seconds:.3g} s" + (f", {unproven} unproven" if unproven else "")


def _percent(gap: float) -> str:
    if gap == math.inf:
        return "no point"
    return f"{100 * gap:.2g} %" if gap < 0.1 else f"{100 * gap:,.0f} %"
