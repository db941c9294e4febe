"""The methods that can be tested on this machine."""

from importlib.util import find_spec

from permopt_models.methods import METHODS
from permopt_validators.runner.methods import OPTIONAL_PACKAGES

INSTALLED = [
    name for name in METHODS if name not in OPTIONAL_PACKAGES or find_spec(OPTIONAL_PACKAGES[name])
]
SIZE_CAPPED = ("gurobi", "cplex")
