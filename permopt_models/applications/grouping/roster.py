"""The question of a grouping: its items, goals and rules."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ...models.arrays import Ints
from .likings import Likings
from .rules import Rule, split_rules
from .traits import Traits

Weights: TypeAlias = Mapping[str, float]  # of the goals that count, by their names


@dataclass(frozen=True)
class Roster:
    labels: list[str]
    traits: Traits
    likings: dict[str, Likings]  # by goal: those of a table of pairs, or wishes and avoidances
    rules: list[Rule]
    source: str  # how the table was read, in words
    within: str = ""  # the columns whose classes no group may cross
    classes: dict[str, Ints] = field(default_factory=dict)  # their items

    @property
    def goals(self) -> list[str]:
        return [*self.traits.goals, *self.likings]

    def sign_of(self, goals: Iterable[str]) -> int:
        """-1 where the figure of these goals is a liking, less any imbalance, and is maximized."""
        return min((self.likings[goal].sign for goal in goals if goal in self.likings), default=1)

    def class_of(self) -> Ints:
        class_of = np.zeros(len(self.labels), np.int64)
        for number, items in enumerate(self.classes.values()):
            class_of[items] = number
        return class_of

    def by_class(self) -> list["Roster"]:
        """Each class as a roster of its own."""
        if not self.classes:
            return [self]
        rules = split_rules(self.rules, list(self.classes.values()), len(self.labels))
        return [
            Roster(
                [self.labels[item] for item in items],
                self.traits.only(items),
                {goal: each.only(items) for goal, each in self.likings.items()},
                its_rules,
                self.source,
            )
            for items, its_rules in zip(self.classes.values(), rules, strict=True)
        ]
