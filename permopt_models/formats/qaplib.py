"""QAPLIB files: n, then the flow matrix, then the distance matrix, with lines broken anywhere."""

from ..models import limits
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from ..transposition.assignment.rank_one import Reduction, as_ordering_model
from .number_lines import NumberLines


class ReducedModel(Model):
    """The `Model` of a QAPLIB file with a matrix of rank one. It knows the way back to sites."""

    def __init__(self, reduction: Reduction) -> None:
        core = reduction.model
        super().__init__(core.values, core.Q, core.c, core.constant, core.constraints, core.sense)
        self.reduction = reduction


def has_two_matrices(lines: NumberLines) -> bool:
    n = lines.header[0]
    return int(lines.widths.sum()) - _header_length(lines) == 2 * n * n


def qaplib_model(lines: NumberLines) -> AnyModel:
    n = lines.count(0, "n", 1, limits.MAX_SITES)
    what = f"entries of a QAPLIB file's two {n} by {n} matrices"
    entries = lines.exactly(2 * n * n, _header_length(lines), what)
    flow, distance = entries.reshape(2, n, n)
    model = AssignmentModel(flow, distance)
    reduction = as_ordering_model(model) if flow.any() and distance.any() else None
    return model if reduction is None else ReducedModel(reduction)


def _header_length(lines: NumberLines) -> int:
    """Some copies of the library put the best known value after n."""
    return 2 if len(lines.header) == 2 else 1
