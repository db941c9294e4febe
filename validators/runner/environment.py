"""The hardware and software that a job ran on, and the memory that it took."""

import hashlib
import os
import platform
import re
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import permopt_models
from permopt_models.running.cores import available_cores

from ..text import counted

PACKAGES = (
    "numpy",
    "scipy",
    "numba",
    "pyomo",
    "highspy",
    "ortools",
    "pyscipopt",
    "gurobipy",
    "cplex",
)
RESET_PEAK = "5"  # see proc_pid_clear_refs(5)


@cache
def machine() -> str:
    processor = _field("/proc/cpuinfo", "model name") or platform.processor() or "unknown processor"
    parts = [processor, counted(available_cores(), "core")]
    with suppress(AttributeError, ValueError, OSError):
        parts.append(f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / 2**30:.0f} GB")
    return ", ".join([*parts, f"{platform.system()} {platform.machine()}"])


@cache
def software() -> str:
    parts = [f"permopt {_version('permopt')} (source {_source_digest()})"]
    parts.append(f"Python {platform.python_version()}")
    parts += [f"{name} {version}" for name in PACKAGES if (version := _version(name))]
    return ", ".join(parts)


def reset_peak_memory() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text(RESET_PEAK)


def peak_memory_mb() -> float | None:
    """The most resident memory of this process since the reset. Only Linux tells."""
    peak = _field("/proc/self/status", "VmHWM")
    return None if peak is None else round(int(peak.split()[0]) / 1024, 1)


def _field(path: str, name: str) -> str | None:
    with suppress(OSError):
        if match := re.search(rf"^{name}\s*:\s*(.+)$", Path(path).read_text(), re.MULTILINE):
            return match[1]
    return None


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _source_digest() -> str:
    """Tells apart two states of a checkout that carry the same version number."""
    digest = hashlib.sha256()
    for source in sorted(Path(permopt_models.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:8]
