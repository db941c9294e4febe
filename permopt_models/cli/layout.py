"""The part of `permopt solve` that places items on sites, from tables of flows and distances."""

import argparse
from typing import TYPE_CHECKING, Any

import numpy as np

from ..applications.common.wording import figure, plain
from ..errors import InputError
from ..models.arrays import Ints
from ..models.assignment_model import AnyModel
from ..result import Result
from .table_options import HEADER_CHOICES, add_explain_option, add_metric_option

if TYPE_CHECKING:
    from ..applications.common.answer import Answer
    from ..applications.layout.plant import Plant
    from ..applications.layout.reading import Side

ROLES = {"flow": ("matrix", "edges"), "distance": ("matrix", "edges", "points")}
OF_EACH_TABLE = ("sheet", "layout", "column", "header", "ignore", "rows")
OPTIONS = (
    "metric", "current", "max_moves", "plot", "decimal",
    *(f"{role}_{what}" for role in ROLES for what in OF_EACH_TABLE),
)  # fmt: skip


def add_layout_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("tables in place of FILE (CSV, TSV or xlsx)").add_argument
    add("--flow", metavar="TABLE", help="the flows: a square table, or a list of from, to, flow")
    add("--distance", metavar="TABLE", help="the sites: their distances likewise, or coordinates")
    add_metric_option(add)
    add("--current", metavar="TABLE", help="the present site of each item, to improve on")
    add("--max-moves", type=int, metavar="M", help="move at most this many items from there")
    add("--plot", metavar="FILE", help="draw the layout on its coordinates, as .png, .svg or .pdf")
    add = parser.add_argument_group("reading those tables, where they leave doubt").add_argument
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    for role, layouts in ROLES.items():
        add(f"--{role}-sheet", metavar="NAME", help=f"the {role}s' sheet, in a workbook of several")
        add(f"--{role}-layout", choices=layouts, help="what the table is")
        add(f"--{role}-column", metavar="COLUMN", help=f"a list's column of {role}s")
        add(f"--{role}-header", choices=("yes", "no"), help="whether the first row is one")
        add(f"--{role}-ignore", action="append", metavar="COLUMNS", help="leave these columns out")
        add(f"--{role}-rows", metavar="A-B,C", help="the lines that hold the table's items")
    add_explain_option(add, explain)


def read_tables(args: argparse.Namespace) -> "list[Side]":
    from ..applications.layout.reading import SideFile, read_sides
    from ..tables.source import Source
    from ..text.files import held

    def table(role: str, metric: str | None) -> tuple[SideFile, Source]:
        sheet, layout, column, header, ignore, rows = (
            getattr(args, f"{role}_{what}") for what in OF_EACH_TABLE
        )
        path, header = held(getattr(args, role)), HEADER_CHOICES[header]
        return SideFile(layout, column, metric), Source(
            path, sheet, args.decimal, header, ignore, rows
        )

    return read_sides(table("flow", None), table("distance", args.metric))


def explain(args: argparse.Namespace) -> int:
    from ..applications.layout.reading import of_role
    from .explain import print_explanation

    if args.flow is None or args.distance is None:
        raise InputError("--explain: is for tables; pass both --flow and --distance")
    flows, sites = (side.reading for side in read_tables(args))
    stated = of_role("flow", flows.stated()) | of_role("distance", sites.stated())
    return print_explanation(args, [flows, sites], stated)


def read_plant(args: argparse.Namespace) -> "Plant":
    from ..applications.common.options import require_count
    from ..applications.layout.plant import Plant
    from ..tables.grid import logger, quoted, some

    require_count("--max-moves", args.max_moves)
    if args.max_moves is not None and args.current is None:
        raise InputError("--max-moves: needs the present layout; give it with --current")
    flows, sites = read_tables(args)
    if args.plot is not None and sites.coordinates is None:
        raise InputError("--plot: needs the sites' coordinates in --distance, headed x and y")
    plant = Plant(flows, sites)
    plant = plant if args.current is None else plant.with_current(args.current)
    flows.reading.tell()
    sites.reading.tell()
    if unused := some([quoted(name) for name in plant.unused_in_current]):
        logger.warning("%s: did not use %s", args.current, unused)
    return plant


def layout_answer(plant: "Plant", model: AnyModel, result: Result, status: str) -> "Answer":
    """Its summary is for the workbook; the command prints that of any other model."""
    from ..applications.common.answer import Answer, Listing
    from ..applications.common.assignment_recount import recount_assignment
    from ..applications.common.last_check import checked

    fields: dict[str, Any] = {
        "assignment": None,
        "unused_columns": [name for part in plant.unused for name in part],
        "reading": {
            "flow": plant.flows.reading.to_dict(),
            "distance": plant.sites.reading.to_dict(),
        },
    }
    read = {"Flows": plant.flows.reading.in_a_line(), "Sites": plant.sites.reading.in_a_line()}
    if (sites := result.permutation) is None:
        return Answer(result, read | {"Status": status}, fields, Listing())
    recount = recount_assignment(plant.flows.matrix, plant.sites.matrix, sites, {})
    checked(result, recount, model.sign, model.tolerance)
    fields["assignment"] = plant.assignment(sites)
    views: dict[str, Ints] = {f"Total {figure(result.objective or 0)}": sites}
    summary = read | {"Status": status, "Total": figure(result.objective or 0, 12)}
    if plant.current is not None:
        before, moved = model.objective(plant.current), int(np.sum(sites != plant.current))
        fields |= {"objective_before": plain(before), "moved": moved}
        views = {
            f"Before: total {figure(before)}": plant.current,
            f"After: total {summary['Total']}": sites,
        }
        summary["Before"] = f"{figure(before, 12)}; {moved} of {len(sites)} items move"

    def draw(canvas: Any) -> None:
        from ..applications.layout.picture import draw_layouts

        draw_layouts(canvas, plant, views)

    return Answer(result, summary, fields, plant.listing(sites), draw)
