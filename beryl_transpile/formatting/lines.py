"""Tokens to lines, after Oppen: a block stands on one line if it fits, and otherwise breaks at each of its own gaps."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal, NamedTuple

from beryl_transpile.diagnostics import columns

WIDTH = 100


@dataclass
class Block:
    """The tokens from `first` up to `end`."""

    first: int
    end: int = 0
    always_breaks: bool = False


class Gap(NamedTuple):
    """What stands before a token: `flat`, or a line end and `indent` spaces.

    It `breaks` with its block, or where the next word does not fit ("fill"), or only for a comment. What follows an
    "aside" gap does not count in whether the block before it fits.
    """

    flat: str
    indent: int
    breaks: Block | Literal["fill", "aside"] | None = None
    keeps_blank_line: bool = False


@dataclass
class Token:
    """`trailing` is a comment on the line of the token before. `above` are lines of comment, and "" for a blank one."""

    text: str
    gap: Gap
    trailing: str = ""
    above: list[str] = field(default_factory=list)
    comment_indent: int = 0

    @property
    def starts_a_line(self) -> bool:
        block = self.gap.breaks
        return bool(self.trailing or self.above) or (isinstance(block, Block) and block.always_breaks)


def laid_out(tokens: list[Token]) -> str:
    """The last token is an empty one, which carries the comments at the end."""
    widths = [0, *accumulate(len(token.gap.flat) + columns(token.text.partition("\n")[0]) for token in tokens)]
    forced = [0, *accumulate(token.starts_a_line for token in tokens)]
    multiline = [0, *accumulate("\n" in token.text for token in tokens)]
    # For each token, the first from it on that may start a line.
    stops = [len(tokens)] * (len(tokens) + 1)
    for index in reversed(range(len(tokens))):
        may_break = tokens[index].gap.breaks is not None or tokens[index].starts_a_line
        stops[index] = index if may_break else index + 1 if "\n" in tokens[index].text else stops[index + 1]

    def fits(index: int, end: int) -> bool:
        return column + widths[stops[end]] - widths[index] <= WIDTH

    def must_break(block: Block, index: int) -> bool:
        holds_a_break = forced[block.end] > forced[block.first + 1] or multiline[block.end] > multiline[block.first]
        return block.always_breaks or holds_a_break or line_opener > block.first or not fits(index, block.end)

    pieces: list[str] = []
    column = line_opener = 0
    broken: dict[int, bool] = {}
    for index, token in enumerate(tokens):
        gap = token.gap
        if isinstance(gap.breaks, Block):
            if id(gap.breaks) not in broken:
                broken[id(gap.breaks)] = must_break(gap.breaks, index)
            breaks = broken[id(gap.breaks)]
        else:
            breaks = gap.breaks == "fill" and not fits(index, index + 1)
        if breaks or token.starts_a_line:
            above = "".join(f"{' ' * token.comment_indent}{line}\n" if line else "\n" for line in token.above)
            pieces += [f"  {token.trailing}" if token.trailing else "", "\n" if index else "", above, " " * gap.indent]
            column, line_opener = gap.indent, index
        else:
            pieces.append(gap.flat)
            column += len(gap.flat)
        pieces.append(token.text)
        _, line_end, last = token.text.rpartition("\n")
        column = columns(last) + (0 if line_end else column)
    return "".join(pieces)
