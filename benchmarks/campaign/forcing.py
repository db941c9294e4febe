"""Turns on, for small models, the bounds and probes that only larger ones get."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from unittest.mock import patch

from numpy.random import Generator

from permopt_models.transposition.assignment.semidefinite import engines, pace, switching
from permopt_models.transposition.ordering.tree.diagonal import strengthener
from permopt_models.transposition.runtime import tree_estimate
from permopt_models.transposition.subset import engines as subsets

from .case import Case

SHARE_OF_ORDERINGS, SHARE_OF_ASSIGNMENTS = 1 / 3, 0.05
SHARE_WITH_PROBES, SHARE_WITH_TRIANGLES = 0.25, 0.3


@contextmanager
def now_and_then(rng: Generator, case: Case) -> Iterator[None]:
    early = patch.multiple(tree_estimate, EFFORT_BEFORE_PROBES=0.0, SHARE_IN_REACH=0.6)
    triangles = patch.multiple(subsets, WORTH_TRIANGLES=0.0)  # in a certificate
    with (
        _stronger_bound(rng, case),
        early if rng.random() < SHARE_WITH_PROBES else nullcontext(),
        triangles if rng.random() < SHARE_WITH_TRIANGLES else nullcontext(),
    ):
        yield


def _stronger_bound(rng: Generator, case: Case) -> AbstractContextManager[object]:
    if case.levels is None:
        forced = case.n < 10 and rng.random() < SHARE_OF_ASSIGNMENTS
        return semidefinite_at_every_node() if forced else nullcontext()
    if rng.random() < SHARE_OF_ORDERINGS:
        return patch.multiple(strengthener, FEWEST_POSITIONS=0, PATIENCE=1e-12)
    return nullcontext()


@contextmanager
def semidefinite_at_every_node(most_steps: int = 30) -> Iterator[None]:
    with (
        patch.multiple(engines, FEWEST_ITEMS=3),
        patch.multiple(
            switching, TRIAL_PER_NODE=0, WARM_FACTOR=0, COLD_FACTOR=0, SHARE_TO_RISK=1e9
        ),
        patch.multiple(switching, WALK_WORTH_OWN_BRANCHING=0),
        patch.multiple(pace, MOST_STEPS=most_steps),
    ):
        yield
