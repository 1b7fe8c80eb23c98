"""A runtime module cut into the pieces that can be embedded or left out: its definitions, and their methods."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from beryl_transpile.emit.bundler.index import sources
from beryl_transpile.emit.layout import LINE_WIDTH
from beryl_transpile.emit.python_text import parsed

# Ends the first line of a statement that only patterns built by hand need; a generated module goes without it.
_BY_HAND_ONLY = "# by hand only"
_BROKEN_SIGNATURE = re.compile(r"(?m)^( *def \w+\()\n *(.*[^,\n])\n *(\).*)$")


@dataclass(frozen=True)
class Uses:
    """The global `names` that running some code reads, the `attributes` it may read, and its `annotations`' names."""

    names: frozenset[str]
    attributes: frozenset[str]
    annotations: tuple[ast.Name, ...]


class Excerpt:
    """One statement of a module or a class, with its decorators and the comment above it."""

    def __init__(self, statement: ast.stmt, lines: list[str]) -> None:
        self.statement, self._lines, self._first = statement, lines, _first_line(statement, lines)
        self.name = _name_of(statement)
        self.members = [Excerpt(each, lines) for each in statement.body] if isinstance(statement, ast.ClassDef) else []
        self.is_set_off = not lines[self._first - 1]
        self.is_method = isinstance(statement, ast.FunctionDef) and statement.col_offset > 0
        self.is_assignment = isinstance(statement, ast.Assign | ast.AnnAssign)
        # A type alias or a type variable.
        self.is_type = isinstance(statement, ast.Assign) and bool(re.match("_?[A-Z]+[a-z]", self.name))

    @cached_property
    def uses(self) -> Uses:
        """For a class, those of its first line."""
        statement = self.statement
        is_class = isinstance(statement, ast.ClassDef)
        roots = [child for child in ast.iter_child_nodes(statement) if not isinstance(child, ast.stmt)]
        names, bound, attributes, annotations = set(), set(), set(), []
        for node, is_annotation in _walk(roots if is_class else [statement]):
            match node:
                case ast.Name() if is_annotation:
                    annotations.append(node)
                case ast.Name(name, ast.Load()):
                    names.add(name)
                case ast.Name(name) | ast.arg(name) | ast.alias(name):
                    bound.add(name)
                case ast.FunctionDef(name) if node is not statement:
                    bound.add(name)
                case ast.Attribute(attr=name, ctx=ast.Load()):
                    attributes.add(name)
                case ast.Constant(str(name)) if name.isidentifier():  # for `getattr`, or a type's forward reference
                    (names if self.is_type else attributes).add(name)
        return Uses(frozenset(names - bound), frozenset(attributes), tuple(annotations))

    def text(self, missing: Collection[str]) -> str:
        """Without a class's members. Where an annotation names what is `missing`, it says `Any`."""
        end = self.members[0]._first if self.members else self.statement.end_lineno
        lines = self._lines[self._first : end]
        erased = [node for node in self.uses.annotations if node.id in missing]
        for node in sorted(erased, key=lambda node: -node.col_offset):
            line = lines[node.lineno - 1 - self._first].encode()
            lines[node.lineno - 1 - self._first] = (
                line[: node.col_offset] + b"Any" + line[node.end_col_offset :]
            ).decode()
        text = "\n".join(lines).rstrip()
        return _BROKEN_SIGNATURE.sub(_joined_if_short, text) if erased else text


def _joined_if_short(signature: re.Match[str]) -> str:
    line = "".join(signature.groups())
    return line if len(line) <= LINE_WIDTH else signature[0]


def _walk(roots: list[ast.AST]) -> Iterator[tuple[ast.AST, bool]]:
    pending = [(root, False) for root in roots]
    while pending:
        yield (entry := pending.pop())
        node, is_annotation = entry
        annotation = getattr(node, "annotation", None) or getattr(node, "returns", None)
        pending += ((child, is_annotation or child is annotation) for child in ast.iter_child_nodes(node))


def _name_of(statement: ast.stmt) -> str:
    match statement:
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return name
        case ast.Assign([ast.Tuple(targets)]):
            return " ".join(map(ast.unparse, targets))
    return ""


def _first_line(statement: ast.stmt, lines: list[str]) -> int:
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", ())]) - 1
    while lines[first - 1].lstrip().startswith("#"):
        first -= 1
    return int(first)


def _without_by_hand(text: str) -> str:
    lines, dropped = text.split("\n"), set[int]()
    for node in ast.walk(parsed(text)) if _BY_HAND_ONLY in text else ():
        if isinstance(node, ast.stmt) and lines[node.lineno - 1].endswith(_BY_HAND_ONLY):
            first = _first_line(node, lines)
            dropped.update(range(first - (not lines[first - 1]), node.end_lineno or 0))
    return "\n".join(line for number, line in enumerate(lines) if number not in dropped)


@cache
def definitions_in(module: str) -> dict[str, Excerpt]:
    text = _without_by_hand(sources()[module])
    lines = text.split("\n")
    excerpts = [Excerpt(statement, lines) for statement in parsed(text).body]
    return {name: excerpt for excerpt in excerpts for name in excerpt.name.split()}
