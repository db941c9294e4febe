"""Splits a file in CPLEX's LP format into its sections."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from .screened import at_line, shown, unsupported

KEYWORDS = {
    "min": r"minimi[sz]e|minimum|min",
    "max": r"maximi[sz]e|maximum|max",
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?",
    "lazy": r"lazy[ \t]+constraints",
    "other": r"general[ \t]+constraints|user[ \t]+cuts|pwlobj|scenario",
    "bounds": r"bounds?",
    "binary": r"binar(?:y|ies)|bin",
    "general": r"generals?|gen|integers?",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos[12]?",
    "end": r"end",
}
# A word that a colon or an operator follows names a row or a variable.
HEADING = re.compile(
    rf"^[ \t]*+(?:{'|'.join(f'(?P<{kind}>{words})' for kind, words in KEYWORDS.items())})"
    r"(?=\s|\Z)(?![ \t]*+(?:[:<>=*^]|free\b))",
    re.IGNORECASE | re.MULTILINE,
)
COMMENT = re.compile(r"\\.*")
REFUSED = {"semi": "semi-continuous variables", "sos": "SOS constraints"}


class Section(NamedTuple):
    kind: str
    text: str
    line: int  # on which its text starts


def sections(text: str, variables: Container[str]) -> Iterator[Section]:
    """The caller adds each section's variables as it goes: one may be named like a keyword."""
    text = COMMENT.sub("", text)
    kind, start, line = "", 0, 1
    for heading in HEADING.finditer(text):
        next_kind, word = str(heading.lastgroup), heading[0].strip()
        is_last = next_kind == "end" and not text[heading.end() :].strip()
        if word in variables and kind in ("binary", "general") and not is_last:
            continue
        body = text[start : heading.start()]
        yield from _checked(Section(kind, body, line), next_kind)
        kind, start, line = next_kind, heading.end(), line + body.count("\n")
        if kind == "other":
            raise unsupported(line, f"sections such as {shown(word)}")
    yield from _checked(Section(kind, text[start:], line), None)
    if kind != "end":
        raise at_line(text.rstrip().count("\n") + 1, "the file has no End; is it cut short?")


def _checked(section: Section, next_kind: str | None) -> Iterator[Section]:
    kind, text, line = section
    first = line + text[: len(text) - len(text.lstrip())].count("\n")
    if not kind and (text.strip() or next_kind not in ("min", "max")):
        got = f", got {shown(text.strip().splitlines()[0])}" if text.strip() else ""
        raise at_line(first, f"expected Minimize or Maximize, as in CPLEX's LP format{got}")
    if kind and next_kind in ("min", "max"):
        raise at_line(line + text.count("\n"), "is a second objective; keep one")
    if kind == "end" and (text.strip() or next_kind):
        raise at_line(first, "comes after End, so it would be ignored")
    if kind in REFUSED and text.strip():
        raise unsupported(first, REFUSED[kind])
    if kind not in ("", "end", *REFUSED):
        yield section
