"""The sentence that says why a model is infeasible."""

import math

from ..conflict import Member, ModelRow, conflict
from ..errors import InputError
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.pairs import Fixed, Forbidden, Moves
from ..models.sparse_rows import terms_of

MOST_NAMED, MOST_TERMS = 12, 6


def why_infeasible(model: AnyModel, time_limit: float, threads: int | None) -> str:
    """For a model that was proven infeasible. Names are the user's own, and are not escaped."""
    try:
        members = conflict(model, time_limit=time_limit, threads=threads)
    except (TimeoutError, InputError, KeyboardInterrupt):
        return "Which constraints clash was not found in time; conflict(model) can look for longer."
    named = [described(model, member) for member in members[:MOST_NAMED]]
    if len(members) == 1:
        return f"This constraint cannot hold, whatever the others: {named[0]}."
    more = [f"and {len(members) - MOST_NAMED} more"] if len(members) > MOST_NAMED else []
    return f"These {len(members)} constraints clash, and none is spare: {'; '.join(named + more)}."


def described(model: AnyModel, member: Member) -> str:
    if isinstance(member, ModelRow):
        return f"row {member.index}{_formula(model, member.index)}"
    if isinstance(member, Fixed):
        return f"{_position(model, member.item)} is fixed to {_site(model, member.site)}"
    if isinstance(member, Forbidden):
        verb = "be at" if isinstance(model, AssignmentModel) else "be"
        return f"{_position(model, member.position)} may not {verb} {_site(model, member.value)}"
    if isinstance(member, Moves):
        limits = {"at least": member.at_least, "at most": member.at_most}
        count = " and ".join(f"{words} {n}" for words, n in limits.items() if n is not None)
        start = f"current point {model.moves.index(member)}" if len(model.moves) > 1 else "current"
        return f"{count} moves from {start}"
    return f"row {model.pair_rows.index(member) - len(model.moves)} on pairs"


def _formula(model: AnyModel, row: int) -> str:
    """Only a short row is written out."""
    columns, g = terms_of(model.rows.matrix, row)
    lb, ub = model.rows.lb[row], model.rows.ub[row]
    if len(columns) > MOST_TERMS:
        return ""
    terms = " ".join(
        _term(a, _variable(model, j)) for j, a in zip(columns.tolist(), g, strict=True)
    )
    body = terms.removeprefix("+ ") or "0"
    if lb == ub:
        return f" ({body} = {ub:.12g})"
    if math.isinf(ub):
        return f" ({body} >= {lb:.12g})"
    return f" ({body} <= {ub:.12g})" if math.isinf(lb) else f" ({lb:.12g} <= {body} <= {ub:.12g})"


def _term(coefficient: float, variable: str) -> str:
    size = "" if abs(coefficient) == 1 else f"{abs(coefficient):.12g} "
    return f"{'-' if coefficient < 0 else '+'} {size}{variable}"


def _variable(model: AnyModel, column: int) -> str:
    if not isinstance(model, AssignmentModel):
        return _position(model, column)
    item, site = divmod(column, model.sites)
    return f"[{_position(model, item)} at {_site(model, site)}]"


def _position(model: AnyModel, index: int) -> str:
    if model.names:
        return model.names[index]
    return f"item {index}" if isinstance(model, AssignmentModel) else f"x[{index}]"


def _site(model: AnyModel, value: float) -> str:
    if not isinstance(model, AssignmentModel):
        return str(value)
    return model.site_names[int(value)] if model.site_names else f"site {value}"
