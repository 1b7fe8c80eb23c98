"""A Pygments lexer for Beryl."""

from __future__ import annotations

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, default, include, this, using, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

from beryl_transpile.check.operands.commands import FORMS
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.conditions import NEARBY, TRUTH_VALUES

_SCRIPT_KEYWORDS = (
    "and assert break case catch continue default div do downto else end fn for function if in not or pull push "
    "reject result return step switch then throw to try while"
)
_COMMAND_WORDS = {
    word for command in (*FORMS, "FILE", "TRANSPOSE", "ANY", "ONLY", "WITHIN") for word in command.split()
}
_KEYWORDS = "DEFINE HIDDEN RULE AT LEAST REPEAT NOT AND OR ANYLINE EVERYLINE TEST MATCHES FAILS GIVES"


_BRACE = String.Interpol
_groups: Any = bygroups


def _for_re(fragment: str) -> str:
    """Pygments uses `re`, which has no possessive repetition before Python 3.11."""
    return fragment.replace("*+", "*").replace("++", "+")


_NAME = _for_re(lexical.NAME)
_CAPTURE = _for_re(lexical.CAPTURE)
_VARIABLE = _for_re(lexical.VARIABLE)
_ESCAPE = _for_re(lexical.ESCAPE)
_RAW = _for_re(lexical.RAW)
_GAP = r"\s*(?://.*\n\s*)*"
_NO_REFERENCE = rf"{lexical.TYPE}\b(?!{_GAP}:{_GAP}{lexical.TYPE}\s*(?:\{{[^{{}}]*\}}\s*)*:)"
_PATTERN_END = r"(?=[:;]|\|\|)"


def _head(short_names: str, *states: str) -> tuple[Any, ...]:
    """The rule for `[reference :] TYPE`, which goes on to the commands and then to the states, last first."""
    types = "|".join(lexical.names_of(short_names))
    spelling = rf"(?:(?={_NO_REFERENCE})|(?!{_NO_REFERENCE})({_NAME})({_GAP}:{_GAP}))({types})\b"
    parts = _groups(Name.Label, using(this), Keyword.Type)  # type: ignore[no-untyped-call]
    return spelling, parts, (*states, "head")


class BerylLexer(RegexLexer):
    """Instructions need no nesting here: after an ER's or EN's `:`, its blocks read like the top level."""

    name = "Beryl"
    aliases: ClassVar[list[str]] = ["beryl"]
    filenames: ClassVar[list[str]] = ["*.beryl"]

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            include("blank"),
            _head("EX EQ EV EY EM", "phrase", "first word"),
            _head("ET", "template start"),
            _head("ES EC", "ensemble", "first word"),
            _head("ER EN"),
            (r"\|\|", Punctuation, "script"),
            include("quoting"),
            (r"INCLUDE\b", Keyword.Namespace, "path"),
            (rf"(?:{'|'.join(NEARBY)})\b".replace(" ", r"\s+"), Keyword, "sought"),
            (words(TRUTH_VALUES, suffix=r"\b"), Keyword.Constant),
            (words(_KEYWORDS.split(), suffix=r"\b"), Keyword),
            (f"{_CAPTURE}|{_VARIABLE}", Name.Variable),
            (r"[0-9]+\b", Number.Integer),
            (r"\w+", Name),
            (r"[-+&|!~=]", Operator),
            (r"[][(){}:;,.]", Punctuation),
        ],
        "blank": [(r"[\s\ufeff]+", Whitespace), (r"//.*", Comment.Single)],
        "quoting": [(_RAW, String.Double), (_ESCAPE, String.Escape)],
        "head": [include("blank"), (r"\{", Punctuation, "commands"), (":", Punctuation, "#pop"), default("#pop")],
        "commands": [
            include("blank"),
            include("quoting"),
            (r"\}", Punctuation, "#pop"),
            (";", Punctuation),
            (words(sorted(_COMMAND_WORDS), suffix=r"(?![^\s;}])"), Keyword.Pseudo),
            (_VARIABLE, Name.Variable),
            (r"\(?-?[0-9]+[-+)%]?(?![^\s;}])", Number.Integer),
            (r"[^\s;}\\]+", Name.Constant),
        ],
        "first word": [
            (r"\s+", Whitespace),
            (rf"{_VARIABLE}(?=(?:\s+{_CAPTURE})*\s*{_PATTERN_END})", Name.Variable, "#pop"),
            (_RAW, String.Double, "#pop"),
            (_CAPTURE, String, "#pop"),
            default("#pop"),
        ],
        "captures": [
            (_PATTERN_END, Text, "#pop"),
            (rf"(?<=[\s\")}}])(?:{_CAPTURE}\s+){{0,8}}{_CAPTURE}(?=\s*{_PATTERN_END})", Name.Variable),
            (r"\s+", Whitespace),
        ],
        "phrase": [include("captures"), (_ESCAPE, String.Escape), (r"[^\s\\:;|]+|\|", String)],
        "template start": [
            (r"\s+", Whitespace),
            ('~"', String.Double, ("#pop", "phrase", "raw template")),
            default(("#pop", "bare template")),
        ],
        "fields": [
            (r"\{\{|\}\}", String.Escape),
            (r"\{\?|\?\}(?!\}(?!\}))", _BRACE),
            (
                r'(\{)(\w*)(?:([:|])((?:[^{}"\n]|"")*?))?(\??\})',
                _groups(_BRACE, Name.Variable, _BRACE, Name.Builtin, _BRACE),
            ),
        ],
        "raw template": [include("fields"), (r'[^{}"?]+|""|[{}?]', String.Double), ('"', String.Double, "#pop")],
        "bare template": [
            include("captures"),
            include("fields"),
            (_ESCAPE, String.Escape),
            (r"[^\s\\:;|{}?]+|[|{}?]", String),
        ],
        "ensemble": [
            include("captures"),
            include("quoting"),
            (r"[(){}]", Punctuation),
            (r"&|-(?=\s)", Operator),
            (r"![^\W\d_]+", Name.Builtin),
            (r"[^\s\\:;|(){}&]+|\|", String),
        ],
        "sought": [
            (r"\s+", Whitespace),
            (_RAW, String.Double, "#pop"),
            (r"(?:(?!\s[)}]+\s)[^\\:;]|\\[\s\S])+?(?=;|\[\s*\$)", String, "#pop"),
            (r"(?:[^\\:;)}]|\\[\s\S])+", String, "#pop"),
            default("#pop"),
        ],
        "path": [(r"\s+", Whitespace), (_RAW, String.Double, "#pop"), (r"[^;]+", String, "#pop"), default("#pop")],
        "script": [
            include("blank"),
            (r"\|\|(?=\s*;)", Punctuation, "#pop"),
            (r"/\*[\s\S]*?\*/", Comment.Multiline),
            (r"'[^'\\]*(?:\\[\s\S][^'\\]*)*'", String.Single),
            (r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"', String.Double),
            (words(_SCRIPT_KEYWORDS.split(), suffix=r"\b"), Keyword),
            (r"(?i:true|false|null)\b", Keyword.Constant),
            (rf"(?<![\w)\]]){_CAPTURE}|{_VARIABLE}", Name.Variable),
            (r"[0-9]+(?:\.[0-9]+)?", Number),
            (r"\w+(?=\()", Name.Function),
            (r"\w+", Name),
            (r"[][(){};,.]", Punctuation),
            (r".", Operator),
        ],
    }
