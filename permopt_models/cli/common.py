"""What the commands share: exit codes, options, and the call to `solve`."""

import argparse
import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Any, TypeAlias

from ..errors import InputError
from ..formats import FORMATS
from ..methods import METHODS, WITH_OWN_TREE
from ..models.assignment_model import AnyModel
from ..result import Result, Status
from ..solve import solve
from ..text.files import FilePath

Subparsers: TypeAlias = "argparse._SubParsersAction[Any]"

SCHEDULER_PATIENCE_SECONDS = 10
FLAG_OF_ARGUMENT = {
    "time_limit": "--time-limit",
    "threads": "--threads",
    "seed": "--seed",
    "gap": "--gap",
    "solutions": "--solutions",
    "checkpoint": "--checkpoint",
    "client": "--scheduler",
    "certificate": "--certificate",
}


class ExitCode(IntEnum):
    OK = 0
    FAILED = 1  # a disagreement, or a failed check
    BAD_INPUT = 2
    INFEASIBLE = 3
    NOTHING_FOUND = 4
    # What a shell reports for SIGINT and SIGPIPE.
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def exit_code(result: Result) -> ExitCode:
    if result.status is Status.INFEASIBLE:
        return ExitCode.INFEASIBLE
    return ExitCode.NOTHING_FOUND if result.x is None else ExitCode.OK


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Adds --format and --k, the arguments of `read`."""
    add = parser.add_argument
    add("--format", choices=FORMATS, help="the model file's format (default: from its content)")
    add("--k", type=int, help="how many items to choose, for a k-cluster or MDPLIB file")


def add_solve_options(parser: argparse.ArgumentParser, time_limit: float | None = None) -> None:
    """Adds the options that `solve_with` reads, and --json."""
    limit = "run until proven" if time_limit is None else f"{time_limit:g}"
    add = parser.add_argument_group("solving").add_argument
    add("--method", choices=METHODS, default="transposition", metavar="METHOD",
        help=f"one of {', '.join(METHODS)} (default: %(default)s)")  # fmt: skip
    add("--time-limit", type=float, default=time_limit, metavar="SECONDS",
        help=f"stop with the best so far (default: {limit})")  # fmt: skip
    add("--threads", type=int, metavar="N", help="threads to use (default: every core)")
    add("--seed", type=int, default=0, help="seed of the search (default: 0)")
    add("--gap", type=float, default=0.0, help="stop at this relative gap; 0.01 is 1 %%")
    add("--no-prove", dest="prove", action="store_false", help="spend all the time on the search")
    add("--checkpoint", metavar="PATH", help="save the proof here as it goes, and resume from it")
    add("--scheduler", metavar="ADDRESS", help="work on the Dask cluster of this scheduler")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--progress", action="store_true", help="show progress even if stderr is not a terminal")
    add("--quiet", action="store_true", help="show no progress or notices, only warnings")


def solve_with(args: argparse.Namespace, model: AnyModel, **overrides: Any) -> Result:
    """Solves as the options of `add_solve_options` say. `overrides` are arguments of `solve`."""
    with solve_options(args) as options:
        return solve(model, **options | overrides)


@contextmanager
def solve_options(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The arguments of `solve` that the flags give, with errors about them reworded."""
    if args.scheduler is not None and args.method not in WITH_OWN_TREE:
        raise InputError("--scheduler: only the transposition method takes one")
    names = ("method", "time_limit", "threads", "seed", "gap", "prove", "checkpoint")
    options = {name: getattr(args, name) for name in names}
    progress = args.progress or (sys.stderr.isatty() and not args.quiet)
    with dask_client(args.scheduler) as client, naming_flags():
        yield options | {"progress": progress, "client": client}


@contextmanager
def naming_flags() -> Iterator[None]:
    """Rewords an error about an argument of `solve` as one about its flag."""
    try:
        yield
    except InputError as error:
        argument, _, cause = str(error).partition(": ")
        if argument not in FLAG_OF_ARGUMENT:
            raise
        raise InputError(f"{FLAG_OF_ARGUMENT[argument]}: {cause}") from None


@contextmanager
def dask_client(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at `address`, closed on leaving; None for no address."""
    if address is None:
        yield None
        return
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler: expected an address such as tcp://HOST:8786")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler: needs Dask; install it with: pip install distributed"
        ) from None
    try:
        client = Client(address, timeout=SCHEDULER_PATIENCE_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}") from None
    except ValueError as error:
        raise InputError(
            f"--scheduler: expected tcp://HOST:PORT, got {address!r} ({error})"
        ) from None
    try:
        yield client
    finally:
        client.close()


def check_output(flag: str, path: FilePath, *inputs: FilePath | None) -> None:
    """Refuses, before the work is done, an output that cannot be written or that is an input."""
    target = Path(path)
    for other in (Path(other) for other in inputs if other is not None):
        both_exist = target.exists() and other.exists()
        if target.resolve() == other.resolve() or (both_exist and target.samefile(other)):
            raise InputError(f"{flag}: would overwrite {other}, which this command also uses")
    if target.is_dir():
        raise InputError(f"{flag}: {target} is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{flag}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{flag}: no permission to write {target}")


def json_line(data: Mapping[str, Any]) -> str:
    """Strict JSON: NaN and infinity are refused, as most parsers do not read them."""
    return json.dumps(data, allow_nan=False) + "\n"


def print_json(data: Mapping[str, Any]) -> None:
    sys.stdout.write(json_line(data))
