"""Makes a small job take the way of a large one, which the oracle could not follow."""

from contextlib import ExitStack
from types import ModuleType
from typing import Any
from unittest.mock import patch

from .question import Question

SECONDS = 0.025  # all of which such a job may use, as it seldom ends with a proof


def as_if_large(question: Question, constants: dict[ModuleType, dict[str, Any]]) -> None:
    call = question.call

    def forced(**arguments: Any) -> Any:
        with ExitStack() as stack:
            for module, values in constants.items():
                stack.enter_context(patch.multiple(module, **values))
            return call(**arguments | {"method": "transposition", "time_limit": SECONDS})

    question.call = forced
