"""Which models a MIP solver is good at. The answer is quick, and loads no solver."""

import logging

from ..milp.model_rows import row_count
from ..milp.structure import (
    MOST_SPARSE_PAIRS,
    Shape,
    Structure,
    linked_pairs,
    ranks_in,
    structure_of,
)
from ..models.assignment_model import AnyModel
from ..models.model import Model
from ..result import Result, StopReason
from ..running.options import Options

logger = logging.getLogger("permopt")

NOTICE = (
    "There is no proof yet, and this kind of model suits a MIP solver. "
    'With method="auto" (--method auto), one joins in.'
)
# With products in general form, RLT stays small only if few items are linked, or classes are few.
ITEMS_FOR_EACH_PAIR, ITEMS_FOR_EACH_CLASS = 2, 4
MOST_SITES_FOR_A_NOTICE = 2_000  # with more, the search for twins would overrun the time limit


def suitable_structure(model: AnyModel, options: Options) -> Structure | None:
    """None where a MIP solver's bound is hopeless, as with many products."""
    if not _has_few_products_or_ranks(model):
        return None
    structure = structure_of(model, every_point=options.solutions > 1)
    if structure.shape is Shape.GENERAL:
        suits = is_nearly_linear(structure) or (has_few_classes(structure) and structure.is_sparse)
    else:
        suits = structure.shape in (Shape.LINEAR, Shape.RANKING) or structure.is_sparse
    return structure if suits else None


def is_home_ground(structure: Structure) -> bool:
    """Of a structure that suits: whether a MIP solver should join without waiting for a stall."""
    return structure.shape is not Shape.GENERAL or is_nearly_linear(structure)


def is_nearly_linear(structure: Structure) -> bool:
    """Rows or costs make the difficulty, and a few products come on top."""
    model = structure.view.model
    if ITEMS_FOR_EACH_PAIR * structure.pairs > model.n:
        return False
    return bool(row_count(model) or (model.c if isinstance(model, Model) else model.cost).any())


def has_few_classes(structure: Structure) -> bool:
    return ITEMS_FOR_EACH_CLASS * structure.view.classes <= structure.view.model.n


def suggest_auto(model: AnyModel, options: Options, result: Result) -> None:
    """For a result of the transposition method that is no proof."""
    cut_short = (StopReason.TIME_LIMIT, StopReason.INTERRUPTED, StopReason.FINISHED)
    wanted_proof = options.prove and options.time_limit != 0 and result.stop_reason in cut_short
    is_quick = isinstance(model, Model) or model.sites <= MOST_SITES_FOR_A_NOTICE
    may_help = wanted_proof and is_quick and not options.needs_own_tree
    if may_help and suitable_structure(model, options):
        logger.warning(NOTICE)


def _has_few_products_or_ranks(model: AnyModel) -> bool:
    """Spares most models the search for twins."""
    most = MOST_SPARSE_PAIRS * model.n
    if isinstance(model, Model):
        return linked_pairs(model.Q) <= most
    sides = [model.flow, model.distance] if model.n == model.sites else [model.flow]
    return any(linked_pairs(side) <= most or ranks_in(side) is not None for side in sides)
