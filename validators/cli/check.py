"""`permopt check`: a solution, a certificate or both, against one model."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from permopt_models import InputError
from permopt_models.cli.common import ExitCode, Subparsers, print_json
from permopt_models.text.escaping import for_terminal

from .arguments import add_reading, reading_of

if TYPE_CHECKING:
    from ..checker import Check

EXAMPLES = """\
examples:
  permopt solve model.json --json > answer.json
  permopt check model.json answer.json
  permopt check nug12.dat nug12.sln
  permopt check model.lp model.sol
  permopt solve model.json --certificate proof.cert
  permopt check model.json --certificate proof.cert

Exits with 0 if the solution is feasible and has the objective that it states, and the certificate
proves what it claims. Else it exits with 1.
"""


def register(subparsers: Subparsers) -> None:
    summary = "check a solution or a certificate in exact arithmetic"
    parser = subparsers.add_parser("check", help=summary, description=summary, epilog=EXAMPLES)
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="a model file")
    add("solution", type=Path, nargs="?", metavar="SOLUTION",
        help="a --json result, a list of numbers, a QAPLIB .sln, or a .sol")  # fmt: skip
    add("--certificate", type=Path, metavar="PATH", help="a proof that permopt solve wrote")
    add_reading(parser)
    add("--json", action="store_true", help="print the outcome as one JSON object")
    add("--quiet", action="store_true", help="show no progress")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> ExitCode:
    if args.solution is None and args.certificate is None:
        raise InputError("expected a SOLUTION, or --certificate PATH")
    model, point, lines = None, None, []
    if args.solution is not None:
        model, point, stated = _of_solution(args)
        lines = _findings(point, stated)
    data: dict[str, Any] = {} if point is None else point.to_dict()
    if args.certificate is not None:
        from ..certificates import check_certificate

        model = reading_of(args).model(args.model) if model is None else model
        proof = check_certificate(model, args.certificate)
        proof = replace(proof, translated=True) if hasattr(model, "program") else proof
        lines.append(str(proof))
        if point is None:
            data = proof.to_dict()
        else:
            data |= {"passed": bool(point and proof), "certificate": proof.to_dict()}
        if (
            point
            and proof
            and proof.objective not in (None, point.objective)
            and not proof.translated
        ):
            lines.append("the certificate's x has another objective than the solution")
    if args.json:
        print_json(data)
    else:
        print(*map(for_terminal, lines), sep="\n")
    return ExitCode.OK if data["passed"] else ExitCode.FAILED


def _of_solution(args: argparse.Namespace) -> tuple[Any, "Check", Any]:
    """The model, unless it was not needed; the outcome; and the objective that was stated."""
    from permopt_models.formats.files import program_format
    from permopt_models.formats.solution import read_solution

    from ..any_model import relaxed
    from ..checker import check, check_variables

    if args.k is None and (format := program_format(args.model, args.format)):
        from permopt_models.formats.programs.files import read_program
        from permopt_models.formats.programs.solutions import read_named_solution

        program = read_program(args.model, format)
        variables, stated = read_named_solution(args.solution, program)
        return None, check_variables(program, variables, stated), stated
    model = reading_of(args).model(args.model)
    x, stated = read_solution(args.solution, relaxed(model))
    return model, check(model, x, stated), stated


def _findings(found: "Check", stated: Any) -> list[str]:
    from ..text import show_number

    if not found:
        return ["failed:", *(f"  {fault}" for fault in found.faults)]
    as_stated = "" if stated is None else ", as stated"
    return [f"passed: feasible, with objective {show_number(found.objective, 15)}{as_stated}"]
