"""Instructions fused into one regex, and how their captures and results are read from it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from datetime import datetime
from functools import cached_property
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.engines.backtracking import StoppableRegex, compiled_by
from beryl_runtime.match import Capture, Results, checked_value
from beryl_runtime.text.conversions import conversion_at

# (kind, reference, captures, children): the kinds of `results` entry, and "choice", whose children are "option"s.
LayoutEntry = tuple[str, int | str | None, str, tuple[int, ...]]


class CaptureLayout:
    """The groups of the searched regex are the `direct` captures: "%", "@", the width of what is counted, or a key of
    `conversions`. In `parts`, such a key follows the capture: "%port:int".

    `detailed` matches the same, with a group `p1`, `p2` … for each of `parts` after the first, which is the whole,
    and `g_name` for each of the `groups` of embedded regexes. It runs only when asked for what the other cannot say,
    on an `automaton` if backtracking could be slow, and is left out where `results` holds at most the whole match.
    Then `parts` need not list the direct captures.
    `numbered` has the searched regex's group for each numbered group of an embedded one, where there is one.
    `skips`: a match can start after where it was tried.
    """

    def __init__(
        self,
        direct: Mapping[str, str | int] | None = None,
        detailed: str = "",
        parts: Sequence[LayoutEntry] = (),
        groups: Sequence[str] = (),
        skips: bool = False,
        conversions: Mapping[str, Callable[[str, str, bool], object]] | None = None,
        automaton: Callable[[str], Any] | None = None,
        numbered: Mapping[int, str] | None = None,
    ) -> None:
        self.numbered = numbered or {}
        self.direct, self.detailed_source, self.automaton = direct or {}, detailed, automaton
        self.parts, self.groups, self.skips, self.conversions = parts, groups, skips, conversions or {}
        names = {capture[1:].partition(":")[0] for part in parts for capture in part[2].split()}
        self.unlisted = [name for name in self.direct if name not in names and name not in groups]
        names.update(self.unlisted)
        self.has_captures = bool(names)
        names.update(name for name in groups if not name.isdigit())
        self.sets_variables = bool(names)
        self.all_are_direct = names <= self.direct.keys()
        self.needs_now = any(getattr(each, "needs_now", False) for each in self.conversions.values())
        self._last_timed: tuple[object, CaptureLayout] = (None, self)

    def at_time(self, now: datetime | None) -> CaptureLayout:
        """The layout whose times take a missing year from `now`."""
        if now is None or not self.needs_now:
            return self
        last, layout = self._last_timed
        if last is not now:
            layout = copy(self)
            layout.conversions = {key: conversion_at(each, now) for key, each in self.conversions.items()}
            layout._last_timed = self._last_timed = now, layout
        return layout

    @cached_property
    def detailed(self) -> Any:
        return self.automaton(self.detailed_source) if self.automaton else compiled_by("regex", self.detailed_source)

    def detail_of(self, found: Any, budget: Budget | None = None) -> Any:
        start = found.pos if self.skips else found.start()
        if self.automaton:
            return self.detailed.retraced(found, start, budget)
        engine = self.detailed if budget is None else StoppableRegex(self.detailed_source, budget)
        return engine.match(found.string, start, found.endpos)

    def record_reader(self, names: Iterable[str]) -> Callable[[Any], dict[str, Any]] | None:
        """What gives these variables of a match, with `None` for one that is not set; unless some are not direct."""
        fields = [name for name in names if not name.isdigit()]
        converted = [name for name in fields if self.direct.get(name) != "%"]

        def record_of(found: Any) -> dict[str, Any]:
            record = {name: found[name] for name in fields}
            for name in converted:
                record[name] = self.captured(found, name)
            return record

        return record_of if self.direct.keys() >= {*fields} else None

    def captured(self, found: Any, name: str, defers: bool = False) -> Any:
        """A direct capture; `None` if it is not set. With `defers`, a conversion's error is its value."""
        (start, end), how = found.span(name), self.direct[name]
        if start < 0:
            return None
        if how in self.conversions:
            return self.conversions[str(how)](found[name], name, defers)
        return (end - start) // how if isinstance(how, int) else start if how == "@" else found[name]

    def variables(self, found: Any, budget: Budget | None = None, *, defers: bool = False) -> dict[str, Any]:
        if self.all_are_direct:
            return {name: value for name in self.direct if (value := self.captured(found, name, defers)) is not None}
        variables = {name: value for name, _, _, value in self.captures(found, budget, False) if not name.isdigit()}
        return variables if defers else {name: checked_value(value) for name, value in variables.items()}

    def captures(self, found: Any, budget: Budget | None = None, every: bool = True) -> list[Capture]:
        """Unless `every` one is wanted, a group gives only its last."""
        return self.describe(found, {} if self.has_captures else None, budget, every)

    def describe(
        self, found: Any, results: Results | None, budget: Budget | None = None, every: bool = False
    ) -> list[Capture]:
        """Add to `results`, and return the captures: without `results`, only the groups. `budget` is for a timeout."""
        text = found.string
        detail: Any = self.detail_of(found, budget) if self.detailed_source else None
        captured: list[Capture] = [
            (name, low, high, text[low:high])
            for name in self.groups
            for low, high in (detail.spans(f"g_{name}") if every else [detail.span(f"g_{name}")])
            if low >= 0
        ]
        if results is None:
            return captured
        for name in self.unlisted:
            low, high = found.span(name)
            captured += [(name, low, high, self.captured(found, name, True))] if low >= 0 else []
        spans: list[deque[tuple[int, int]]] = [deque(), deque([found.span()])]
        if detail:
            spans[1:] = [deque(detail.spans(f"p{index}")) for index in range(1, len(self.parts))]

        def visit(index: int, into: Results) -> None:
            kind, reference, captures, children = self.parts[index]
            low, high = spans[index].popleft()
            if budget:
                budget.spend(0)
            inner = into if kind in ("choice", "option") else {}
            if kind == "choice":
                children = (next(child for child in children if spans[child] and spans[child][0] == (low, high)),)
            repeats = kind in ("repeats", "joined")
            for child in children:
                while repeats and spans[child] and spans[child][0][1] <= high:
                    visit(child, inner)
                if not repeats:
                    visit(child, inner)
            for capture in captures.split():
                count = len(inner) if repeats else high - low
                name, _, how = capture[1:].partition(":")
                value: Any = {"%": text[low:high], "@": low, "_": count}[capture[0]]
                captured.append((name, low, high, self.conversions[how](value, name, True) if how else value))
            if inner is not into and kind != "none" and reference != "":
                key = len(into) + 1 if reference is None else reference
                into[key] = inner if kind in ("scope", "repeats") else text[low:high]

        for top in self.parts[0][3] if self.parts else ():
            while spans[top]:  # the body of an ER can be a layout of its own
                visit(top, results)
        return captured
