"""How the optimiser has chosen to search for a regex."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from beryl_transpile.rx import nodes as rx


@dataclass(frozen=True)
class Compiled:
    """`possessive_re` is `re` where that has possessive loops, and `regex` elsewhere.

    Only `regex` runs `backwards`, and only the automaton finds the `longest` match.
    """

    pattern: rx.Node
    engine: Literal["re", "regex", "possessive_re", "automaton"]
    backwards: bool = False
    longest: bool = False


@dataclass(frozen=True)
class Prefilter:
    """A call of one of the runtime's finder classes. `pattern` is the regex that it finds."""

    finder: Literal[
        "Finder",
        "WordFinder",
        "ReverseInnerFinder",
        "RunFinder",
        "RunStartFinder",
        "AutomatonFinder",
        "ResumingFinder",
        "Pcre2Finder",
        "HyperscanFinder",
    ]
    pattern: Compiled
    arguments: tuple[Compiled | Prefilter | str | int | tuple[object, ...], ...] = ()
    options: tuple[tuple[str, Compiled | Prefilter | bool | tuple[str, ...]], ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def parts(self) -> list[Prefilter]:
        """Itself, and the finders that it calls."""
        given = [*self.arguments, *(value for _, value in self.options)]
        return [self, *(part for inner in given if isinstance(inner, Prefilter) for part in inner.parts)]

    @property
    def uses_automaton(self) -> bool:
        return any(part.finder == "AutomatonFinder" for part in self.parts)
