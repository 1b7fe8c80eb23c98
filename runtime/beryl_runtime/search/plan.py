"""What the transpiler has worked out about a regex, so that a search for it can be fast."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, TypedDict

PLAN_VERSION = 1
# Where a match may start: anywhere; only where the search does; or there and at the start of each later line.
MatchStarts = Literal["anywhere", "origin", "lines"]
EngineName = Literal["re", "regex", "possessive_re"]


class Plan(TypedDict, total=False):
    """It changes speed only, so a reader may ignore a key that it does not know. `version` says what the keys mean."""

    version: int
    # The backtracking engine, and the regex as that runs it fastest if this is not as it is written.
    engine: EngineName
    rewritten: str
    # Given only if some text could make the engine slow: the longest that cannot, and what runs on a longer one.
    safe_length: int
    automaton: Callable[[str, bool], Any]
    # The DFA was asked for, so the core's backtracker stays out too.
    dfa_only: bool
    # A literal that every match holds.
    required: str
    # Another such literal, and a regex of runs that covers whatever a match can hold before it.
    inner: tuple[str, str]
    # A regex of runs. No try looks beyond the character at which they stop, if they start where it does.
    reach: str
