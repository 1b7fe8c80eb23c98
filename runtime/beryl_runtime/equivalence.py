"""What the IGNORE commands make equal."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Equivalence:
    """The IGNORE commands of one instruction; the default compares exactly.

    With `accents`, `own_letters` are the language's letters, whose marks count. Where a table file
    lists the letters whose accents may be ignored, they are `only_letters`.
    """

    case: bool = False
    adornments: bool = False
    accents: bool = False
    own_letters: tuple[str, ...] = ()
    only_letters: tuple[str, ...] | None = None
    separators: tuple[str, ...] = ()
