"""An MkDocs hook that writes the command reference from the command's own parser."""

import argparse
import html
import re
from collections.abc import Iterator
from typing import Any

from permopt_models.cli.dispatch import parser_for

MARK = "<!-- commands -->"


def on_page_markdown(markdown: str, **_: Any) -> str:
    return markdown.replace(MARK, "\n\n".join(_sections())) if MARK in markdown else markdown


def _sections() -> Iterator[str]:
    """An option is described once. Later commands that share it only name it."""
    (commands,) = (action for action in parser_for(None)._actions if action.choices)
    first_with: dict[str, str] = {}
    for name, parser in commands.choices.items():
        yield f"## permopt {name}"
        yield _sentence(parser.description)
        shared: dict[str, list[str]] = {}
        for group in parser._action_groups:
            own = []
            for action in filter(_is_listed, group._group_actions):
                entry = f"- `{_invocation(action)}`: {_help(action)}"
                owner = first_with.setdefault(entry, name) if action.option_strings else name
                if owner == name:
                    own.append(entry)
                else:
                    shared.setdefault(owner, []).append(f"`{action.option_strings[0]}`")
            if own:
                yield f"**{_sentence(group.title).removesuffix('.')}**"
                yield "\n".join(own)
        for owner, flags in shared.items():
            yield f"As in [{owner}](#permopt-{owner}): {', '.join(flags)}."
        yield from _tables_in(parser.epilog or "")


def _is_listed(action: argparse.Action) -> bool:
    return action.dest != "help" and action.help != argparse.SUPPRESS


def _invocation(action: argparse.Action) -> str:
    formatter = argparse.HelpFormatter("permopt")
    return formatter._format_action_invocation(action)


def _help(action: argparse.Action) -> str:
    return _as_markdown((action.help or "") % vars(action))


def _sentence(text: str) -> str:
    return _as_markdown(text[0].upper() + text[1:].removesuffix(".") + ".")


def _as_markdown(text: str) -> str:
    """Flags become code, so that no line breaks inside one."""
    text = html.escape(" ".join(text.split()), quote=False)
    return re.sub(r"(?<![`\w-])--[a-z][a-z-]*", r"`\g<0>`", text)


def _tables_in(epilog: str) -> Iterator[str]:
    """Such as the families of `generate`. Examples are left to the pages on each task."""
    for part in epilog.strip().split("\n\n"):
        if re.match(r"(?!examples:)\w+:\n", part):
            yield f"```text\n{part}\n```"
