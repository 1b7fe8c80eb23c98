"""The terms in which dialects differ: modes, traits, and what a construct can be."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Flag, auto

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet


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
    BACKWARD_LOOKBEHIND = auto()  # a lookbehind is read from right to left
    # Oddities of the `regex` package: see where each is tested.
    REGEX_QUIRKS = auto()
    LONGEST = auto()


@dataclass(frozen=True)
class Anchor:
    """An assertion written without brackets, which most dialects do not let a quantifier follow."""

    node: rx.Node


# A string is one literal character; `None` is a construct that only changes the mode.
Construct = str | CharSet | Anchor | rx.Node | None
