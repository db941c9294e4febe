"""Numbers and verdicts as the jobs put them."""

from ...result import Result, Status, StopReason

NOTICEABLE_SECONDS = 1.5
WHY_UNPROVEN = {
    StopReason.FINISHED: "the search ended without a proof",
    StopReason.TIME_LIMIT: "the time limit was reached",
    StopReason.GAP_REACHED: "the requested gap was reached",
    StopReason.INTERRUPTED: "interrupted",
    StopReason.PRECISION_LIMIT: "the numbers are past the precision that a proof needs",
    StopReason.WORKERS_LOST: "the cluster's workers were lost",
}


def verdict(result: Result, proven: str, limit: str) -> str:
    """Whether the answer is proven. `limit` says what the bound rules out, if anything."""
    if result.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return f"yes, in {result.seconds:.2f} s: {proven}"
    why = WHY_UNPROVEN.get(result.stop_reason, "stopped early")
    found = "nothing found" if result.x is None else "the best found"
    return f"no, {found} in {result.seconds:.1f} s: {why}{'; ' * bool(limit)}{limit}"


def whole_time(whole: float, solving: float, reading: float) -> str | None:
    """A remark, where the solver's time is far from all that the user waited."""
    if whole - solving <= max(NOTICEABLE_SECONDS, solving / 4):
        return None
    parts = {
        "to read and set up": reading,
        "to load or compile the solver": whole - solving - reading,
    }
    spent = [f"{seconds:.1f} s {what}" for what, seconds in parts.items() if seconds >= 0.05]
    return f"{whole:.1f} s, of which {' and '.join(spent)}"


def figure(value: float, digits: int = 6) -> str:
    """A number to read: all of its whole part, and no more decimals than tell something."""
    whole = 10 ** (digits - 1) <= abs(value) < 1e18
    return f"{value:,.0f}" if whole else f"{value:z,.{digits}g}"


def plain(value: float) -> float:
    """The number without a needless ".0"."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"
