"""Whether a row's numbers sum up other rows, and how often an item would seem to by chance."""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from .cells import StoredNumber
from .grid import Row
from .numerals import numeral

USUAL = ("sum", "mean")  # the others hardly ever come alone
MOST_COLUMNS = 12  # agreement in so many is no chance


class Match(NamedTuple):
    statistic: str
    chance: float


class Sample:
    """The numbers of a column, under one decimal mark."""

    def __init__(self, cells: Sequence[str], mark: str) -> None:
        self.cells, self.mark = cells, mark
        self.values = [v for cell in cells if (v := numeral(cell).values.get(mark)) is not None]

    @cached_property
    def step(self) -> float:
        first = self.cells[: min(100, max(6, len(self.cells) - 3))]  # the last may be summaries
        return min(_step(cell, self.mark) for cell in first)

    @cached_property
    def statistics(self) -> list[tuple[str, float]]:
        values, n = sorted(self.values), len(self.values)
        total = sum(values)
        squares = sum((value - total / n) * (value - total / n) for value in values)
        variances = [squares / count for count in (n, n - 1) if count]
        return [
            ("sum", total), ("mean", total / n), ("least", values[0]), ("largest", values[-1]),
            ("median", (values[n // 2] + values[(n - 1) // 2]) / 2), ("count", n),
            ("range", values[-1] - values[0]), *(("variance", each) for each in variances),
            *(("deviation", math.sqrt(each)) for each in variances),
        ]  # fmt: skip

    def chances(self, cell: str) -> dict[str, float]:
        """For each statistic that rounds to the cell."""
        if (value := numeral(cell).values.get(self.mark)) is None or not self.values:
            return {}
        own, found = _step(cell, self.mark), {}
        for name, exact in self.statistics:
            # A sheet adds up the digits that it does not show.
            hidden = self.step * len(self.values) ** 0.5 if name == "sum" and self.step < 1 else 0
            error, noise = abs(exact - value), 1e-9 * abs(value)
            if error <= max(min(own, self.step), hidden) / 2 + noise:
                unrounded = name == "mean" and error <= noise
                found[name] = self._chance(value, own) / (
                    min(len(self.values), 8) if unrounded else 1
                )
        return found

    def _chance(self, value: float, own_step: float) -> float:
        """That one more item would have just this value."""
        values, n = self.values, len(self.values)
        low, high = min(values), max(values)
        span, beyond = high - low + self.step, max(low - value, value - high)
        if beyond > span / 2:
            chance = 0.05 * span / beyond * self.step / (span + beyond)
        else:
            near = sum(abs(other - value) <= span / 10 for other in values)
            chance = (near + 1) / (n + 1) * min(1, 5 * self.step / span)
        finer = own_step < self.step and n > 3
        return max(chance * (0.003 if finer else 1), (values.count(value) - 1) / n)


class Samples:
    """The columns of some items."""

    def __init__(self, items: Sequence[Row], columns: Sequence[int]) -> None:
        self.items, self.columns = items, columns[:MOST_COLUMNS]
        self._samples: dict[int, list[Sample]] = {}

    def of(self, column: int) -> list[Sample]:
        """One for each decimal mark that may be meant."""
        if column not in self._samples:
            cells = [cell for row in self.items if numeral(cell := row.cell(column)).values]
            self._samples[column] = [Sample(cells, mark) for mark in ".,"]
        return [each for each in self._samples[column] if len(each.values) == len(each.cells)]

    def matches(self, row: Row) -> list[Match]:
        """The statistics that all the row's numbers are, the least likely by chance first."""
        found: dict[str, float] | None = None
        for column in (c for c in self.columns if numeral(row.cell(c)).values):
            own: dict[str, float] = {}
            for sample in self.of(column):
                own = own or sample.chances(row.cell(column))
            if usual := [own[name] for name in USUAL if name in own]:
                own["sums and means"] = 3 * min(usual)
            found = own if found is None else {s: found[s] * own[s] for s in found if s in own}
            if not found:
                break
        if found and found.keys() & USUAL:
            found.pop("sums and means", None)
        return sorted(map(Match._make, (found or {}).items()), key=lambda match: match.chance)


def _step(cell: str, mark: str) -> float:
    """The worth of its last digit."""
    digits = re.search(rf"[{'.' if isinstance(cell, StoredNumber) else mark}](\d+)", cell)
    return 10.0 ** -min(12, (len(digits[1]) if digits else 0) + 2 * cell.endswith("%"))
