"""Collects the Python functions that scripts become."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from beryl_transpile.check.script.scopes import Scope, Signature
from beryl_transpile.diagnostics import Span

_MAX_QUOTED = 70


def python_string(text: str) -> str:
    """A literal in double quotes where that needs no escape. The only way that a user's text enters the code."""
    literal = repr(text)
    return literal if '"' in text or literal[0] == '"' else f'"{literal[1:-1]}"'


def step_call(span: Span) -> str:
    """Tells the run which statement comes next, and shows the reader of the code its source."""
    text = " ".join(span.source.text[span.start : min(span.end, span.start + 4 * _MAX_QUOTED)].split())
    return f"run.step({span.line}, {python_string(text if len(text) <= _MAX_QUOTED else text[:_MAX_QUOTED] + '…')})"


@dataclass
class Definitions:
    functions: dict[str, Signature]
    finished: list[str] = field(default_factory=list)
    named: int = 0

    def new_name(self, stem: str) -> str:
        self.named += 1
        return f"{stem}{self.named}"


class FunctionWriter:
    """One top-level Python function.

    CPython refuses deeply nested source, so whatever would nest too far goes into a *part*: a function of its own that
    shares the run and the locals. A part that has to `break`, `continue` or `return` for its caller returns that word.
    """

    def __init__(self, definitions: Definitions, scope: Scope, name: str, *, is_part: bool = False) -> None:
        self.definitions = definitions
        self.scope = scope
        self.name = name
        self.is_part = is_part
        self.lines: list[str] = []
        self.depth = 1
        self.loops = 0
        self.is_switch = False
        self.signals: set[str] = set()

    def line(self, code: str) -> None:
        self.lines.append("    " * self.depth + code)

    @contextmanager
    def block(self, head: str) -> Iterator[None]:
        self.line(f"{head}:")
        self.depth += 1
        count = len(self.lines)
        yield
        if all(line.lstrip().startswith("#") for line in self.lines[count : count + 2]):
            self.line("pass")
        self.depth -= 1

    def end_with(self, code: str) -> None:
        """Add a last `return`, unless there is one."""
        if not (self.lines and self.lines[-1].startswith("    " * self.depth + "return ")):
            self.line(code)

    def finish(self, head: str) -> None:
        self.definitions.finished.append("\n".join([head, *self.lines]) + "\n")

    def new_part(self, purpose: str) -> FunctionWriter:
        return FunctionWriter(
            self.definitions, self.scope, self.definitions.new_name(f"_script_{purpose}"), is_part=True
        )

    def finish_part(self, returns: str) -> str:
        """Gives the call of this part."""
        in_function = self.scope.in_function
        self.finish(f"def {self.name}(run: ScriptRun{', local: CallFrame' * in_function}) -> {returns}:")
        return f"{self.name}(run{', local' * in_function})"
