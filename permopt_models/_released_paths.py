"""Keeps the module paths of earlier releases importable, since users' pickles name them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_NOW_IN_MODELS = {
    "arrays", "assignment_model", "base_model", "centering", "labels", "large_matrices", "limits",
    "model", "pairs", "precision", "rows",
}  # fmt: skip


class ReleasedPaths:
    """A finder and loader for `sys.meta_path`. The old name gives the very same module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        if package != __package__ or inner.partition(".")[0] not in _NOW_IN_MODELS:
            return None
        return ModuleSpec(name, self, loader_state=f"{package}.models.{inner}")  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
