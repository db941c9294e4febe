"""Divides one worker's effort between the two stages."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

# Under the one, Python's part would show; over the other, Ctrl-C and time limits would lag.
SHORTEST_SLICE, LONGEST_SLICE = 0.0002, 0.02
# The search counts as alive until it has run this many times longer than its last success took.
PATIENCE = 3.0
SHARE_WHILE_IMPROVING = 0.5  # whichever stage turns out to matter is then at most twice as slow
# Until the tree has been estimated, the number of points stands in for its size.
SHARE_BY_DIFFICULTY = ([1.0, 1.5, 3.0], [0.04, 0.5, 0.9])
OUT_OF_REACH = 0.45  # from this share of the search on


class Aim(Enum):
    SEARCH = auto()  # stage 1 alone
    BEST_IN_TIME = auto()  # a proof if one is in reach, and otherwise a good point
    PROOF = auto()  # however long it takes


@dataclass
class Schedule:
    """Counts effort and never reads a clock, so that a run on one thread repeats."""

    difficulty: float
    aim: Aim
    searched: float = 0.0
    traversed: float = 0.0
    last_success: float = 0.0

    def __post_init__(self) -> None:
        difficulty = 0.0 if self.aim is Aim.PROOF else self.difficulty
        self.lasting_share = float(np.interp(difficulty, *SHARE_BY_DIFFICULTY))

    @property
    def spent(self) -> float:
        return self.searched + self.traversed

    @property
    def slice(self) -> float:
        """Short at first, so that a small model is not kept waiting."""
        return min(LONGEST_SLICE, max(SHORTEST_SLICE, self.spent / 4))

    @property
    def proof_is_out_of_reach(self) -> bool:
        return self.lasting_share > OUT_OF_REACH

    def search_is_due(self, has_incumbent: bool) -> bool:
        if self.aim is Aim.SEARCH:
            return True
        improving = not has_incumbent or self.searched < PATIENCE * self.last_success
        share = max(self.lasting_share, SHARE_WHILE_IMPROVING if improving else 0.0)
        # Early on, a poor incumbent costs the traversal more than the search does.
        share = max(share, min(0.14, 0.1 / math.sqrt(self.spent + 0.1)))
        return self.searched <= share * self.spent

    def search_has_stalled(self) -> bool:
        """Ends a run that has neither a time limit nor a proof to end it."""
        least = min(2.0, 0.02 + self.difficulty**3)
        return self.searched > max(least, min(PATIENCE * self.last_success, self.last_success + 10))

    def record_search(self, effort: float, improved: bool) -> None:
        self.searched += effort
        if improved:
            self.last_success = self.searched

    def record_outside_success(self) -> None:
        """Stage 2 beat the search, which so had stopped too soon."""
        self.last_success = self.searched
