"""Checks of the jobs' options, which come from the command line or from Python."""

import math
import numbers
from typing import Any

from ...errors import InputError
from ...tables.doubts import Unfit


def refuse_options(layout: str, **options: Any) -> None:
    """An option that does not apply must not be ignored in silence."""
    for name, value in options.items():
        unset = value is None or value is False or (isinstance(value, tuple | list) and not value)
        if not unset:
            raise Unfit(f"--{name.replace('_', '-')}: does not apply to {layout}")


def require_choice(option: str, value: Any, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{option}: expected one of {', '.join(choices)}; got {value!r}")


def require_count(option: str, value: Any) -> None:
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if value is not None and not (whole and value >= 0):
        raise InputError(f"{option}: expected a whole number of at least 0, got {value!r}")


def require_finite(option: str, value: Any, least: float = -math.inf) -> None:
    real = isinstance(value, numbers.Real) and math.isfinite(value)
    if value is not None and not (real and value >= least):
        span = "" if math.isinf(least) else f" of at least {least:g}"
        raise InputError(f"{option}: expected a finite number{span}, got {value!r}")
