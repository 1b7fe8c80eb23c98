"""The named pieces that a function of a generated module is written as, and what those functions share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count

from beryl_runtime.search.plan import PLAN_VERSION
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.constants import Constants
from beryl_transpile.emit.layout import INDENT, comment_lines, statement_lines
from beryl_transpile.emit.names import Namespace, as_local, label_of
from beryl_transpile.emit.python_text import (
    REMARK,
    REMARK_END,
    STRING,
    Code,
    call,
    given,
    string,
    value,
)
from beryl_transpile.emit.records import conversion_code
from beryl_transpile.emit.regex_comments import cut_into_parts, spelling_notes
from beryl_transpile.emit.sources import Sources
from beryl_transpile.plan.annotations import CaptureLayout
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.regex_bugs import OLDEST_REGEX, least_regex_version

_LONGEST_UNNAMED = 160
_LONGEST_UNCUT_REGEX = 40
_TABLES = {
    "_PLANS": ("Plan", "How each of the program's regexes is searched for. A plan changes speed, and never a result."),
    "_LAYOUTS": ("CaptureLayout", "How the groups of each regex make up a match's variables and results."),
    "_PREFILTERS": ("Searcher", "Searches for parts of the program, which pass over text where it cannot match."),
    "_LOOKALIKES": (
        "str",
        "The characters that are alike, from Unicode's UTS #39 (Unicode License v3) and the program.",
    ),
    "_DICTIONARIES": ("Dictionary", "The index of each dictionary and long list, which is built as the module loads."),
}


@dataclass
class Module:
    """`entries` holds the code of each of `_TABLES`, by key. Unless `is_read`, comments are spared."""

    sources: Sources = field(default_factory=Sources)
    is_read: bool = False
    constants: Constants = field(default_factory=lambda: Constants({}, {}))
    entries: dict[str, dict[str, Code]] = field(default_factory=dict)
    least_regex: str = OLDEST_REGEX
    # For each table and name, the codes so far: a loose OR can have thousands under one name.
    numbers: dict[tuple[str, str], dict[str, int]] = field(default_factory=dict)
    dictionaries: dict[str, str] = field(default_factory=dict)

    def shared(self, table: str, name: str, code: str) -> Code:
        """Put the code in one of the module's tables, and give what reads it from there."""
        entries = self.entries.setdefault(table, {})
        codes = self.numbers.setdefault((table, name), {})
        numbers = count(codes.setdefault(code, len(codes) + 1))
        keys = (f"{name}{number if number > 1 else ''}".removesuffix(".searcher") for number in numbers)
        key = next(key for key in keys if entries.setdefault(key, Code(code)) == code)
        return Code(f"{table}[{string(key)}]")

    def regex_code(self, pattern: rx.Node, flavor: str) -> Code:
        """A pattern for `re` counts towards `least_regex` too: `regex` runs it under a timeout."""
        if flavor != "automaton":
            versions = self.least_regex, least_regex_version(pattern)
            self.least_regex = max(versions, key=lambda version: list(map(int, version.split("."))))
        return Code(self.constants.literal(regex_text(pattern, flavor)))

    def plan_code(self, search: SearchPlan) -> str:
        engine = rewritten = None
        if search.compiled:
            engine = search.compiled.engine
            rewritten = self.regex_code(search.compiled.pattern, "regex" if engine == "regex" else "re")
        plan: dict[str, object] = {
            "version": PLAN_VERSION,
            "engine": engine,
            "rewritten": rewritten and rewritten != self.regex_code(search.pattern, "automaton") and rewritten,
            "safe_length": search.safe_length,
            "automaton": not search.is_linear and Code("Automaton"),
            "dfa_only": search.dfa_only,
            "required": search.required,
            "inner": search.inner and (search.inner[0], self.regex_code(search.inner[1], "regex")),
        }
        reach = {} if search.reach is None else {"reach": self.regex_code(search.reach, "regex")}
        return value(given(plan) | reach)

    def searcher_code(self, search: SearchPlan, source: str = "", plan: str = "") -> Code:
        """`source` and `plan` are code for those arguments, where they are not to be written plainly in place."""
        arguments = source or self.regex_code(search.pattern, "automaton"), plan or self.plan_code(search)
        starts = search.starts != "anywhere" and search.starts
        return Code(call("Searcher", *arguments, starts=starts, longest=search.longest))

    def tables(self) -> list[str]:
        """They need the runtime, and so stand after it."""
        lines = []
        for name, entries in sorted(self.entries.items(), key=lambda table: table[0] == "_DICTIONARIES"):
            kind, comment = _TABLES[name]
            lines += [f"# {comment}", *statement_lines("", f"{name}: dict[str, {kind}] = ", value(entries), "")]
        return lines


