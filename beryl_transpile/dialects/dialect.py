"""What configures the parser. A dialect is mostly two tables, from the text that opens a construct to its reader."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property
from typing import TYPE_CHECKING

from beryl_transpile.ir import rx
from beryl_transpile.ir.charset import CharSet

if TYPE_CHECKING:
    from beryl_transpile.dialects.cursor import Cursor


class Mode(Flag):
    """What inline flags switch."""

    NONE = 0
    CASELESS = auto()
    MULTILINE = auto()
    DOTALL = auto()
    EXTENDED = auto()
    SPACED_CLASSES = auto()
    NO_CAPTURE = auto()
    SHARED_NAMES = auto()
    SWAPPED_GREED = auto()
    GREEDY = auto()
    RUSSIAN = auto()
    TRANSPOSE = auto()
    UNICODE = auto()
    FEW_LINE_BREAKS = auto()
    SPLIT_CASES = auto()
    ASCII_CASES = auto()
    ASCII_DIGIT = auto()
    ASCII_SPACE = auto()
    ASCII_WORD = auto()
    ASCII_POSIX = auto()
    ASCII_POSIX_DIGIT = auto()


ASCII_TYPES = Mode.ASCII_DIGIT | Mode.ASCII_SPACE | Mode.ASCII_WORD


class Trait(Flag):
    """Rules of the grammar that no table entry can state."""

    NONE = 0
    QUOTING = auto()  # \Q…\E
    LAZY = auto()
    POSSESSIVE = auto()
    SPURIOUS_POSSESSIVE = auto()  # `*+` is read, and means `*`
    REPEATED_ANCHORS = auto()
    STRICT_RANGES = auto()  # `[\d-x]` is an error
    NUMBER_PER_NAME = auto()  # groups of one name are one group
    CLOSED_REFERENCES = auto()  # no backreference inside its own group
    # Oddities of the `regex` package: see where each is tested.
    REGEX_QUIRKS = auto()
    LONGEST = auto()


@dataclass(frozen=True)
class Anchor:
    """An assertion written without brackets, which most dialects do not let a quantifier follow."""

    node: rx.Node


# A string is one literal character; `None` is a construct that only changes the mode.
Piece = str | CharSet | Anchor | rx.Node | None
# A reader is called just after its opening text, with the place where that began.
Reader = Callable[["Cursor", int], Piece]


@dataclass(frozen=True, eq=False)
class Table:
    """Readers by the text that opens them; the longest opening wins."""

    readers: Mapping[str, Reader]

    @cached_property
    def opening(self) -> re.Pattern[str]:
        return re.compile("|".join(map(re.escape, sorted(self.readers, key=len, reverse=True))))


@dataclass(frozen=True, eq=False)
class Dialect:
    """`counts` has the groups `least`, `comma` and `most`; `blanks` is what EXTENDED skips; `fold` adds other cases."""

    name: str
    constructs: Table
    class_members: Table
    flags: Mapping[str, Mode]
    defaults: Mode
    traits: Trait
    fold: Callable[[CharSet, Mode], CharSet]
    counts: str | None = None
    blanks: str | None = None
    comment: str | None = None
    reset_by_caret: Mode = Mode.NONE
