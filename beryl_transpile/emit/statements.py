"""The named pieces that a function of a generated module is written as, and what those functions share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.layout import INDENT, comment_lines, statement_lines
from beryl_transpile.emit.names import Namespace, as_local, label_of
from beryl_transpile.emit.python_text import (
    REMARK,
    REMARK_END,
    STRING,
    Code,
    call,
    comment_text,
    given,
    identifier,
    string,
    value,
)
from beryl_transpile.emit.regex_comments import differences, instruction_parts
from beryl_transpile.emit.sources import Sources
from beryl_transpile.plan.annotations import CaptureLayout
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.regex_bugs import OLDEST_REGEX, least_regex_version
from beryl_transpile.rx.rewrites import has_long_group_loop, with_batched_loops

_LONGEST_UNNAMED = 160
_LONGEST_UNCUT_REGEX = 40
_PURPOSES = {
    "quick": "The same for a short text, for the engine that starts fastest.",
    "prefix": "Finds the places where it can start.",
    "search": "The same as a search runs it.",
    "prefilter": "A text that does not hold this cannot match.",
    "word": "One of the words that a match opens with.",
    "direct": "The same for an engine, on a text that `tame` accepts.",
    "tame": "Matches a text with no run so long that an engine could be slow on it.",
    "attempt": "A form that cannot take long, tried first. Where it matches `_doubt`, the automaton decides.",
    "first_attempt": "A form that cannot take long if tried just once. At `_doubt`, the automaton decides.",
    "exact": "The same for an engine, on a line with few of the `forks` at which its runs can stop.",
    "inner": "A part of the pattern, for the search to skip by.",
    "option": "One option of the OR, for telling whether an earlier one matches too.",
    "member": "One member of the group, sought alone.",
}


@dataclass
class Module:
    """`results` holds, by key, what `CaptureLayout`s read their results by. Unless `is_read`, comments are spared."""

    sources: Sources = field(default_factory=Sources)
    is_read: bool = False
    results: dict[str, dict[str, object]] = field(default_factory=dict)
    least_regex: str = OLDEST_REGEX

    def regex_text(self, pattern: rx.Node, flavor: str) -> str:
        """A pattern for `re` counts too: `regex` runs it under a timeout."""
        if flavor != "automaton":
            versions = self.least_regex, least_regex_version(pattern)
            self.least_regex = max(versions, key=lambda version: list(map(int, version.split("."))))
        return regex_text(pattern, flavor)

    def tables(self) -> list[str]:
        code = statement_lines("", "_RESULTS: dict[str, Any] = ", value(self.results), "")
        return ["\n".join(["# For each regex, how its groups make up a match's results.", *code])] * bool(self.results)


class Statements:
    """Assignments in the order they must run. The same expression is written once.

    `label` is that of the instruction being written, for which its parts are named.
    """

    def __init__(self, module: Module | None = None, function: str = "") -> None:
        self.module, self.function, self.label = module or Module(), function, ""
        self.written: list[str] = []
        self._names: dict[str, str] = {}
        self._namespace = Namespace()
        self._regexes: dict[str, str] = {}
        self._said: set[str] = set()

    def remark(self, note: str) -> None:
        if self.module.is_read:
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
            if self.module.is_read:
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

    def regex_code(self, compiled: Compiled, literal: str | None = None) -> str:
        literal = literal or string(self._text(compiled))
        if compiled.engine == "automaton":
            return call("Automaton", literal, longest=compiled.longest)
        code = call(f"{compiled.engine}.compile", literal, *["regex.V0"] * (compiled.engine == "regex"))
        if _has_stand_in(compiled):
            batched = call("regex.compile", string(regex_text(with_batched_loops(compiled.pattern))), "regex.V0")
            code = f"{code} if possessive_re is not regex else {batched}"
        return code

    def _text(self, compiled: Compiled) -> str:
        return "(?r)" * compiled.backwards + self.module.regex_text(compiled.pattern, _flavor(compiled))

    def compiled(
        self,
        compiled: Compiled,
        kind: str = "regex",
        layout: CaptureLayout | None = None,
        *,
        is_label: bool = False,
    ) -> str:
        """`layout` is the one that the pattern is a form of. With `is_label`, it is the form that shows the source."""
        text = self._text(compiled)
        code = self.regex_code(compiled, string(text))
        if code not in self._regexes:
            spans = [source.span for source in layout.sources] if layout and is_label else []
            written = code
            if layout and spans and self.module.is_read and (parts := self._commented(text, compiled, layout)):
                written, spans = self.regex_code(compiled, parts), spans * (len(spans) == 1)
            notes = self._notes(compiled, text, kind, layout)
            if kind == "word":
                kind += "_" + identifier("".join(re.findall(r"(?<!\\)\w{2,}|(?<=\[)\w", text)[:1]))[:20]
            self._regexes[code] = self.named(kind, written, spans, notes, is_label=is_label)
        return self._regexes[code]

    def _commented(self, text: str, compiled: Compiled, layout: CaptureLayout) -> str:
        parts = instruction_parts(text, layout.marked, _flavor(compiled)) if len(text) > _LONGEST_UNCUT_REGEX else []
        quote = self.module.sources.quoted_briefly
        return "".join(string(part) + REMARK + "\n".join(map(quote, spans)) + REMARK_END for part, spans in parts)

    def _notes(self, compiled: Compiled, text: str, kind: str, layout: CaptureLayout | None) -> Iterator[str]:
        if kind in _PURPOSES:
            yield _PURPOSES[kind]
        if compiled.backwards:
            yield "(?r) matches backwards, from the literal to the earliest start."
        if compiled.engine == "automaton":
            yield "A backtracking engine could be slow on this, so an automaton runs it in linear time."
        if _has_stand_in(compiled):
            yield "Where `regex` stands in for an old `re`, it repeats in batches, which take far less memory."
        if layout and any(name not in layout.direct for name in _variables(layout)):
            yield "A capture that has no group here is worked out when it is read, from the table below the fence."
        if layout and any(how == "@" or isinstance(how, int) for how in layout.direct.values()):
            yield "A position or a count is read from a group of its name."
        yield from differences(compiled.pattern, text, _flavor(compiled), layout.marked if layout else None)

    def regex_leaf(self, pattern: rx.Node, *, past_window: bool) -> str:
        text = self.module.regex_text(pattern, "regex")
        code = call("PRegex", string(text), linear=True, past_window=past_window)
        notes = list(differences(pattern, text, "regex", None)) if self.module.is_read else []
        return self.named("regex", code, (), notes) if notes else code

    def layout(self, layout: CaptureLayout, pattern: Compiled, *, by_automaton: bool = False) -> str:
        labels = [label_of(source, self.label) for source in (*layout.sources[:1], *layout.sources[1:][-1:])]
        name = self.compiled(pattern, "_to_".join(labels) or "part", layout, is_label=True)
        flavor = "automaton" if by_automaton else "regex"
        detailed = "" if layout.detailed is None else self.module.regex_text(layout.detailed, flavor)
        table = given({"direct": layout.direct or None, "detailed": detailed, "parts": layout.parts})
        table |= given({"groups": layout.groups, "skips": rx.Keep in kinds_in(layout.quick)})
        key = f"{self.function}.{name}"
        if self.module.results.setdefault(key, table) != table:
            key = f"{self.function}.{self._namespace.new(name, content=value(table))}"
            self.module.results[key] = table
        conversions = {kind: Code(f"{kind}_field") for kind in layout.conversions}
        arguments = [name, *[f"conversions={value(conversions)}"] * bool(conversions), f"**_RESULTS[{string(key)}]"]
        return call("AutomatonLayout" if by_automaton else "CaptureLayout", *arguments)

    def finder(self, prefilter: Prefilter, kind: str = "search", layout: CaptureLayout | None = None) -> str:
        first = [] if prefilter.finder == "ResumingFinder" else [self.compiled(prefilter.pattern, kind, layout)]
        inner = "word" if prefilter.finder == "WordFinder" else "inner"
        arguments = [self._argument(item, inner) for item in prefilter.arguments]
        options = {
            name: self._argument(item, name if name in _PURPOSES else inner) for name, item in prefilter.options if item
        }
        code = call(prefilter.finder, *first, *arguments, **options)
        return self.named("finder", code, (), _sentence(prefilter.notes)) if prefilter.notes else code

    def _argument(self, item: object, kind: str) -> Code:
        if isinstance(item, Prefilter):
            return Code(self.short(self.finder(item, kind)))
        return Code(self.compiled(item, kind) if isinstance(item, Compiled) else value(item))


def _flavor(compiled: Compiled) -> str:
    return "re" if compiled.engine == "possessive_re" else compiled.engine


def _has_stand_in(compiled: Compiled) -> bool:
    return compiled.engine == "possessive_re" and has_long_group_loop(compiled.pattern)


def _variables(layout: CaptureLayout) -> list[str]:
    captures = (capture for part in layout.parts for capture in part[2].split() if capture[0] == "%")
    return [*(capture[1:].partition(":")[0] for capture in captures), *(n for n in layout.groups if not n.isdigit())]


def _sentence(notes: Sequence[str]) -> list[str]:
    return [comment_text(f"For speed: {note[:90]}.") for note in notes]
