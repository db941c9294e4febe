"""The kinds of case, how often each is drawn, and the steps of drawing one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from . import objectives, planted, shapes, short_rows, subsets
from .case import Case
from .chance import weighted
from .constraints import constrain


class Family(NamedTuple):
    name: str
    shape: Callable[[Generator], shapes.Shape]
    objective: Callable[..., Case]  # of the generator and the shape, and a point to be planted


FAMILIES = {
    Family("distinct values", shapes.distinct, objectives.ordering): 17,
    Family("twin positions", shapes.twins, objectives.ordering): 17,
    Family("repeats", shapes.repeats, objectives.ordering): 17,
    Family("two values", shapes.two_values, objectives.ordering): 12,
    Family("subsets", shapes.two_values, subsets.structured): 4,
    Family("subsets", subsets.halves, subsets.structured): 2,
    Family("short rows", short_rows.items, short_rows.subset): 8,
    Family("assignment", shapes.sites, objectives.assignment): 17,
    Family("groups", shapes.groups, objectives.groups): 5,
    Family("few moves", shapes.few_moves, objectives.ordering): 0.7,
    Family("few moves", shapes.few_moves, objectives.assignment): 0.3,
    Family("rank one", shapes.sites, objectives.rank_one): 9.7,
    Family("tiny", shapes.tiny, objectives.ordering): 2,
    Family("tiny", shapes.tiny_repeats, objectives.ordering): 1,
    Family("tiny", shapes.tiny, objectives.assignment): 2,
    Family("large", shapes.large, objectives.ordering): 0.2,
    Family("large", subsets.many, subsets.structured): 0.05,
    Family("large", shapes.many_sites, objectives.assignment): 0.1,
    Family("planted", planted.positions, planted.ordering): 0.3,
    Family("planted", planted.subset, planted.ordering): 0.2,
    Family("planted", planted.sites, planted.assignment): 0.3,
}


def draw(rng: Generator) -> tuple[Family, Case, str]:
    family = weighted(rng, FAMILIES)
    shape = family.shape(rng)
    hidden = rng.permutation(np.repeat(np.arange(len(shape.room)), shape.room))[: shape.n]
    if family.name == "planted":
        case = family.objective(rng, shape, hidden)
        constrain(rng, case, hidden, shape)
        planted.keep_feasible(case, hidden)
        case.planted = hidden
        return family, case, "plain"
    case = family.objective(rng, shape)
    twist = objectives.twist(rng, case, hidden)
    if shape.twins:
        objectives.make_twins(case, shape.twins)
    if not case.rows:
        constrain(rng, case, hidden, shape)
    return family, case, twist
