"""Model and solution files. The formats are described in docs/reference/formats.md."""

from .files import FORMATS, read, write

__all__ = ["FORMATS", "read", "write"]
