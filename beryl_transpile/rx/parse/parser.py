"""The one regex parser: a pattern of any dialect in, `ir.rx` out."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.check.model import Embedded
from beryl_transpile.diagnostics import Diagnostic
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.captures import Captures, without_dead_references
from beryl_transpile.rx.parse.catalog import DIALECTS
from beryl_transpile.rx.parse.cursor import Cursor, Origin
from beryl_transpile.rx.parse.dialect import Mode, Trait
from beryl_transpile.rx.parse.grammar import whole_pattern


@dataclass(frozen=True)
class Reading:
    node: rx.Node
    origins: list[Origin]
    warnings: list[Diagnostic]


def parse_embedded(leaf: Embedded) -> rx.Node:
    """Raises CompileError, pointing into the pattern, at the first problem."""
    return read_embedded(leaf).node


def read_embedded(leaf: Embedded) -> Reading:
    """As `parse_embedded`, with the warnings and the text that each part came from."""
    node, cursor = _read_once(leaf, Captures())
    if cursor.captures.needs_whole:
        node, cursor = _read_once(leaf, Captures(whole=cursor.captures))
        node = without_dead_references(node)
    return Reading(rx.Longest(node) if cursor.has(Trait.LONGEST) else node, cursor.origins, cursor.warnings)


def _read_once(leaf: Embedded, captures: Captures) -> tuple[rx.Node, Cursor]:
    dialect = DIALECTS[leaf.dialect]
    cursor = Cursor(leaf, dialect, dialect.defaults | (Mode.CASELESS if leaf.ignore_case else Mode.NONE), captures)
    return whole_pattern(cursor), cursor
