r"""WORDS, and the gaps of context, as patterns.

WORDS on `cat`         (?<!W)cat(?!W)               WITHIN 2 WORDS      N*(?:(?:W+(?!W)|H)N*)?(?:W+|H)?N*

W is a word character, H a letter of a script without spaces, and N any other character.
"""

from __future__ import annotations

from functools import cache

from beryl_runtime.words.edges import UNSPACED_CHARACTER
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet, characters_in_class, unicode_property
from beryl_transpile.rx.measures import first_characters, last_characters, width

# What is no word character is spelt far more briefly with these.
_OTHER_CATEGORIES = frozenset({"C", "Pd", "Pe", "Pf", "Pi", "Po", "Ps", "S", "Z"})


@cache
def _letters_and_digits() -> CharSet:
    return CharSet.union([*map(unicode_property, "LMN"), CharSet.of("_")])


@cache
def word_characters() -> CharSet:
    return CharSet((_letters_and_digits() - characters_in_class(UNSPACED_CHARACTER)).ranges, _OTHER_CATEGORIES)


@cache
def _shown_word_character() -> rx.Node:
    """Not every engine knows scripts, so their ranges are listed, and merged where no word character lies between."""
    unspaced = characters_in_class(UNSPACED_CHARACTER)
    held = (unspaced & CharSet((gap,)) for gap in (~word_characters()).ranges if unspaced.overlaps(CharSet((gap,))))
    merged = CharSet(tuple((each.ranges[0][0], each.ranges[-1][1]) for each in held))
    return rx.seq(rx.look(rx.chars(merged), negated=True), rx.chars(_letters_and_digits()))


def _word_character(running: bool) -> rx.Node:
    return rx.chars(word_characters()) if running else _shown_word_character()


def word_edge(pattern: rx.Node, *, at_start: bool, running: bool) -> rx.Node:
    """Tests one end of a match of the pattern. Where the character there is known, only the other side is read."""
    word, inner = _word_character(running), (first_characters if at_start else last_characters)(pattern)
    if width(pattern).least and inner <= word_characters():
        return rx.look(word, behind=at_start, negated=True)
    if width(pattern).least and not inner.overlaps(word_characters()):
        return rx.EMPTY
    return rx.look(rx.seq(rx.look(word, behind=True), word), negated=True)


def gap_pattern(within: int, in_words: bool) -> rx.Node:
    """The text between a solution and its neighbour."""
    if not in_words:
        return rx.loop(rx.ANY, 0, within)
    word = _shown_word_character()
    letter = rx.chars(characters_in_class(UNSPACED_CHARACTER) & unicode_property("L"))
    others = rx.loop(rx.seq(rx.look(rx.alt(word, letter), negated=True), rx.ANY), 0, None)
    if not within:
        return others
    run = rx.loop(word, 1, None)
    whole = rx.seq(rx.alt(rx.seq(run, rx.look(word, negated=True)), letter), others)
    return rx.seq(others, rx.loop(whole, 0, within - 1), rx.loop(rx.seq(rx.alt(run, letter), others), 0, 1))
