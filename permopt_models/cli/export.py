"""`permopt export`: a model for other solvers as LP or MPS, or in our own JSON."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..formats import write
from ..formats.files import read_single
from . import common

EXAMPLES = """\
examples:
  permopt export model.json model.lp
  permopt export nug12.dat nug12.mps --formulation rlt
  permopt export kcluster40_025_10_1.txt editable.json
"""


def register(subparsers: common.Subparsers) -> None:
    parser = subparsers.add_parser(
        "export",
        help="write a model as LP, MPS or JSON",
        description="Write the linearized assignment-matrix model for any MIP solver (.lp, .mps),\n"
        "or the model itself in permopt's format (.json). An .mps file minimizes, so a maximum\n"
        "appears in it with its sign turned, unless you pass --keep-sense.",
        epilog=EXAMPLES,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="any file that `permopt solve` reads")
    add("out", metavar="OUT", help="the file to write: .lp, .mps or .json")
    add("--formulation", choices=("natural", "compact", "rlt"),
        help="natural goes by the model's structure (default: compact or rlt)")  # fmt: skip
    add("--keep-sense", action="store_true",
        help="write a maximum to MPS as OBJSENSE MAX, which not every solver reads")  # fmt: skip
    common.add_read_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    suffix = Path(args.out).suffix.lower()
    if suffix not in (".lp", ".mps", ".json"):
        raise InputError(f"OUT: expected a name ending in .lp, .mps or .json, got {args.out}")
    if suffix == ".json" and args.formulation is not None:
        raise InputError("--formulation: only .lp and .mps files are linearized")
    common.check_output("OUT", args.out, args.file)
    model = read_single(args.file, args.format, args.k)
    if suffix == ".json":
        write(model, args.out)
    else:
        from ..milp.export import export

        export(model, args.out, args.formulation, keep_sense=args.keep_sense)
    return common.ExitCode.OK
