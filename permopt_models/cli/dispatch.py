"""The frame of the `permopt` command: parsing, messages, and errors as one line."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from ..errors import InputError
from ..running.progress import CLEAR_LINE
from ..tables.doubts import Doubt
from ..text.escaping import for_terminal
from .common import ExitCode

COMMANDS = (
    "solve",
    "balance",
    "group",
    "seriate",
    "select",
    "layout",
    "rank",
    "generate",
    "export",
    "compile",
)
ENTRY_POINTS = "permopt.commands"

EXAMPLES = """\
examples:
  permopt solve model.json
  permopt solve nug12.dat --time-limit 10 --out nug12.sln
  permopt generate dense 20 --seed 1 --out dense20.json
  permopt solve --help

exit codes:
  0  a solution, or agreement          3  proven infeasible
  1  disagreement, or a failed check   4  nothing found within the limit
  2  bad input
"""


def run_command(argv: Sequence[str]) -> int:
    """Returns the exit code."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, or there is no console
            setattr(sys, name, io.StringIO())
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not cost the answer
    try:
        code = _run(argv)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_stdout()
        return ExitCode.CLOSED_PIPE
    except KeyboardInterrupt:
        _tell("permopt: interrupted")
        return ExitCode.INTERRUPTED
    except (InputError, OSError, MemoryError) as error:
        _tell(f"permopt: error: {_cause(error)}")
        _offer_commands(argv, error)
        _flush_or_discard_stdout()
        return ExitCode.BAD_INPUT
    return code


def _run(argv: Sequence[str]) -> int:
    parser = parser_for(argv[0] if argv else None)
    try:
        args = parser.parse_args(argv, argparse.Namespace(argv=list(argv)))
    except SystemExit as leaving:  # --help, --version, or a usage error
        return int(leaving.code or 0)
    if "run" not in args:
        parser.print_help(sys.stderr)
        return ExitCode.BAD_INPUT
    with _showing_log(logging.WARNING if getattr(args, "quiet", False) else logging.INFO):
        return int(args.run(args))


def parser_for(command: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="permopt",
        description="An exact solver for quadratic optimization over permutations.",
        epilog=EXAMPLES,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    # A built-in command is loaded alone, so that it starts quickly.
    for name in [command] if command in COMMANDS else COMMANDS:
        import_module(f".{name}", __package__).register(subparsers)
    if command not in COMMANDS:
        from importlib.metadata import entry_points

        for entry in entry_points(group=ENTRY_POINTS):
            entry.load()(subparsers)
    return parser


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        settings.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**{"allow_abbrev": False, **settings})

    def error(self, message: str) -> NoReturn:
        _tell(f"{self.prog}: error: {message} (see {self.prog} --help)")
        raise SystemExit(ExitCode.BAD_INPUT)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"permopt {version('permopt')}")
        parser.exit()


class _PlainLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _tell(record.getMessage())


@contextmanager
def _showing_log(level: int) -> Iterator[None]:
    logger, handler = logging.getLogger("permopt"), _PlainLines()
    previous = logger.level
    logger.setLevel(level)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(previous)


def _tell(message: str) -> None:
    """One line on stderr, in place of the live progress line if there is one."""
    with suppress(OSError):
        clear = CLEAR_LINE if sys.stderr.isatty() else ""
        sys.stderr.write(f"{clear}{for_terminal(message)}\n")
        sys.stderr.flush()


def _offer_commands(argv: Sequence[str], error: Exception) -> None:
    """One for each way in which a table can be read."""
    for meaning, options in error.choices if isinstance(error, Doubt) else ():
        from .explain import command_with

        _tell(f"  with {meaning}:")
        _tell(f"    {command_with(argv, options)}")


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory: the model is too large for this machine"
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _flush_or_discard_stdout() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        _discard_stdout()


def _discard_stdout() -> None:
    """Python flushes stdout once more as it exits, and would report the same error again."""
    with suppress(OSError), Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
