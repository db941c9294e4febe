"""The translations that releases 0.1.0 and 0.2.0 gave a Pyomo model, where those were right.

Checkpoints and certificates name their model by a hash of its translation, and programs rely on
the items that `result.x` lists.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from ..algebraic.algebra import Algebra
from ..algebraic.likeness import are_alike
from ..algebraic.recognize.recognition import released_readings
from ..algebraic.translate.extraction import Extraction
from ..algebraic.translate.translation import translate_strictly
from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..models.row_tolerance import plain_sums
from .read.algebra import read_algebra
from .read.statements import stated_reading

RETRANSLATED = (
    "was written by an earlier release, for another model or for another translation of this one. "
    "Release 0.3.0 corrected the translation of Pyomo models, so the earlier answer may be wrong. "
    "Solve the model anew, with another path"
)


def listed_reading(extraction: Extraction) -> Extraction:
    """The one whose items are those of `result.x` and `start`, whichever is solved."""
    if extraction.single or extraction.is_released:
        return extraction.single or extraction
    return next(_translations(extraction.algebra), extraction)


def released_translation(
    model: Any, is_named: Callable[[AnyModel], bool], lists_solutions: bool = False
) -> Extraction | None:
    """The one that a stored file names, if it is right or differs only by harmless rounding."""

    def translations() -> Iterator[Extraction]:
        algebra = read_algebra(model)
        algebra.has_stored_proof, algebra.lists_solutions = True, lists_solutions
        return _translations(algebra)

    right = []
    for extraction in translations():
        if is_named(extraction.model):
            return extraction
        right.append(extraction.model)
    with suppress(InputError), plain_sums():
        for extraction in (each for each in translations() if is_named(each.model)):
            return extraction if any(are_alike(extraction.model, one) for one in right) else None
    return None


def _translations(algebra: Algebra) -> Iterator[Extraction]:
    for reading in [stated_reading(algebra)] if algebra.statements else released_readings(algebra):
        with suppress(InputError):
            yield translate_strictly(algebra, reading)
