"""Long strings. They count towards the memory limit, and appending to one does not copy it."""

from __future__ import annotations

import io
import sys
from typing import Any

from beryl_runtime.script.run import ScriptRun
from beryl_runtime.script.undo import Metered
from beryl_runtime.script.values import ScriptObject
from beryl_runtime.vm.store import DeferredText

MAX_SHORT_STRING = 256
MAX_STRING_LENGTH = 2**24
APPENDED_CHARACTER_BYTES = 4


class TextBuffer(Metered):
    """`head`, and then what was appended to it. Characters past `length` were left by backtracking."""

    __slots__ = ("head", "length", "tail")

    def __init__(self, run: ScriptRun, head: str) -> None:
        super().__init__(run, sys.getsizeof(head))
        self.head = head
        self.length = len(head)
        self.tail = io.StringIO(newline="")


class LongString(DeferredText, ScriptObject):
    """The first `length` characters of a buffer, which never change."""

    __slots__ = ("buffer", "length")

    def __init__(self, buffer: TextBuffer, length: int) -> None:
        self.buffer = buffer
        self.length = length

    def kind(self) -> str:
        return "string"

    def plain(self, copier: Any, depth: int) -> object:
        copier.count(self.length, depth)
        if id(self) not in copier.copies:
            copier.copies[id(self)] = str(self)
        return copier.copies[id(self)]

    def __len__(self) -> int:
        return self.length

    def __str__(self) -> str:
        return self[:]

    def __getitem__(self, part: slice) -> str:
        start, stop, _ = part.indices(self.length)
        head, tail = self.buffer.head, self.buffer.tail
        first = max(start, len(head))
        if stop <= first:
            return head[start:stop]
        tail.seek(first - len(head))
        return head[start:] + tail.read(stop - first)


def check_string_length(run: ScriptRun, length: int) -> None:
    if length > MAX_STRING_LENGTH:
        raise run.past_limit(f"string length limit of {MAX_STRING_LENGTH:,} characters")


def script_string(run: ScriptRun, text: str) -> str | LongString:
    """The value for a text that a script has made."""
    if len(text) <= MAX_SHORT_STRING:
        return text
    check_string_length(run, len(text))
    return LongString(TextBuffer(run, text), len(text))


def joined_strings(run: ScriptRun, left: str | LongString, right: str | LongString) -> str | LongString:
    length = len(left) + len(right)
    check_string_length(run, length)
    if isinstance(left, str) or left.length != left.buffer.length:
        return script_string(run, str(left) + str(right))
    buffer, added = left.buffer, str(right)
    buffer.grow(run, len(added) * APPENDED_CHARACTER_BYTES)
    buffer.tail.seek(left.length - len(buffer.head))
    buffer.tail.write(added)
    buffer.change(run, "length", length)
    return LongString(buffer, length)
