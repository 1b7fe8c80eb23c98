"""A package's public names, imported when first read: a command that needs few of them starts sooner."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from importlib import import_module


def exported_on_demand(package: str, modules: Sequence[str]) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The package's `__getattr__` and `__dir__`. A name in its `__all__` is from the first module that has it."""
    namespace = vars(sys.modules[package])

    def attribute(name: str) -> object:
        for module in map(import_module, modules if name in namespace["__all__"] else ()):
            if hasattr(module, name):
                return namespace.setdefault(name, getattr(module, name))
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute, lambda: sorted(namespace["__all__"])
