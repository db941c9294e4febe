"""Where compiled kernels are kept: all in one folder, under short names, for Windows' sake."""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numba

IN_THE_PACKAGE = Path(__file__).parent / "__pycache__" / "nbc"


def readable_folders() -> list[Path]:
    """In order of preference. One that is read-only may still hold kernels, as in an image."""
    chosen = [Path(numba.config.CACHE_DIR, "permopt")] if numba.config.CACHE_DIR else []
    return [*chosen, IN_THE_PACKAGE, _user_cache() / "permopt"]


def writable_folder() -> Path | None:
    for folder in readable_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _user_cache() -> Path:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (`Path.home` raises if there is none)
    if sys.platform == "darwin":
        return home / "Library" / "Caches"
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return Path(os.environ.get(variable) or home / ".cache")
