"""A table with one item a row, and what `group` is to make of it, goal by goal."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache
from typing import Any

from numpy.random import Generator

from ..campaign.chance import between, pick
from .classes import class_cells
from .exact import EPSILON, ZERO, is_whole
from .numbers import draw_scale, floats, names
from .question import Point

Column = tuple[str, dict[int, Decimal], Decimal]  # its goal, values by item, and their unit squared


class Roster:
    """A point lists the members of each group, class after class."""

    def __init__(
        self,
        rng: Generator,
        sizes: tuple[int, ...],
        classes: list[list[int]],
        planted: Point | None,
    ) -> None:
        n = sum(map(len, classes))
        self.sizes, self.classes, self.names = sizes, classes, names(n)
        self.data: dict[str, Any] = {"name": self.names}
        self.arguments = {"data": self.data, "layout": "points", "label": "name"}
        self.has_equal_totals = self.arguments["totals"] = rng.random() < 0.25
        self.columns: list[list[Column]] = [[] for _ in classes]
        self.wishes: dict[str, set[tuple[int, int]]] = {}
        self.goals: list[str] = []
        self.steps, self.blur, self.kind = [Decimal(1)], Decimal(1), "whole"
        for name in ("scoreA", "scoreB", "scoreC")[: pick(rng, (0, 1, 1, 1, 2, 3))]:
            self._add_measure(rng, name, _steps(rng, n, planted))
        for goal in ("wishes", "avoids"):
            if rng.random() < 0.25:
                self._add_wishes(rng, goal, n)
        if rng.random() < (0.3 if self.goals else 1):
            self._add_classes(rng, n)
        self.total = cache(self._total)

    def cost(self, point: Point, goals: Iterable[str]) -> Decimal:
        """The imbalance, less the wishes met, plus the avoidances broken."""
        group_of = {item: number for number, members in enumerate(point) for item in members}
        cost = self.imbalance(point, goals)
        for goal in set(goals) & self.wishes.keys():
            shared = sum(group_of.get(i, -1) == group_of.get(j, -2) for i, j in self.wishes[goal])
            cost += shared if goal == "avoids" else -shared
        return cost

    def imbalance(self, point: Point, goals: Iterable[str]) -> Decimal:
        count, seats, imbalance = len(self.sizes), sum(self.sizes), ZERO
        shares = [
            Decimal(1) / count if self.has_equal_totals else Decimal(s) / seats for s in self.sizes
        ]
        for number, (items, columns) in enumerate(zip(self.classes, self.columns, strict=True)):
            groups = point[number * count : (number + 1) * count]
            for index, (_, _, unit) in (each for each in enumerate(columns) if each[1][0] in goals):
                totals = [self.total(number, index, members) for members in groups]
                placed = sum(totals)
                if self.wishes:
                    placed = self.total(number, index, tuple(items)) * seats / len(items)
                for total, share in zip(totals, shares, strict=True):
                    imbalance += (
                        (total - share * placed) ** 2 / unit / (1 if self.wishes else share * count)
                    )
        return imbalance

    def rounding(self, goals: list[str]) -> Callable[[Point], Decimal]:
        def of(point: Point) -> Decimal:
            root = self.imbalance(point, goals).sqrt()
            error = 32 * EPSILON * self.blur * (len(self.names) + root)
            return error * (2 * root + error) + 128 * EPSILON * sum(map(len, self.wishes.values()))

        return of

    def _total(self, number: int, index: int, members: Point) -> Decimal:
        return sum((self.columns[number][index][1].get(item, ZERO) for item in members), ZERO)

    def _ask(self, goal: str, column: str) -> None:
        self.arguments.setdefault(goal.replace("-", "_"), []).append(column)
        self.goals += [goal] * (goal not in self.goals)

    def _add_measure(self, rng: Generator, name: str, steps: list[int]) -> None:
        scale = draw_scale(rng)
        numbers, spread = scale.of(rng, steps), not self.has_equal_totals and rng.random() < 0.25
        self.data[name], self.kind = floats(numbers), max(self.kind, scale.kind, key=len)
        for goal in ("balance", "equal-spread")[: 1 + spread]:
            self._ask(goal, name)
        for items, columns in zip(self.classes, self.columns, strict=True):
            values = {item: numbers[item] for item in items}
            n, total = len(items), sum(values.values())
            if not (variance := (n * sum(v**2 for v in values.values()) - total**2) / n**2):
                continue
            columns.append(("balance", values, variance))
            self.steps.append(scale.unit**2 / variance)
            # The size of the numbers that floats must round, in deviations.
            rough = max((abs(v) for v in values.values() if not is_whole(v)), default=ZERO)
            size = (rough + max(values.values()) - min(values.values())) / variance.sqrt()
            self.blur += size * (1 + spread * Decimal(n).sqrt())
            if spread:
                squares = {item: (value - total / n) ** 2 for item, value in values.items()}
                columns.append(("equal-spread", squares, 4 * variance**2))

    def _add_classes(self, rng: Generator, n: int) -> None:
        cells = class_cells(rng, n, may_list=rng.random() < 0.25)
        self.data["school"] = [", ".join(cell) for cell in cells]
        self._ask("mix", "school")
        for name in sorted({name for cell in cells for name in cell}):
            for items, columns in zip(self.classes, self.columns, strict=True):
                columns.append(("mix", {i: Decimal(name in cells[i]) for i in items}, Decimal(1)))

    def _add_wishes(self, rng: Generator, goal: str, n: int) -> None:
        self.wishes[goal] = set()
        for column in (f"{goal} {number}" for number in range(between(rng, 1, 2))):
            named = [set(rng.integers(n, size=between(rng, 0, 2)).tolist()) - {i} for i in range(n)]
            self.data[column] = [", ".join(self.names[other] for other in each) for each in named]
            self.wishes[goal] |= {(item, other) for item in range(n) for other in named[item]}
            self._ask(goal, column)


def _steps(rng: Generator, n: int, planted: Point | None) -> list[int]:
    """The planted groups have equal totals."""
    steps = [between(rng, 1, 20) for _ in range(n)]
    for members in planted or ():
        steps[members[0]] += 20 * len(members) - sum(steps[item] for item in members)
    return steps
