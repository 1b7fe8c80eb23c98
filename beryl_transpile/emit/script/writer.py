"""Collects the Python functions that scripts become, and chooses their names and those of their locals."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from beryl_transpile.check.script.scopes import RUNTIME_NAMES, Scope, Signature, ascii_name
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.layout import INDENT, statement_lines
from beryl_transpile.emit.python_text import string
from beryl_transpile.emit.script.inference import Kinds
from beryl_transpile.emit.script.kinds import Kind
from beryl_transpile.emit.sources import Sources
from beryl_transpile.syntax.script import tree

_MAX_QUOTED = 70
# Linters take the last three for digits.
_RESERVED = frozenset(
    {
        *keyword.kwlist,
        *RUNTIME_NAMES,
        "run",
        "local",
        "outer",
        "error",
        "range",
        "enumerate",
        "ScriptValue",
        "l",
        "I",
        "O",
    }
)


class Names:
    """Hands out Python names, each once."""

    def __init__(self, taken: set[str]) -> None:
        self.taken = taken
        self.counts: dict[str, int] = {}

    def new(self, wanted: str) -> str:
        name = wanted
        while name in self.taken:
            self.counts[wanted] = self.counts.get(wanted, 1) + 1
            name = f"{wanted}_{self.counts[wanted]}"
        self.taken.add(name)
        return name


@dataclass
class Definitions:
    """`written` gives the Python name of each function that is finished."""

    functions: dict[str, Signature]
    names: Names
    arguments: dict[str, list[Kind]]
    sources: Sources
    optional_fields: frozenset[str] = frozenset()
    finished: list[str] = field(default_factory=list)
    written: dict[tree.Function, str] = field(default_factory=dict)


class NeedsFrame(Exception):
    """A function has to be written again, with all its locals in a frame that its parts can share."""


class FunctionWriter:
    """One top-level Python function. `locals` gives the Python name of each local that is not in the frame.

    CPython refuses deeply nested source, so whatever would nest too far goes into a *part*: a function of its own that
    shares the run and the frame. A part that has to `break`, `continue` or `return` for its caller returns that word.
    """

    def __init__(self, definitions: Definitions, scope: Scope, name: str, *, owner: str | None = None) -> None:
        self.definitions, self.scope, self.name = definitions, scope, name
        self.is_part, self.owner = owner is not None, owner or name
        self.kinds = Kinds(scope, definitions.functions)
        self.names = Names(set())
        self.locals: dict[str, str] = {}
        self.declared: set[str] = set()
        self.can_have_parts = True
        self.result = 'local["result"]'
        self.lines: list[str] = []
        self.depth = 1
        self.loops = 0
        self.is_switch = False
        self.signals: set[str] = set()

    def place_of(self, span: Span) -> str:
        """A statement's line and text: what an error says, and what shows the reader of the code its source."""
        text = " ".join(span.source.text[span.start : min(span.end, span.start + 4 * _MAX_QUOTED)].split())
        shown = text if len(text) <= _MAX_QUOTED else text[:_MAX_QUOTED] + "…"
        if file := self.definitions.sources.file_of(span):
            shown += f"` on line {span.line} of `{file}"  # an error puts the whole in backquotes
        return f"{self.definitions.sources.line(span)}, {string(shown)}"

    def new_local(self, name: str, *, is_read: bool = True) -> str:
        wanted = ascii_name(name)
        if wanted in _RESERVED or wanted.startswith("_"):
            wanted = f"my_{wanted.lstrip('_')}"
        return self.names.new(wanted if is_read else "_" + re.sub("^(?=fn|script)", "my_", wanted))

    def python_local(self, name: tree.Name) -> str | None:
        return self.locals.get(name.name) if self.scope.is_local(name) else None

    def line(self, head: str, expression: str = "", tail: str = "") -> None:
        self.lines += statement_lines(INDENT * self.depth, head, expression, tail)

    @contextmanager
    def block(self, head: str, expression: str = "", tail: str = "") -> Iterator[None]:
        self.line(head, expression, f"{tail}:")
        self.depth += 1
        count = len(self.lines)
        yield
        if all(line.lstrip().startswith("#") for line in self.lines[count : count + 2]):
            self.line("pass")
        self.depth -= 1

    def end_with(self, value: str) -> None:
        """Add a last `return`, unless there is one."""
        margin = INDENT * self.depth
        starts = (line for line in reversed(self.lines) if not re.match(rf"{margin}[ )\]}}]", line))
        if not next(starts, "").startswith(f"{margin}return "):
            self.line("return ", value)

    def finish(self, parameters: list[str], returns: str, span: Span | None = None) -> None:
        signature = f"{self.name}({', '.join(['run: ScriptRun', *parameters])})"
        head = statement_lines("", "def ", signature, f" -> {returns}:")
        origin = [f"# from {file}"] if span and (file := self.definitions.sources.file_of(span)) else []
        self.definitions.finished.append("\n".join([*origin, *head, *self.lines]) + "\n")

    def new_part(self, purpose: str) -> FunctionWriter:
        if not self.can_have_parts:
            raise NeedsFrame
        name = self.definitions.names.new(f"{self.owner}_{purpose}")
        part = FunctionWriter(self.definitions, self.scope, name, owner=self.owner)
        part.kinds = self.kinds
        return part

    def finish_part(self, returns: str) -> str:
        """Gives the call of this part."""
        self.finish(["local: CallFrame"] * self.scope.in_function, returns)
        return f"{self.name}(run{', local' * self.scope.in_function})"
