"""Takes a Pyomo model wherever one of ours will do."""

from importlib import import_module
from typing import Any

from permopt_models import InputError
from permopt_models.models.assignment_model import AnyModel


def as_model(model: Any) -> AnyModel:
    if isinstance(model, AnyModel):
        return model
    if not hasattr(model, "component_data_objects"):
        kind = type(model).__name__
        raise InputError(f"model: expected a Model, AssignmentModel or Pyomo model, got a {kind}")
    extracted: AnyModel = import_module("permopt_models.plugin.bridge").extracted_model(model)
    return extracted
