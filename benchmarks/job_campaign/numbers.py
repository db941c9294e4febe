"""Numbers as tables hold them: whole or decimal, on an offset, and with outliers."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from numpy.random import Generator

from ..campaign.chance import between, pick, weighted
from .exact import ZERO, written

Table = list[list[Decimal]]


class Scale(NamedTuple):
    unit: Decimal
    offset: Decimal
    outlier: Decimal  # or 0

    @property
    def kind(self) -> str:
        words = ["whole" if self.unit >= 1 else "decimal"]
        words += ["offset"] * (self.offset > 10**4 * self.unit) + ["outlier"] * bool(self.outlier)
        return " ".join(words)

    def numbers(self, rng: Generator, count: int, least: int = 1, most: int = 20) -> list[Decimal]:
        return self.of(rng, [between(rng, least, most) for _ in range(count)])

    def of(self, rng: Generator, steps: Iterable[int]) -> list[Decimal]:
        numbers = [self.offset + step * self.unit for step in steps]
        for _ in range(pick(rng, (1, 1, 2, 3)) if self.outlier else 0):
            numbers[between(rng, 0, len(numbers) - 1)] = written(float(self.offset + self.outlier))
        return numbers

    def pairs(self, rng: Generator, steps: list[list[int]]) -> Table:
        """A symmetric table with a zero diagonal, from the steps above the diagonal."""
        pairs = list(combinations(range(len(steps)), 2))
        table = [[ZERO] * len(steps) for _ in steps]
        for (i, j), value in zip(pairs, self.of(rng, [steps[i][j] for i, j in pairs]), strict=True):
            table[i][j] = table[j][i] = value
        return table


def draw_scale(rng: Generator, largest_outlier: int = 20) -> Scale:
    """An offset leaves each number within the 15 digits that a float keeps."""
    unit = Decimal(pick(rng, ("1", "1", "1", "0.1", "0.01", "0.01", "0.001", "0.35")))
    power = weighted(rng, {None: 4, between(rng, 2, 3): 2, between(rng, 4, 11): 4})
    offset = ZERO if power is None else pick(rng, (10, 25, 41)) * Decimal(10) ** (power - 1)
    outlier = pick(rng, (1, 2)) * Decimal(10) ** between(rng, 4, largest_outlier)
    return Scale(unit, offset, outlier if rng.random() < 0.25 else ZERO)


def random_steps(rng: Generator, n: int, least: int = 1, most: int = 20) -> list[list[int]]:
    return rng.integers(least, most + 1, (n, n)).tolist()


def floats(numbers: Iterable[Decimal]) -> list[float]:
    return [float(number) for number in numbers]


def names(count: int) -> list[str]:
    return [f"item{chr(97 + number // 26)}{chr(97 + number % 26)}" for number in range(count)]
