"""--explain, and the commands that a stop offers."""

import argparse
import os
import shlex
import subprocess
from collections.abc import Sequence

from ..applications.common.listing import Listing
from ..tables.doubts import Options
from ..tables.grid import Row
from ..tables.layouts import MEANINGS
from ..tables.reading import Reading
from ..text.escaping import for_terminal
from .common import ExitCode, print_json

END_ITEMS, END_COLUMNS, MOST_LEFT_OUT = 3, 5, 12  # shown at each end of a table, and besides
WIDEST_CELL = 24


def command_with(argv: Sequence[str], options: Options) -> str:
    """The command line with these options too. A later flag replaces an earlier, or adds to it."""
    flags = []
    for key, value in options.items():
        flag = f"--{key.replace('_', '-')}"
        if key.endswith("header"):
            value = "yes" if value else "no"
        elif value is False:
            flag, value = f"--no-{flag[2:]}", True
        for each in value if isinstance(value, list) else [value]:
            text = str(each)
            flags += (
                [flag] if each is True else [f"{flag}={text}"] if text[:1] == "-" else [flag, text]
            )
    end = argv.index("--") if "--" in argv else len(argv)
    words = ["permopt", *argv[:end], *flags, *argv[end:]]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def print_explanation(args: argparse.Namespace, readings: list[Reading], stated: Options) -> int:
    new = {key: value for key, value in stated.items() if getattr(args, key) in (None, [])}
    command = command_with([word for word in args.argv if word != "--explain"], new)
    if args.json:
        each = [{**r.to_dict(), "unused_columns": r.unused} for r in readings]
        print_json({"readings": each, "command": command})
    else:
        for reading in readings:
            print("\n".join(explained(reading)), end="\n\n")
        print(f"This command says so:\n  {for_terminal(command)}")
    return ExitCode.OK


def explained(reading: Reading) -> list[str]:
    """The top and the bottom of the table with each row's and column's role, and the summary."""
    read = f"{reading.path}: {len(reading.names):,} items, as {MEANINGS[reading.layout]}"
    lines = [for_terminal(line) for line in (read, *reading.lines())]
    if (table := reading.table) is None:
        return lines
    width = max(len(table.headings), 1)
    shown = [c for c in range(width) if min(c, width - 1 - c) < END_COLUMNS or width < 13]
    reasons = {line: note.reason for note in reading.notes for line in note.lines[:END_ITEMS]}
    left_out = [row for row in table.grid.rows if row.line in reasons][:MOST_LEFT_OUT]
    parts = {row.line: (row, f"left out: {reasons[row.line]}") for row in left_out}
    parts |= {row.line: (row, "") for row in table.rows[:END_ITEMS] + table.rows[-END_ITEMS:]}
    for row in table.header:
        shifted = Row(row.line, table.headings) if len(table.header) == 1 else row
        parts[row.line] = (shifted, "header")
    skips = len(table.rows) > 2 * END_ITEMS
    rows: list[list[str]] = []
    for line, (row, role) in sorted(parts.items()):
        if skips and line == table.rows[-END_ITEMS].line:
            rows.append(["...", *[""] * (len(shown) + 1)])
        rows.append([str(max(line, 0) or ""), *(_short(row.cell(c)) for c in shown), role])
    present = {*table.columns, *table.grid.ignored, *table.grid.hidden_columns}
    roles = [
        f"<{reading.roles.get(c, 'unused')}>" * (c in present or c in reading.roles) for c in shown
    ]
    more = [f"({width - len(shown):,} columns in the middle are not shown)"] * (width > len(shown))
    return [*Listing(["", *roles, ""], rows).lines(), *more, "", *lines]


def _short(cell: str) -> str:
    return cell if len(cell) <= WIDEST_CELL else f"{cell[: WIDEST_CELL - 3]}..."
