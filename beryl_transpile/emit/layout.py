"""Breaks a line of Python that is too long, in a way that `ruff format` leaves as it is."""

from __future__ import annotations

import ast
import re
import textwrap
from collections.abc import Callable
from functools import lru_cache
from zlib import crc32

from beryl_transpile.emit.python_text import (
    FIELD,
    FIELD_END,
    REMARK,
    REMARK_END,
    STRING,
    fields_restored,
    regex_string,
    string,
)

LINE_WIDTH = 120
INDENT = "    "

_PIECE = re.compile(f"({STRING})(?:{REMARK}([^{REMARK_END}]*){REMARK_END})?")
_LITERAL_ITEM = re.compile(rf"(?P<key>\w+=|(?:{STRING}|[0-9]+): )??(?P<literal>(?:{_PIECE.pattern})+)")
_STRING_OR_BRACKET = re.compile(rf"""(?=[][(){{}}rf"'])(?:{_PIECE.pattern}|[][(){{}}])""")
_FIELD = f"{FIELD}[^{FIELD_END}]*{FIELD_END}"
_REGEX_TOKEN = re.compile(r"(?s)\\.|\[(?:\\.|[^]\\])*\]|[()|]")
# Listed, as each Python has its own opinion, even in `ucd_3_2_0`.
_WIDE = re.compile(
    "[\u1100-\u115f\u231a-\u23f3\u2600-\u27bf\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60"
    "\uffe0-\uffe6\U0001f300-\U0001faff\U00020000-\U0003fffd]"
)
_SHORTEST_PIECE = 24
_LOOSEST_FIRST = ("if|else", "or", "and", "[=!<>]=|[<>]|is", r"\|", r"\^", "&", "<<|>>", "[-+]", "[*%]|//?")
_BEFORE_OPERATORS = [re.compile(rf" (?=(?:{operators}) )") for operators in _LOOSEST_FIRST]
_BEFORE_ITEM = re.compile(", ")


def statement_lines(margin: str, head: str, expression: str, tail: str) -> list[str]:
    """`head` and `tail` are what stands round the statement's expression, such as `if ` and `:`."""
    if _fits(line := margin + head + expression + tail) or not expression:
        return [line]
    outline, inner = _outline(expression), margin + INDENT
    parts = operands(expression)
    if ", " in outline:
        return _broken(margin, head, f"({expression})", tail)
    if head and _LITERAL_ITEM.fullmatch(expression):
        return _literal(margin, head, expression, tail)
    if len(parts) == 1 and not outline.endswith((")", "]", "}")):
        return [f"{margin}{head}(", inner + expression, f"{margin}){tail}"] if _fits(inner + expression) else [line]
    if len(parts) == 1 or (len(parts) == 2 and _can_open(margin + head, expression)):
        return _opened(margin, head, expression, tail)
    if len(parts) == 2 and outline.startswith("(") and outline[-1] not in ")]":
        end = outline.index(")") + 1
        if _fits(f"{margin}){expression[end:]}{tail}"):
            return _opened(margin, head, expression[:end], expression[end:] + tail)
    first, *others = _opened(margin, head, f"({expression})", tail)
    # Round a single operator, ruff keeps the parentheses only for a comment's sake.
    return [first + "  # one expression" * (len(parts) == 2 and outline[-1] in ")]"), *others]


def comment_lines(margin: str, text: str) -> list[str]:
    return textwrap.wrap(text, LINE_WIDTH, initial_indent=f"{margin}# ", subsequent_indent=f"{margin}# ")


def _fits(line: str) -> bool:
    return len(line) <= LINE_WIDTH and REMARK not in line and columns(line) <= LINE_WIDTH


def columns(text: str) -> int:
    return len(text) if text.isascii() else len(text) + len(_WIDE.findall(text))


def pieces(text: str, room: int, literal: Callable[[str], str] = string) -> list[str]:
    """A long text, most likely a regex, cut so that each piece as a `literal` fits the room.

    Each cut is at the least nested place that is left, and a checksum of what follows breaks ties. So the text alone
    decides where it is cut, and a change moves only the cuts near it.
    """
    cuts, depth = [], 0
    fields = [found.span() for found in re.finditer(_FIELD, text)] if literal is regex_string else []
    for found in _REGEX_TOKEN.finditer(text):
        depth -= (token := found[0][0]) == ")"
        if token != ")":
            rank = crc32(text[found.start() : found.start() + 12].encode(errors="replace"))
            cuts.append((2 * depth + (token != "|"), rank, found.start()))
        depth += token == "("
    done, pending = [], [(0, len(text), cuts)]
    while pending:
        start, end, cuts = pending.pop()
        is_indivisible = end - start == 1 or (start, end) in fields
        if is_indivisible or (end - start <= room and columns(literal(text[start:end])) <= room):
            done.append(text[start:end])
            continue
        inner = [cut for cut in cuts if start + _SHORTEST_PIECE <= cut[2] <= end - _SHORTEST_PIECE]
        at = min(inner)[2] if inner else _plain_cut(text, start, end, room)
        at = next((low if low > start else high for low, high in fields if low < at < high), at)
        pending += [(at, end, [c for c in inner if c[2] > at]), (start, at, [c for c in inner if c[2] < at])]
    return done


