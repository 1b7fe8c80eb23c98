"""The instructions whose pattern is one piece of text: EX, EQ, EV, EY and EM."""

from __future__ import annotations

from typing import Any, cast

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model, values
from beryl_transpile.check.advice.habits import warn_of_regex, warn_of_stops
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence
from beryl_transpile.check.operands.commands import EXTENTS, Commands, choice, is_keyword
from beryl_transpile.check.operands.fuzziness import with_fuzziness
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Text

DIALECTS = ("REGEX", "PCRE", "TREGEXPR", "NPU", "LEXER")


def unknown(span: Span) -> model.Phrase:
    """Stands in for what had an error. No analysis can conclude anything from it, so no false warning follows."""
    return model.Phrase(model.Variable("", span), Equivalence())


def check_leaf(type: str, pattern: Text, commands: Commands, context: Context) -> model.Operand:
    if type == "EM":
        name = context.definitions.resolve(pattern.span)
        return unknown(pattern.span) if name is None else model.Embed(name)
    if type == "EY":
        _require("NULL", type, pattern.span, context.report)
        return model.Empty()
    if type == "EV":
        _require("*", type, pattern.span, context.report)
        return _everything(commands, context.report)
    if "INTERPRET" in commands:
        return _embedded(pattern, commands, context)
    warn_of_regex(pattern.span, context.report)
    text = text_or_variable(pattern, context.report)
    phrase = model.Phrase(text, check_equivalence(commands, context))
    return with_fuzziness(phrase, [text] if isinstance(text, str) else None, commands, context)


def text_or_variable(text: Text, report: Report) -> str | model.Variable:
    return values.variable(text.span) or values.literal(text, report)


def _require(pattern: str, type: str, span: Span, report: Report) -> None:
    if not is_keyword(span, pattern, report):
        message = f"the pattern of an {type} is `{pattern}`, not {quote(span.text)}"
        report.add("E218", span, message, f"write `{type} : {pattern}`; text is matched by an EX")


def _everything(commands: Commands, report: Report) -> model.Everything:
    extent = next((name.lower() for name in EXTENTS if name in commands), "one")
    if extent != "until":
        return model.Everything(cast(Any, extent))
    (written,) = commands["UNTIL"].arguments
    stops = values.decoded(written, report) if values.is_fit_to_match(written, report) else ""
    warn_of_stops(stops, written, report)
    return model.Everything("until", stops)


def _embedded(pattern: Text, commands: Commands, context: Context) -> model.Operand:
    span = pattern.span
    dialect = choice(commands["INTERPRET"].arguments[0], "regex dialect", DIALECTS, context.report)
    if (case := commands.get("IGNORE CASE")) and case.arguments:
        help = "leave the language out, and write `(?-i:[iİ])` where the regex needs it"
        context.report.add("E203", case.arguments[0].span, "IGNORE CASE takes no language for a regex", help)
    if not pattern.raw and ("\\" in span.text or values.variable(span)):
        help = 'write it as a raw literal, `~"…"`, in which `\\` and `#` belong to the regex'
        context.report.add("E219", span, "a bare regex can hold no escape and be no variable", help)
    elif dialect and not values.is_too_long(values.verbatim(pattern), "regex", span, context.report):
        ignore_case, offsets = "IGNORE CASE" in commands, values.offsets(pattern)
        embedded = model.Embedded(cast(Any, dialect.lower()), values.verbatim(pattern), ignore_case, span, offsets)
        context.program.embedded.append(embedded)
        return embedded
    return unknown(span)
