"""Judges the answers of several methods to one instance."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any

from permopt_models import Status
from permopt_models.text.escaping import for_terminal

from .checker import allowance
from .instance import Instance
from .run_table import run_table
from .runner.job import Run
from .runner.methods import AS_WRITTEN
from .text import show_number

SHORTEST_TIME = 1e-6  # keeps ratios finite
COMBINED = "auto"  # it runs two of the other methods, so it is never a second opinion
ONLY_TRANSLATED = "every method had only permopt's translation of the model"
NOT_PRINTED = ("instance", "n", "verdict", "best at s", "MB")


class Verdict(StrEnum):
    """What the answers to one instance show when taken together."""

    AGREE = "agree"  # two or more methods prove the same, and nothing contradicts them
    CONSISTENT = "consistent"  # nothing contradicts, but there is no second proof
    DISAGREE = "disagree"


@dataclass(frozen=True, repr=False)
class Comparison:
    """The outcome of `cross_check`. It prints as a table.

    Attributes
    ----------
    verdict
        "agree", "consistent" or "disagree".
    conflicts
        A sentence for each contradiction.
    runs
        What each method answered, in the order asked for.
    misses
        The runs that claim no proof, and are worse than another or than the reference.
    only_translated
        True if every answer is to permopt's translation of a Pyomo model or a file. Agreement then
        does not show that nothing feasible was lost in translating.
    """

    instance: Instance
    runs: tuple[Run, ...]
    is_translated: bool = False

    @property
    def verdict(self) -> Verdict:
        if self.conflicts:
            return Verdict.DISAGREE
        provers = {run.method for run in self.runs if run.claims_proof} - {COMBINED}
        return Verdict.AGREE if len(provers) >= 2 else Verdict.CONSISTENT

    @cached_property
    def conflicts(self) -> tuple[str, ...]:
        return tuple(
            f"{self._label(run)}: {conflict}"
            for run in self.runs
            for conflict in (*run.faults, *self._against_best(run), *self._against_reference(run))
        )

    @property
    def only_translated(self) -> bool:
        answers = (run for run in self.runs if run.claims_proof or run.x is not None)
        return self.is_translated and all(run.method != AS_WRITTEN for run in answers)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.conflicts, *[ONLY_TRANSLATED] * self.only_translated)

    @property
    def misses(self) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if self._is_miss(run))

    def to_dict(self) -> dict[str, Any]:
        """Everything as plain JSON values."""
        reference = self.instance.reference
        return {
            "instance": self.instance.name,
            "group": self.instance.group,
            "n": self.instance.n,
            "sense": self.instance.sense,
            "reference": reference and reference.value,
            "verdict": self.verdict.value,
            "conflicts": list(self.conflicts),
            "only_translated": self.only_translated,
            "runs": [run.to_dict() | self._standing(run) for run in self.runs],
        }

    def records(self) -> list[dict[str, Any]]:
        """A flat dictionary for each run, such as `pandas.DataFrame` takes."""
        shared = self.to_dict()
        runs, conflicts = shared.pop("runs"), "; ".join(shared.pop("conflicts"))
        return [shared | {"conflicts": conflicts} | run for run in runs]

    def __repr__(self) -> str:
        title = f"{self.instance.name} (n = {self.instance.n}, {self.instance.sense})"
        table = str(run_table(self.records(), skip=NOT_PRINTED)).splitlines()
        lines = [f"{title}: {self.verdict}", *(f"  {line}" for line in (*table, *self.notes))]
        return "\n".join(map(for_terminal, lines))

    @cached_property
    def _best(self) -> tuple[Fraction, Run] | None:
        """The best point that the checker accepts."""
        points = [
            (run.exact_objective, run) for run in self.runs if run.exact_objective is not None
        ]
        return min(points, key=lambda point: self.instance.sign * point[0], default=None)

    def _label(self, run: Run) -> str:
        one_seed = len({other.seed for other in self.runs}) == 1
        return run.method if one_seed else f"{run.method} (seed {run.seed})"

    def _tolerance(self, run: Run) -> float:
        own = self.instance.tolerance if run.tolerance is None else run.tolerance
        # On the model as written, a point's objective has the rounding of its continuous values.
        finder = self._best[1] if self._best else run
        return max(own, finder.tolerance or 0) if finder.method == AS_WRITTEN else own

    def _against_best(self, run: Run) -> Iterator[str]:
        if self._best is None:
            return
        value, finder = self._best
        found = f"{self._label(finder)} found a solution of {show_number(value, 17)}"
        if run.status == Status.INFEASIBLE:
            yield f"claims that nothing is feasible, but {found}"
        elif run.status == Status.OPTIMAL and self._behind_best(run):
            yield f"claims that {show_number(run.exact_objective, 17)} is optimal, but {found}"
        elif run.bound is not None:
            # The bound of an optimum is its objective, which has a tolerance of its own.
            tolerance = self._tolerance(run) * (2 if run.status == Status.OPTIMAL else 1)
            if self.instance.sign * (Fraction(run.bound) - value) > allowance(run.bound, tolerance):
                yield f"claims a bound of {show_number(run.bound, 17)}, but {found}"

    def _against_reference(self, run: Run) -> Iterator[str]:
        reference = self.instance.reference
        if reference is None:
            return
        listed, own = show_number(reference.value), show_number(run.exact_objective)
        if run.status == Status.INFEASIBLE:
            yield f"claims that nothing is feasible, but the reference is {listed}"
        elif run.status == Status.OPTIMAL and (self._behind_reference(run) or 0) > 0:
            yield f"claims that {own} is optimal, but the reference is {listed}"
        elif run.bound is not None and not self.instance.reaches_reference(run.bound):
            yield f"claims a bound of {show_number(run.bound)}, but the reference is {listed}"
        if reference.proven and (self._behind_reference(run) or 0) < 0:
            yield f"found {own}, which beats the proven reference {listed}"

    def _behind_best(self, run: Run) -> Fraction | None:
        if run.exact_objective is None or self._best is None:
            return None
        behind = self.instance.sign * (run.exact_objective - self._best[0])
        return behind if behind > self._tolerance(run) else Fraction(0)

    def _behind_reference(self, run: Run) -> Fraction | None:
        value = run.exact_objective
        return None if value is None else self.instance.behind_reference(value)

    def _is_miss(self, run: Run) -> bool:
        if run.status == Status.UNKNOWN:
            return self._best is not None or self.instance.reference is not None
        behind = max(self._behind_best(run) or 0, self._behind_reference(run) or 0)
        return run.status == Status.FEASIBLE and behind > 0

    def _gap(self, run: Run) -> float | None:
        """The relative distance from the reference, or else from the best solution."""
        if run.exact_objective is None or self._best is None:
            return None
        if self.instance.reference is None:
            behind, target = self._behind_best(run), self._best[0]
        else:
            behind, target = self._behind_reference(run), Fraction(self.instance.reference.value)
        if not behind:
            return 0.0
        return float(
            behind / (abs(target) if abs(target) > self.instance.tolerance else abs(behind))
        )

    def _standing(self, run: Run) -> dict[str, Any]:
        first = next(other for other in self.runs if other.seed == run.seed)
        ratio = None
        if run.seconds is not None and first.seconds is not None:
            ratio = max(run.seconds, SHORTEST_TIME) / max(first.seconds, SHORTEST_TIME)
        return {"miss": self._is_miss(run), "gap_to_best": self._gap(run), "time_ratio": ratio}
