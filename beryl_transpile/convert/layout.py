"""An outline as text, in the short forms: no references, and REPEAT as a command wherever it can be one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from beryl_transpile.convert.outline import Chain, Choice, Instruction, Item, is_negation
from beryl_transpile.diagnostics import Source
from beryl_transpile.formatting.lines import WIDTH
from beryl_transpile.formatting.printer import formatted


def program_text(main: Item, definitions: dict[str, Item]) -> str:
    """Raises `CompileError` if the program is beyond the parser's limits."""
    lines = [f"DEFINE {name} {{ {_commented(body)} }}" for name, body in definitions.items()]
    links = main.items if isinstance(main, Chain) else (main,)
    return formatted(Source("\n".join([*lines, "", " & ".join(map(_commented, links))])), wraps_lists=True)


def on_one_line(item: Item) -> str:
    """Without its comments."""
    return _text(item, on_one_line)


def _commented(item: Item) -> str:
    """A comment ends its line, so the parts of what fits on one go without."""
    line = on_one_line(item)
    text = line if len(line) <= WIDTH else _text(item, _commented)
    return f"{text} // {item.comment}\n" if isinstance(item, Instruction) and item.comment else text


def _text(item: Item, part: Callable[[Item], str]) -> str:
    match item:
        case Chain():
            return " & ".join(map(part, item.items))
        case Choice():
            return f"( {'  '.join(map(part, item.options))} )"
    item = _shortened(item)
    commands = f" {{{' '.join(f'{command};' for command in item.commands)}}}" if item.commands else ""
    pattern = item.pattern
    if item.body is not None:
        before_body = f"REPEAT {pattern}; }}}} {{{{" if item.type == "ER" else pattern
        pattern = f"{{{{ {before_body} {part(item.body)} }}}}"
    return f"{item.type}{commands} : {pattern} {''.join(f'%{name} ' for name in item.captures)};;"


def _shortened(item: Instruction) -> Instruction:
    body = item.body
    if item.type != "ER" or is_negation(item) or not isinstance(body, Instruction):
        return item
    if body.body or body.captures or body.type == "EY" or (body.type == "EV" and body.commands):
        return item
    own = (command for command in item.commands if command != "CONTIGUOUS")
    commands = (*body.commands, f"REPEAT {item.pattern}", *own)
    return replace(body, commands=commands, captures=item.captures, comment=item.comment)
