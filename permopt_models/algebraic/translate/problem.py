"""A model in terms of its grid alone, from which either of our forms can be built."""

from dataclasses import dataclass

from ..polynomial import Row
from .pair_rows import Mask
from .positions import Positions
from .tabulate.extremes import Terms


@dataclass(frozen=True)
class Problem:
    name: str  # of the objective
    sense: str
    objective: Terms
    views: list[Positions]  # the first is the user's
    allowed: Mask  # items by sites
    rows: list[Row]
