"""A template alone as a program, for `template()` and `-t`."""

from __future__ import annotations

from dataclasses import dataclass, replace

from beryl_transpile.diagnostics import Diagnostic, Source, Span

_OPENING, _CLOSING = 'ET : ~"', '" ;;'


class _Typed(Source):
    @property
    def name(self) -> str:
        return "<template>"


@dataclass(frozen=True, eq=False, kw_only=True)
class TemplateSource(_Typed):
    """`text` is the program, and `typed` the template in it."""

    typed: Source

    def as_typed(self, diagnostic: Diagnostic) -> Diagnostic:
        span = diagnostic.span
        if span.source is not self:
            return diagnostic
        return replace(diagnostic, span=Span(self.typed, self._typed_offset(span.start), self._typed_offset(span.end)))

    def _typed_offset(self, offset: int) -> int:
        before = self.text[len(_OPENING) : min(offset, len(self.text) - len(_CLOSING))]
        return len(before.replace('""', '"'))


def template_source(template: str) -> TemplateSource:
    """The program `ET : ~"…" ;;`. What `analyse` reports of it points into the template."""
    if not isinstance(template, str):
        raise TypeError(f"the template must be a str, not {type(template).__name__}")
    return TemplateSource(_OPENING + template.replace('"', '""') + _CLOSING, typed=_Typed(template))
