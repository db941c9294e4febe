"""`permopt solve`: a model file, or labelled flow and distance tables."""

import argparse
import logging
import sys
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..applications.common.wording import whole_time
from ..errors import InputError
from ..formats.files import read, read_single
from ..formats.solution import read_solution, write_sln
from ..models.arrays import Array
from ..models.assignment_model import AnyModel
from ..result import Result, Status
from ..text.files import naming, write_atomically
from . import common, flow_tables, named
from .answer import describe, verdict
from .solve_checks import PAPER_METHOD, check_inputs, check_outputs

if TYPE_CHECKING:
    from ..applications.common.answer import Answer
    from ..applications.placing.plant import Plant

EXAMPLES = """\
examples:
  permopt solve model.json
  permopt solve model.lp --method auto --out model.sol
  permopt solve kcluster40_025_10_1.txt --json
  permopt solve graph.txt --format kcluster --k 12
  permopt solve tai50a.dat --no-prove --time-limit 10 --out tai50a.sln
  permopt solve --flow trips.csv --distance metres.csv
  permopt solve --flow trips.csv --distance bays.csv --current now.csv --max-moves 4
  permopt solve hard.json --checkpoint hard.checkpoint
  permopt solve model.json --certificate proof.cert
  permopt solve model.json --method transposition-paper --trace

Ctrl-C stops the solve and prints the best solution so far.
"""
CLASH_SECONDS = 10  # to name the clashing constraints in, where there is no time limit

logger = logging.getLogger("permopt")


def register(subparsers: common.Subparsers) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="solve a model file, or flow and distance tables",
        description="Find the best ordering or assignment, and prove it.",
        epilog=EXAMPLES,
    )
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE",
        help="JSON, LP, MPS, QPLIB, QAPLIB, k-cluster, MDPLIB or Matrix Market")  # fmt: skip
    common.add_read_options(parser)
    add(
        "--start",
        metavar="FILE",
        help="search from this --json result, list of numbers, .sln or .sol",
    )
    add(
        "--out",
        metavar="FILE",
        help="also write it as .json, .sln or .sol, or a layout as .csv or .xlsx",
    )
    add("--solutions", type=int, metavar="K", help="find the K best solutions, not just one")
    add("--certificate", metavar="PATH", help="write the proof here, for permopt check")
    add("--trace", action="store_true", help=f"print each step of --method {PAPER_METHOD}")
    flow_tables.add_layout_options(parser)
    common.add_solve_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    began = time.perf_counter()
    check_inputs(args)
    check_outputs(args)
    plant = None if args.flow is None else flow_tables.read_plant(args)
    model = _model(args, plant)
    reading = time.perf_counter() - began
    result = _traced(args, model) if args.trace else _solved(args, model, plant)
    data, remarks = result.to_dict(), {}
    if note := whole_time(time.perf_counter() - began, result.seconds, reading):
        remarks["in all"] = note
    if args.method == "auto" and result.proved_by:
        remarks["proved by"] = result.proved_by
    if hasattr(model, "program"):
        named.add_variables(data, model, result)
    if result.status is Status.INFEASIBLE:
        data["conflict"] = remarks["why"] = _why_infeasible(args, model, result)
    answer = None
    if plant is not None:
        answer = flow_tables.layout_answer(plant, model, result, verdict(result), args.max_moves)
        data |= answer.fields
        for entry, solution in zip(data.get("solutions", ()), result.solutions, strict=False):
            entry["assignment"] = plant.assignment(solution.permutation)
        shown = [name for name in ("Before", "Flows", "Sites") if name in answer.summary]
        remarks |= {name.lower(): str(answer.summary[name]) for name in shown}
    try:
        _save(args, model, result, data, answer)
    finally:  # a full disk must not cost the answer
        if args.json:
            common.print_json(data)
        else:
            print(describe(model, result, remarks, None if plant is None else plant.current))
    return common.exit_code(result)


def _model(args: argparse.Namespace, plant: "Plant | None") -> AnyModel:
    if plant is None:
        return (read_single if args.trace else read)(args.file, args.format, args.k)
    with naming(f"{args.flow} and {args.distance}"):
        return plant.model(args.max_moves)


def _solved(args: argparse.Namespace, model: AnyModel, plant: "Plant | None") -> Result:
    start = _start(args.start, model)
    if start is None and plant is not None:
        start = plant.current
    solutions = 1 if args.solutions is None else args.solutions
    return common.solve_with(
        args, model, start=start, solutions=solutions, certificate=args.certificate
    )


def _why_infeasible(args: argparse.Namespace, model: AnyModel, result: Result) -> str:
    from .clash import why_infeasible  # which is slow to import

    left = CLASH_SECONDS if args.time_limit is None else max(0.0, args.time_limit - result.seconds)
    if hasattr(model, "program"):
        return named.why_infeasible(model, left, args.threads)
    return why_infeasible(model, left, args.threads)


def _start(path: str | None, model: AnyModel) -> Array | None:
    if path is None:
        return None
    if hasattr(model, "program"):
        return named.start(path, model)
    x = read_solution(path, model).x
    with naming(path):
        if len(x) != model.n:
            raise InputError(f"--start: expected {model.n} numbers, got {len(x)}")
        return model.point(model.permutation_of(x, "--start"))


def _traced(args: argparse.Namespace, model: AnyModel) -> Result:
    from ..paper.trace import solve_with_trace

    # With --json, stdout holds the one object and nothing else.
    write_line = partial(print, file=sys.stderr if args.json else sys.stdout)
    with common.naming_flags():
        result = solve_with_trace(model, write_line, args.time_limit)
    write_line("")
    return result


def _save(
    args: argparse.Namespace,
    model: AnyModel,
    result: Result,
    data: dict[str, Any],
    answer: "Answer | None",
) -> None:
    if result.x is None:
        for path in filter(None, (args.out, args.plot)):
            logger.warning("%s was not written: there is no solution", path)
        return
    kind = None if args.out is None else Path(args.out).suffix.lower()
    if kind == ".sln":
        write_sln(args.out, result, model)
    elif kind == ".sol":
        named.write(args.out, data)
    elif kind == ".json":
        write_atomically(args.out, common.json_line(data))
    elif kind is not None and answer is not None:
        answer.save(args.out)
    if args.plot is not None and answer is not None:
        answer.plot(args.plot)
