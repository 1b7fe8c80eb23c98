"""The old finders. None changed a result, so only a finder's regex is kept, and whatever kept its search linear."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import regex

from beryl_runtime.engines import automaton
from beryl_runtime.search.plan import MatchStarts, Plan
from beryl_runtime.search.searcher import Searcher

_LONGEST_ATTEMPTED = 1_000
_FLAGS = re.compile(r"(?:\(\?([as]+)\))?")
# The test that opened a regex which was to match only where a line starts.
_AT_A_LINE_START = re.compile(r"^(\(\?[as]+\))?\(\?<!\[\^\\n\\r\]\)(?:\(\?!\(\?<=\\r\)\\n\))?")
_FIRST_CLASS = re.compile(
    r"(?:\(\?(?:[as]+\)|P<\w+>|<!|[:>]))*(\[(?:\\.|[^]\\])*\]|\\(?:[pP]\{.*?\}|x..|u.{4}|U.{8}|.)|.)"
)


class Sought(NamedTuple):
    """A regex as an `engine` takes it, or as the `automaton` does, or both. `attempt` is for `_Attempting`."""

    engine: str = "regex"
    text: str | None = None
    automaton: str | None = None
    longest: bool = False
    starts: MatchStarts = "anywhere"
    attempt: Callable[[str], Any] | None = None


class _Attempting(Searcher):
    """Spares most lines the automaton, which reads captures a hundred times more slowly than an engine does.

    `attempt` is a form of the regex that cannot take long on a line. Where it cannot tell, it ends in a group `_doubt`.
    """

    attempt: Callable[[str], Any]

    def first(self, text: str) -> Any:
        if len(text) <= _LONGEST_ATTEMPTED and ((found := self.attempt(text)) is None or found.lastgroup != "_doubt"):
            return found
        return super().first(text)


def Finder(pattern: Any, pinned: bool = False) -> Sought:
    """`pattern` is compiled, or a finder already."""
    if not isinstance(pattern, Sought):
        pattern = Sought("re" if isinstance(pattern, re.Pattern) else "regex", pattern.pattern)
    sought: Sought = pattern
    return sought._replace(starts="origin") if pinned else sought


def searcher_for(
    finder: Any, *, pinned: bool = False, quick: Any = None, short: int = -1, required: str = ""
) -> Searcher:
    """Where there is an automaton, a text of at most `short` characters may still go to the compiled regex `quick`."""
    sought = Finder(finder, pinned)
    if sought.automaton is not None and quick is not None:
        text = _anywhere(quick.pattern) if sought.starts == "lines" else quick.pattern
        sought = sought if text is None else sought._replace(engine=Finder(quick).engine, text=text)
    plan: Plan = {
        "engine": "re" if sought.engine == "re" else "regex",
        "rewritten": sought.text or "",
        "required": required,
    }
    if sought.automaton is not None:
        plan |= {"automaton": automaton.Automaton, "safe_length": -1 if sought.text is None else short}
    kind = Searcher if sought.attempt is None else _Attempting
    searcher = kind(sought.automaton or sought.text or "", plan, starts=sought.starts, longest=sought.longest)
    if sought.attempt and isinstance(searcher, _Attempting):
        searcher.attempt = sought.attempt
    return searcher


def _anywhere(text: str | None) -> str | None:
    """Without the test for a line's start that it opens with; `None` if it does not."""
    rest, count = _AT_A_LINE_START.subn(r"\1", text or "")
    return rest if count else None


def Automaton(source: str, longest: bool = False) -> Sought:
    return Sought(automaton=source, longest=longest)


def AutomatonFinder(
    automaton: Sought, pinned: bool = False, *, attempt: Any = None, first_attempt: Any = None, **for_speed: Any
) -> Sought:
    if first_attempt is None and attempt is not None:
        first_attempt = re.compile(attempt.text) if attempt.engine == "re" else regex.compile(attempt.text, regex.V0)
    return Finder(automaton, pinned)._replace(
        attempt=first_attempt and getattr(first_attempt, "match" if pinned else "search")
    )


def SkippingFinder(pattern: Any, *prefilter: Any, **more: Any) -> Sought:
    return Finder(pattern)


def NativeFinder(pattern: Any, plain: Sought, *native: Any, **more: Any) -> Sought:
    return plain


def ResumingFinder(here: Sought, later: Sought) -> Sought:
    """The regex of `later` is that of `here`, behind the test for a line's start."""
    either = here if here.text is not None else later._replace(text=_anywhere(later.text))
    return either._replace(
        automaton=here.automaton or _anywhere(later.automaton), starts="lines", attempt=later.attempt
    )


def RunStartFinder(pattern: Any, later: Sought) -> Sought:
    """The regex opens with a run, whose class `later` names first. It is linear if tried once for each run."""
    (_, flags, whole), run = _FLAGS.split(pattern.pattern, maxsplit=1), _FIRST_CLASS.findall(later.text or "")[0]
    return Sought(text=rf"(?s{flags or ''})(?:\G|(?<!{run}))(?:{whole})")


def FirstHeadFinder(pattern: Any, head: Any) -> Sought:
    """For a `head` of fixed length followed by any text: if the match fails at the first head, it fails at all."""
    (_, flags, first), (_, more, whole) = (_FLAGS.split(each.pattern, maxsplit=1) for each in (head, pattern))
    return Sought(text=rf"(?s{flags or ''}{more or ''})(?>.*?(?={first}))\K(?:{whole})", starts="origin")
