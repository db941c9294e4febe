"""Chooses a formulation, and writes the objective in it."""

from collections.abc import Callable

from ..models import limits
from . import compact, natural, products, quadratic, rlt
from .binary_form import BinaryForm, Poll
from .coefficients import Coefficients
from .draft import Draft, as_one_row
from .layouts import Grid, Layout, Order, TwoSites, is_affine
from .model_rows import Limited
from .sheet import Sheet
from .structure import Shape, Structure

# For any model. Each has `size(problem)` and `add_products(draft)`.
GENERAL = {"compact": compact, "rlt": rlt, "quadratic": quadratic, "products": products}
NATURAL: dict[str, Callable[[Draft], None]] = {
    "linear": lambda _: None,
    "two_values": natural.add_two_values,
    "groups": natural.add_groups,
    "ranking": natural.add_ranking,
}
MAX_COEFFICIENTS = 4_000_000
LARGEST_DEFAULT_RLT = 60_000


def natural_for(structure: Structure) -> str | None:
    """None if the model has no natural program, or one that is too large."""
    if structure.shape is Shape.GENERAL or structure.size > MAX_COEFFICIENTS:
        return None
    return structure.shape.name.lower()


def linearization_for(problem: BinaryForm, rows: int) -> str:
    """RLT has the stronger bound and the dearer LP. See docs/how-it-works/verifiers.md."""
    bound_decides = 2 * rows < problem.items
    return "rlt" if bound_decides and rlt.size(problem) <= LARGEST_DEFAULT_RLT else "compact"


def require_buildable(structure: Structure) -> None:
    """Refuses, before anything is converted, a model that is too large in every formulation."""
    view = structure.view
    cells = view.model.n * view.classes
    if natural_for(structure) is None:
        for_products = 2 * structure.pairs * (1 if view.has_values else view.classes)
        _require_size("the reformulation", 5 * cells + for_products + structure.size_of_rows)


def write_objective(
    problem: BinaryForm, numbers: Coefficients, formulation: str, rows: Limited | None, poll: Poll
) -> Draft:
    """A draft with all but the model's rows. `rows` are those, over y; None if that is not all."""
    if formulation in GENERAL:
        _require_size(f"the {formulation} formulation", GENERAL[formulation].size(problem))
    sheet = Sheet(poll)
    draft = Draft(sheet, _layout(sheet, problem, numbers, formulation, rows), problem, numbers)
    draft.add_table_of_costs(numbers.cost)
    if numbers.has_products:
        (NATURAL.get(formulation) or GENERAL[formulation].add_products)(draft)
    if isinstance(draft.layout, Order) and rows is not None:
        natural.add_precedences(draft, draft.layout, rows)
    return draft


def _layout(
    sheet: Sheet, problem: BinaryForm, numbers: Coefficients, formulation: str, rows: Limited | None
) -> Layout:
    has_two_sites = problem.sites == 2 and problem.fills_every_site
    if has_two_sites and formulation in ("linear", "two_values", "products"):
        return TwoSites(sheet, problem)
    if formulation == "ranking" and rows is not None and problem.allowed.all():
        tables = rows.matrix, as_one_row(numbers.cost)
        if all(is_affine(table, problem.sites) for table in tables):
            return Order(sheet, problem.items)
    return Grid(sheet, problem)


def _require_size(what: str, size: int) -> None:
    limits.require_at_most(f"model (coefficients of {what})", size, MAX_COEFFICIENTS)
