"""The imports of a generated module, and the runtime that it embeds."""

from __future__ import annotations

import re
import symtable
from collections.abc import Iterator
from dataclasses import dataclass

from beryl_transpile.emit.bundler.definitions import Excerpt, definitions_in
from beryl_transpile.emit.bundler.index import RUNTIME, homes, imports, modules_in_order
from beryl_transpile.emit.bundler.reach import PATTERN_OPERATORS, Reach
from beryl_transpile.emit.python_text import STRING

_STRING_OR_COMMENT = re.compile(f'"""(?s:.*?)"""|{STRING}|#.*')
_PATTERN_FUNCTION = re.compile(r"(?m)^def \w+\(\) -> .*(?:\n .*)*")
_OPTIONAL_IMPORT = re.compile(r"(?m)^ +import hyperscan$")
# An import that is longer is wrapped, so that a linter at its default width finds it sorted.
_LONGEST_IMPORT = 88


@dataclass(frozen=True)
class RuntimeParts:
    imports: str
    source: str


def runtime_parts(code: str, *, link: bool) -> RuntimeParts:
    """With `link`, only imports."""
    exported = re.findall(r"\w+", "".join(re.findall(r"(?m)^__all__ \+?= \[[^]]*", code)))
    table = symtable.symtable(code, "<generated>", "exec")
    own = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_assigned()}
    wanted = {*_globals_read(table), *exported} - own
    if link:
        linked = {name: f"{RUNTIME}.{homes()[name]}" for name in wanted & homes().keys()}
        return RuntimeParts(_import_lines({name: imports()[name] for name in wanted & imports().keys()} | linked), "")
    reach = Reach(wanted, _attributes_read(code))
    imported = {name: imports()[name] for name in reach.names & imports().keys()}
    assert not (clashes := own & reach.names & {*imported, *homes()}), f"the runtime also has {clashes}"
    return RuntimeParts(_import_lines(imported), _leniently_imported("".join(_source(reach)).lstrip("\n")))


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (each.get_name() for each in table.get_symbols() if each.is_global() and each.is_referenced())
    for inner in table.get_children():
        yield from _globals_read(inner)


def _attributes_read(code: str) -> Iterator[str]:
    plain = _STRING_OR_COMMENT.sub("_", code)
    yield from re.findall(r"\.(\w+)", plain)
    patterns = "".join(_PATTERN_FUNCTION.findall(plain))
    for sign, methods in PATTERN_OPERATORS.items():
        yield from methods if re.search(rf" \{sign} \D", patterns) else ()


def _source(reach: Reach) -> Iterator[str]:
    """In an order in which the definitions can run."""
    used = {homes()[name] for name in reach.names & homes().keys()}
    for module in filter(used.__contains__, modules_in_order()):
        follows_assignment = False
        for excerpt in filter(reach.excerpts.__contains__, dict.fromkeys(definitions_in(module).values())):
            yield "\n" if follows_assignment and excerpt.is_assignment else "\n\n\n"
            yield excerpt.text(reach.missing) + _members(excerpt, reach)
            follows_assignment = excerpt.is_assignment


def _members(excerpt: Excerpt, reach: Reach) -> str:
    kept = enumerate(filter(reach.excerpts.__contains__, excerpt.members))
    text = "".join("\n" * (1 + (index > 0 and each.is_set_off)) + each.text(reach.missing) for index, each in kept)
    return text or "\n    pass" * bool(excerpt.members)


def _import_lines(origins: dict[str, str | None]) -> str:
    """Sorted as isort does: the standard library, then the rest."""
    blocks = []
    for is_standard in (True, False):
        chosen = {
            name: module
            for name, module in origins.items()
            if ((module or name).partition(".")[0] not in ("regex", RUNTIME)) == is_standard
        }
        lines = [f"import {name}" for name in sorted(chosen) if chosen[name] is None]
        for module in sorted(filter(None, set(chosen.values()))):
            names = sorted((name for name in chosen if chosen[name] == module), key=_import_order)
            line = f"from {module} import {', '.join(names)}"
            lines.append(
                line
                if len(line) <= _LONGEST_IMPORT
                else f"from {module} import (\n" + "".join(f"    {n},\n" for n in names) + ")"
            )
        blocks.append("\n".join(lines))
    text = "\n\n".join(filter(None, blocks))
    return _leniently_imported(text)


def _leniently_imported(code: str) -> str:
    """Whoever checks a module may have no stubs for an engine, or not have an optional engine at all."""
    code = re.sub(r"(?m)^import regex$", r"\g<0>  # type: ignore[import-untyped, unused-ignore]", code)
    return _OPTIONAL_IMPORT.sub(r"\g<0>  # type: ignore[import-not-found, import-untyped, unused-ignore]", code)


def _import_order(name: str) -> tuple[int, str]:
    return 0 if name.isupper() and len(name) > 1 else 1 if name[0].isupper() else 2, name.lower()
