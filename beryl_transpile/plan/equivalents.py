r"""Patterns for the units of `beryl_runtime.text.equivalence`, derived from its keys.

Under IGNORE ACCENT GERMAN, `ü` is `(?:[üǖǘǚǜ…]|[uùúû…]I*\u0308)I*+(?!\u0308)`, where `I` is any other mark.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from beryl_runtime.text.equivalence import Equivalence, MarkRule, mark_orders
from beryl_runtime.text.folding import cased_characters
from beryl_runtime.text.spelling import DOTLESS_I, HANGUL_INITIALS, HANGUL_VOWELS_AND_FINALS
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR, CharSet, unicode_property

# What must still follow a unit's first character: marks by what each adds to the key, which may be nothing.
_Rest = tuple[str, ...]


class UnitSet:
    """Gathers units, and gives the pattern for any one of them."""

    def __init__(self, equivalence: Equivalence) -> None:
        self._equivalence = equivalence
        # By the rule for their marks, then by the marks that must still follow: the characters that units start with.
        self._firsts: dict[MarkRule, dict[_Rest, list[CharSet]]] = defaultdict(lambda: defaultdict(list))
        self._dotless = NO_CHAR

    def add_keys(self, keys: Iterable[str]) -> UnitSet:
        equivalence = self._equivalence
        for key in keys:
            rule = equivalence.rule_for(key[0])
            orders = mark_orders(key[2:] if rule.dots else key[1:])
            for char in equivalence.spellings(key[0]):
                marks = equivalence.spell(char)[1:]
                if rule.dots and key == DOTLESS_I:
                    self._dotless |= NO_CHAR if marks else CharSet.of(char)
                elif rule.dots and not marks and not key[2:]:
                    self._firsts[rule]["",].append(CharSet.of(char))
                else:
                    held = equivalence.counted(marks, rule)
                    for order in orders:
                        if order.startswith(held):
                            self._firsts[rule][tuple(order[len(held) :])].append(CharSet.of(char))
        return self

    def add_class(self, members: CharSet) -> UnitSet:
        """A Unicode class, already closed under case where that is ignored.

        A member whose base lies outside the class stands only for itself: `ⓐ` is a symbol, but `a` does not become one.
        """
        equivalence = self._equivalence
        affected = members & affected_characters(equivalence)
        self._firsts[equivalence.default_rule][()].append(members - affected)
        if equivalence.accents and CharSet.of(HANGUL_INITIALS) <= members:
            # Every syllable is a member, so here it does not matter which vowel and final follow.
            rule = equivalence.rule_for(HANGUL_INITIALS[0])
            syllables = CharSet.of(HANGUL_INITIALS + "".join(equivalence.variants[each] for each in HANGUL_INITIALS))
            self._firsts[rule._replace(listed=rule.listed ^ HANGUL_VOWELS_AND_FINALS)][()].append(syllables)
            affected -= syllables
        keys: dict[str, None] = {}
        for char in affected:
            (key,) = equivalence.keys(char)
            if key[0] in members or char in equivalence.lookalikes:
                keys[key] = None
            else:
                self._firsts[equivalence.rule_for(key[0])][()].append(CharSet.of(char))
        return self.add_keys(keys)

    def whole_characters(self) -> CharSet:
        """The characters that are one of the units with no mark after them."""
        return CharSet.union(chars for by_rest in self._firsts.values() for chars in by_rest.get((), ()))

    def pattern(self, is_last: bool = True) -> rx.Node:
        """A unit that another follows needs no guard on its marks: the next base cannot be one of them."""
        options = [self._pattern_under(rule, is_last) for rule in self._firsts]
        if self._dotless:
            marks = _marks_by_effect(self._equivalence, self._equivalence.rule_for(DOTLESS_I)).values()
            options.append(
                rx.seq(rx.chars(self._dotless), rx.look(rx.chars(CharSet.union(marks)), negated=True, windowed=True))
            )
        return rx.alt(*options)

    def _pattern_under(self, rule: MarkRule, is_last: bool) -> rx.Node:
        marks = _marks_by_effect(self._equivalence, rule)
        ignored = marks.get("", NO_CHAR)
        passed = rx.loop(rx.chars(ignored), 0, None)
        forms = (
            rx.seq(
                rx.chars(CharSet.union(firsts)), *(rx.seq(passed, rx.chars(marks.get(mark, NO_CHAR))) for mark in rest)
            )
            for rest, firsts in sorted(self._firsts[rule].items(), key=lambda entry: len(entry[0]))
        )
        counted = rx.chars(CharSet.union(marks.values()) - ignored) if is_last else rx.FAIL
        return rx.seq(rx.alt(*forms), rx.atomic(passed), rx.look(counted, negated=True, windowed=True))


def cased_pattern(text: str, equivalence: Equivalence) -> rx.Node:
    """The text, with nothing ignored but case."""
    if not equivalence.turkic:
        return rx.text(text, equivalence.case)
    parts: list[rx.Node] = []
    for is_an_i, run in groupby(text, "Iiİı".__contains__):
        if is_an_i:
            parts += (rx.chars(CharSet.of("iİ" if char in "iİ" else "Iı")) for char in run)
        else:
            parts.append(rx.text("".join(run), caseless=True))
    return rx.seq(*parts)


@lru_cache(maxsize=1 << 12)
def unit_pattern(key: str, equivalence: Equivalence, is_last: bool) -> rx.Node:
    if not equivalence.has_units:
        return cased_pattern(key, equivalence)
    return UnitSet(equivalence).add_keys([key]).pattern(is_last)


@lru_cache(maxsize=64)
def separator_pattern(equivalence: Equivalence) -> rx.Node:
    """What may stand between two digits."""
    unseen = invisibles_pattern(equivalence)
    options = (
        rx.seq(*(rx.seq(unit_pattern(key, equivalence, False), unseen) for key in keys))
        for keys in equivalence.separator_keys
    )
    return rx.loop(rx.alt(*options), 0, 1)


@lru_cache(maxsize=64)
def invisibles_pattern(equivalence: Equivalence) -> rx.Node:
    """What may stand between any two units."""
    if not equivalence.lookalikes:
        return rx.EMPTY
    invisible = unicode_property("DI")
    # A mark that is ignored goes with the unit before it, so no text can be taken in two ways.
    marks = unicode_property(equivalence.mark_property) if equivalence.attaches_marks else NO_CHAR
    return rx.loop(UnitSet(equivalence).add_class(invisible - marks).pattern(is_last=False), 0, None)


@lru_cache(maxsize=256)
def _marks_by_effect(equivalence: Equivalence, rule: MarkRule) -> dict[str, CharSet]:
    """The characters that attach under a rule, by what they add to the key."""
    if not equivalence.attaches_marks:
        return {}
    marks = unicode_property(equivalence.mark_property)
    variants = equivalence.variants
    by_effect: dict[str, list[str]] = defaultdict(list)
    jamo = sorted(HANGUL_VOWELS_AND_FINALS) if rule.jamo else []
    for char in "".join(mark + variants.get(mark, "") for mark in [*marks, *jamo]):
        if (added := equivalence.added_by(char, rule)) is not None:
            by_effect[added].append(char)
    return {added: CharSet(CharSet.of(chars).ranges, marks.properties) for added, chars in by_effect.items()}


@lru_cache(maxsize=64)
def affected_characters(equivalence: Equivalence) -> CharSet:
    """Where there are units, a superset of the characters that equal another or have a rule of their own."""
    if not equivalence.has_units:
        return NO_CHAR
    variants = equivalence.variants
    cased = cased_characters() if equivalence.case else ""
    return CharSet.of("".join([*variants, *variants.values(), *equivalence.rules, cased, equivalence.lookalikes]))
