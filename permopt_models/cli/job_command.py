"""A job as a command: it passes the flags to the job's call, and prints and writes the answer."""

import argparse
import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from ..applications.common.outputs import picture_kind, table_kind
from .common import add_solve_options, check_output, exit_code, print_json, solve_options
from .table_options import HEADER_CHOICES, add_explain_option

if TYPE_CHECKING:
    from ..applications.common.answer import Answer
    from ..tables.reading import Reading

DEFAULT_METHOD, DEFAULT_SECONDS = "auto", 10  # as in `Job`, which is slow to import
LONGEST_LISTING = 40  # once it is in a file; otherwise every row is shown, or it would be lost


def add_job_options(
    parser: argparse.ArgumentParser, written: str, drawn: str, reader: Callable[[], Any]
) -> None:
    """`reader` imports the dataclass that reads the job's table. Its fields are named as flags."""
    add_explain_option(parser.add_argument, explain)
    parser.set_defaults(reader=reader)
    add_answer_options(parser, written, drawn)


def add_answer_options(parser: argparse.ArgumentParser, written: str, drawn: str) -> None:
    add = parser.add_argument_group("files to write").add_argument
    add("--out", metavar="FILE", help=f"write {written}, as .csv or .xlsx")
    add("--plot", metavar="FILE", help=f"draw {drawn}, as .png, .svg or .pdf")
    add_solve_options(parser, time_limit=DEFAULT_SECONDS)
    parser.set_defaults(method=DEFAULT_METHOD)


def run_job(args: argparse.Namespace, call: Callable[..., "Answer"], *inputs: str | None) -> int:
    """`inputs` are the files besides FILE that an output must not replace."""
    from ..applications.common.job import Job

    check_outputs(args, args.file, args.checkpoint, *inputs)
    call = inspect.unwrap(call)  # so that messages name flags
    keywords = {*inspect.signature(call).parameters, *(field.name for field in fields(Job))}
    options: dict[str, Any] = {key: value for key, value in vars(args).items() if key in keywords}
    options["header"] = HEADER_CHOICES[args.header]
    with solve_options(args) as solving:
        answer = call(args.file, **options | solving)
    return deliver(args, answer)


def read_as_told(args: argparse.Namespace) -> "tuple[Any, Reading]":
    """The job's question and its reading, without the solver."""
    from ..tables.source import Source, read_by

    kind, header = args.reader(), HEADER_CHOICES[args.header]
    reader = kind(**{field.name: getattr(args, field.name) for field in fields(kind)})
    source = Source(args.file, args.sheet, args.decimal, header, args.ignore, args.rows)
    return read_by(reader, source)


def explain(args: argparse.Namespace) -> int:
    from .explain import print_explanation

    reading = read_as_told(args)[1]
    return print_explanation(args, [reading], reading.stated())


def check_outputs(args: argparse.Namespace, *inputs: str | None) -> None:
    """Refuses now what would otherwise fail only after the search."""
    if args.out is not None:
        table_kind(args.out)
        check_output("--out", args.out, *inputs)
    if args.plot is not None:
        picture_kind(args.plot)
        check_output("--plot", args.plot, args.out, *inputs)


def deliver(args: argparse.Namespace, answer: "Answer") -> int:
    """Writes the files and prints the answer: all of it, if a write fails."""
    written = False
    try:
        if args.out is not None and answer.listing.rows:
            answer.save(args.out)
        if args.plot is not None and answer.draw is not None:
            answer.plot(args.plot)
        written = args.out is not None
    finally:
        if args.json:
            print_json(answer.to_dict())
        else:
            print(answer.text(listed=not written or len(answer.listing.rows) <= LONGEST_LISTING))
    return exit_code(answer.result)
