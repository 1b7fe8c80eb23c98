"""The runtime's source, and where each of its top-level names comes from."""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files

RUNTIME = "beryl_runtime"
# The runtime is formatted, so its top-level names can be found without parsing it, which takes far longer.
_TOP_LEVEL = re.compile(
    r'''\n(?: (?:def|class)\ (?P<defined>\w+) | (?P<assigned>\w+(?:,\ \w+)*)(?:\ =|:\ ) | import\ (?P<module>\w+)
    | from\ (?!__future__|beryl_runtime)(?P<origin>[\w.]+)\ import\ (?P<names>\([^)]*\)|.*)
    | """(?s:.*?)""" )''',
    re.VERBOSE,
)
# Generated code may use these even if the runtime does not.
_ALSO_IMPORTED = {
    "TYPE_CHECKING": "typing",
    "cache": "functools",
    "Any": "typing",
    "TypedDict": "typing",
    "cast": "typing",
}


@cache
def sources() -> dict[str, str]:
    """By dotted name: the modules that generated code can reach."""
    found, pending = {}, [("", files(RUNTIME))]
    for prefix, folder in pending:
        for entry in folder.iterdir():
            if entry.is_dir() and entry.name[0].isalpha() and entry.name not in ("by_hand", "legacy"):
                pending.append((f"{prefix}{entry.name}.", entry))
            elif re.fullmatch(r"(?!linked\.)[a-z]\w*\.py", entry.name):
                found[prefix + entry.name.removesuffix(".py")] = entry.read_text("utf-8")
    return dict(sorted(found.items()))


@cache
def _top_level() -> list[tuple[str, re.Match[str]]]:
    return [(module, found) for module, text in sources().items() for found in _TOP_LEVEL.finditer("\n" + text)]


@cache
def homes() -> dict[str, str]:
    """For each name that the runtime defines, its module."""
    defined = ((module, found["defined"] or found["assigned"]) for module, found in _top_level())
    return {name: module for module, names in defined if names for name in names.split(", ")}


@cache
def imports() -> dict[str, str | None]:
    """For each name that the runtime imports from elsewhere, the module that has it; None if it is a module."""
    origins: dict[str, str | None] = dict(_ALSO_IMPORTED)
    for _, found in _top_level():
        origins.update(dict.fromkeys(re.findall(r"\w+", found["module"] or found["names"] or ""), found["origin"]))
    return origins


@cache
def modules_in_order() -> list[str]:
    """Each after those that it imports."""
    seen, order = set(), []

    def visit(module: str) -> None:
        if module not in seen:
            seen.add(module)
            for imported in re.findall(rf"(?m)^from {RUNTIME}\.([\w.]+) import", sources()[module]):
                visit(imported)
            order.append(module)

    for module in sources():
        visit(module)
    return order
