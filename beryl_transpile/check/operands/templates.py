"""ET: a template becomes a chain of instructions without references, one for each text and field."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, cast

import regex

from beryl_transpile.check import model, values
from beryl_transpile.check.advice.habits import warn_of_kinds_in_list, warn_of_template, warn_of_template_text
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.check.operands.ensembles import check_ensemble
from beryl_transpile.check.operands.leaves import unknown
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.syntax import lexical, tree
from beryl_transpile.syntax.report import Report, quote, suggest
from beryl_transpile.syntax.templates import parse_template

KINDS = ("int", "float", "hex", "string", "rest")

_LARGEST_BOUND = 10**30
_BOUNDS = r"(-?[0-9]++)\.\.(-?[0-9]++)"
_BRACE_OR_TEXT = rf"(?P<brace>\{{\{{|\}}\}})|(?:{lexical.ESCAPE}|[^{{}}\\]++)++"
# What the same field is called in Python's formats and in grok.
_OTHER_NAMES = {"d": "int", "i": "int", "f": "float", "g": "float", "x": "hex", "s": "", "str": "", "data": ""}


def check_template(pattern: tree.Text, commands: Commands, context: Context) -> model.Operand:
    if not values.is_fit_to_match(pattern, context.report):
        return unknown(pattern.span)
    report = _TemplateReport(pattern, context.report)
    written = parse_template(report.template, report, raw=pattern.raw)
    if written is None:
        return unknown(pattern.span)
    warn_of_template(report.template, report, raw=pattern.raw)
    parts = _Reader(report, commands, context, raw=pattern.raw).parts(written)
    return model.Template(parts[0] if len(parts) == 1 else model.Group("chain", parts, pattern.span))


class _TemplateReport(Report):
    """The template is read apart from the program, with each `""` as one quote. This finds its places again."""

    def __init__(self, pattern: tree.Text, outer: Report) -> None:
        super().__init__()
        self.template = Source(values.verbatim(pattern))
        self._outer, self._program, self._offsets = outer, pattern.span.source, values.offsets(pattern)

    def placed(self, span: Span) -> Span:
        if span.source is not self.template:
            return span
        return Span(self._program, self._offsets[span.start], self._offsets[span.end])

    def add(self, code: str, span: Span, message: str, help: str) -> None:
        self._outer.add(code, self.placed(span), message, help)


class _Reader:
    def __init__(self, report: _TemplateReport, commands: Commands, context: Context, *, raw: bool) -> None:
        self._report, self._commands, self._raw = report, commands, raw
        self._context = replace(context, report=report)
        self._equivalence = check_equivalence(commands, context)
        self._names: set[str] = set()

    def parts(self, written: list[tree.Text | tree.Field]) -> tuple[model.Instruction, ...]:
        texts = {index: self._text(part.span) for index, part in enumerate(written) if isinstance(part, tree.Text)}
        parts = []
        for index, part in enumerate(written):
            captures: tuple[model.Capture, ...] = ()
            if isinstance(part, tree.Text):
                operand: model.Operand = texts[index]
            else:
                if part.kind is None and index + 1 < len(written) and index + 1 not in texts:
                    help = "put text between them, or give this one a kind, as in `{name:int}`"
                    self._report.add("E224", part.span, "nothing says where this field ends and the next starts", help)
                bare = model.Field("bare", index == 0, texts.get(index - 1), texts.get(index + 1))
                operand = self._field(part, bare)
                if isinstance(operand, model.Field) and operand.kind == "rest" and index + 1 < len(written):
                    message = "what follows this field can never be reached: `rest` takes everything"
                    self._report.add("W209", part.span, message, "a field without a kind stops at the text after it")
                captures = self._captures(part.name, operand)
            span = self._report.placed(part.span)
            parts.append(model.Instruction(model.NO_REFERENCE, "ET", operand, model.Window(), captures, None, span))
        return tuple(parts)

    def _text(self, span: Span) -> model.TemplateText:
        warn_of_template_text(span, self._report, raw=self._raw)
        if self._raw:
            return model.TemplateText(span.text.replace("{{", "{").replace("}}", "}"), self._equivalence)
        pieces = (
            found[0][0] if found["brace"] else values.decoded(tree.Text(Span(span.source, *found.span())), self._report)
            for found in regex.compile(_BRACE_OR_TEXT).finditer(span.source.text, span.start, span.end)
        )
        return model.TemplateText("".join(pieces), self._equivalence)

    def _field(self, field: tree.Field, bare: model.Field) -> model.Operand:
        if (kind := field.kind) is None:
            return bare
        if isinstance(kind, tree.Bracket):
            warn_of_kinds_in_list(kind, lambda: [*KINDS, *self._context.definitions.kinds], self._report)
            return check_ensemble(kind, self._commands, self._context)
        if kind.text in KINDS:
            return replace(bare, kind=cast(Any, kind.text))
        if found := regex.compile(_BOUNDS).fullmatch(kind.source.text, kind.start, kind.end):
            return replace(bare, kind="int", bounds=self._bounds(kind, found))
        definitions, place = self._context.definitions, self._report.placed(kind)
        if (name := definitions.resolve_kind(place)) is not None:
            return model.Embed(name)
        if definitions.are_all_read:
            help = _kind_help(field.name.text if field.name else "", kind.text, definitions.kinds)
            self._report.add("E226", kind, f"unknown kind {quote(kind.text)}", help)
        return unknown(place)

    def _bounds(self, kind: Span, found: regex.Match[str]) -> tuple[int, int] | None:
        low, high = (values.number(Span(kind.source, *found.span(end)), self._report, _LARGEST_BOUND) for end in (1, 2))
        if low is None or high is None:
            return None
        if low > high:
            message = f"the range is reversed: {low} is more than {high}"
            self._report.add("E212", kind, message, f"write `{high}..{low}`")
        return min(low, high), max(low, high)

    def _captures(self, name: Span | None, operand: model.Operand) -> tuple[model.Capture, ...]:
        if name is None:
            return ()
        if name.text in self._names:
            help = "rename one, or leave its name out"
            self._report.add("E225", name, f"the template already has a field {quote(name.text)}", help)
        self._names.add(name.text)
        is_typed = isinstance(operand, model.Field) and operand.kind not in ("bare", "rest")
        return (model.Capture("%", name.text, cast(Any, operand).kind if is_typed else None),)


def _kind_help(name: str, written: str, definitions: list[str]) -> str:
    if (kind := _OTHER_NAMES.get(written.lower())) is not None:
        return f"write `{kind}`" if kind else "a field without a kind is text: write `{name}`"
    if found := regex.fullmatch(r"\s*([0-9]+)\s*(?:-|\.\.+)\s*([0-9]+)\s*", written):
        return f"write the range as `{found[1]}..{found[2]}`"
    if name.isupper() and written.isidentifier() and written.lower() not in (*KINDS, *definitions):
        kind = _OTHER_NAMES.get(name.lower(), name.lower() if name.lower() in (*KINDS, *definitions) else "")
        return f"the name comes first: grok's `%{{{name}:{written}}}` is `{{{written}{':' * bool(kind)}{kind}}}`"
    if regex.search(r"[\\[*+]", written):
        return 'a regex is no kind; name it in a program, as in `DEFINE id { EQ {INTERPRET PCRE;} : ~"[a-z]+" ;; }`'
    listed = f"a kind is {', '.join(KINDS)}, a range such as `1..12`, a list such as `(a b)`, or a definition"
    return suggest(written, [*KINDS, *definitions], listed)
