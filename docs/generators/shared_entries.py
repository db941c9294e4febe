"""A Griffe extension for docstring entries that describe several names, as in `groups, size`."""

from itertools import groupby
from typing import Any

import griffe

SECTIONS = (griffe.DocstringSectionParameters, griffe.DocstringSectionAttributes)


class SharedEntries(griffe.Extension):
    """Griffe repeats such an entry for each name, all with the first one's type and default.

    This keeps it whole, and leaves types and defaults to the signature.
    """

    def on_object(self, *, obj: griffe.Object, **_: Any) -> None:
        for section in obj.docstring.parsed if obj.docstring else ():
            if isinstance(section, SECTIONS):
                shared = groupby(section.value, key=lambda entry: entry.description)
                section.value = [
                    griffe.DocstringParameter(
                        ", ".join(entry.name for entry in entries), description=description
                    )
                    for description, entries in shared
                ]
