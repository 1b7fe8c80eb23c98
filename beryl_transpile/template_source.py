"""Templates alone as a program, for `template()` and `-t`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import regex

from beryl_transpile.diagnostics import Diagnostic, Source, Span
from beryl_transpile.syntax.lexical import IDENTIFIER

Templates = str | Sequence[str] | Mapping[Any, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Typed(Source):
    """A template as the user typed it. In the program it stands at `start`, with each quote doubled."""

    label: str
    start: int

    @property
    def name(self) -> str:
        return self.label

    def place_of(self, span: Span) -> Span:
        written = self.text.replace('"', '""')
        before = (written[: max(offset - self.start, 0)] for offset in (span.start, span.end))
        return Span(self, *(len(text.replace('""', '"')) for text in before))


@dataclass(frozen=True, eq=False, kw_only=True)
class TemplateSource(Source):
    """`text` is the program, and `typed` has each template in it by where its line starts."""

    typed: dict[int, _Typed]

    @property
    def name(self) -> str:
        return "<template>"

    def as_typed(self, diagnostic: Diagnostic) -> Diagnostic:
        return replace(diagnostic, span=self.typed_span(diagnostic.span))

    def typed_span(self, span: Span) -> Span:
        if span.source is not self:
            return span
        return self.typed[max(start for start in self.typed if start <= span.start)].place_of(span)


def template_source(templates: Templates) -> TemplateSource:
    """The program `ET : ~"…" ;;`, or a rule for each of a list, numbered from 1, or of a dict.

    What `analyse` reports of it points into the template.
    """
    program, typed = "", {}
    for rule, template in _by_rule(templates).items():
        label = "template" if rule is None else f"template {rule}"
        if not isinstance(template, str):
            raise TypeError(f"the {label} must be a str, not {type(template).__name__}")
        opening, closing = ('ET : ~"', '" ;;') if rule is None else (f'RULE {rule} {{ ET : ~"', '" ;; }\n')
        typed[len(program)] = _Typed(template, label=f"<{label}>", start=len(program) + len(opening))
        program += opening + template.replace('"', '""') + closing
    return TemplateSource(program, typed=typed)


def _by_rule(templates: Templates) -> Mapping[Any, object]:
    if isinstance(templates, str | bytes) or not isinstance(templates, Sequence | Mapping):
        return {None: templates}
    if not templates:
        raise ValueError("there must be at least one template")
    if isinstance(templates, Sequence):
        return dict(enumerate(templates, 1))
    for name in templates:
        if not (regex.fullmatch(IDENTIFIER, name) if isinstance(name, str) else type(name) is int and name >= 0):
            raise ValueError(f"{name!r} cannot name a rule: use letters, digits and _, or an int that is not negative")
    return templates
