"""A `json` field: an object or an array of RFC 8259.

The standard library's scanner finds where one ends. A search can try it at each of thousands of nested brackets, so
once it has failed or has read the subject twice, `_check_json` takes over, which remembers each bracket it passes.
"""

from __future__ import annotations

import json
import re
from functools import cache
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.text.conversions import unreadable_field
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope

MOST_JSON_LEVELS = 200
_JSON_STRING = r'"[^"\\\x00-\x1f]*(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)*"'
_JSON_SCALAR = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|true|false|null"
_JSON_OPENING = r'\[[ \t\r\n]*[][{"0-9tfn-]|\{[ \t\r\n]*["}]'


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not JSON")


@cache
def json_scanner() -> Any:
    """Gives the value at a position, and its end. Raises `StopIteration`, `ValueError` or `RecursionError`."""
    return json.JSONDecoder(parse_constant=_refuse_constant).scan_once  # type: ignore[attr-defined]


def is_nested_too_deep(text: str, start: int, end: int) -> bool:
    """For valid JSON."""
    if (
        end - start <= 2 * MOST_JSON_LEVELS
        or text.count("[", start, end) + text.count("{", start, end) <= MOST_JSON_LEVELS
    ):
        return False
    depth = 0
    for bracket in filter(None, re.compile(rf"{_JSON_STRING}|([][{{}}])").findall(text, start, end)):
        if (depth := depth + (1 if bracket in "[{" else -1)) > MOST_JSON_LEVELS:
            return True
    return False


def json_field(text: str, name: str, defers: bool = False) -> Any:
    if is_nested_too_deep(text, 0, len(text)):
        return unreadable_field(name, f"is nested past the limit of {MOST_JSON_LEVELS} levels", defers)
    try:
        return json_scanner()(text, 0)[0]
    except ValueError:
        return unreadable_field(name, "holds an integer that is too large to convert", defers)


class PJson(Pattern):
    is_leaf = True

    def link(self, scope: Scope, then: Step) -> Step:
        opens = re.compile(_JSON_OPENING).match

        def step(run: Run) -> Step | None:
            if not opens(run.text, run.pos):
                return None
            if (ends := run.cache.get(PJson)) is None:
                ends = run.cache[PJson] = _JsonEnds(run.text)
            if not 0 <= (end := ends.of_value_at(run.pos)) <= run.limit:
                return None
            run.pos = end
            return then

        return step


class _JsonEnds:
    def __init__(self, text: str) -> None:
        self.text, self.left_to_scan = text, 2 * len(text)
        self.known: dict[int, int] = {}

    def of_value_at(self, start: int) -> int:
        """-1 if no object or array starts at this bracket."""
        if self.left_to_scan > 0:
            try:
                end: int = json_scanner()(self.text, start)[1]
            except (StopIteration, ValueError, RecursionError):
                self.left_to_scan = 0
            else:
                self.left_to_scan -= end - start
                return end
        if start not in self.known:
            _check_json(self.text, start, self.known)
        return self.known[start]


def _check_json(text: str, at: int, ends: dict[int, int]) -> None:
    """Enter the end, or -1, of the object or array that starts here and of each within it."""
    next_token = re.compile(rf"[ \t\r\n]*(?:([][{{}}:,])|({_JSON_STRING})|{_JSON_SCALAR})").match
    opened: list[int] = []
    # What may come next: these signs, a value (v), a key (k).
    wanted = "v"
    while token := next_token(text, at):
        sign, at = token[1] or ("k" if token[2] and "k" in wanted else "v"), token.end()
        if ("v" if sign in "[{" else sign) not in wanted:
            return
        if sign in "[{" and at - 1 not in ends:
            opened.append(at - 1)
            ends[at - 1], wanted = -1, "v]" if sign == "[" else "k}"
        elif sign in "k:,":
            wanted = ":" if sign == "k" else "k" if sign == "," and text[opened[-1]] == "{" else "v"
        else:
            if sign in "]}":
                ends[opened.pop()] = at
            elif sign in "[{":
                at = ends[at - 1]
            if at < 0 or not opened:
                return
            wanted = ",]" if text[opened[-1]] == "[" else ",}"
