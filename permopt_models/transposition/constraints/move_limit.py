"""A limit on moves, in the solver's labels."""

import math
from typing import NamedTuple

from ...models.arrays import Ints
from ...models.assignment_model import AnyModel
from ..engine import Labels, Problem


class MoveLimit(NamedTuple):
    current: Labels
    moves: int

    def log_points(self, counts: Ints) -> float:
        """An estimate, from above, of the points that it leaves."""
        n, m, spare = len(self.current), self.moves, int(counts.sum()) - len(self.current)
        choices = min(len(counts) - 1, spare + m / math.e + 1)
        return math.log(math.comb(n, m)) + m * math.log(max(choices, 1))


def move_limit_of(model: AnyModel, problem: Problem) -> MoveLimit | None:
    """The tightest `at_most`, if there is one."""
    limited = [
        (moves.at_most, k) for k, moves in enumerate(model.moves) if moves.at_most is not None
    ]
    if not limited or min(limited)[0] >= model.n:
        return None
    at_most, k = min(limited)
    return MoveLimit(problem.to_labels(model.permutation_of(model.moves[k].current)), at_most)
