"""Everyday jobs: to balance, group, seriate, select, lay out and rank."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .balancing.call import balance
    from .balancing.model import balancing_model, blades_in_slots, unbalance
    from .common.answer import Answer
    from .grouping.call import group
    from .placing.call import layout
    from .ranking.call import rank
    from .selection.call import select
    from .selection.model import selection_model
    from .seriation.call import seriate
    from .seriation.model import seriation_model, spectral_start

__all__ = [
    "Answer",
    "balance",
    "balancing_model",
    "blades_in_slots",
    "group",
    "layout",
    "rank",
    "select",
    "selection_model",
    "seriate",
    "seriation_model",
    "spectral_start",
    "unbalance",
]

# Loaded on first use, so that a command imports only its own job.
_HOME_OF = {
    "Answer": ".common.answer",
    "balance": ".balancing.call",
    "balancing_model": ".balancing.model",
    "blades_in_slots": ".balancing.model",
    "group": ".grouping.call",
    "layout": ".placing.call",
    "rank": ".ranking.call",
    "select": ".selection.call",
    "selection_model": ".selection.model",
    "seriate": ".seriation.call",
    "seriation_model": ".seriation.model",
    "spectral_start": ".seriation.model",
    "unbalance": ".balancing.model",
}


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOME_OF[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
