"""Texts that a part matches, and texts one slip away from them that it does not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from random import Random

from beryl_transpile.limits import deep_recursion
from beryl_transpile.optimise.table.shortest import ANY_TEXT, shortest_text
from beryl_transpile.review.questions.languages import Languages
from beryl_transpile.review.questions.misses import Miss
from beryl_transpile.review.questions.nearest import UNTRACED, Misses
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.review.questions.sampling import edited, samples
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.nfa import TooLarge

# A source of texts is given up after this many in a row that bring nothing.
_PATIENCE = 300
_EDITS_FOR_A_MISS = 12
_MOST_NEAR_MISSES = 20


@dataclass(frozen=True)
class Examples:
    name: PartName
    title: str
    matches: list[str]
    near_misses: list[Miss]


@deep_recursion()
def examples_of(parts: Parts, name: PartName, count: int, seed: int = 0) -> list[str]:
    """Different texts: fewer than `count` where the part has no more, or a script lets few through."""
    rng = Random(seed)
    found: dict[str, None] = {}
    tried: set[str] = set()

    def span_in(text: str) -> tuple[int, int] | None:
        outcome = parts.outcome(name, text)
        return None if outcome.error else outcome.span

    def gather(texts: Iterator[str], wanted: int = count, *, is_stray: bool = False) -> None:
        """A stray text must match from end to end, or an example with anything round it would pass for another."""
        in_vain, texts = 0, parts.while_quick(name, texts)
        while len(found) < wanted and in_vain < _PATIENCE and (text := next(texts, None)) is not None:
            span = None if text in tried else span_in(text)
            tried.add(text)
            in_vain += 1
            if span is not None and (span == (0, len(text)) or not (is_stray and found)):
                core = text[slice(*span)]
                if (example := core if core and span_in(core) else text) not in found:
                    found[example], in_vain = None, 0

    gather(samples(parts, name, rng))
    gather(samples(parts, name, rng, wild=True), is_stray=True)
    gather(test.subject for test in parts.analysed.program.tests if test.name == name)
    gather(_shortest(parts, name), min(1, count))
    if found:
        gather((edited(rng.choice(list(found)), rng) for _ in range(_PATIENCE)), is_stray=True)
    return list(found)


def _shortest(parts: Parts, name: PartName) -> Iterator[str]:
    with suppress(TooLarge):
        if (text := shortest_text(rx.seq(Languages(parts).found(name).most, ANY_TEXT))) is not None:
            yield text


@deep_recursion()
def with_near_misses(parts: Parts, names: Sequence[PartName], count: int, seed: int = 0) -> list[Examples]:
    misses, listed = Misses(parts), []
    for name in names:
        matches = examples_of(parts, name, count, seed)
        near = _near_misses(misses, name, matches, min(count, _MOST_NEAR_MISSES), Random(seed)) if matches else []
        listed.append(Examples(name, parts.title(name), matches, near))
    return listed


def _near_misses(misses: Misses, name: PartName, matches: list[str], count: int, rng: Random) -> list[Miss]:
    """They fail in as many different places as can be found. A slip must leave half of the text."""
    sources = (rng.choice(matches) for _ in range(_PATIENCE))
    slips = dict.fromkeys(text for each in sources if 2 * len(text := edited(each, rng)) >= len(each))
    missing = (text for text in misses.parts.while_quick(name, slips) if misses.parts.outcome(name, text).is_miss)
    by_place: dict[str, list[Miss]] = {}
    for text in islice(missing, _EDITS_FOR_A_MISS * count):
        miss = misses.of(name, text)
        by_place.setdefault(miss.place, []).append(miss)
        if miss.place == UNTRACED:
            break
    in_turn = filter(None, chain.from_iterable(zip_longest(*by_place.values())))
    return sorted(islice(in_turn, count), key=lambda miss: miss.start or 0)


def shown_parts(parts: Parts) -> list[PartName]:
    """The main program and the visible rules; of a file that has neither, its own definitions."""
    program = parts.analysed.program
    names: list[PartName] = [rule.name for rule in program.rules if not rule.hidden]
    return [None, *names] if program.main is not None else names or [*parts.own_definitions]
