"""`conflict`: why a model is infeasible."""

from .clashing import Member, ModelRow, clashing_members
from .errors import InputError
from .models.assignment_model import AnyModel
from .solve import is_pyomo_model

__all__ = ["Member", "ModelRow", "conflict"]


def conflict(
    model: AnyModel, *, time_limit: float | None = None, threads: int | None = None
) -> list[Member]:
    """Constraints of an infeasible model that cannot all hold, but can without any one of them.

    Parameters
    ----------
    model
        A `Model` or an `AssignmentModel`. Its objective plays no part. For a Pyomo model the list
        holds its constraints, and variables for their bounds.
    time_limit
        Seconds for the whole answer, not counting compilation.
    threads
        None uses every core.

    Returns
    -------
    list
        Empty for a feasible model. A member is a `LinearConstraint` of one row, whose `index` is
        that row's number in the model; one of the model's `Moves`; a `Forbidden(position, value)`;
        or a `Fixed(item, site)`. The list can be passed as `constraints`.

    Raises
    ------
    TimeoutError
        If the time ends first. Ctrl-C raises `KeyboardInterrupt`. A list is always proven.
    InputError
        For a bad argument, or a model too large for a proof.
    """
    if is_pyomo_model(model):
        from .plugin.bridge import conflict_of  # Pyomo is slow to import

        return conflict_of(model, time_limit, threads)
    if not isinstance(model, AnyModel):
        kind = type(model).__name__
        raise InputError(f"model: expected a Model or an AssignmentModel, got a {kind}")
    return clashing_members(model, time_limit, threads)
