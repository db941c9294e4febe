"""Keeps compiled kernels on disk. No state of that disk may fail a solve, or run an old kernel.

Numba's own cache stamps a kernel with its one file, unpickles an old index before it looks at the
stamp, and lets errors through. Here there is no index: a file's name holds a digest of all that
went into it, so a stale file is never opened.
"""

import hashlib
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import compiler, serialize

from . import portable
from .cache_folders import readable_folders, writable_folder
from .fingerprint import code_digest, digest, variant_digest

F = TypeVar("F")

logger = logging.getLogger("permopt")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_KEPT_SECONDS = 30 * 86400  # another install, of another release, may share the folder
# Why kernels that this process compiled are not on disk.
save_failures: list[str] = []


# Numba's private names that we rely on. If one has moved, each process compiles for itself.
_Result = getattr(compiler, "CompileResult", None)
is_usable = (
    hasattr(_Result, "_rebuild") and hasattr(_Result, "_reduce") and hasattr(serialize, "dumps")
) and hasattr(numba.njit(lambda: None), "_cache")
looks_elsewhere = True  # false in a process that is there to fill the writable folder
writing = threading.Lock()


class _ThisThread(threading.local):
    may_compile = True


this_thread = _ThisThread()


class NotOnDisk(Exception):
    """Raised in place of compiling, on a thread that may not."""


def with_disk_cache(kernel: F) -> F:
    dispatcher: Any = kernel
    if is_usable:
        dispatcher._cache = _KernelCache(dispatcher)
    return kernel


def load(kernel: Any, signature: tuple[Any, ...]) -> bool:
    """Returns whether the machine code was there."""
    this_thread.may_compile = False
    try:
        kernel.compile(signature)
    except NotOnDisk:
        return False
    finally:
        this_thread.may_compile = True
    return True


class _KernelCache:
    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._name = digest((kernel.py_func.__module__, kernel.py_func.__qualname__), 8)

    @property
    def cache_path(self) -> str:
        return str(writable_folder())

    def load_overload(self, signature: Any, context: Any) -> Any:
        for path in self._candidates(signature, context.codegen().magic_tuple()):
            with suppress(Exception):  # whatever keeps a file from loading, it is a miss
                stored = path.read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == _checksum(content):  # damaged machine code would crash the process
                    context.refresh()
                    return compiler.CompileResult._rebuild(context, *pickle.loads(content))
        if not this_thread.may_compile:
            raise NotOnDisk
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if (folder := writable_folder()) is None:
            return _note_failure("no cache folder can be written to; set NUMBA_CACHE_DIR")
        if compiled.library.has_dynamic_globals:
            return _note_failure(f"{self._kernel.__name__} holds an address of this process")
        try:
            content = serialize.dumps(compiled._reduce())
            target = folder / self._file_name(signature, compiled.codegen.magic_tuple())
            _write_whole(target, _checksum(content) + content)
        except Exception as error:
            return _note_failure(getattr(error, "strerror", None) or repr(error))
        self._remove_old_versions(folder)
        return None

    @cached_property
    def _version(self) -> str:
        return f"{self._name}-{code_digest(self._kernel)}"

    def _file_name(self, signature: Any, processor: tuple[str, str, str]) -> str:
        return f"{self._version}{variant_digest(signature, processor)}.nbc"

    def _candidates(self, signature: Any, processor: tuple[str, str, str]) -> Iterator[Path]:
        """A processor is the system's triple, its own name, and its features."""
        name = self._file_name(signature, processor)
        folders = readable_folders() if looks_elsewhere else filter(None, [writable_folder()])
        yield from (folder / name for folder in folders)
        if looks_elsewhere and portable.runs_here():
            name = self._file_name(signature, (processor[0], portable.LEVEL, ""))
            yield from (folder / name for folder in (*readable_folders(), portable.IN_THE_WHEEL))

    def _remove_old_versions(self, folder: Path) -> None:
        with suppress(OSError):
            for path in folder.glob(f"{self._name}-*"):
                is_old = path.stat().st_mtime < time.time() - _KEPT_SECONDS
                if is_old and not path.name.startswith(self._version):
                    path.unlink(missing_ok=True)


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _write_whole(target: Path, content: bytes) -> None:
    # A name of its own: a cluster's workers may all be writing this kernel to one disk.
    partial = target.with_name(f"{uuid.uuid4().hex[:16]}.part")
    with writing:
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def _note_failure(cause: str) -> None:
    save_failures.append(cause)
    _warn_once(cause)


@cache
def _warn_once(cause: str) -> None:
    logger.warning("Could not save the compiled solver (%s). The next run compiles again.", cause)
