"""How the optimiser has chosen to search for a regex."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_runtime.search.plan import EngineName, MatchStarts
from beryl_transpile.rx import nodes as rx


@dataclass(frozen=True)
class Compiled:
    """A regex as a backtracking engine is to run it. `possessive_re` is `re` where that has possessive loops."""

    pattern: rx.Node
    engine: EngineName


@dataclass(frozen=True)
class SearchPlan:
    """The arguments of the runtime's `Searcher`; its `Plan` explains them. Without `compiled`, only the DFA runs."""

    pattern: rx.Node
    starts: MatchStarts
    compiled: Compiled | None
    safe_length: int | None = None
    required: str = ""
    inner: tuple[str, rx.Node] | None = None
    reach: rx.Node | None = None
    longest: bool = False
    dfa_only: bool = False

    @property
    def is_linear(self) -> bool:
        """No text can make the backtracking engine slow."""
        return self.safe_length is None
