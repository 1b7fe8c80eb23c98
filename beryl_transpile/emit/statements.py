"""The flat list of named pieces that a generated module's patterns are written as."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.python_text import WIDTH, Code, bracketed, call, comment, string, value
from beryl_transpile.plan.annotations import CaptureLayout
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.rewrites import has_long_group_loop, with_batched_loops


class Statements:
    """Assignments in the order they must run. The same expression is written once."""

    def __init__(self) -> None:
        self.written: list[str] = []
        self._names: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def named(self, kind: str, expression: str, spans: Iterable[Span] = ()) -> str:
        if expression not in self._names:
            self._counts[kind] += 1
            self._names[expression] = name = f"_{kind}_{self._counts[kind]}"
            self.assign(name, expression, spans)
        return self._names[expression]

    def assign(self, name: str, expression: str, spans: Iterable[Span] = ()) -> None:
        comments = [line for span in spans for line in comment(span)]
        self.written.append("\n".join([*([""] if comments else []), *comments, f"{name} = {expression}"]))

    def short(self, expression: str) -> str:
        """The expression, or a name for it where it is long. CPython refuses deeply nested source."""
        return (
            expression if len(expression) <= WIDTH // 2 and "\n" not in expression else self.named("part", expression)
        )

    def compiled(self, compiled: Compiled, spans: Iterable[Span] = ()) -> str:
        if compiled.engine == "automaton":
            source = string(regex_text(compiled.pattern, "automaton"))
            return self.named("automaton", call("Automaton", source, longest=compiled.longest), spans)
        text = regex_text(compiled.pattern, "regex" if compiled.engine == "regex" else "re")
        flags = ["regex.V0"] if compiled.engine == "regex" else []
        source = string("(?r)" * compiled.backwards + text)
        code = call(f"{compiled.engine}.compile", source, *flags)
        if compiled.engine == "possessive_re" and has_long_group_loop(compiled.pattern):
            # Where `regex` stands in for `re`, batches cut its memory several times over.
            batched = call("regex.compile", string(regex_text(with_batched_loops(compiled.pattern))), "regex.V0")
            code = f"{code} if possessive_re is not regex else {batched}"
        return self.named("regex", code, spans)

    def layout(self, layout: CaptureLayout, pattern: Compiled, *, by_automaton: bool = False) -> str:
        quick = self.compiled(pattern, [source.span for source in layout.sources])
        detailed = (
            "" if layout.detailed is None else regex_text(layout.detailed, "automaton" if by_automaton else "regex")
        )
        options = {"direct": layout.direct or None, "detailed": detailed, "parts": layout.parts}
        if layout.conversions:
            options["conversions"] = Code(
                bracketed("{", (f'"{kind}": {kind}_field' for kind in layout.conversions), "}")
            )
        return self.named(
            "layout",
            call(
                "AutomatonLayout" if by_automaton else "CaptureLayout",
                quick,
                **options,
                groups=layout.groups,
                skips=rx.Keep in kinds_in(layout.quick),
            ),
        )

    def finder(self, prefilter: Prefilter) -> str:
        first = [] if prefilter.finder == "ResumingFinder" else [prefilter.pattern]
        options = {name: self._argument(item) for name, item in prefilter.options if item}
        return call(prefilter.finder, *map(self._argument, [*first, *prefilter.arguments]), **options)

    def _argument(self, item: object) -> Code:
        if isinstance(item, Prefilter):
            return Code(self.short(self.finder(item)))
        return Code(self.compiled(item) if isinstance(item, Compiled) else value(item))
