"""For orderings: the least value of a linear function, and which pairs keep it low enough."""

from itertools import accumulate

import numpy as np

from permopt_models.models.certificate_format import BY_LABEL, BY_POSITION

from .form import Node


def by_sorting(
    node: Node, slopes: list[int], values: list[int], most: int, lines: list[tuple[int, int]]
) -> bool:
    """As `Form.rule_out`, where `slopes @ x` must be at most `most`. It is least if the largest
    slope meets the smallest value, and so on; and likewise for the others once one pair is fixed.

    That is tried for the pairs of each of the `lines`: a split, and its position or label.
    """
    order = sorted(range(len(slopes)), key=slopes.__getitem__, reverse=True)
    falling, positions = [slopes[k] for k in order], node.free[order]
    if sum(map(int.__mul__, falling, values)) > most:
        return True
    labels = np.arange(len(node.room)).repeat(node.room)
    for split, line in lines:
        if split == BY_POSITION:
            least = _least_with(values, falling, positions.tolist().index(line))
            node.allowed[line, labels[[each > most for each in least]]] = False
        elif split == BY_LABEL:
            least = _least_with(falling, values, labels.tolist().index(line))
            node.allowed[positions[[each > most for each in least]], line] = False
    return False


def _least_with(first: list[int], second: list[int], chosen: int) -> list[int]:
    """For each entry of `first`: the sum of products if it meets `second[chosen]`, and the other
    entries meet in their order."""
    others = second[:chosen] + second[chosen + 1 :]
    before = accumulate(map(int.__mul__, first, others), initial=0)
    after = list(accumulate(map(int.__mul__, first[::-1], others[::-1]), initial=0))[::-1]
    return [b + own * second[chosen] + a for b, own, a in zip(before, first, after, strict=True)]
