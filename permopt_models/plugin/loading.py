"""Puts a solution into the Pyomo variables."""

from typing import Any

from pyomo.core.staleflag import StaleFlagManager


def load(values: Any) -> None:
    """Sets the variables of a `ComponentMap`, and marks all others as stale."""
    StaleFlagManager.mark_all_as_stale()
    for variable, value in values.items():
        variable.set_value(value, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)
