"""What `read` gives for an LP, MPS or QPLIB file: our model, and the way back to the file's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..models.arrays import Array, Number
from ..models.assignment_model import AssignmentModel
from ..models.model import Model
from .in_rounds import ModelInRounds
from .program import Program
from .program_algebra import algebra_of
from .translate.extraction import Extraction
from .translate.translation import translate


class FromFile:
    """x is in the form of the translated model, whose positions mean nothing to the user."""

    program: Program
    extraction: Extraction

    def variables(self, x: ArrayLike) -> dict[str, Number]:
        """The value of each of the file's variables at x, by its name."""
        values = self.extraction.values(self.extraction.form.model.permutation_of(x)).values
        return {column.name: values[j + 1] for j, column in enumerate(self.program.columns)}

    def point_with(self, variables: Mapping[str, Number]) -> Array:
        """The x at which the binaries have these values. Those that are left out are 0."""
        columns, cells = self.program.columns, self.extraction.grid.cells
        values = np.array([0, *(variables.get(column.name, 0) for column in columns)])
        # An item none of whose binaries is 1 is at its made-up site, if it has one.
        held = np.where(cells < 0, 0.5, values[cells.clip(0)])
        x = self.extraction.form.point(held.argmax(axis=1).tolist())
        if x is None or np.any(held.max(axis=1) < 0.5) or np.any((held > 0.5).sum(axis=1) > 1):
            raise InputError("its binaries do not meet the sums that state the choice")
        return x


class OrderingFromFile(FromFile, Model):
    pass


class AssignmentFromFile(FromFile, AssignmentModel):
    pass


class RoundsFromFile(FromFile, ModelInRounds):
    pass


def model_of(program: Program) -> Any:
    """A `FromFile` of the kind that the program turns out to be."""
    return model_from(program, translate(algebra_of(program)))


def model_from(program: Program, extraction: Extraction) -> Any:
    form = extraction.form
    plain = ModelInRounds(form) if form.problem.takes_rounds else form.model
    kinds = (OrderingFromFile, AssignmentFromFile, RoundsFromFile)
    model = object.__new__(next(kind for kind in kinds if issubclass(kind, type(plain))))
    vars(model).update(vars(plain), program=program, extraction=extraction)
    return model
