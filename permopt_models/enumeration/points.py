"""All points of a model, in batches. A point is a row of labels: ranks of values, or sites."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..models.arrays import Ints
from ..models.assignment_model import AnyModel
from ..models.model import Model

BATCH_ENTRIES = 400_000


def batches(model: AnyModel) -> Iterator[Ints]:
    points: Iterator[tuple[int, ...]]
    if isinstance(model, Model):
        points = _orderings(np.searchsorted(model.distinct, model.values).tolist())
    else:
        points = itertools.permutations(range(model.sites), model.n)
    while batch := list(itertools.islice(points, max(1, BATCH_ENTRIES // model.n**2))):
        yield np.array(batch)


def log_count(model: AnyModel) -> float:
    if isinstance(model, Model):
        total, repeats = model.n, np.unique(model.values, return_counts=True)[1].tolist()
    else:
        total, repeats = model.sites, [model.sites - model.n]
    return math.lgamma(total + 1) - sum(math.lgamma(count + 1) for count in repeats)


def _orderings(labels: list[int]) -> Iterator[tuple[int, ...]]:
    """The distinct orderings, in lexicographic order."""
    x = sorted(labels)
    if len(set(x)) == len(x):
        yield from itertools.permutations(x)
        return
    while True:
        yield tuple(x)
        rise = next((i for i in range(len(x) - 2, -1, -1) if x[i] < x[i + 1]), None)
        if rise is None:
            return
        larger = next(j for j in range(len(x) - 1, rise, -1) if x[j] > x[rise])
        x[rise], x[larger] = x[larger], x[rise]
        x[rise + 1 :] = reversed(x[rise + 1 :])
