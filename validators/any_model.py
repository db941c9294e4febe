"""Takes a Pyomo model, or a file's, wherever one of ours will do."""

from typing import TYPE_CHECKING, Any, TypeAlias

from permopt_models import InputError
from permopt_models.models.assignment_model import AnyModel

if TYPE_CHECKING:
    from permopt_models.algebraic.in_rounds import ModelInRounds
    from permopt_models.algebraic.translate.extraction import Extraction

Solvable: TypeAlias = "AnyModel | ModelInRounds"


def is_pyomo(model: Any) -> bool:
    return hasattr(model, "component_data_objects")


def as_model(model: Any, **options: Any) -> AnyModel:
    """The one that a solve with these options gets."""
    return model if isinstance(model, AnyModel) else extraction_of(model, **options).model


def extraction_of(model: Any, **options: Any) -> "Extraction":
    """Of a Pyomo model or a file's: the reading that takes no rounds, if it has one."""
    if is_pyomo(model):
        from permopt_models.plugin.read.algebra import extract  # Pyomo is slow to import

        found = extract(model, options)
    elif hasattr(model, "extraction"):
        found = model.extraction
    else:
        kind = type(model).__name__
        raise InputError(f"model: expected a Model, AssignmentModel or Pyomo model, got a {kind}")
    return found.single or found


def translated(extraction: "Extraction") -> Solvable:
    """Without the way back to its source, which another process has no use for."""
    from permopt_models.algebraic.in_rounds import ModelInRounds
    from permopt_models.algebraic.translate.forms import Form

    form = extraction.form
    if not form.problem.takes_rounds:
        return form.model
    return ModelInRounds(Form(form.problem.without_owners(), form.model, form.cells))


def relaxed(model: Solvable) -> AnyModel:
    """The model that gives x its form."""
    return model if isinstance(model, AnyModel) else model.relaxed
