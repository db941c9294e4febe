"""The report's charts: performance profiles, gaps, and time against n."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from permopt_models.formats.families import FAMILIES

from ..comparison import SHORTEST_TIME
from ..run_table import Record
from ..text import show_gap, show_measure
from .summary import Case, Goal, by_method, capped_gap, times_by_case
from .svg import Axis, Mark, Series, chart, linear_axis, log_axis

Colours = Mapping[str, str]

LEAST_GAP = 0.001  # percent
WIDEST_LINEAR_RANGE = 20  # the largest gap over the median


def performance_ratios(records: Sequence[Record], goal: Goal) -> dict[str, list[float]]:
    """Each method's times over the fastest method's, sorted, where it met the goal."""
    times = {method: times_by_case(own, goal) for method, own in by_method(records).items()}
    fastest: dict[Case, float] = {}
    for own in times.values():
        for case, seconds in own.items():
            fastest[case] = min(seconds, fastest.get(case, seconds))
    return {
        method: sorted(seconds / fastest[case] for case, seconds in own.items())
        for method, own in times.items()
    }


def performance_profile(title: str, records: Sequence[Record], goal: Goal, colours: Colours) -> str:
    ratios = performance_ratios(records, goal)
    every_ratio = [ratio for own in ratios.values() for ratio in own]
    if not every_ratio:
        return ""
    cases = len({(record["instance"], record["seed"]) for record in records})
    x = log_axis("time over the fastest method's", [1, *every_ratio])
    y = linear_axis("share of cases", [0, 100], least_step=20, unit="%")
    series = [
        Series(colours[method], list(_staircase(own, cases, x.ticks[-1])))
        for method, own in ratios.items()
        if own
    ]
    return chart(title, x, y, series)


def time_against_n(title: str, records: Sequence[Record], goal: Goal, colours: Colours) -> str:
    def mark(record: Record) -> Mark:
        seconds = goal(record) or max(record["seconds"], SHORTEST_TIME)
        label = f"{record['instance']}, {record['method']}: {show_measure(seconds)} s"
        return Mark(record["n"], seconds, goal(record) is not None, label)

    timed = [record for record in records if record["seconds"] is not None]
    marks = {method: list(map(mark, own)) for method, own in by_method(timed).items()}
    if not marks:
        return ""
    y = log_axis("seconds", [mark.y for own in marks.values() for mark in own])
    x = linear_axis("n", [record["n"] for record in timed], least_step=1)
    # A library's instances differ in kind, so a line through them would show no trend.
    joined = records[0]["group"] in FAMILIES
    series = [Series(colours[m], _medians(own) if joined else [], own) for m, own in marks.items()]
    return chart(title, x, y, series)


def gap_against_n(title: str, records: Sequence[Record], colours: Colours) -> str:
    solved = [record for record in records if record["gap_to_best"] is not None]
    gaps = [100 * capped_gap(record["gap_to_best"]) for record in solved]
    if not any(gaps):
        return ""
    x, y = linear_axis("n", [record["n"] for record in solved], least_step=1), _gap_axis(gaps)

    def mark(record: Record) -> Mark:
        """One that is off the scale is hollow, and drawn at its end."""
        gap = 100 * record["gap_to_best"]
        label = f"{record['instance']}, {record['method']}: {show_gap(record['gap_to_best'])}"
        shown = max(y.ticks[0], min(gap, y.ticks[-1], 100))
        return Mark(record["n"], shown, shown == gap or not gap, label)

    series = [Series(colours[m], [], list(map(mark, own))) for m, own in by_method(solved).items()]
    return chart(title, x, y, series)


def _gap_axis(gaps: list[float]) -> Axis:
    """Logarithmic where a few large gaps would press the others flat. Its lowest tick is then 0."""
    sizes = [abs(gap) for gap in gaps if gap]
    if max(sizes) <= WIDEST_LINEAR_RANGE * statistics.median_low(sizes):
        return linear_axis("gap to best", [0, *gaps], least_step=LEAST_GAP, unit="%")
    axis = log_axis("gap to best", [max(min(sizes), LEAST_GAP) / 10, max(*sizes, LEAST_GAP)])
    return replace(axis, show=lambda tick: "0" if tick == axis.ticks[0] else f"{axis.show(tick)}%")


def _staircase(ratios: list[float], cases: int, end: float) -> Iterator[tuple[float, float]]:
    yield 1, 0
    for count, ratio in enumerate(ratios):
        yield ratio, 100 * count / cases
        yield ratio, 100 * (count + 1) / cases
    yield end, 100 * len(ratios) / cases


def _medians(marks: Sequence[Mark]) -> list[tuple[float, float]]:
    """At the sizes where most runs got there: elsewhere the median is only a time limit."""
    by_size = defaultdict(list)
    for mark in marks:
        by_size[mark.x].append(mark.y if mark.filled else math.inf)
    medians = ((n, statistics.median(seconds)) for n, seconds in sorted(by_size.items()))
    return [(n, seconds) for n, seconds in medians if seconds < math.inf]
