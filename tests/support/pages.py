"""Reads the examples out of the manual."""

import re


def blocks(page):
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w*)\n(.*?)^```", page, re.DOTALL | re.MULTILINE)


def python_examples(page):
    return [text for language, text in blocks(page) if language == "python"]


def commands_in(session):
    """Each command of a console block, with the output that is shown under it."""
    return [part.split("\n", 1) for part in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]]


def missing_lines(shown, printed):
    """Those of `shown` that `printed` lacks, in that order. Times and widths may differ, and
    `...` stands for the rest of a line, or for some lines."""
    remaining = iter(_comparable(printed))
    return [
        line
        for line in _comparable(shown)
        if line != "..." and not any(_matches(line, other) for other in remaining)
    ]


def _comparable(text):
    lines = re.sub(r"\d+\.\d+ s\b", "some s", text).splitlines()
    return [" ".join(line.split()) for line in lines if line.strip()]


def _matches(shown, printed):
    return printed.startswith(shown[:-3]) if shown.endswith("...") else printed == shown
