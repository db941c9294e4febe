"""Subtrees as a checkpoint holds them. The format is in docs/reference/proof-files.md."""

import math
from collections.abc import Iterable
from typing import Any

from ..engine import ActivityRange, LabelRange, Range, Subtree
from ..plan import Plan


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def encoded_subtrees(subtrees: Iterable[Subtree]) -> dict[str, Any]:
    """Two keys of a checkpoint's state."""
    directions: dict[tuple[int, ...], int] = {}

    def encoded(each: Range) -> list[Any]:
        if isinstance(each, LabelRange):
            return ["labels", *map(int, each)]
        number = directions.setdefault(each.weights, len(directions))
        return ["activity", number, finite(each.low), finite(each.high)]

    listed = [
        [
            finite(bound),
            [[int(position), int(label)] for position, label in fixed],
            *map(encoded, ranges),
        ]
        for fixed, bound, ranges in subtrees
        if bound < math.inf
    ]
    return {"subtrees": listed, "directions": [list(weights) for weights in directions]}


def decoded_subtrees(state: dict[str, Any], plan: Plan) -> list[tuple[float | None, Subtree]]:
    """Each with its bound as stored. All indices are checked, since kernels do not check them."""
    positions = range(plan.reduction.model.n if plan.reduction else plan.model.n)
    labels = range(len(plan.problem.label_counts))
    directions = [tuple(map(int, weights)) for weights in state.get("directions", [])]

    def decoded(kind: str, index: int, low: Any, high: Any) -> Range:
        if kind == "labels":
            _require(index in positions and low in labels and high in labels)
            return LabelRange(int(index), int(low), int(high))
        _require(kind == "activity" and index >= 0 and len(directions[index]) == len(positions))
        low, high = (
            -math.inf if low is None else float(low),
            math.inf if high is None else float(high),
        )
        _require(low <= high)
        return ActivityRange(directions[index], low, high)

    subtrees = []
    for bound, pairs, *ranges in state["subtrees"]:
        fixed = tuple((int(position), int(label)) for position, label in pairs)
        _require(len(dict(fixed)) == len(fixed))
        _require(all(position in positions and label in labels for position, label in fixed))
        subtrees.append((bound, Subtree(fixed, ranges=tuple(decoded(*each) for each in ranges))))
    return subtrees


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("a subtree is out of range")
