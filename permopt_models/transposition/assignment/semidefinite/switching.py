"""The rule for the change between the two bounds."""

from ..tree.sampler import NodeView
from . import effort

# A trial is what the walker may try before any estimate, and what an estimate may cost.
TRIAL_PER_NODE, SHORTEST_TRIAL, LONGEST_TRIAL = 0.03, 1e-9, 0.005
# A walk must look this many times dearer than a typical node. A cold one takes many more steps,
# and the root seldom ends the proof.
WARM_FACTOR, COLD_FACTOR = 1.0, 20.0
# Of the walk that it would save, what a node may spend while the cutoff is not yet in sight.
SHARE_TO_RISK, TRIES_FORGIVEN = 0.15, 3.0
# More than a cold start's factor, so that one such miss rests the bound.
TRIES_FOR_A_WIDE_MISS = 30.0
# Of typical nodes. Under this, most children will be walked, and the walker chooses them best.
WALK_WORTH_OWN_BRANCHING = 150.0


class Switching:
    """Each failure raises the threshold, a wide miss most, so a bound that is of no use rests."""

    def __init__(self) -> None:
        self._tries = self._successes = 1.0

    def trial_effort(self, items: int, sites: int) -> float:
        typical = effort.of_a_typical_node(max(items * sites, 1), sites)
        return min(max(TRIAL_PER_NODE * typical, SHORTEST_TRIAL), LONGEST_TRIAL)

    def estimate_efforts(self, warm: bool, trial: float, walked: float) -> list[float]:
        """A cold start is dear, so an estimate in its favour is checked by a better one."""
        effort = min(max(trial, TRIAL_PER_NODE * walked), LONGEST_TRIAL)
        return [effort] if warm else [effort, min(8 * effort, 2 * LONGEST_TRIAL)]

    def work_saved(self, estimate: float, walked: float) -> float:
        """Branching throws away what was walked. A walk that outlasts its estimate is not over."""
        return max(estimate - 2 * walked, walked / 8)

    def favour_relaxing(self, node: NodeView, warm: bool, work_of_walking: float) -> bool:
        markup = (WARM_FACTOR if warm else COLD_FACTOR) * self._tries / self._successes
        return len(node.items) > 2 and work_of_walking > markup * _typical(node)

    def favour_own_branching(self, node: NodeView, work_of_walking: float) -> bool:
        return work_of_walking > WALK_WORTH_OWN_BRANCHING * _typical(node)

    def effort_to_risk(self, work_of_walking: float) -> float:
        return (
            SHARE_TO_RISK
            * work_of_walking
            * min(1.0, TRIES_FORGIVEN * self._successes / self._tries)
        )

    def record(self, node: NodeView, bound: float, cutoff: float) -> None:
        """`node` is as it was before the relaxation that gave `bound`."""
        if bound > cutoff:
            self._successes += 1
        closed_half_the_gap = 2 * bound > cutoff + node.pair_bounds.min()
        self._tries += 1 if closed_half_the_gap else TRIES_FOR_A_WIDE_MISS


def _typical(node: NodeView) -> float:
    return effort.of_a_typical_node(1 + int(node.is_open.sum()), len(node.sites))
