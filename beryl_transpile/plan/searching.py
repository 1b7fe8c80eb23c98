"""How the optimiser has chosen to search for a regex."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from beryl_transpile.rx import nodes as rx


@dataclass(frozen=True)
class Compiled:
    """`possessive_re` is `re` where that has possessive loops, and `regex` elsewhere."""

    pattern: rx.Node
    engine: Literal["re", "regex", "possessive_re"]
    backwards: bool = False


@dataclass(frozen=True)
class Prefilter:
    """The runtime's `finder` class for `pattern`, with its other `arguments`.

    Unless `is_linear`, some text makes the search slow, and the pattern is for `regex`, which can be interrupted.
    """

    finder: Literal["Finder", "WordFinder", "ReverseInnerFinder", "RunFinder", "FirstHeadFinder"]
    pattern: Compiled
    arguments: tuple[Compiled | str | int, ...] = ()
    is_linear: bool = True
    notes: tuple[str, ...] = ()
