"""The flags and the tables that `permopt layout` shares with `permopt solve --flow`."""

import argparse
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..result import Result
from .table_options import HEADER_CHOICES, add_explain_option, add_metric_option

if TYPE_CHECKING:
    from ..applications.common.answer import Answer
    from ..applications.placing.plant import Plant

ROLES = {"flow": ("matrix", "edges"), "distance": ("matrix", "edges", "points")}
OF_EACH_TABLE = ("sheet", "layout", "column", "header", "ignore", "rows")
OPTIONS = (
    "metric", "current", "max_moves", "plot", "decimal",
    *(f"{role}_{what}" for role in ROLES for what in OF_EACH_TABLE),
)  # fmt: skip


def add_layout_options(parser: argparse.ArgumentParser) -> None:
    """For `permopt solve`."""
    add = add_table_flags(parser, "tables in place of FILE (CSV, TSV or xlsx)").add_argument
    add("--plot", metavar="FILE", help="draw the layout on its coordinates, as .png, .svg or .pdf")
    add_explain_option(add, explain)


def add_table_flags(
    parser: argparse.ArgumentParser, title: str, needs_flow: bool = False
) -> "argparse._ArgumentGroup":
    """Returns the group with this title."""
    group = parser.add_argument_group(title)
    add = group.add_argument
    add(
        "--flow",
        metavar="TABLE",
        required=needs_flow,
        help="the flows: a square table, or a list of from, to, flow",
    )
    add("--distance", metavar="TABLE", help="the sites: their distances likewise, or coordinates")
    add_metric_option(add)
    add("--current", metavar="TABLE", help="the present site of each item, to improve on")
    add("--max-moves", type=int, metavar="M", help="move at most this many items from there")
    add = parser.add_argument_group("reading those tables, where they leave doubt").add_argument
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    for role, layouts in ROLES.items():
        add(f"--{role}-sheet", metavar="NAME", help=f"the {role}s' sheet, in a workbook of several")
        add(f"--{role}-layout", choices=layouts, help="what the table is")
        add(f"--{role}-column", metavar="COLUMN", help=f"a list's column of {role}s")
        add(f"--{role}-header", choices=("yes", "no"), help="whether the first row is one")
        add(f"--{role}-ignore", action="append", metavar="COLUMNS", help="leave these columns out")
        add(f"--{role}-rows", metavar="A-B,C", help="the lines that hold the table's items")
    return group


def table_options(args: argparse.Namespace) -> dict[str, Any]:
    """What the flags say about reading the two tables."""
    of_each = (f"{role}_{what}" for role in ROLES for what in OF_EACH_TABLE)
    names = ("metric", "decimal", "grid", "hops", "maximize", *of_each)
    given = {name: getattr(args, name) for name in names if name in args}
    return {k: HEADER_CHOICES[v] if k.endswith("header") else v for k, v in given.items()}


def explain(args: argparse.Namespace) -> int:
    from ..applications.placing.reading import of_role, read_tables
    from .explain import print_explanation

    if "grid" not in args and (args.flow is None or args.distance is None):
        raise InputError("--explain: is for tables; pass both --flow and --distance")
    flows, sites = (s.reading for s in read_tables(args.flow, args.distance, table_options(args)))
    stated = of_role("flow", flows.stated()) | of_role("distance", sites.stated())
    return print_explanation(args, [flows, sites], stated)


def read_plant(args: argparse.Namespace) -> "Plant":
    from ..applications.placing.plant import plant_of, require_present_layout
    from ..applications.placing.reading import read_tables

    require_present_layout(args.current, args.max_moves)
    flows, sites = read_tables(args.flow, args.distance, table_options(args))
    if args.plot is not None and sites.coordinates is None:
        raise InputError("--plot: needs the sites' coordinates in --distance, headed x and y")
    plant = plant_of(flows, sites, args.current)
    flows.reading.tell()
    sites.reading.tell()
    return plant


def layout_answer(
    plant: "Plant", model: AnyModel, result: Result, status: str, max_moves: int | None
) -> "Answer":
    """Its summary is for the workbook; the command prints that of any other model."""
    from ..applications.common.last_check import checked
    from ..applications.placing.report import layout_report, recount_layout

    if result.permutation is not None:
        recount = recount_layout(plant, result.permutation, max_moves)
        checked(result, recount, model.sign, model.tolerance)
    return layout_report(plant, result, {"Status": status})
