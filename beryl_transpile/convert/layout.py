"""An outline as text, in the short forms: no references, and REPEAT as a command wherever it can be one."""

from __future__ import annotations

from dataclasses import replace
from textwrap import wrap

from beryl_transpile.convert.outline import Chain, Choice, Instruction, Item, is_negation

_WIDTH = 100
_SYMBOLS_WIDTH = 72
_INDENT = "  "


def program_text(main: Item, definitions: dict[str, Item]) -> str:
    lines = [line for name, body in definitions.items() for line in _definition(name, body)]
    lines += [""] * bool(lines)
    # The main chain has a line for each link, however short it is.
    lines += _links(main, _WIDTH) if isinstance(main, Chain) else _lines(main, _WIDTH)
    return "".join(f"{line}\n" for line in lines)


def on_one_line(item: Item) -> str:
    """Without its comments."""
    match item:
        case Chain():
            return " & ".join(map(on_one_line, item.items))
        case Choice():
            return f"( {'  '.join(map(on_one_line, item.options))} )"
    item = _shortened(item)
    opening, closing = _ends(item)
    return f"{opening} {item.pattern if item.body is None else on_one_line(item.body)} {closing}"


def _shortened(item: Instruction) -> Instruction:
    body = item.body
    if item.type != "ER" or is_negation(item) or not isinstance(body, Instruction):
        return item
    if body.body or body.captures or body.type == "EY" or (body.type == "EV" and body.commands):
        return item
    own = (command for command in item.commands if command != "CONTIGUOUS")
    commands = (*body.commands, f"REPEAT {item.pattern}", *own)
    return replace(body, commands=commands, captures=item.captures, comment=item.comment)


def _ends(item: Instruction) -> tuple[str, str]:
    """What stands before and after its body, or else its pattern."""
    commands = f" {{{' '.join(f'{command};' for command in item.commands)}}}" if item.commands else ""
    head, end = f"{item.type}{commands} :", "".join(f"%{name} " for name in item.captures) + ";;"
    if item.body is None:
        return head, end
    before_body = f"REPEAT {item.pattern}; }}}} {{{{" if item.type == "ER" else item.pattern
    return f"{head} {{{{ {before_body}", f"}}}} {end}"


def _lines(item: Item, width: int) -> list[str]:
    comment = f"  // {item.comment}" if isinstance(item, Instruction) and item.comment else ""
    if len(line := on_one_line(item)) <= width:
        return [line + comment]
    match item:
        case Chain():
            return _links(item, width)
        case Choice():
            first, *rest = (line for option in item.options for line in _option(option, width - len(_INDENT)))
            return [f"( {first}", *_indented(rest), ")"]
    item = _shortened(item)
    opening, closing = _ends(item)
    if item.body is not None:
        return [opening + comment, *_indented(_lines(item.body, width - len(_INDENT))), closing]
    # Only between symbols is a line break as good as a space.
    may_break = item.type in ("ES", "EC") and '~"' not in item.pattern
    first, *rest = (
        wrap(item.pattern, _SYMBOLS_WIDTH, break_long_words=False, break_on_hyphens=False)
        if may_break
        else [item.pattern]
    )
    *lines, last = f"{opening} {first}", *_indented(_indented(rest))
    return [*lines, f"{last} {closing}{comment}"]


def _links(chain: Chain, width: int) -> list[str]:
    return [
        ("& " if index and not row else _INDENT) + line
        for index, link in enumerate(chain.items)
        for row, line in enumerate(_lines(link, width - len(_INDENT)))
    ]


def _option(item: Item, width: int) -> list[str]:
    """Braces show where a chain of several lines begins and ends."""
    first, *rest = _lines(item, width)
    if not (rest and isinstance(item, Chain)):
        return [first, *rest]
    return ["{" + first[1:], *rest, "}"]


def _definition(name: str, body: Item) -> list[str]:
    opening, lines = f"DEFINE {name} {{", _lines(body, _WIDTH - len(_INDENT))
    line = f"{opening} {on_one_line(body)} }}"
    return [line] if len(line) <= _WIDTH and lines == [on_one_line(body)] else [opening, *_indented(lines), "}"]


def _indented(lines: list[str]) -> list[str]:
    return [_INDENT + line for line in lines]
