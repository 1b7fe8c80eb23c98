"""An instruction's result, captures and script."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from beryl_runtime.combinators.pattern import Pattern, as_pattern, link_measured
from beryl_runtime.match import Results
from beryl_runtime.text.conversions import conversion_at
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.store import Store

_NESTING_KINDS = ("scope", "repeats", "joined", "list")


class PInstruction(Pattern):
    """The body, entered in `results` under its reference; `None` is the next number, and "" makes no entry.

    `kind` says as what: "text", "scope" (the body's results), "repeats" (likewise, and `_name` is their count),
    "joined" (the text of repetitions), "fuzzy" (text), "list" (of "symbol"s, in subject order) or "none".
    `captures` reads as in Beryl: "%name @at". With `convert`, a `$name` is what that makes of the text.
    """

    places_itself = True
    convert: Callable[[str, str, bool], object] | None = None

    def __init__(
        self,
        reference: int | str | None,
        body: Pattern | str,
        kind: str = "text",
        *,
        captures: str = "",
        script: Callable[[Store], bool] | None = None,
        convert: Callable[[str, str, bool], object] | None = None,
    ) -> None:
        self.reference, self.kind, self.script, self.convert = reference, kind, script, convert
        self.body = as_pattern(body).placed()
        self.captures = [(capture[0], capture[1:]) for capture in captures.split()]

    def link(self, scope: Scope, then: Step) -> Step:
        reference, kind, captures, script = self.reference, self.kind, self.captures, self.script
        records = scope.recording and kind != "none"
        notes = scope.recording
        if not (records or captures or script):
            return scope.link(self.body, then)

        def finish(run: Run, start: int | None) -> Step | None:
            end = run.pos
            start = end if start is None else start
            for sigil, name in captures:
                run.assign(name, run.text[start:end] if sigil == "%" else self._captured(sigil, name, run, start))
                if notes:
                    run.note((name, start, end, run.variables[name]))
            if script is not None:
                run.consulted += 1
                mark = len(run.trail)
                if not script(run):
                    return None
                if notes:
                    run.note_assignments(mark)
            if records:
                run.log = ((kind, reference, start, end), run.log)
            return then

        def open_scope(run: Run) -> Step:
            run.log = (("open", None, 0, 0), run.log)
            return body

        body = link_measured(scope, self.body, finish)
        return open_scope if records and kind in _NESTING_KINDS else body

    def _captured(self, sigil: str, name: str, run: Run, start: int) -> Any:
        if sigil == "@":
            return start
        if self.kind == "fuzzy":
            return run.value[sigil == "$"]
        if self.convert:
            return conversion_at(self.convert, run.now)(run.text[start : run.pos], name, True)
        if sigil == "$":
            failed_branches, has_condition = run.value
            return [False] * failed_branches + [True] * has_condition
        return run.value if self.kind in ("repeats", "joined") else run.pos - start


def logged_events(log: Any) -> list[Any]:
    events = []
    while log:
        event, log = log
        events.append(event)
    events.reverse()
    return events


def results_from_log(text: str, log: Any) -> Results:
    scopes: list[dict[Any, Any]] = [{}]
    for kind, reference, start, end in logged_events(log):
        if kind == "open":
            scopes.append({})
        elif kind == "layout":
            reference(scopes[-1])
        elif kind == "characters":
            scopes[-1].update(enumerate(({reference: char} if reference != "" else {} for char in text[start:end]), 1))
        elif kind == "symbol":
            scopes[-1][start, end, len(scopes[-1])] = text[start:end]
        else:
            value: Any = scopes.pop() if kind in _NESTING_KINDS else None if kind == "missing" else text[start:end]
            if kind == "list":
                value = [symbol for _, symbol in sorted(value.items())]
            if reference != "":
                key = len(scopes[-1]) + 1 if reference is None else reference
                scopes[-1][key] = text[start:end] if kind == "joined" else value
    return scopes[0]
