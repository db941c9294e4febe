"""Keeps users' text from acting as a command where it is shown."""

import re

# Control characters, line and paragraph separators, direction overrides and lone surrogates.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def for_terminal(text: str) -> str:
    """The text on one line, with each control character spelt as its escape."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def width_on_terminal(text: str) -> int:
    """An accent takes no column, and an ideograph two."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # its tables are slow to import

    return int(wcswidth(for_terminal(text)))


def for_spreadsheet(text: str) -> str:
    """The text as a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    runs = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if runs and not _PLAIN_NUMBER.fullmatch(text) else text
