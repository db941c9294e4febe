"""What every method reports to: it keeps the best points and says when to stop."""

import itertools
import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ..models.arrays import Ints, Number
from ..models.assignment_model import AnyModel
from ..models.precision.tolerance import Resolution
from ..result import Result, Solution, Status, StopReason, relative_gap
from .best_few import BestFew
from .clock import Clock
from .options import Options
from .partner import Partner

TOO_FEW_TO_SAMPLE = 4  # positions or sites


class Monitor:
    """The state of one solve, in the user's terms. Every point is rechecked on the model."""

    def __init__(self, model: AnyModel, options: Options) -> None:
        self.model = model
        self.options = options
        self.clock = Clock()
        self.nodes = 0
        self.build_seconds = 0.0
        self.seconds_to_proof: float | None = None
        self.partner: Partner | None = None
        self._kept: BestFew[Solution] = BestFew(options.solutions)
        self._bound: Number | Fraction = -model.sign * math.inf
        self._requested_stop: StopReason | None = None

    @property
    def permutation(self) -> Ints | None:
        return self._kept.best.permutation if self._kept.best else None

    @property
    def permutations(self) -> list[Ints]:
        """Of all points kept, best first."""
        return [solution.permutation for solution in self._kept.entries()]

    @property
    def objective(self) -> Number | None:
        return self._kept.best.objective if self._kept.best else None

    @property
    def threshold(self) -> Fraction | float:
        """What `sign * precise objective` must be under for a new point to be kept."""
        return self._kept.threshold

    @property
    def resolution(self) -> Resolution:
        """The tolerance that a proof of the points kept must meet."""
        return self.model.resolution_at(self._kept.best.x if self._kept.best else None)

    @property
    def seconds_left(self) -> float:
        limit = self.options.time_limit
        return math.inf if limit is None else max(0.0, limit - self.clock.seconds)

    @property
    def has_help(self) -> bool:
        """Whether a partner is working towards a proof."""
        return self.partner is not None and self.partner.may_prove

    @property
    def interrupted(self) -> bool:
        return self._requested_stop is StopReason.INTERRUPTED

    @property
    def stop_reason(self) -> StopReason | None:
        """Why the method should return now, or None to go on. Methods poll this."""
        if self._requested_stop:
            return self._requested_stop
        if self.partner and self.partner.has_proof:
            return StopReason.FINISHED
        if self.options.gap and self._kept.is_full:
            last = self._kept.entries()[-1].objective
            if relative_gap(last, self._bound_up_to(last)) <= self.options.gap:
                return StopReason.GAP_REACHED
        return StopReason.TIME_LIMIT if self.seconds_left == 0 else None

    @property
    def bound(self) -> Number:
        """The best bound so far, rounded to the objective's type and never past the objective."""
        return self._bound_up_to(self.objective)

    @property
    def own_bound(self) -> Number | Fraction:
        """On `sign * objective`, without the partner's help."""
        return self.model.sign * self._bound

    def _bound_up_to(self, objective: Number | None) -> Number:
        sign = self.model.sign
        bound = sign * max(self.own_bound, self.partner.bound if self.partner else -math.inf)
        if isinstance(bound, float) and math.isinf(bound):
            return bound
        exact, constant = Fraction(bound), Fraction(self.model.constant)
        if self.model.integral:
            exact = sign * math.ceil(sign * (exact - constant)) + constant
        exact -= sign * Fraction(self.model.data_error)
        whole = self.model.integral and isinstance(self.model.constant, int)
        rounded = sign * math.floor(sign * exact) if whole else float(exact)
        if objective is not None and sign * rounded > sign * objective:
            return objective
        return rounded

    def request_stop(self, reason: StopReason) -> None:
        self._requested_stop = self._requested_stop or reason

    def offer(self, permutation: ArrayLike) -> bool:
        """Keeps the point if it is among the best so far. Returns whether it is feasible."""
        candidate = np.array(permutation, dtype=np.int64)
        x = self.model.point(candidate)
        if not self.model.is_feasible(x):
            return False
        value = self.model.sign * self.model.precise_objective(x)
        if self._kept.wants(value, x.tobytes()):
            solution = Solution(x, candidate, self.model.objective(x))
            self._kept.add(value, x.tobytes(), solution)
            callback = self.options.callback
            if self._kept.best is solution and callback is not None and callback(self.snapshot()):
                self.request_stop(StopReason.CALLBACK)
        return True

    def tighten_bound(self, bound: Number | Fraction) -> None:
        """Records a valid bound on the points not kept, rounding errors already allowed for."""
        if self.model.sign * bound > self.model.sign * self._bound:
            self._bound = bound

    def snapshot(self) -> Result:
        return self.unproven(StopReason.RUNNING)

    def unproven(self, reason: StopReason) -> Result:
        """The result of a run that ended without a proof."""
        status = Status.UNKNOWN if self.permutation is None else Status.FEASIBLE
        return self._result(status, reason, self.bound)

    def proven(self, exactly: bool = False) -> Result:
        """The result once the method has shown that no point beats those kept: `exactly`, or by
        more than `resolution.tolerance`."""
        if self.objective is None:
            return self._result(Status.INFEASIBLE, StopReason.FINISHED, self.model.sign * math.inf)
        if not exactly:
            self._settle_near_ties()
        if (self.model.data_error or not exactly) and not self.resolution.can_tell:
            error = self.model.sign * Fraction(self.resolution.tolerance)
            self.tighten_bound(self.model.precise_objective(self._kept.entries()[0].x) - error)
            return self.unproven(StopReason.PRECISION_LIMIT)
        return self._result(Status.OPTIMAL, StopReason.FINISHED, self.objective)

    def _settle_near_ties(self) -> None:
        """A tiny model has too few swaps to show a fine scale beside an outlier, so that its
        tolerance may hide one. It also has few enough points to compare them exactly."""
        sites = getattr(self.model, "sites", self.model.n)
        if sites <= TOO_FEW_TO_SAMPLE:
            for permutation in itertools.permutations(range(sites), self.model.n):
                self.offer(permutation)

    def _result(self, status: Status, reason: StopReason, bound: Number) -> Result:
        permutation = None if self.permutation is None else self.permutation.copy()
        has_outlook = reason is not StopReason.FINISHED and not self.has_help
        return Result(
            status=status,
            stop_reason=reason,
            x=None if permutation is None else self.model.point(permutation),
            permutation=permutation,
            objective=self.objective,
            bound=bound,
            gap=relative_gap(self.objective, bound),
            seconds=self.clock.seconds,
            nodes=int(self.nodes) + (self.partner.nodes if self.partner else 0),
            build_seconds=self.build_seconds,
            seconds_to_proof=self.seconds_to_proof if has_outlook else None,
            solutions=[] if reason is StopReason.RUNNING else self._kept.entries(),
        )
