"""Refuses flags of `permopt solve` that do not go together, before any work is done."""

import argparse
from pathlib import Path

from ..applications.common.outputs import picture_kind
from ..errors import InputError
from ..formats.files import program_format
from . import common, flow_tables

PAPER_METHOD = "transposition-paper"


def check_inputs(args: argparse.Namespace) -> None:
    tables = [table for table in (args.flow, args.distance) if table is not None]
    if len(tables) != (2 if args.file is None else 0):
        raise InputError("expected either a model FILE, or both --flow and --distance")
    if tables:
        # `permopt check` reads no tables, so nothing could check their certificate.
        _refuse(args, ("format", "k", "certificate"), "--flow and --distance")
    else:
        _refuse(args, flow_tables.OPTIONS, "a model FILE")
    if args.trace and args.method != PAPER_METHOD:
        raise InputError(f"--trace: only --method {PAPER_METHOD} has one")
    if args.trace:
        _refuse(args, ("start", "checkpoint", "scheduler", "solutions", "certificate"), "--trace")


def _refuse(args: argparse.Namespace, options: tuple[str, ...], reason: str) -> None:
    for option in options:
        if getattr(args, option) is not None:
            raise InputError(f"--{option.replace('_', '-')}: cannot be used with {reason}")


def check_outputs(args: argparse.Namespace) -> None:
    inputs = args.file, args.flow, args.distance, args.current, args.start, args.checkpoint
    if args.out is not None:
        kinds = (".json", ".sln") if args.flow is None else (".csv", ".xlsx", ".json", ".sln")
        if args.file is not None and program_format(args.file, args.format):
            kinds = (".json", ".sol")
        if Path(args.out).suffix.lower() not in kinds:
            endings = f"{', '.join(kinds[:-1])} or {kinds[-1]}"
            raise InputError(f"--out: expected a name ending in {endings}, got {args.out}")
        common.check_output("--out", args.out, *inputs)
    if args.certificate is not None:
        common.check_output("--certificate", args.certificate, args.out, *inputs)
    if args.plot is not None:
        picture_kind(args.plot)
        common.check_output("--plot", args.plot, args.out, *inputs)
