"""Holds what the solver says against what is known of a case."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from permopt_models import Result, Status, StopReason
from permopt_models.models.arrays import Array, Number

from .disguises import Shown
from .oracle import Rank


class Fault(Exception):
    """The solver said something false."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Fault(fault)


def pass_on_interrupt(result: Result) -> None:
    """`solve` takes the Ctrl-C that was meant for the campaign."""
    if result.stop_reason is StopReason.INTERRUPTED:
        raise KeyboardInterrupt


@dataclass
class Judge:
    """Each claim is held against a witness, whose objective is exact for the stored numbers.
    So a fault is never owed to the rounding of a disguise."""

    shown: Shown
    ranks: list[Rank]

    @cached_property
    def optimum(self) -> Fraction:
        return self.shown.objective(self.ranks[0].witness)

    @cached_property
    def tolerance(self) -> Fraction:
        """What the manual promises, but never so much that a large term hides a small one."""
        promised = Fraction(self.shown.model.tolerance)
        return promised if self.shown.case.noisy else min(promised, self.shown.unit / 2)

    def point(self, x: Array, stated: Number | None = None) -> Fraction:
        """Checks that x is feasible and has the stated objective. Returns the exact one."""
        case, labels = self.shown.case, self.shown.labels(x)
        require(case.is_feasible(labels), f"x = {x.tolist()} is not feasible")
        beats = not self.ranks or case.value(labels) < self.ranks[0].value
        require(not beats, f"x = {x.tolist()} beats what was taken for proven")
        exact = self.shown.objective(labels)
        if stated is not None:
            error = abs(Fraction(stated) - exact) - _last_digit(stated)
            require(error <= self.tolerance, f"objective {stated} for an x worth {_text(exact)}")
        return exact

    def no_worse(self, claimed: Number | Fraction, known: Fraction, what: str) -> None:
        excess = self.shown.model.sign * (Fraction(claimed) - known) - _last_digit(claimed)
        fault = f"{what} {_text(claimed)}, but a point is worth {_text(known)}"
        require(excess <= self.tolerance, fault)

    def result(self, result: Result, gap: float = 0.0) -> str:
        """Checks every claim of a result. Returns how the solve ended."""
        pass_on_interrupt(result)
        has_point = result.status in (Status.OPTIMAL, Status.FEASIBLE)
        require(has_point == (result.x is not None), f"{result.status}, with x = {result.x}")
        if has_point:
            exact = self.point(result.x, result.objective)
            if result.status is Status.OPTIMAL:
                self.no_worse(exact, self.optimum, "optimal at")
        if self.ranks:
            require(result.status is not Status.INFEASIBLE, "infeasible, but a point exists")
            require(self.shown.model.sign * result.bound < math.inf, "an infinite bound")
            if math.isfinite(result.bound):
                self.no_worse(result.bound, self.optimum, "a bound of")
        if result.stop_reason is StopReason.GAP_REACHED:
            require(gap and result.gap <= gap, f"gap_reached at {result.gap}, asked for {gap}")
        proven = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
        return str(result.status if proven else result.stop_reason)


def _last_digit(number: Number | Fraction) -> Fraction:
    return Fraction(math.ulp(number) if isinstance(number, float) else 0)


def _text(number: Number | Fraction) -> str:
    return str(int(number) if number == int(number) else float(number))
