"""Turns on, for small models, the bounds and probes that only larger ones get."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from unittest.mock import patch

from numpy.random import Generator

from permopt_models.transposition.assignment.semidefinite import engines, pace, switching
from permopt_models.transposition.ordering.ranges import bounder, branching
from permopt_models.transposition.ordering.ranges import engines as ranges
from permopt_models.transposition.ordering.tree.diagonal import strengthener
from permopt_models.transposition.runtime import loan, probes, rival, tree_estimate, worker
from permopt_models.transposition.subset import engines as subsets

from . import short_rows
from .case import Case
from .chance import pick

SHARE_OF_ORDERINGS, SHARE_OF_ASSIGNMENTS = 1 / 3, 0.05
SHARE_ON_RANGES = 0.25
SHARE_WITH_PROBES, SHARE_WITH_TRIANGLES = 0.25, 0.3


@contextmanager
def now_and_then(rng: Generator, case: Case) -> Iterator[None]:
    triangles = patch.multiple(subsets, WORTH_TRIANGLES=0.0)  # in a certificate
    with (
        _stronger_bound(rng, case),
        _as_in_a_long_proof() if rng.random() < SHARE_WITH_PROBES else nullcontext(),
        short_rows.now_and_then(rng),
        triangles if rng.random() < SHARE_WITH_TRIANGLES else nullcontext(),
    ):
        yield


def _stronger_bound(rng: Generator, case: Case) -> AbstractContextManager[object]:
    if case.levels is None:
        forced = case.n < 10 and rng.random() < SHARE_OF_ASSIGNMENTS
        return semidefinite_at_every_node() if forced else nullcontext()
    if (draw := rng.random()) < SHARE_OF_ORDERINGS:
        return patch.multiple(strengthener, FEWEST_POSITIONS=0, PATIENCE=1e-12)
    return _on_ranges(rng) if draw < SHARE_OF_ORDERINGS + SHARE_ON_RANGES else nullcontext()


@contextmanager
def _on_ranges(rng: Generator) -> Iterator[None]:
    """Also where the walk would suit better. A small model is listed at its root, unless told."""
    with (
        patch.multiple(ranges, FEWEST_POINTS=0.0, _walk_is_better=lambda _: False),
        patch.multiple(rival, HEAD_START=0.0),
        patch.multiple(bounder, NODES_OF_A_LISTING=pick(rng, [1e-3, 1e-2, 6.0])),
        patch.multiple(branching, WEIGHT_OF_A_DIRECTION=pick(rng, [0.4, 3.0])),
    ):
        yield


@contextmanager
def _as_in_a_long_proof() -> Iterator[None]:
    """Probes, estimates, and loans that are handed back to raise the bound."""
    with (
        patch.multiple(probes, EFFORT_BEFORE_PROBES=0.0),
        patch.multiple(worker, SHARE_FAR_OFF=0.6),
        patch.multiple(tree_estimate, FIRST_FIT=1e-3, GROWTH_BETWEEN_FITS=1.0),
        patch.multiple(tree_estimate.TreeEstimate, is_far_off=True),
        patch.multiple(loan, LEAST_REPORT_EFFORT=0.0, LEAST_STANDSTILL=0.0, EFFORT_PER_PIECE=0.0),
    ):
        yield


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
