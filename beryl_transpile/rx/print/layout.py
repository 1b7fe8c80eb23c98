"""The `(?x)` layout: an instruction to a line, with its reference and its line in the program as a comment."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from textwrap import indent

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Source

# These cannot stand for themselves in a pattern, where a user's control characters are always escaped.
_OPEN, _CLOSE = "\x02", "\x03"
_FURTHEST_COMMENT = 48
_LONGEST_LINE = 110


@dataclass
class _Block:
    comments: list[str]
    contents: list[str | _Block] = field(default_factory=list)


def marked(text: str) -> str:
    """The text of one instruction."""
    return f"{_OPEN}{text}{_CLOSE}"


def laid_out(text: str, instructions: Iterable[model.Instruction], program: Source) -> str:
    """`instructions` are those that were `marked`, in the order in which they open."""
    sources, blocks = iter(instructions), [_Block([])]
    for token in filter(None, re.split(f"([{_OPEN}{_CLOSE}])", text)):
        if token == _OPEN:
            blocks.append(_Block([_comment(next(sources), program)]))
        else:
            content = _flattened(blocks.pop()) if token == _CLOSE else token
            blocks[-1].contents.append(content)
    lines = list(_lines(blocks[0], ""))
    column = max((len(code) for code, _ in lines if len(code) <= _FURTHEST_COMMENT), default=0)
    return "\n".join(f"{code:{column}}  # {'; '.join(comments)}" if comments else code for code, comments in lines)


def subroutine(name: str, text: str, instructions: Sequence[model.Instruction], program: Source) -> str:
    """A group for `(?(DEFINE)…)`. A short one from another file, such as the standard library, takes one line."""
    line = f"(?<{name}>{re.sub(f'[{_OPEN}{_CLOSE}]', '', text)})"
    if len(line) <= _LONGEST_LINE and all(each.span.source != program for each in instructions):
        return line
    return f"(?<{name}>\n{indent(laid_out(text, instructions, program), '  ')}\n)"


def _comment(instruction: model.Instruction, program: Source) -> str:
    span = instruction.span
    # A line end in a file's name would end the comment.
    file = re.sub(r"[^\w.-]", "_", span.source.path.name, flags=re.ASCII) if span.source.path else "an included file"
    reference = "" if instruction.reference == model.NO_REFERENCE else f"{instruction.reference}: "
    what = f"{reference}{instruction.type}, line {span.line}"
    if instruction.type == "ET" and not isinstance(instruction.operand, model.Template | model.Encore):
        what = (
            f"{'text' if isinstance(instruction.operand, model.TemplateText) else 'field'} at {span.line}:{span.column}"
        )
    return what + f" of {file}" * (span.source != program)


def _flattened(block: _Block) -> _Block:
    """An instruction round just one other shares its line."""
    inner = [part for part in block.contents if isinstance(part, _Block)]
    if len({tuple(part.comments) for part in inner}) != 1:
        return block
    texts = [text for part in block.contents for text in (part.contents if isinstance(part, _Block) else [part])]
    if not all(isinstance(text, str) for text in texts):
        return block
    return _Block(list(dict.fromkeys(block.comments + inner[0].comments)), ["".join(map(str, texts))])


def _lines(block: _Block, margin: str) -> Iterator[tuple[str, list[str]]]:
    contents = block.contents
    opening = contents[0] if contents and isinstance(contents[0], str) else ""
    if opening or block.comments:
        yield margin + opening, block.comments
    is_nested = block.comments or any(isinstance(part, str) and part.count("(") > part.count(")") for part in contents)
    for part in contents[bool(opening) :]:
        if isinstance(part, str):
            yield margin + part, []
        else:
            yield from _lines(part, margin + "  " * bool(is_nested))
