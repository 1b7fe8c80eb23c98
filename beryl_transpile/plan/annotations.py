"""What analyses and the optimiser attach to a plan."""

from __future__ import annotations

from dataclasses import dataclass, field

from beryl_transpile.check import model
from beryl_transpile.rx import nodes as rx


@dataclass(frozen=True)
class Facts:
    """Promises about every solution. Each errs towards False.

    `starts`    it does more than test
    `consumes`  it consumes a character
    `gapless`   when pinned, it consumes all that it passes over
    `sliding`   under a search, it depends on where it starts and not on where the search began
    `pure`      it runs no script and reads no variable
    """

    starts: bool = True
    consumes: bool = True
    gapless: bool = True
    sliding: bool = True
    pure: bool = True

    def __and__(self, other: Facts) -> Facts:
        return Facts(
            self.starts and other.starts,
            self.consumes and other.consumes,
            self.gapless and other.gapless,
            self.sliding and other.sliding,
            self.pure and other.pure,
        )


LayoutEntry = tuple[str, model.Name | None, str, tuple[int, ...]]
RegexPart = tuple[rx.Node, tuple[model.Instruction, ...]]


@dataclass(frozen=True)
class CaptureLayout:
    """The fields of the runtime's `CaptureLayout`; `detailed` is `None` where `quick` can say it all."""

    quick: rx.Node
    direct: dict[str, str | int]
    detailed: rx.Node | None
    parts: tuple[LayoutEntry, ...]
    groups: tuple[str, ...]
    sources: tuple[model.Instruction, ...]
    # Whether reading the variables takes a detailed match that records each repetition of a long loop.
    has_costly_variables: bool
    # Those that `direct` and `parts` name by their keys.
    conversions: tuple[model.Conversion, ...] = ()
    # The parts of `quick`, in order, from which a module's comments say which instruction each is.
    outline: tuple[RegexPart, ...] = ()
    numbered: dict[int, str] = field(default_factory=dict)
