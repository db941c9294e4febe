"""Figures for each method over a whole benchmark."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from permopt_models import Status

from ..comparison import SHORTEST_TIME
from ..run_table import Record
from ..runner.job import Failure
from ..text import NOTHING, Table, show_gap, show_measure, show_number

Case: TypeAlias = tuple[str, int]  # instance, seed
Goal: TypeAlias = Callable[[Record], float | None]  # the seconds that a run took to meet it


def capped_gap(gap: float) -> float:
    """Beside an optimum near 0 any miss is millions of percent, and would drown all the others."""
    return max(-1.0, min(gap, 1.0))


def time_to_proof(record: Record) -> float | None:
    proven = record["status"] in (Status.OPTIMAL, Status.INFEASIBLE) and not record["faults"]
    return max(record["seconds"], SHORTEST_TIME) if proven else None


def time_to_reference(record: Record) -> float | None:
    gap = record["gap_to_best"]
    if record["reference"] is None or gap is None or gap > 0:
        return None
    # Without a time of its own, the reference was changed after the run.
    return float(max(record["reference_seconds"] or record["best_seconds"] or 0, SHORTEST_TIME))


@dataclass(frozen=True)
class Summary:
    """One method's figures. See docs/reference/json.md."""

    method: str
    jobs: int
    failed: int  # all jobs without an answer, the refused ones too
    refused: int
    proven: int
    with_reference: int
    reached_reference: int
    with_solution: int
    mean_gap: float | None
    mean_capped_gap: float | None  # one optimum near 0 cannot swamp it
    worst_gap: float | None
    total_seconds: float
    proof_time_ratio: float | None
    proof_time_pairs: int
    reference_time_ratio: float | None
    reference_time_pairs: int
    peak_memory_mb: float | None


def summarize(records: Sequence[Record]) -> list[Summary]:
    grouped = by_method(records)
    first = next(iter(grouped.values()), [])
    return [_summary(method, own, first) for method, own in grouped.items()]


def by_method(records: Sequence[Record]) -> dict[str, list[Record]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record["method"]].append(record)
    return dict(grouped)


def times_by_case(records: Sequence[Record], goal: Goal) -> dict[Case, float]:
    """For the runs of one method that met the goal."""
    times = {(record["instance"], record["seed"]): goal(record) for record in records}
    return {case: seconds for case, seconds in times.items() if seconds is not None}


def summary_table(summaries: Sequence[Summary]) -> Table:
    def ratio(value: float | None, pairs: int) -> str:
        return f"{show_measure(value)} on {pairs}" if pairs and len(summaries) > 1 else NOTHING

    header = (
        "method", "jobs", "failed", "refused", "with solution", "proven", "reached reference",
        "mean gap", "worst gap", "total s", "proof time ratio", "reference time ratio", "peak MB",
    )  # fmt: skip
    rows = [
        (
            s.method,
            str(s.jobs),
            str(s.failed - s.refused or NOTHING),
            str(s.refused or NOTHING),
            str(s.with_solution),
            str(s.proven),
            f"{s.reached_reference} of {s.with_reference}" if s.with_reference else NOTHING,
            show_gap(s.mean_capped_gap),
            show_gap(s.worst_gap),
            show_measure(s.total_seconds),
            ratio(s.proof_time_ratio, s.proof_time_pairs),
            ratio(s.reference_time_ratio, s.reference_time_pairs),
            show_number(s.peak_memory_mb and round(s.peak_memory_mb)),
        )
        for s in summaries
    ]
    return Table(header, rows, words=("method",)).without_empty_columns()


def _summary(method: str, own: list[Record], first: list[Record]) -> Summary:
    gaps = [record["gap_to_best"] for record in own if record["gap_to_best"] is not None]
    proof_ratio, proof_pairs = _time_ratio(own, first, time_to_proof)
    reference_ratio, reference_pairs = _time_ratio(own, first, time_to_reference)
    return Summary(
        method=method,
        jobs=len(own),
        failed=sum(record["seconds"] is None for record in own),
        refused=sum(record["status"] == Failure.REFUSED for record in own),
        proven=len(times_by_case(own, time_to_proof)),
        with_reference=sum(record["reference"] is not None for record in own),
        reached_reference=len(times_by_case(own, time_to_reference)),
        with_solution=len(gaps),
        mean_gap=statistics.fmean(gaps) if gaps else None,
        mean_capped_gap=statistics.fmean(map(capped_gap, gaps)) if gaps else None,
        worst_gap=max(gaps, default=None),
        total_seconds=sum(record["seconds"] or 0.0 for record in own),
        proof_time_ratio=proof_ratio,
        proof_time_pairs=proof_pairs,
        reference_time_ratio=reference_ratio,
        reference_time_pairs=reference_pairs,
        peak_memory_mb=max(
            filter(None, (record["peak_memory_mb"] for record in own)), default=None
        ),
    )


def _time_ratio(own: list[Record], first: list[Record], goal: Goal) -> tuple[float | None, int]:
    """The geometric mean over the cases in which both methods met the goal, and their number."""
    ours, theirs = times_by_case(own, goal), times_by_case(first, goal)
    ratios = [seconds / theirs[case] for case, seconds in ours.items() if case in theirs]
    return statistics.geometric_mean(ratios) if ratios else None, len(ratios)
