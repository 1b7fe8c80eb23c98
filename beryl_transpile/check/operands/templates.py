"""ET: a template becomes a chain of instructions without references, one for each text and field.

An optional part is an OR whose second option is empty. A part may depend on what comes before it: spaces take nothing
after spaces, and a number that opens a path looks behind it. Such a part goes into both options:

a {?b?} c      "a " & ( "b" & " "  nothing ) & "c"
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import regex

from beryl_transpile.check import model, values
from beryl_transpile.check.advice.habits import warn_of_template, warn_of_template_text
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.check.operands.fields import FieldReader
from beryl_transpile.check.operands.leaves import unknown
from beryl_transpile.check.operands.template_paths import TooManyPaths, followers, leaves, outermost
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.syntax import lexical, tree
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.templates import parse_template

_BRACE_OR_TEXT = rf"(?P<brace>\{{\{{|\}}\}})|(?:{lexical.ESCAPE}|[^{{}}\\]++)++|[{{}}]"
_LEADING_SPACES = r"(?: |\\ |\\x\{0*20\})++"
_MOST_COPIED_PARTS = 500

# What a path can have just before a part: a text, a field, or as `None`, nothing.
_Before = frozenset[tree.Text | tree.Field | None]


def check_template(pattern: tree.Text, commands: Commands, context: Context) -> model.Operand:
    if not values.is_fit_to_match(pattern, context.report):
        return unknown(pattern.span)
    report = _TemplateReport(pattern, context.report)
    written = parse_template(report.template, report, raw=pattern.raw)
    if written is None:
        return unknown(pattern.span)
    warn_of_template(report.template, report, raw=pattern.raw)
    try:
        parts = _Reader(written, report, commands, context, raw=pattern.raw).whole()
    except TooManyPaths:
        message = "this template has too many optional parts in a row"
        context.report.add("E121", pattern.span, message, "nest those that come together, or write several templates")
        return unknown(pattern.span)
    return model.Template(_chain(parts, pattern.span))


def _chain(parts: Sequence[model.Item], span: Span) -> model.Item:
    return parts[0] if len(parts) == 1 else model.Group("chain", tuple(parts), span)


class _TemplateReport(Report):
    """The template is read apart from the program, with each `""` as one quote. This finds its places again."""

    def __init__(self, pattern: tree.Text, outer: Report) -> None:
        super().__init__()
        self.template = Source(values.verbatim(pattern))
        self._outer, self._program, self._offsets = outer, pattern.span.source, values.offsets(pattern)
        self._said: set[tuple[str, Span]] = set()

    def placed(self, span: Span) -> Span:
        if span.source is not self.template:
            return span
        return Span(self._program, self._offsets[span.start], self._offsets[span.end])

    def add(self, code: str, span: Span, message: str, help: str) -> None:
        if (message, span) not in self._said:  # a part that is copied is read again
            self._said.add((message, span))
            self._outer.add(code, self.placed(span), message, help)


class _Reader:
    def __init__(
        self,
        parts: Sequence[tree.TemplatePart],
        report: _TemplateReport,
        commands: Commands,
        context: Context,
        *,
        raw: bool,
    ) -> None:
        self._parts, self._report, self._raw = parts, report, raw
        self._equivalence, self._decoded = check_equivalence(commands, context), cache(self._decode)
        inner = replace(context, report=report)
        self._fields = FieldReader(commands, inner, self._equivalence, report.placed, self._decoded, raw)
        self._following = followers(parts, lambda text: self._decoded(text.span))
        self._mandatory = {part for part in parts if isinstance(part, tree.Field)}
        self._copies = 0

    def whole(self) -> list[model.Item]:
        self._check_parts()
        items = self._sequence(self._parts, frozenset([None]))
        if not any(map(self._runs_to_a_text, outermost(self._parts, 0))):
            return items
        if isinstance(first := items[0], model.Instruction) and isinstance(first.operand, model.Field):
            return [replace(first, operand=replace(first.operand, starts_line=True)), *items[1:]]
        start = Span(self._report.template, 0, 0)
        return [self._fields.part(model.Field("nothing", starts_line=True), start), *items]

    def _runs_to_a_text(self, part: tree.Text | tree.Field | None) -> bool:
        if not isinstance(part, tree.Field):
            return False
        return not part.kinds or self._fields.is_built_in(part.kinds[0].item, "logfmt")

    def _check_parts(self) -> None:
        names: set[str] = set()
        for part in leaves(self._parts):
            if isinstance(part, tree.Text):
                warn_of_template_text(part.span, self._report, raw=self._raw)
                continue
            if self._runs_to_a_text(part) and self._following[part].has_field:
                help = "put text between them, or give this one a kind, as in `{name:int}`"
                help = "put text between them" if part.kinds else help
                self._report.add("E224", part.span, "nothing says where this field ends and the next starts", help)
            if part.name and part.name.text in names:
                message = f"the template already has a field {quote(part.name.text)}"
                self._report.add("E225", part.name, message, "rename one, or leave its name out")
            names.add(part.name.text if part.name else "")

    def _sequence(self, parts: Sequence[tree.TemplatePart], before: _Before) -> list[model.Item]:
        items: list[model.Item] = []
        waiting = list(reversed(parts))
        while waiting:
            taken = [part := waiting.pop()]
            if isinstance(part, tree.OptionalPart):
                # Draw in what follows, for as long as that must know which option was taken.
                while waiting and self._tells_apart(waiting, _after(taken, before)):
                    taken.append(self._first_of(waiting))
                items.append(self._optional(part, taken[1:], before))
            elif isinstance(part, tree.Field):
                items.append(self._field(part, before))
            elif text := self._decoded(part.span).lstrip(" " * all(map(self._ends_in_space, before))):
                items.append(self._text(text, part.span, min(map(self._joining_end, before))))
            before = _after(taken, before)
        return items

    def _optional(self, part: tree.OptionalPart, drawn: list[tree.TemplatePart], before: _Before) -> model.Item:
        self._copies += sum(1 for _ in leaves(drawn))
        if self._copies > _MOST_COPIED_PARTS + len(self._report.template.text):
            raise TooManyPaths
        span = self._report.placed(part.span)
        present, absent = (
            _chain(self._sequence(parts, before) or [self._text("", part.span)], span)
            for parts in ([*part.parts, *drawn], drawn)
        )
        if isinstance(present, model.Instruction) and isinstance(absent, model.Instruction):
            is_same_text = isinstance(present.operand, model.TemplateText) and present.operand == absent.operand
            if is_same_text:  # spaces beside spaces add nothing
                return present
        return model.Group("or", (present, absent), span)

    def _tells_apart(self, waiting: list[tree.TemplatePart], before: _Before) -> bool:
        """Whether something that can come next matches in one way after some of these, and in another after others."""
        for part in outermost(waiting[::-1], 0):
            if isinstance(part, tree.Text) and self._decoded(part.span).startswith(" "):
                if len(set(map(self._ends_in_space, before))) > 1:
                    return True
            elif isinstance(part, tree.Text):
                if len({self._kind_of_end(self._joining_end(each)) for each in before}) > 1:
                    return True
            elif (
                isinstance(part, tree.Field)
                and part.kinds
                and None in before
                and any(map(self._may_end_in_digit, before))
            ):
                return True
        return False

    def _first_of(self, waiting: list[tree.TemplatePart]) -> tree.TemplatePart:
        """Take the next part; of a text, only its leading spaces."""
        span = (part := waiting.pop()).span
        spaces = regex.compile(" ++" if self._raw else _LEADING_SPACES).match(span.source.text, span.start, span.end)
        if not spaces or spaces.end() == span.end:
            return part
        waiting.append(tree.Text(replace(span, start=spaces.end())))
        return tree.Text(replace(span, end=spaces.end()))

    def _ends_in_space(self, part: tree.Text | tree.Field | None) -> bool:
        return isinstance(part, tree.Text) and self._decoded(part.span).endswith(" ")

    def _joining_end(self, part: tree.Text | tree.Field | None) -> str:
        """The end of a text, if an IGNORE command may skip something between that and a text after it."""
        may_skip = self._equivalence.separators or self._equivalence.lookalikes
        return self._decoded(part.span).rpartition(" ")[2] if may_skip and isinstance(part, tree.Text) else ""

    def _kind_of_end(self, end: str) -> tuple[tuple[bool, bool], ...]:
        equivalence = self._equivalence
        return tuple((equivalence.is_digit(key), equivalence.is_invisible(key)) for key in equivalence.keys(end)[-1:])

    def _may_end_in_digit(self, part: tree.Text | tree.Field | None) -> bool:
        """A hexadecimal one too."""
        if not isinstance(part, tree.Text) or self._ends_in_space(part):
            return isinstance(part, tree.Field)
        return not self._fields.keeps_signs or bool(re.match("[0-9A-Fa-f]", self._decoded(part.span)[-1:]))

    def _field(self, field: tree.Field, before: _Before) -> model.Item:
        following = self._following[field]
        texts = tuple(model.TemplateText(text, self._equivalence) for text in following.texts)
        bare = model.Field(
            "bare", None in before, all(map(self._ends_in_space, before)), texts, following.can_end, following.has_field
        )
        return self._fields.field(field, bare, is_optional=field not in self._mandatory)

    def _text(self, text: str, span: Span, joins: str = "") -> model.Instruction:
        return self._fields.part(model.TemplateText(text, self._equivalence, joins), span)

    def _decode(self, span: Span) -> str:
        if self._raw:
            return span.text.replace("{{", "{").replace("}}", "}")
        return "".join(
            found[0][0] if found["brace"] else values.decoded(tree.Text(Span(span.source, *found.span())), self._report)
            for found in regex.compile(_BRACE_OR_TEXT).finditer(span.source.text, span.start, span.end)
        )


def _after(parts: Sequence[tree.TemplatePart], before: _Before) -> _Before:
    last = frozenset(outermost(parts, -1))
    return last - {None} | before if None in last else last
