"""What a certificate was found to prove."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..text import plain_number, show_number


@dataclass(frozen=True)
class CertificateCheck:
    """The outcome of `check_certificate`. It is true if the claim holds, and prints as a sentence.

    Attributes
    ----------
    proven
        "optimal", "infeasible" or "bound"; None if the certificate is rejected.
    x, objective
        The certificate's feasible point and its exact objective, or None.
    bound
        No feasible point is better than this exact number. None if no bound is claimed.
    nodes
        How many nodes were checked.
    faults
        Why the certificate is rejected.
    translated
        Whether it was checked against permopt's own translation of a Pyomo model or an LP file.
        A fault in that translation would then go unseen.
    """

    proven: str | None
    x: list[float] | None = None
    objective: Fraction | None = None
    bound: Fraction | None = None
    nodes: int = 0
    faults: tuple[str, ...] = ()
    translated: bool = False

    def __bool__(self) -> bool:
        return self.proven is not None

    def __str__(self) -> str:
        caveat = ". This is of permopt's translation of the model, which was not checked"
        return self._verdict() + (caveat if self and self.translated else "")

    def _verdict(self) -> str:
        objective, bound = show_number(self.objective, 17), show_number(self.bound, 17)
        if self.proven is None:
            return f"rejected: {'; '.join(self.faults)}"
        if self.proven == "infeasible":
            return "proven: no point is feasible"
        found = f"x is feasible with objective {objective}"
        if self.objective is None or self.bound is None:
            return f"proven: no feasible point is better than {bound}"
        beyond = f" than {bound}" if self.bound != self.objective else ""
        if beyond and self.proven == "optimal":
            beyond = f" by more than {float(abs(self.objective - self.bound)):.3g}, the tolerance"
        return f"proven: {found}, and no feasible point is better{beyond}"

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain JSON values, with each number rounded once."""
        numbers = {"objective": self.objective, "bound": self.bound}
        plain = {name: None if n is None else plain_number(n) for name, n in numbers.items()}
        rest = {"nodes": self.nodes, "faults": list(self.faults), "translated": self.translated}
        return {"passed": bool(self), "proven": self.proven, "x": self.x, **plain, **rest}
