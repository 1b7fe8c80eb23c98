"""Collects the diagnostics of one program and the files it names."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

from beryl_transpile.diagnostics import Diagnostic, Span, did_you_mean
from beryl_transpile.limits import MAX_ERRORS

_LONGEST_QUOTE = 40


class GaveUp(Exception):
    """Nothing useful can be said about the rest of the program; the report says why."""


class Report:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self._errors = 0

    def add(self, code: str, span: Span, message: str, help: str) -> None:
        diagnostic = Diagnostic(code, message, span, help)
        self._errors += diagnostic.severity == "error"
        if self._errors > MAX_ERRORS:
            message = f"stopped at the limit of {MAX_ERRORS} errors"
            self.diagnostics.append(Diagnostic("E122", message, span, "correct the other errors and try again"))
            raise GaveUp
        self.diagnostics.append(diagnostic)

    def wrong_case(self, span: Span, keyword: str) -> None:
        self.add("E105", span, f"keywords are upper case, but this is {quote(span.text)}", f"write `{keyword}`")


def quote(text: str) -> str:
    """A piece of the user's text for a message: on one line, and short."""
    if len(text) == 1 and not (text.isascii() and text.isprintable()) and not text.isalnum():
        return f"U+{ord(text):04X} {unicodedata.name(text, '')}".rstrip()
    shown = " ".join(text[:_LONGEST_QUOTE].split())
    return f"`{shown}…`" if len(text) > _LONGEST_QUOTE else f"`{shown}`"


def suggest(word: str, known: Iterable[str], otherwise: str) -> str:
    """Help for an unknown word. Comparing takes quadratic time, so a long word gets no suggestion."""
    return (len(word) <= _LONGEST_QUOTE and did_you_mean(word, known)) or otherwise
