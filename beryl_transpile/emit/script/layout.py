"""Breaks a line of Python that is too long, in a way that `ruff format` leaves as it is."""

from __future__ import annotations

import re
import unicodedata

LINE_WIDTH = 120
INDENT = "    "

_STRING_OR_BRACKET = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[][(){}]""")
_LOOSEST_FIRST = ("if|else", "or", "and", "[=!<>]=|[<>]|is", r"\|", r"\^", "&", "<<|>>", "[-+]", "[*%]|//?")
_BEFORE_OPERATORS = [re.compile(rf" (?=(?:{operators}) )") for operators in _LOOSEST_FIRST]
_BEFORE_ITEM = re.compile(", ")


def statement_lines(margin: str, head: str, expression: str, tail: str) -> list[str]:
    """`head` and `tail` are what stands round the statement's expression, such as `if ` and `:`."""
    if _fits(line := margin + head + expression + tail) or not expression:
        return [line]
    outline, inner = _outline(expression), margin + INDENT
    operands = _operands(expression)
    if ", " in outline:
        return _broken(margin, head, f"({expression})", tail)
    if len(operands) == 1 and not outline.endswith((")", "]")):
        return [f"{margin}{head}(", inner + expression, f"{margin}){tail}"] if _fits(inner + expression) else [line]
    if len(operands) == 1 or (len(operands) == 2 and _can_open(margin + head, expression)):
        return _opened(margin, head, expression, tail)
    if len(operands) == 2 and outline.startswith("(") and outline[-1] not in ")]":
        end = outline.index(")") + 1
        if _fits(f"{margin}){expression[end:]}{tail}"):
            return _opened(margin, head, expression[:end], expression[end:] + tail)
    return _opened(margin, head, f"({expression})", tail)


def _fits(line: str) -> bool:
    if line.isascii():
        return len(line) <= LINE_WIDTH
    widths = (0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in line)
    return sum(widths) <= LINE_WIDTH


def _outline(code: str) -> str:
    """The code with its strings, and all that is inside brackets, blotted out."""
    pieces, depth, done = [], 0, 0
    for found in _STRING_OR_BRACKET.finditer(code):
        pieces.append("_" * (found.start() - done) if depth else code[done : found.start()])
        depth -= found[0] in ")]}"
        pieces.append("_" * len(found[0]) if depth or len(found[0]) > 1 else found[0])
        depth += found[0] in "([{"
        done = found.end()
    return "".join(pieces) + code[done:]


def _split(code: str, outline: str, separator: re.Pattern[str]) -> list[str]:
    edges = [0, *(edge for found in separator.finditer(outline) for edge in found.span()), len(code)]
    return [code[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _operands(code: str) -> list[str]:
    """Split at the loosest operators. Each operand but the first starts with its operator."""
    outline = _outline(code)
    return next((_split(code, outline, each) for each in _BEFORE_OPERATORS if each.search(outline)), [code])


def _last_opener(code: str) -> int:
    """Where the bracket opens that ends the code; -1 if none does."""
    found = re.search(r"[(\[{]_+[)\]}]$", _outline(code))
    return found.start() if found else -1


def _can_open(before: str, code: str) -> bool:
    return (opener := _last_opener(code)) >= 0 and _fits(before + code[: opener + 1])


def _broken(margin: str, head: str, code: str, tail: str) -> list[str]:
    """For code inside brackets, where a line can end before any operator."""
    if _fits(line := margin + head + code + tail):
        return [line]
    first, *others = _operands(code)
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
    items = _split(contents := code[start:-1], _outline(contents), _BEFORE_ITEM)
    only_groups = len(items) == 1 and not re.search(r"(?:\w\(|[\[{])$", code[:start])
    comma = "" if only_groups or re.search(r"\w\[$", code[:start]) else ","
    inside = [line for item in items for line in _broken(margin + INDENT, "", item, comma)]
    return [margin + head + code[:start], *inside, margin + code[-1] + tail]
