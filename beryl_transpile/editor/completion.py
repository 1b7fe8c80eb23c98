"""The words that may stand at the cursor. What is being typed seldom parses, so the text before it decides."""

from __future__ import annotations

from collections.abc import Iterable

import regex
from lsprotocol import types as lsp
from pygments.token import Token, is_token_subtype

from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.commands import FORMS, OF_THE_REPETITION
from beryl_transpile.check.operands.fields import KINDS
from beryl_transpile.diagnostics import Span
from beryl_transpile.editor.documents import Document, reading
from beryl_transpile.review.lexer import BerylLexer
from beryl_transpile.syntax import lexical

Kind = lsp.CompletionItemKind
# A word, its kind, and a few words about it.
Offer = tuple[str, lsp.CompletionItemKind, str]

_LOOK_BACK = 2_000
_BRACES = r"\s*+(?:\{[^{}]*+\}\s*+)*+"
_PLACES = {
    "command": rf"\b(?P<type>{lexical.TYPE}){_BRACES}\{{(?:[^{{}};]*+;)*+\s*+(?P<typed>[A-Za-z ]*+)",
    "definition": rf"\b(?:EM|EMBED){_BRACES}:\s*+(?P<typed>\w*+)",
    "kind": rf"\b(?:ET|EXTRACT){_BRACES}:(?:(?!;;).)*\{{\w*+:(?:[^{{}}]*\|)?(?P<typed>\w*+)",
    "tested": r"\bTEST\s++(?P<typed>\w*+)",
    "operand": r"\bRULE\s++\w++\s*+=[^;]*?(?P<typed>\w*+)",
    "item": r"(?:\A|[;{}()&\n]|(?<!\b(?:" + lexical.TYPE + r")\s*|\}\s*):)\s*+(?P<typed>\w*+)",
}
_DECLARATIONS = ("DEFINE", "INCLUDE", "INCLUDE STANDARD;", "RULE", "HIDDEN RULE", "TEST", "AT LEAST")
_OPERATORS = ("AND", "OR", "NOT", "ANYLINE", "EVERYLINE", "AT LEAST")


def completion(document: Document, position: lsp.Position) -> list[lsp.CompletionItem]:
    known = reading(document)
    offset = known.offset(position)
    before = _code_before(known.source.text[:offset])[-_LOOK_BACK:]
    for place, spelling in _PLACES.items():
        if found := regex.search(rf"(?s){spelling}\Z", before):
            typed = document.columns.range(Span(known.source, offset - len(found["typed"]), offset))
            offers = _commands(found["type"]) if place == "command" else _names(place, known.context)
            return [
                lsp.CompletionItem(word, kind=kind, detail=detail or None, text_edit=lsp.TextEdit(typed, word))
                for word, kind, detail in {offer[0]: offer for offer in offers}.values()
            ]
    return []


def _code_before(text: str) -> str:
    """Without comments and scripts. Within one, it is a text after which nothing is offered."""
    pieces, in_script, token = [], False, Token.Text
    for _, token, value in BerylLexer().get_tokens_unprocessed(text):
        in_script ^= token is Token.Punctuation and value == "||"
        if not in_script and not is_token_subtype(token, Token.Comment):
            pieces.append(value)
    return "/" if in_script or is_token_subtype(token, Token.Comment) else "".join(pieces)


def _commands(written_type: str) -> Iterable[Offer]:
    type = lexical.TYPES.get(written_type, written_type)
    for name, form in FORMS.items():
        if type in form.types or (name in OF_THE_REPETITION and type in FORMS["REPEAT"].types):
            yield name, Kind.Keyword, f"{name} {form.arguments}".strip()


def _names(place: str, context: Context) -> Iterable[Offer]:
    if place == "item":
        yield from ((short, Kind.Class, name) for name, short in lexical.TYPES.items())
    words = {"item": _DECLARATIONS, "operand": _OPERATORS, "kind": KINDS}.get(place, ())
    yield from ((word, Kind.Keyword, "") for word in words)
    if place in ("definition", "kind", "tested"):
        definitions = context.definitions.visible(with_library=place != "definition")
        yield from ((str(name), Kind.Function, f"DEFINE in {span.source.name}") for name, span in definitions.items())
    if place in ("tested", "operand"):
        yield from ((str(rule.name), Kind.Function, "RULE") for rule in context.program.rules)