class Statements:
    """Assignments in the order they must run. The same expression is written once.

    `label` is that of the instruction being written, for which its parts are named.
    """

    def __init__(self, module: Module | None = None, function: str = "") -> None:
        self.module, self.function, self.label = module or Module(), function, ""
        # A function whose name opens with `_` stands below the fence, where nobody reads comments.
        self.is_read = self.module.is_read and not function.startswith("_")
        self.written: list[str] = []
        self._names: dict[str, str] = {}
        self._namespace = Namespace()
        self._said: set[str] = set()

    def remark(self, note: str) -> None:
        if self.is_read:
            self.written += comment_lines(INDENT, note)

    def as_function(self, returns: str, result: str, comments: Iterable[str] = ()) -> str:
        head = statement_lines("", "def ", f"{self.function}()", f" -> {returns}:")
        body = [*self.written, *statement_lines(INDENT, "return ", result, "")]
        return "\n".join([*(f"# {comment}" for comment in comments), *head, *body])

    @contextmanager
    def inside(self, label: str) -> Iterator[None]:
        outer, self.label = self.label, label
        yield
        self.label = outer

    def named(
        self,
        kind: str,
        expression: str,
        spans: Iterable[Span] = (),
        notes: Iterable[str] = (),
        *,
        is_label: bool = False,
    ) -> str:
        """`notes` are comments, of which each is made once in a function."""
        if expression not in self._names:
            qualified = f"{self.label}_{kind}".lstrip("_") or kind
            wanted = map(as_local, (kind, qualified, f"{qualified}_again") if is_label else (qualified,))
            self._names[expression] = name = self._namespace.new(*wanted, content=expression)
            if self.is_read:
                comments = [line for span in spans for line in self.module.sources.quoted(span)]
                comments += [note for note in dict.fromkeys(notes) if note not in self._said]
                self._said.update(comments)
                self.written += [f"{INDENT}# {comment}" for comment in comments]
            self.written += statement_lines(INDENT, f"{name} = ", expression, "")
        return self._names[expression]

    def short(self, expression: str) -> str:
        """The expression, or a name for it where it is long. CPython refuses deeply nested source."""
        is_short = len(expression) <= _LONGEST_UNNAMED or re.fullmatch(STRING, expression)
        return expression if is_short else self.named("part", expression)

    def below_fence(self, table: str, name: str, code: str) -> Code:
        return self.module.shared(table, f"{self.function}.{name}", code)

    def prefilter(self, search: SearchPlan, kind: str) -> Code:
        return self.below_fence("_PREFILTERS", f"{self.label}_{kind}".lstrip("_"), self.module.searcher_code(search))

    def fused(self, search: SearchPlan, layout: CaptureLayout, name: str = "") -> tuple[str, str]:
        """The code for the searcher and the layout of instructions that are one regex."""
        labels = [label_of(source, self.label) for source in (*layout.sources[:1], *layout.sources[1:][-1:])]
        name, text = name or "_to_".join(labels) or "part", regex_text(search.pattern, "automaton")
        parts = cut_into_parts(text, layout.outline) if self.is_read and len(text) > _LONGEST_UNCUT_REGEX else []
        if len(parts) > 1:
            source = "".join(self._commented(*part) for part in parts)
        else:
            source = self.module.constants.literal(text, layout.sources)
        spans = [each.span for each in layout.sources if len(parts) < 2 or len(layout.sources) == 1]
        code = self.module.searcher_code(
            search, source, self.below_fence("_PLANS", name, self.module.plan_code(search))
        )
        searcher = self.named(name, code, spans, _notes(source, layout), is_label=True)
        return searcher, self.below_fence("_LAYOUTS", name, self._layout_code(layout, not search.is_linear))

    def _commented(self, text: str, instructions: Sequence[model.Instruction]) -> str:
        spans = [each.span for each in instructions]
        # A field's placeholder is an instruction of its own, inside the field's span.
        outer = spans[:1] + [span for span in spans[1:] if not spans[0].start <= span.start <= span.end <= spans[0].end]
        quoted = "\n".join(map(self.module.sources.quoted_briefly, outer))
        return self.module.constants.literal(text, instructions) + REMARK + quoted + REMARK_END

    def _layout_code(self, layout: CaptureLayout, by_automaton: bool) -> str:
        flavor = "automaton" if by_automaton else "regex"
        return call(
            "CaptureLayout",
            direct=layout.direct or None,
            detailed=layout.detailed and self.module.regex_code(layout.detailed, flavor),
            parts=layout.parts,
            groups=layout.groups,
            numbered=layout.numbered or None,
            skips=rx.Keep in kinds_in(layout.quick),
            conversions={each.key: conversion_code(each) for each in layout.conversions} or None,
            automaton=by_automaton and layout.detailed is not None and Code("Automaton"),
        )

    def regex_leaf(self, pattern: rx.Node, *, past_window: bool) -> str:
        code = call("PRegex", self.module.regex_code(pattern, "regex"), printed=True, past_window=past_window)
        notes = list(spelling_notes(code)) if self.is_read else []
        return self.named("regex", code, (), notes) if notes else code


def _notes(code: str, layout: CaptureLayout) -> Iterator[str]:
    captures = (capture for part in layout.parts for capture in part[2].split() if capture[0] == "%")
    names = [*(capture[1:].partition(":")[0] for capture in captures), *(n for n in layout.groups if not n.isdigit())]
    if any(name not in layout.direct for name in names):
        yield "A capture that has no group here is worked out when it is read, from the table below the fence."
    if any(how == "@" or isinstance(how, int) for how in layout.direct.values()):
        yield "A position or a count is read from a group of its name."
    yield from spelling_notes(code)
