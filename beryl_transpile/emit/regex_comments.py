"""Comments on a regex: which instruction each part is, and what an unusual spelling means."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from beryl_transpile.check import model
from beryl_transpile.emit.constants import place_of
from beryl_transpile.plan.annotations import RegexPart
from beryl_transpile.rx.print.text import RegexWriter

_SPELLINGS = {
    r"\(\?a?s\)": "(?s) lets a dot match a line end.",
    r"\(\?as?\)": r"(?a) keeps \b to ASCII, as in PCRE.",
    r"\(\?<=\[Ii\]": "`regex`'s (?i) also takes a Turkish letter for i, so (?<=[Ii]...) looks back to refuse it.",
    r"(?<!\\)\\K": r"\K marks where the match starts.",
    r"\(\?!\\b\)": r"(?!\b) is \B, which `re` does not find in an empty subject.",
    r"\(\?:\(\?<=\[": r"Lookarounds spell out \b, as engines differ on what a word is.",
    r"\\u2000-\\u200a": r"The class with \u2000-\u200a lists Unicode's white space, as engines differ on \s.",
    r"\[(?:Ssſ|Kk\\u212a)": r"Cases are listed, not left to (?i); Unicode has ſ for an s and \u212a for a k.",
}


def spelling_notes(code: str) -> Iterator[str]:
    return (note for spelling, note in _SPELLINGS.items() if re.search(spelling, code))


def cut_into_parts(text: str, parts: Sequence[RegexPart]) -> list[tuple[str, Sequence[model.Instruction]]]:
    """The text, cut where each part starts; nothing if they do not stand apart in it, as the options of a trie do not.

    A template's own text stays with the field before it.
    """
    starts: dict[int, Sequence[model.Instruction]] = {}
    end = 0
    for pattern, instructions in parts:
        own = RegexWriter(pattern, "automaton").alternatives(pattern)
        if (start := place_of(own, pattern, text, end)) < 0:
            return []
        if own and instructions and not isinstance(instructions[0].operand, model.TemplateText):
            # What opens a group round the part goes with it.
            opening = re.search(r"(?:(?<!\\)(?:\(\?[:>]|\|))*$", text[end:start])
            starts[end + opening.start() if starts and opening else 0] = instructions
        end = start + len(own)
    ends = [*list(starts)[1:], len(text)]
    return [(text[start:end], starts[start]) for start, end in zip(starts, ends, strict=False)]
