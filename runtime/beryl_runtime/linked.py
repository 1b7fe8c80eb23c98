"""All that a linked module, or a pickled matcher, needs from any later runtime. It has this shape:

    if is_current(1234):
        ...  # the generated code, which imports what it likes from the runtime that it was made for
    else:
        transpile_again(globals(), {"text": "1 : EX : a ;;", ...})

So these two functions must never change, and nothing else in the runtime is frozen for their sake.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


@cache
def interface_number() -> int:
    """A checksum of the runtime's source, so that nobody can forget to raise it. It is 0 where there is no source."""
    top: Any = Path(__file__).parent
    if not top.is_dir():  # in a zip file
        top = import_module("importlib.resources").files("beryl_runtime")
    number, folders = 0, [top] * top.is_dir()
    for folder in folders:
        for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
            if entry.name.endswith(".py") and entry.name[:-3].isidentifier():
                number = zlib.crc32(entry.read_bytes().replace(b"\r\n", b"\n"), number)
            elif entry.name.isidentifier() and entry.name != "__pycache__" and entry.is_dir():
                folders.append(entry)
    return number


def is_current(number: int) -> bool:
    """A frozen application has no source to check or to transpile with, and is built with its modules."""
    return interface_number() in (number, 0)


def transpile_again(module: dict[str, Any], stored: Mapping[str, Any]) -> None:
    """Fill a module's globals with what the installed transpiler makes of its stored program."""
    name = module.get("__file__") or module.get("__name__", "this matcher")
    try:
        code = import_module("beryl_transpile.pipeline").generate_again(stored)
    except ImportError as error:
        raise ImportError(
            f"{name} was made for another version of beryl_runtime, and cannot be transpiled again here ({error}); "
            "install beryl-transpile, or write the module anew"
        ) from None
    exec(compile(code, f"<{name}, transpiled again>", "exec"), module)


def __getattr__(name: str) -> Any:
    """The modules of version 0.2 import each name that they use from here."""
    if not name.startswith("_"):
        from beryl_runtime.legacy import v0_2

        if hasattr(v0_2, name):
            return getattr(v0_2, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
