"""Turns on the semidefinite bound on binaries, which small models otherwise never reach.

The campaign does so now and then. `python -m benchmarks.campaign --lifted` does so always.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from unittest.mock import patch

import numpy as np

from permopt_models.transposition.groups import engines as groups
from permopt_models.transposition.numerics.semidefinite import bounding
from permopt_models.transposition.subset.semidefinite.listing_budget import ListingBudget
from permopt_models.transposition.tree import dear_race

SHARE_OF_TRIALS = 0.15


def now_and_then(seed: int, trial: int) -> AbstractContextManager[None]:
    is_forced = np.random.default_rng([seed, trial, 1]).random() < SHARE_OF_TRIALS
    return lifted_bound_leading() if is_forced else nullcontext()


@contextmanager
def lifted_bound_leading() -> Iterator[None]:
    """It does all the work: no subset is listed, no walk has a turn, and signs are settled."""
    with (
        patch.object(ListingBudget, "budget", lambda *_: 0.0),
        patch.object(groups.GroupEngines, "_is_worth_lifting", lambda _: True),
        patch.object(dear_race.DearRace, "_is_the_dears_turn", lambda _: True),
        patch.object(dear_race.Standing, "share_of_the_dear", lambda *_: dear_race.SHARE_AHEAD),
        patch.multiple(bounding, _SHARE_WORTH_SETTLING=0.0),
    ):
        yield
