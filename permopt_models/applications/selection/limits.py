"""All that limits a choice of k items, for every goal: items in and out, quotas, and a budget."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Array, Floats, Ints
from ...models.rows import Constraint
from ..rules.class_rules import ClassRule, Span
from .budget import Budget


@dataclass(frozen=True)
class Limits:
    n: int
    k: int
    included: list[int]
    excluded: list[int]
    quotas: list[ClassRule]
    budget: Budget | None

    @cached_property
    def is_free(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(self.n), self.included + self.excluded, invert=True)

    @cached_property
    def costs(self) -> Floats:
        return np.zeros(self.n) if self.budget is None else self.budget.costs

    @cached_property
    def members(self) -> NDArray[np.bool_]:
        """Quotas by items."""
        return np.array([quota.members for quota in self.quotas], bool).reshape(-1, self.n)

    @cached_property
    def spans(self) -> Floats:
        """The least, and the most, of each quota."""
        return np.array([span_of(quota, self.k) for quota in self.quotas], float).reshape(-1, 2).T

    @cached_property
    def kind_of(self) -> Ints:
        """Equal for items that count towards the same quotas."""
        number = dict[bytes, int]()
        keys = np.packbits(self.members, axis=0).T
        return np.array([number.setdefault(key.tobytes(), len(number)) for key in keys])

    @cached_property
    def families(self) -> list[Ints]:
        """Sets of quotas that share no item, as the classes of one column do."""
        families: list[tuple[list[int], Array]] = []
        for quota, kinds in enumerate(self._of_kind):
            family = next((each for each in families if not np.any(each[1] & kinds)), None)
            if family is None:
                families.append(family := ([], np.zeros_like(kinds)))
            family[0].append(quota)
            family[1][kinds] = True
        return [np.array(quotas) for quotas, _ in families]

    def allows(self, chosen: Ints) -> bool:
        """For k items, with those that must be in, and none that must be out."""
        counts, (least, most) = self.members[:, chosen].sum(axis=1), self.spans
        kept = np.all((least <= counts) & (counts <= most))
        return bool(kept and (self.budget is None or self.budget.allows(chosen)))

    def addable(self, chosen: Ints) -> NDArray[np.bool_]:
        """The items that no quota plainly bars from joining those chosen so far."""
        addable = self.is_free.copy()
        addable[chosen] = False
        if not self.quotas:
            return addable
        held = np.bincount(self.kind_of[chosen], minlength=self._of_kind.shape[1])
        counts, (least, most) = self._of_kind @ held, self.spans
        fits, short = ~self._of_kind[counts >= most].any(axis=0), np.maximum(least - counts, 0)
        for family in self.families:
            if short[family].sum() >= self.k - len(chosen):
                fits &= self._of_kind[family[short[family] > 0]].any(axis=0)
        return np.asarray(addable & fits[self.kind_of])

    def completing(self, others: Ints) -> NDArray[np.bool_]:
        """The items that may be the last beside these. Only `allows` is sure."""
        left = math.inf if self.budget is None else self.budget.most_left(others)
        return self.addable(others) & (self.costs <= left)

    def first(self, rank: Array) -> Ints | None:
        """The included items, and then those of least rank that the quotas let in."""
        order, chosen = np.argsort(rank, kind="stable"), np.array(self.included, np.int64)
        if not self.quotas:
            return np.concatenate([chosen, order[self.is_free[order]][: self.k - len(chosen)]])
        while len(chosen) < self.k:
            if not (addable := self.addable(chosen)[order]).any():
                return None
            chosen = np.append(chosen, order[addable.argmax()])
        return chosen

    def rows_for(self, items: Ints, taken: Ints) -> list[Constraint]:
        """For a model that picks the rest from `items`, after those `taken`."""
        rows = self.quota_rows(items, taken)
        if self.budget is not None:
            rows.append(self.budget.row_for(items, taken))
        return rows

    def quota_rows(self, items: Ints, taken: Ints) -> list[Constraint]:
        least, most = self.spans - self.members[:, taken].sum(axis=1)
        return [Constraint(self.members[:, items], least, most)] * bool(self.quotas)

    def keeping(self, rules: list[str | ClassRule]) -> "Limits":
        """With just these rules: quotas, and "include", "exclude" and "budget"."""
        named = [rule for rule in rules if isinstance(rule, str)]
        return replace(
            self,
            included=self.included * ("include" in named),
            excluded=self.excluded * ("exclude" in named),
            quotas=[rule for rule in rules if not isinstance(rule, str)],
            budget=self.budget if "budget" in named else None,
        )

    @cached_property
    def _of_kind(self) -> NDArray[np.bool_]:
        """Quotas by kinds."""
        return self.members[:, np.unique(self.kind_of, return_index=True)[1]]


def as_point(chosen: Ints, n: int) -> tuple[Ints, Ints]:
    """The x and the permutation of a result."""
    x = np.isin(np.arange(n), chosen).astype(np.int64)
    return x, np.argsort(np.argsort(x, kind="stable"))


def span_of(quota: ClassRule, k: int) -> Span:
    """Unless it is stated, the class's share of k, rounded either way."""
    share, rest = divmod(k * int(quota.members.sum()), len(quota.members))
    return quota.span or Span(share, share + bool(rest))
