"""Comments on a regex: which instruction each part is, and why it is not what `--pcre` prints."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import accumulate

from beryl_transpile.caching import kept_on_node
from beryl_transpile.diagnostics import Span
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.marks import source_of
from beryl_transpile.rx.measures import bare, items_of, kinds_in
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.regex_bugs import merged_negations

_TOKEN = re.compile(r"(?s)\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^]\\])*\]|\(\?(?:P<\w+>|i?:|>|<?[=!]|[as]+\))?|\{[0-9,]+\}|.")
_MOST_TOKENS = 1_500
_SPELLINGS = {
    r"^\(\?[as]*s": "(?s) lets a dot match a line end.",
    r"^\(\?a": r"(?a) keeps \b to ASCII, as in PCRE.",
    r"\(\?<=\[Ii\]": "`regex`'s (?i) also takes a Turkish letter for i, so (?<=[Ii]...) looks back to refuse it.",
    r"(?<!\\)\\Z": r"\Z is Python's \z.",
    r"(?<!\\)\\G": r"\G and the test beside it try a run once, from its start, and not from each character in it.",
    r"(?<!\\)\\K": r"\K marks where the match starts.",
    r"\(\?!\\b\)": r"(?!\b) is \B, which `re` does not find in an empty subject.",
    r"\\u2000-\\u200a": r"The class with \u2000-\u200a lists Unicode's white space, as engines differ on \s.",
    r"\[[^]]*(?:ſ|\\u212a)": r"Cases are listed, not left to (?i); Unicode has ſ for an s and \u212a for a k.",
    r"\{1,1000\}\+": "{1,1000}+ repeats in batches, so that `regex` forgets the repetitions as it goes.",
}
_ANY_SPELLING = re.compile(r"^\(\?[as]|\[Ii\]|\\[ZGK]|!\\b|,1000\}|\\u2[01]|ſ")


@kept_on_node
def _features(pattern: rx.Node) -> Counter[str]:
    """What the rewrites add or take away."""
    nodes = list(rx.walk(pattern))
    found = Counter([type(node).__name__ for node in nodes])
    for node in nodes:
        if isinstance(node, rx.Loop):
            found["lazy"] += node.lazy
            found["least"] += node.least
        elif isinstance(node, rx.Alt):
            found[f"{len(node.options)} options"] += 1
        elif isinstance(node, rx.Text):
            found["caseless"] += node.caseless
    return found


def differences(pattern: rx.Node, text: str, flavor: str, original: rx.Node | None) -> Iterator[str]:
    """`text` is how the pattern is written; `original` is the pattern before any rewrite, where that is known."""
    if _ANY_SPELLING.search(text):
        yield from (reason for spelling, reason in _SPELLINGS.items() if re.search(spelling, text))
    now = _features(pattern)
    if now["caseless"] > text.count("(?i:"):
        yield "Each letter's cases are listed, as (?i) folds differently from engine to engine."
    if now["Boundary"] and not text.startswith("(?a"):
        yield r"Lookarounds spell out \b, as engines differ on what a word is."
    if flavor == "regex" and now["Alt"] and merged_negations(rx.walk(pattern)):
        yield "[^aa] is [^a], spelt so that an older `regex` does not merge it with the option beside it."
    if now["Atomic"]:
        yield "A possessive or atomic part gives no text back: the program says so, or nothing after it could use any."
    if original is not None:
        yield from _rewrites(_features(original), now)
        if isinstance(_head(original), rx.Look | rx.Boundary) and isinstance(_head(pattern), rx.Text):
            yield "The opening test looks back from after the literal, as an engine skips only to one that comes first."


def _head(pattern: rx.Node) -> rx.Node:
    while isinstance(pattern, rx.Seq | rx.Mark | rx.Group) and rx.children(pattern):
        pattern = rx.children(pattern)[0]
    return pattern


def _rewrites(before: Counter[str], now: Counter[str]) -> Iterator[str]:
    if now["lazy"] < before["lazy"]:
        yield "A lazy run that can stop in only one place is greedy here, which is faster."
    elif now["lazy"] and now["Loop"] > before["Loop"]:
        yield "Before a lazy run, a quick one passes over the text in which it cannot stop."
    elif now["least"] < before["least"] and now["Alt"] == before["Alt"]:
        yield "A run's first character stands apart, so that `re` skips ahead to it."
    if now["Boundary"] < before["Boundary"]:
        yield r"Where one side of a \b is known, a lookaround tests only the other."
    if now["Alt"] > before["Alt"] + now["Distance"] or any(key[0].isdigit() for key in before - now):
        yield "Options share their first characters (a trie), so that each is read once."
    if now["Distance"] < before["Distance"]:
        yield "Where the match may start is left to the search."


def instruction_parts(text: str, marked: rx.Node, flavor: str) -> list[tuple[str, list[Span]]]:
    """The text, cut where the instructions of `marked` start; nothing if it has not several parts.

    The rewrites keep no record of marks, so the text is lined up with that of each instruction alone.
    """
    marks = _outer_instructions(marked)
    while len(marks) == 1:
        marks = _outer_instructions(rx.children(marks[0])[0])
    if not marks or len(tokens := _TOKEN.findall(text)) > _MOST_TOKENS:
        return []
    keys = [(index, key) for index, token in enumerate(tokens) if (key := _key(token))]
    own = [[key for token in _TOKEN.findall(_plain_text(mark, flavor)) if (key := _key(token))] for mark in marks]
    places = _aligned([key for part in own for key in part], [key for _, key in keys])
    openings = _outermost_starts(tokens)
    parts: dict[int, list[Span]] = {}
    for mark, first in zip(marks, accumulate(map(len, own), initial=0), strict=False):
        place = min(places[first], len(keys) - 1)
        if source := source_of(mark):
            parts.setdefault(openings[keys[place][0]] if parts and keys else 0, []).append(source.span)
    ends = [*list(parts)[1:], len(tokens)]
    cut = [("".join(tokens[start:end]), spans) for (start, spans), end in zip(parts.items(), ends, strict=True)]
    return cut if len(cut) > 1 else []


def _outer_instructions(node: rx.Node) -> list[rx.Node]:
    if source_of(node):
        return [node]
    inner = rx.children(node) if rx.Mark in kinds_in(node) else ()
    return [mark for child in inner for mark in _outer_instructions(child)]


def _plain_text(mark: rx.Node, flavor: str) -> str:
    pattern = bare(mark)
    if rx.Distance in kinds_in(pattern):
        pattern = rx.rewrite(pattern, lambda node: rx.EMPTY if isinstance(node, rx.Distance) else node)
    return "".join(regex_text(item, flavor) for item in items_of(pattern))


def _key(token: str) -> str:
    """What a token is compared by; nothing for the brackets and quantifiers that rewrites add."""
    if token[0] in "()+?":
        return ""
    is_letter = token[0] == "[" and token[1].isalpha() and token[1].lower() == token[2].lower()
    return (token[1] if is_letter else token).lower()


def _aligned(old: list[str], new: list[str]) -> list[int]:
    """For each place in `old`, its end included, the place in `new`."""
    if old == new:
        return list(range(len(old) + 1))
    places = []
    for _, low, high, new_low, new_high in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        places += [new_low + (place - low) * (new_high - new_low) // (high - low) for place in range(low, high)]
    return [*places, len(new)]


def _outermost_starts(tokens: list[str]) -> list[int]:
    """For each token, the first of the outermost group that holds it."""
    starts, depth, start = [], 0, 0
    for index, token in enumerate(tokens):
        start = start if depth else index
        starts.append(start)
        depth += (token[0] == "(") - (token[-1] == ")" and token[0] != "\\")
    return starts
