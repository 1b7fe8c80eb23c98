"""A program that is regular but for its `json` fields. Regexes take it from one to the next, and the scanner over each.

That follows the first path that the combinators would try, at a tenth of their cost. Where it fails, they decide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.engines.capture_layout import CaptureLayout
from beryl_runtime.errors import MatchError
from beryl_runtime.fields.json_text import MOST_JSON_LEVELS, is_nested_too_deep, json_scanner
from beryl_runtime.host import Host
from beryl_runtime.match import NO_MATCH, Match
from beryl_runtime.programs.machine_program import Call, MachineProgram
from beryl_runtime.programs.unordered_program import UnplacedMatch
from beryl_runtime.search.searcher import LONGEST_LINE, Searcher

# A regex, its layout, and the field whose JSON starts where it ends, unless that is absent; the last may have none.
JsonStage = tuple[Searcher, CaptureLayout, str | None]
# A match's start, its end and its record; `None` if there is no match, and `False` if that is not known.
StagedOutcome = Any


class StagedMatch(UnplacedMatch):
    __slots__ = ("_outcome",)
    _outcome: StagedOutcome

    @property
    def span(self) -> tuple[int, int]:
        return self._outcome[0], self._outcome[1]

    @property
    def text(self) -> str:
        return self._subject[slice(*self.span)]

    def _read_variables(self) -> dict[str, Any]:
        return {name: value for name, value in self._outcome[2].items() if value is not None}


class JsonProgram(MachineProgram):
    def __init__(self, pattern: Pattern, *, stages: Sequence[JsonStage], **options: Any) -> None:
        super().__init__(pattern, **options)
        self.stages = stages
        self._last_follower: tuple[object, Any] = (False, None)

    def _follower(self, now: Any) -> Callable[[str], StagedOutcome]:
        """What runs the stages, for a host that gives this `now`."""
        last, kept = self._last_follower
        if last is now:
            return kept  # type: ignore[no-any-return]
        scan, stages = json_scanner(), []
        for searcher, layout, field in self.stages:
            names = [name for name in self.names if name in layout.direct]
            stages.append((searcher, layout.at_time(now).record_reader(names), field))

        def follow(text: str) -> StagedOutcome:
            record: Any = None
            start = end = 0
            try:
                for searcher, read, field in stages:
                    if record is None:
                        if (found := searcher.first(text)) is None:
                            return None
                        start, record = found.start(), read(found)  # type: ignore[misc]
                    elif found := searcher.over(text).match_at(end):
                        record.update(read(found))  # type: ignore[misc]
                    else:
                        return False
                    end = found.end()
                    if field and record[field] is not None:
                        record[field], end = scan(text, opening := end)
                        if end - opening > 2 * MOST_JSON_LEVELS and is_nested_too_deep(text, opening, end):
                            return False
            except (StopIteration, ValueError, RecursionError, MatchError):
                return False
            return start, end, record

        self._last_follower = now, follow
        return follow

    def parse(self, text: str, **options: Any) -> dict[str, Any] | None:
        now = options.get("now") if options else None
        is_plain = type(text) is str and len(options) == isinstance(now, datetime)
        if not is_plain or (outcome := self._follower(now)(text)) is False:
            return super().parse(text, **options)
        return outcome and outcome[2]  # type: ignore[no-any-return]

    def _staged(self, text: str, host: Host) -> Match | None:
        if host.variables or (host.timeout is not None and len(text) > LONGEST_LINE):
            return None
        if not (outcome := self._follower(host.now)(text)):
            return NO_MATCH if outcome is None else None
        found = StagedMatch()
        found._program, found._subject, found._host, found._outcome = self, text, host, outcome
        return found

    def first(self, text: str, host: Host) -> Match:
        return super().first(text, host) if (found := self._staged(text, host)) is None else found

    def every(self, text: str, host: Host) -> Iterator[Any]:
        found = None if host.timeout is not None else self._staged(text, host)
        if found is None:
            yield from super().every(text, host)
        elif span := found.span:
            yield found
            origin = span[1] + (span[0] == span[1])
            if origin <= len(text) and self.stages[0][0].over(text).find(origin):
                yield from Call(self, text, host, True).matches_from(origin)
