"""The parts of the runtime that some generated code needs: as imports, or cut from the runtime's own source."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from beryl_transpile.emit.python_text import parsed

_RUNTIME = "beryl_runtime"
# Ends the first line of a method that only patterns built by hand use; a generated module goes without it.
_BY_HAND_ONLY = "# by hand only"
# The runtime is formatted, so its top-level names can be found without parsing it, which takes far longer.
_TOP_LEVEL = re.compile(
    r'''\n(?: (?:def|class)\ (?P<defined>\w+) | (?P<assigned>\w+)(?:\ =|:\ ) | import\ (?P<module>\w+)
    | from\ (?!__future__|beryl_runtime)(?P<origin>[\w.]+)\ import\ (?P<names>\([^)]*\)|.*)
    | """(?s:.*?)""" )''',
    re.VERBOSE,
)


@dataclass(frozen=True)
class _Definition:
    module: str
    source: str
    uses: frozenset[str]
    is_assignment: bool


@dataclass(frozen=True)
class RuntimeParts:
    imports: str
    source: str


def runtime_parts(code: str, *, link: bool) -> RuntimeParts:
    """With `link`, only imports. `code` is searched for the runtime's names, outside its strings and comments."""
    origins = _origins()
    exported = re.findall(r"\w+", "".join(re.findall(r"(?m)^__all__ = \[[^]]*", code)))
    wanted = (_names_in(code) | set(exported)) & origins.keys()
    if link:
        return RuntimeParts(_import_lines({name: origins[name] for name in wanted}), "")
    definitions = _definitions()
    pending = list(wanted)
    while pending:
        if definition := definitions.get(pending.pop()):
            pending += definition.uses - wanted
            wanted |= definition.uses
    source, last = "", None
    for name, definition in definitions.items():
        if name in wanted:
            is_close = last and last.is_assignment and definition.is_assignment and last.module == definition.module
            source += ("" if last is None else "\n" if is_close else "\n\n\n") + definition.source
            last = definition
    imported = (wanted & origins.keys()) - definitions.keys()
    return RuntimeParts(_import_lines({name: origins[name] for name in imported}), source)


def _names_in(code: str) -> set[str]:
    """The names that the code reads and does not bind itself, in whichever function."""
    names = set()
    for statement in parsed(code).body:
        scopes = statement.body if isinstance(statement, ast.ClassDef) else [statement]
        for scope in [*scopes, *getattr(statement, "bases", ()), *getattr(statement, "decorator_list", ())]:
            nodes = list(ast.walk(scope))
            bound = {node.arg for node in nodes if isinstance(node, ast.arg)}
            bound |= {node.id for node in nodes if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load)}
            names |= {node.id for node in nodes if isinstance(node, ast.Name)} - bound
    return names


def _import_lines(origins: dict[str, str | None]) -> str:
    """Sorted as isort does: the standard library, then the rest."""
    blocks = []
    for is_standard in (True, False):
        chosen = {
            name: module
            for name, module in origins.items()
            if ((module or name).partition(".")[0] not in ("regex", _RUNTIME)) == is_standard
        }
        lines = [f"import {name}" for name in sorted(chosen) if chosen[name] is None]
        for module in sorted(filter(None, set(chosen.values()))):
            names = sorted((name for name in chosen if chosen[name] == module), key=_import_order)
            line = f"from {module} import {', '.join(names)}"
            lines.append(
                line if len(line) <= 88 else f"from {module} import (\n" + "".join(f"    {n},\n" for n in names) + ")"
            )
        blocks.append("\n".join(lines))
    text = "\n\n".join(filter(None, blocks))
    return re.sub(r"(?m)^import regex$", "import regex  # type: ignore[import-untyped, unused-ignore]", text)


def _import_order(name: str) -> tuple[int, str]:
    return 0 if name.isupper() and len(name) > 1 else 1 if name[0].isupper() else 2, name.lower()


@cache
def _sources() -> dict[str, str]:
    """By dotted name: the modules that hold definitions, which the facade and its kin do not."""
    sources, pending = {}, [("", files(_RUNTIME))]
    for prefix, folder in pending:
        for entry in folder.iterdir():
            if entry.is_dir() and entry.name[0].isalpha():
                pending.append((f"{prefix}{entry.name}.", entry))
            elif re.fullmatch(r"(?!linked\.|compat\.)[a-z]\w*\.py", entry.name):
                sources[prefix + entry.name.removesuffix(".py")] = entry.read_text("utf-8")
    return dict(sorted(sources.items()))


@cache
def _origins() -> dict[str, str | None]:
    """For each name that the runtime defines or imports, the module it comes from; None if it is a module."""
    origins: dict[str, str | None] = {}
    for text in _sources().values():
        for found in _TOP_LEVEL.finditer("\n" + text):
            if name := found["defined"] or found["assigned"]:
                origins[name] = f"{_RUNTIME}.linked"
            else:
                imported = re.findall(r"\w+", found["module"] or found["names"] or "")
                origins.update(dict.fromkeys(imported, found["origin"]))
    return origins


@cache
def _definitions() -> dict[str, _Definition]:
    """In an order in which they can run."""
    definitions: dict[str, _Definition] = {}
    read: set[str] = set()
    for module in _sources():
        _read_module(module, definitions, read)
    return definitions


def _read_module(module: str, definitions: dict[str, _Definition], read: set[str]) -> None:
    if module in read:
        return
    read.add(module)
    text = _sources()[module]
    lines = text.split("\n")
    for statement in parsed(text).body:
        match statement:
            case ast.ImportFrom(module=str(origin)) if origin.startswith(f"{_RUNTIME}."):
                _read_module(origin.partition(".")[2], definitions, read)
            case (
                ast.FunctionDef(name)
                | ast.ClassDef(name)
                | ast.Assign([ast.Name(name)])
                | ast.AnnAssign(ast.Name(name))
            ):
                assert name not in definitions, f"the runtime defines {name} twice"
                source = "\n".join(_source_lines(statement, lines))
                is_assignment = isinstance(statement, ast.Assign | ast.AnnAssign)
                definitions[name] = _Definition(module, source, frozenset(_names_in(source)), is_assignment)


def _first_line(statement: ast.stmt, lines: list[str]) -> int:
    """The index of its first line, decorators and the comment above included."""
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", ())]) - 1
    while lines[first - 1].lstrip().startswith("#"):
        first -= 1
    return int(first)


def _source_lines(statement: ast.stmt, lines: list[str]) -> Iterable[str]:
    dropped: set[int] = set()
    for method in statement.body if isinstance(statement, ast.ClassDef) else ():
        if lines[method.lineno - 1].endswith(_BY_HAND_ONLY):
            dropped.update(range(_first_line(method, lines) - 1, method.end_lineno or 0))
    return (
        lines[number]
        for number in range(_first_line(statement, lines), statement.end_lineno or 0)
        if number not in dropped
    )
