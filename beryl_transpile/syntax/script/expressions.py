"""The grammar of script expressions. The next token decides each choice, so nothing is parsed twice."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import pyparsing as pp

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.lexical import IDENTIFIER
from beryl_transpile.syntax.script import tree
from beryl_transpile.syntax.script.literals import CONSTANTS, NUMBER, build_name, build_number, build_string
from beryl_transpile.syntax.script.precedence import by_precedence
from beryl_transpile.syntax.script.tokens import (
    END_OF_BLOCK,
    STRING,
    Built,
    ByNextToken,
    Enclosed,
    Lexeme,
    Nested,
    Place,
    Required,
    Token,
    covering,
    either,
    forward,
    keyword,
    mark,
    parse_whole,
    script_error,
)

RESERVED_WORDS = (
    *("if", "then", "else", "for", "while", "do", "switch", "case", "default", "break", "continue", "return"),
    *("fn", "function", "try", "catch", "throw", "assert", "reject", "push", "pull", "and", "or", "not", "div"),
    *CONSTANTS,
)
NAME = rf"[#%@$]{IDENTIFIER}|(?!(?:{'|'.join(RESERVED_WORDS)})\b|{END_OF_BLOCK}){IDENTIFIER}"


@dataclass(frozen=True)
class _Suffix:
    """The key of `[key]` or `.key`, or the arguments of a call."""

    span: Span
    content: tree.Expression | tuple[tree.Expression, ...]


def _with_suffixes(place: Place, value: tree.Expression, *suffixes: _Suffix) -> tree.Expression:
    for suffix in suffixes:
        span = covering(place.span, suffix.span)
        content = suffix.content
        value = tree.Call(span, value, content) if isinstance(content, tuple) else tree.Item(span, value, content)
    return value


def _map_literal(place: Place, parts: tuple[Any, ...]) -> tree.MapLiteral:
    keys = []
    for key in parts[::2]:
        if not isinstance(key, tree.Constant) or not isinstance(key.value, str | int):
            help = "start with `[]` and assign `m[key] = value` for a key that is worked out"
            raise script_error("E304", "a key here is a name, a plain string or an integer", key.span, help)
        keys.append(key.value)
    return tree.MapLiteral(place.span, tuple(keys), parts[1::2])


def build_expression(place: Place, *parts: Any) -> tree.Expression:
    """The parts are operands and operators. A `?` among them is followed by the whole value that it chooses."""
    conditions, values = [], []
    start = 0
    for index, part in enumerate(parts):
        if isinstance(part, Token) and part.text == "?":
            conditions.append(by_precedence(parts[start:index]))
            values.append(parts[index + 1])
            start = index + 2
    last = by_precedence(parts[start:])
    return tree.Conditional(place.span, tuple(conditions), tuple(values), last) if conditions else last


def separated(item: pp.ParserElement) -> pp.ParserElement:
    """Items between commas. The last may have one after it too."""
    return pp.Opt(item + pp.ZeroOrMore(mark(",") + item) + pp.Opt(mark(",")))


def required_value(value: pp.ParserElement) -> pp.ParserElement:
    help = "write a number, a string, a variable or a call; a variable named like a keyword needs its `#`"
    return Required(value, "a value", help)


def _pull_from(place: Place, _: Token, namespace: Token, key: tree.Expression) -> tree.Pull:
    if isinstance(key, tree.Name) and not key.marked:
        key = tree.Constant(key.span, key.name)
    return tree.Pull(place.span, namespace.text, key)


def _member_key(_: Place, word: Token) -> tree.Constant:
    return tree.Constant(word.span, word.text)


optional_expression = forward()
anonymous_function = forward()
expression = required_value(optional_expression)

name = Built(Lexeme(NAME), build_name)
namespace_name = Required(Lexeme(IDENTIFIER), "a namespace", "write `push #x NAMESPACE` or `pull NAMESPACE x`")

_word = Built(Lexeme(IDENTIFIER), _member_key)
_number = Built(Lexeme(NUMBER), build_number)
_interpolated = (expression + Required(Lexeme(r"\Z"), "`}`", r"write \${ for these characters")).parse_with_tabs()
_string = Built(Lexeme(STRING), lambda place, _: build_string(place, lambda code: parse_whole(_interpolated, code)))
_constant = Built(keyword("|".join(CONSTANTS)), lambda _, word: tree.Constant(word.span, CONSTANTS[word.text]))

_key = either(_word, _string, _number)
_entry = _key + Required(mark(":"), "`:`", "each entry of a map is `key: value`") + expression
_map_opener = Lexeme(r"\[") + pp.FollowedBy(
    either(Lexeme(rf"{IDENTIFIER}|{STRING}|{NUMBER}") + Lexeme(":"), Lexeme(":"))
)
_map = Built(
    Enclosed(_map_opener, either(mark(":"), separated(_entry)), Lexeme(r"\]"), "`,` or `]`"),
    lambda place, *parts: _map_literal(place, parts[1:-1]),
)
_array = Built(
    Enclosed(Lexeme(r"\["), separated(optional_expression), Lexeme(r"\]"), "`,` or `]`"),
    lambda place, *parts: tree.ArrayLiteral(place.span, parts[1:-1]),
)
_parenthesised = Built(
    Enclosed(Lexeme(r"\("), expression, Lexeme(r"\)"), "`)`"),
    lambda place, _, inner, __: replace(inner, span=place.span),
)
_pull = Built(
    keyword("pull") + namespace_name + Required(either(name, _word, _string), "a name", "write `pull NAMESPACE x`"),
    _pull_from,
)

# Without semicolons, only a line end tells `f (x)` from two statements.
_arguments = Built(
    Enclosed(Lexeme(r"\(", same_line=True), separated(optional_expression), Lexeme(r"\)"), "`,` or `)`"),
    lambda place, *parts: _Suffix(place.span, parts[1:-1]),
)
_index = Enclosed(Lexeme(r"\[", same_line=True), expression, Lexeme(r"\]"), "`]`")
_member = Lexeme(r"\.") + Required(_word, "a key", "write `map.key`, or `array[0]`")
_subscript = Built(either(_index, _member), lambda place, *parts: _Suffix(place.span, parts[1]))
_primary = ByNextToken(
    {
        NAME: name,
        "[0-9]": _number,
        "['\"]": _string,
        r"\(": _parenthesised,
        r"\[": either(_map, _array),
        r"pull\b": _pull,
        r"fn\b|function\b": anonymous_function,
        IDENTIFIER: _constant,
    }
)
suffixed = Built(_primary + pp.ZeroOrMore(ByNextToken({r"\(": _arguments, r"[\[.]": _subscript})), _with_suffixes)

_PREFIX = r"~|-(?!=)|!(?!=)|not\b"
_operand = ByNextToken({_PREFIX: pp.OneOrMore(Lexeme(_PREFIX)) + required_value(suffixed), "": suffixed})
# In `%name := …` the `%` is the sigil that starts the next statement.
_infix = Lexeme(rf"<<|>>|~|[=!<>]=|<>|[=<>]|&&?|\|\|?|(?:and|or|div)\b|(?!%{IDENTIFIER}\s*[:+*/-]=|/\*)[-+*/%^](?!=)")
_choice = Lexeme(r"\?") + expression + Required(mark(":"), "`:`", "write `condition ? value : other`")
operator_tail = pp.ZeroOrMore(either(_infix, _choice) + required_value(_operand))
optional_expression <<= Nested(Built(_operand + operator_tail, build_expression))
