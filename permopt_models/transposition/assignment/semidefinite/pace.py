"""When to safe_bound_of the bound next, and when to give up on its reaching the cutoff."""

import math

# In steps. A safe bound costs several, so the first comes when a warm node is typically cut,
# and later ones are not too close, nor so far apart that a cut is long overlooked.
FIRST_WARM, FIRST_COLD = 6, 15
SHORTEST_RUN, LONGEST_RUN = 4, 30
# Early slopes say too little to give up on; past the most, branching is cheaper.
FEWEST_WARM, FEWEST_COLD, MOST_STEPS = 36, 60, 240
# If the bound nears its limit as 1 / steps, it has slope * steps still to gain. A cold node hopes
# for longer: its bound is the one that the user sees, and all its descendants start from it.
HOPE_WARM, HOPE_COLD, HOPE_WHEN_OVERDUE = 2.5, 5.0, 0.2


class Pace:
    def __init__(self, warm: bool) -> None:
        self._fewest, self._hope = (FEWEST_WARM, HOPE_WARM) if warm else (FEWEST_COLD, HOPE_COLD)
        self._history: list[tuple[int, float]] = []
        self.next_check = FIRST_WARM if warm else FIRST_COLD

    def goes_on(self, bound: float, cutoff: float, affordable_steps: float) -> bool:
        """Takes the bound at `next_check`, which fell short of the cutoff, and sets the next."""
        steps = self.next_check
        needed = self._steps_needed(steps, bound, cutoff)
        self._history.append((steps, bound))
        run = min(max(1.5 * needed + 1, SHORTEST_RUN, steps / 6), steps, LONGEST_RUN)
        self.next_check += round(run)
        if bound == -math.inf or steps >= 2 * MOST_STEPS:
            return False
        if steps >= min(affordable_steps, MOST_STEPS):
            return needed < HOPE_WHEN_OVERDUE * steps
        return steps < self._fewest or needed < self._hope * steps

    def _steps_needed(self, steps: int, bound: float, cutoff: float) -> float:
        """The bound wobbles, so its slope is taken over a good part of the run."""
        for earlier_steps, earlier in reversed(self._history):
            if earlier_steps <= 0.75 * steps and earlier < bound:
                return (cutoff - bound) * (steps - earlier_steps) / (bound - earlier)
        return math.inf