def _plain_cut(text: str, start: int, end: int, room: int) -> int:
    """Before a space if there is one, and not inside an escape."""
    at = start + min((end - start) // 2, room - 3)
    near = max(text.rfind(mark, (start + at) // 2 + 1, at + 1) for mark in " \\")
    return near if near > 0 else at


def _literal(margin: str, head: str, code: str, tail: str, *, is_argument: bool = False) -> list[str]:
    """Adjacent literals, which need parentheses unless they are an argument of their own."""
    is_bare = is_argument and not head
    inner, rows = margin + INDENT * (not is_bare), []
    for literal, remarks in _PIECE.findall(code):
        *above, beside = remarks.split("\n")
        texts = [literal]
        if not _fits(inner + literal + tail * is_bare):
            has_fields = literal.startswith(("f", "rf"))
            whole, write = (
                (fields_restored(literal), regex_string) if has_fields else (ast.literal_eval(literal), string)
            )
            texts = list(map(write, pieces(whole, max(LINE_WIDTH - len(inner) - 1, 40), write)))
        if beside and (above or len(texts) > 1 or not _fits(f"{inner}{literal},  # {beside}")):
            above, beside = [*above, beside], ""
        rows += [*((f"# {remark}", "") for remark in above), *((text, beside) for text in texts)]
    rows[-1] = (rows[-1][0] + tail * is_bare, rows[-1][1])
    lines = [inner + text + (f"  # {beside}" if beside else "") for text, beside in rows]
    return lines if is_bare else [f"{margin}{head}(", *lines, f"{margin}){tail}"]


@lru_cache(maxsize=64)
def _outline(code: str) -> str:
    """The code with its strings, and all that is inside brackets, blotted out."""
    shown, depth, done = list[str](), 0, 0
    for found in _STRING_OR_BRACKET.finditer(code):
        token = found[0]
        depth -= (closes := token in ")]}")
        if not depth:
            start, end = found.span()
            shown += "_" * (start - done) if closes else code[done:start], "_" * len(token) if token[1:] else token
            done = end
        depth += token in "([{"
    return "".join(shown) + code[done:]


def _split(code: str, outline: str, separator: re.Pattern[str]) -> list[str]:
    edges = [0, *(edge for found in separator.finditer(outline) for edge in found.span()), len(code)]
    return [code[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def operands(code: str) -> list[str]:
    """Split at the loosest operators. Each operand but the first starts with its operator."""
    if " " not in (outline := _outline(code)):
        return [code]
    return next((_split(code, outline, each) for each in _BEFORE_OPERATORS if each.search(outline)), [code])


def _last_opener(code: str) -> int:
    """Where the bracket opens that ends the code; -1 if none does."""
    found = re.search(r"[(\[{]_+[)\]}]$", _outline(code))
    return found.start() if found else -1


def _can_open(before: str, code: str) -> bool:
    return (opener := _last_opener(code)) >= 0 and _fits(before + code[: opener + 1])


def _broken(margin: str, head: str, code: str, tail: str, *, is_argument: bool = False) -> list[str]:
    """For code inside brackets, where a line can end before any operator."""
    if _fits(line := margin + head + code + tail):
        return [line]
    if found := _LITERAL_ITEM.fullmatch(code):
        return _literal(margin, head + (found["key"] or ""), found["literal"], tail, is_argument=is_argument)
    first, *others = operands(code)
    if not others:
        return _opened(margin, head, code, tail) if _last_opener(code) >= 0 else [line]
    lines = _broken(margin, head, first, "")
    for number, other in enumerate(others, 1):
        operator, _, operand = other.partition(" ")
        lines += _broken(margin, f"{operator} ", operand, tail * (number == len(others)))
    return lines


def _opened(margin: str, head: str, code: str, tail: str) -> list[str]:
    """The contents of the last bracket go on lines of their own. A comma after the last item keeps them there."""
    start = _last_opener(code) + 1
    if not start:
        return [margin + head + code + tail]
    contents = code[start:-1].removesuffix(",")
    items, opening = _split(contents, _outline(contents), _BEFORE_ITEM), code[:start][-2:]
    is_call = bool(re.fullmatch(r"\w\(", opening))
    only_groups = len(items) == 1 and code[start - 1] == "(" and not is_call and code[-2] != ","
    comma = "" if only_groups or re.fullmatch(r"\w\[", opening) else ","
    inside = [line for item in items for line in _broken(margin + INDENT, "", item, comma, is_argument=is_call)]
    return [margin + head + code[:start], *inside, margin + code[-1] + tail]
