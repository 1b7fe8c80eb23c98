"""Instructions fused into one regex, and how their captures and results are read from it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import regex

from beryl_runtime.match import Results

# (kind, reference, captures, children): the kinds of `results` entry, and "choice", whose children are "option"s.
LayoutEntry = tuple[str, int | str | None, str, tuple[int, ...]]


class CaptureLayout:
    """`pattern` is the quick regex. Its groups are the `direct` captures: "%", "@", the width of what is counted, or
    a key of `conversions`. In `parts`, such a key follows the capture: "%port:int".

    `detailed` matches the same, with a group `p1`, `p2` … for each of `parts` after the first, which is the whole,
    and `g_name` for each of the `groups` of embedded regexes. It runs only when asked for what `pattern` cannot say,
    and is left out where the only part is the whole match. `skips`: a match can start after where it was tried.
    """

    conversions: Mapping[str, Callable[[str, str, bool], object]] = {}

    def __init__(
        self,
        pattern: Any,
        direct: Mapping[str, str | int] | None = None,
        detailed: str = "",
        parts: Sequence[LayoutEntry] = (),
        groups: Sequence[str] = (),
        skips: bool = False,
        conversions: Mapping[str, Callable[[str, str, bool], object]] | None = None,
    ) -> None:
        self.pattern, self.direct, self.detailed_source = pattern, direct or {}, detailed
        self.parts, self.groups, self.skips, self.conversions = parts, groups, skips, conversions or {}
        names = {capture[1:].partition(":")[0] for part in parts for capture in part[2].split()}
        names.update(name for name in groups if not name.isdigit())
        self.sets_variables = bool(names)
        self.all_are_direct = names <= self.direct.keys()

    @cached_property
    def detailed(self) -> regex.Pattern[str]:
        return regex.compile(self.detailed_source, regex.V0)

    def detail_of(self, found: Any) -> Any:
        return self.detailed.match(found.string, found.pos if self.skips else found.start(), found.endpos)

    def captured(self, found: Any, name: str, defers: bool = False) -> Any:
        """A direct capture; `None` if it is not set. With `defers`, a conversion's error is its value."""
        (start, end), how = found.span(name), self.direct[name]
        if start < 0:
            return None
        if how in self.conversions:
            return self.conversions[str(how)](found[name], name, defers)
        return (end - start) // how if isinstance(how, int) else start if how == "@" else found[name]

    def variables(self, found: Any, *, numbered: bool = False, defers: bool = False) -> dict[str, Any]:
        if self.all_are_direct and not (numbered and self.groups):
            return {name: value for name in self.direct if (value := self.captured(found, name, defers)) is not None}
        wanted = (entry for entry in self.describe(found, {}).items() if numbered or entry[0][0] > "9")
        return {name: value(defers) if callable(value) else value for name, value in wanted}

    def describe(self, found: Any, results: Results) -> dict[str, Any]:
        """Add to `results`, and return the variables; a typed field as a function of `defers`."""
        text = found.string
        detail: Any = found
        spans: list[deque[tuple[int, int]]] = [deque(), deque([found.span()])]
        if self.detailed_source:
            detail = self.detail_of(found)
            spans[1:] = [deque(detail.spans(f"p{index}")) for index in range(1, len(self.parts))]
        variables = {name: value for name in self.groups if (value := detail[f"g_{name}"]) is not None}

        def visit(index: int, into: Results) -> None:
            kind, reference, captures, children = self.parts[index]
            low, high = spans[index].popleft()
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
                variables[name] = partial(self.conversions[how], value, name) if how else value
            if inner is not into and kind != "none" and reference != "":
                key = len(into) + 1 if reference is None else reference
                into[key] = inner if kind in ("scope", "repeats") else text[low:high]

        for top in self.parts[0][3]:
            while spans[top]:  # the body of an ER can be a layout of its own
                visit(top, results)
        return variables
