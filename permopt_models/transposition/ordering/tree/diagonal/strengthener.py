"""Runs the stronger bound where the walk asks for it, and learns where that pays.

The walk asks at a node whose subtree has outlasted its patience, and at once at a node whose plain
bound leaves as wide a gap as such a node's did. Patience is short if the stronger bound has been
closing most of the plain one's gap, as in seriation, and long if not, as for a random dense Q.
"""

from typing import Any

import numpy as np

from .....models.arrays import Floats
from .....models.certificate_format import BY_LABEL
from ....engine import Evidence
from ....tree.evidence import write_deepest
from ....tree.stack import BASE, DEPTH, SPLIT, WORK, Stack
from ...problem import OrderingProblem
from ..domains import Domains
from ..evidence import Notation
from ..rules import Rules
from ..state import MAX_SPECTRUM_SIZE, PLAIN, STRENGTHENED, Path, Scratch, Slots, Spectra
from .evidence import DiagonalEvidence
from .node import strengthen
from .state import Ranges, new_work, side_count

FEWEST_POSITIONS = 20  # see `is_worth_it`
# More sweeps gain less than branching does. A fresh start has further to go.
SWEEPS, FIRST_SWEEPS = 30, 80
# Against a use that closes half of the gap, a subtree first gets ten times its cost. The share is
# learnt over some twenty uses. docs/ablation.md shows what both rules earn.
PATIENCE, FIRST_SHARE, LEAST_SHARE, LEARNING = 20.0, 0.5, 0.1, 0.05
# After each use the gap that counts as wide grows, the more so if the use was in vain.
LEAST_GROWTH, MOST_GROWTH = 1.01, 1.2
ASTRAY = 1.5  # times the plain gap: such an ascent is no start for the nodes below


def is_worth_it(problem: OrderingProblem) -> bool:
    """A smaller tree is done sooner than the stronger bound is compiled."""
    return problem.n >= FEWEST_POSITIONS


def first_clock() -> float:
    """No deadline lies before 0, so a tree that is soon done never pays for a try."""
    return -PATIENCE * 1e7


def first_patience(problem: OrderingProblem) -> Floats:
    """For each number of free positions, in the nanoseconds of the walk's clock."""
    m, sides = np.arange(problem.n + 1), side_count(problem)
    cost = _nanoseconds(m, SWEEPS, (sides + 2 * m) * (sides > 0))
    served = (m <= MAX_SPECTRUM_SIZE) & is_worth_it(problem)
    return np.where(served, cost * _patience(FIRST_SHARE), np.inf)


class Strengthener:
    def __init__(
        self, problem: OrderingProblem, rules: Rules, slots: Slots, path: Path,
        domains: Domains | None, scratch: Scratch, spectra: Spectra, stack: Stack,
        notation: Notation, evidence: Evidence | None,
    ) -> None:  # fmt: skip
        self._state, self._path, self._domains = (rules, slots, path), path, domains
        self._stack, self._work_space, self._evidence = stack, (scratch, spectra), evidence
        self._ranges = Ranges(rules.first_label, rules.last_label, np.zeros((0, 0), dtype=bool))
        self._work = new_work(problem, min(problem.n, MAX_SPECTRUM_SIZE), len(slots.G))
        self._inferences = DiagonalEvidence(problem, notation, slots, path, scratch, self._work)
        self._share = FIRST_SHARE  # of the plain bound's gap that this one closes

    def strengthen(self, cutoff: float, sweeps: int = 0) -> None:
        """The walk's deepest node."""
        path, ranges, stack = self._path, self._ranges, self._stack
        m, root = (len(ranges.low) - stack.counts[[DEPTH, BASE]]).tolist()
        if (domains := self._domains) is not None:
            ranges = Ranges(domains.low[m], domains.high[m], domains.links.holes)
        above = path.gap[m + 1 : root + 1].tolist()
        source = m + 1 + above.index(STRENGTHENED) if STRENGTHENED in above else 0
        bound, done, sides, scale = strengthen(
            *self._state, ranges, stack, *self._work_space, self._work, m, source, cutoff,
            sweeps or (SWEEPS if source else FIRST_SWEEPS),
        )  # fmt: skip
        self._learn(m, cutoff - bound)
        stack.clock[WORK] += _nanoseconds(m, done, sides)
        if self._evidence is None or bound == -np.inf:
            return
        if bound == np.inf:
            inference = self._inferences.of_no_matching(m)
        else:
            has_detours = stack.steps[stack.counts[DEPTH], SPLIT] == BY_LABEL and bound <= cutoff
            longest = has_detours * 2 * (cutoff - bound + scale.span * scale.unit**2)
            inference = self._inferences.of_bound(m, sides, scale, longest)
        write_deepest(self._evidence, inference, stack)

    def _learn(self, m: int, gap: float) -> None:
        path, plain_gap = self._path, float(self._path.gap[m])
        path.gap[m] = STRENGTHENED if gap <= ASTRAY * plain_gap else PLAIN
        left = min(max(gap / (plain_gap + 1e-300), 0.0), 1.0)
        growth = LEAST_GROWTH + (MOST_GROWTH - LEAST_GROWTH) * left**2
        path.wide_gap[m] = min(path.wide_gap[m], plain_gap) * growth
        before, self._share = self._share, self._share + LEARNING * (1 - left - self._share)
        path.patience[:] *= _patience(self._share) / _patience(before)


def _patience(share: float) -> float:
    """As a multiple of what the stronger bound costs."""
    return PATIENCE * max(1 - share, 0.05) ** 2 / max(share, LEAST_SHARE)


def _nanoseconds(m: Any, sweeps: int, sides: Any) -> Any:
    return (
        50_000 + m * m * (20 + 0.6 * m) + sweeps * (m * (100 + 1.5 * m) + sides * (sides + 2 * m))
    )
