"""Takes offsets out of an objective, so that they cannot drown what varies."""

from .assignment import CenteredAssignment, center_assignment
from .ordering import Centered, center

__all__ = ["Centered", "CenteredAssignment", "center", "center_assignment"]
