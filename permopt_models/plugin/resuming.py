"""Finds the translation of a Pyomo model that its checkpoint is of."""

import os
from collections.abc import Mapping
from typing import Any

from ..algebraic.translate.extraction import Extraction
from ..errors import InputError
from ..models.assignment_model import AnyModel
from .read.algebra import extract
from .released import RETRANSLATED, released_translation


def extract_to_resume(model: Any, options: Mapping[str, Any]) -> Extraction:
    """As `extract`, but the translation that an existing checkpoint is of."""
    extraction, path = extract(model, options), options.get("checkpoint")
    if not isinstance(path, str | os.PathLike) or not os.path.isfile(path):  # noqa: PTH113
        return extraction
    from ..transposition.runtime import checkpoint  # which loads Numba
    from ..transposition.runtime.fingerprint import fingerprint

    version, state = checkpoint.read_state(path)

    def is_named(translated: AnyModel) -> bool:
        return fingerprint(translated) == state.get("model")

    if not extraction.problem.takes_rounds and is_named(extraction.model):
        return extraction
    # Resuming saves it in today's version, so any version may be of an earlier translation.
    found = released_translation(model, is_named, extraction.algebra.lists_solutions)
    if found is None and version < checkpoint.VERSION:
        raise InputError(f"checkpoint: {path} {RETRANSLATED}. It is untouched.")
    return found or extraction
