"""The subjects that did not match: their number, and the file that keeps them."""

from __future__ import annotations

from typing import IO

from beryl_transpile.grep.job import Findings


class Misses:
    """`noun` is "line" or "entry". With `is_told`, the run ends with a line about them."""

    def __init__(self, noun: str, rejects: IO[str] | None, *, is_told: bool) -> None:
        self.noun, self.rejects, self.is_told = noun, rejects, is_told
        self.searched = self.matched = self.selected = 0

    def add(self, found: Findings) -> None:
        self.searched += found.searched
        self.matched += len(found.matched)
        self.selected += found.selected
        if self.rejects and found.rejects:
            try:
                self.rejects.write("".join([f"{subject}\n" for _, subject in found.rejects]))
                self.rejects.flush()
            except OSError as error:
                raise OSError(error.errno, error.strerror, self.rejects.name) from None

    def __str__(self) -> str:
        nouns = self.noun if self.searched == 1 else {"line": "lines", "entry": "entries"}[self.noun]
        left_out = self.matched - self.selected
        missed = f"{self.searched - self.matched:,} of {self.searched:,} {nouns} did not match"
        return missed + f", and --where left out {left_out:,} more" * bool(left_out)
