"""What the IGNORE commands make equal.

Text is a series of units: a character and the combining marks that attach to it. Two texts are equal when their
units have the same keys. A key is the unit's base, then those of its marks that count. A Hangul syllable is
its initial consonant, with the vowel and the final as marks that always count.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import permutations
from typing import NamedTuple

from beryl_runtime.text.folding import cases_of
from beryl_runtime.text.spelling import (
    DOT_ABOVE,
    DOTLESS_I,
    HANGUL_INITIALS,
    HANGUL_VOWELS_AND_FINALS,
    combining_class,
    has_property,
    spelt_out,
    variants_by_base,
)

# A pattern lists every order that a unit's marks may come in, so longer runs are compared as they stand.
_MOST_MARKS_REORDERED = 3
# Hostile text piles up marks, which are then passed over without a step for each.
_LONGEST_ORDINARY_UNIT = 8
_MARKS_SKIPPED_AT_A_TIME = 1_024


def _in_key_order(marks: str) -> str:
    return "".join(sorted(marks, key=combining_class)) if 1 < len(marks) <= _MOST_MARKS_REORDERED else marks


def mark_orders(marks: str) -> list[str]:
    """The orders in which text may have the marks of a key."""
    if len(marks) > _MOST_MARKS_REORDERED:
        return [marks]
    return [order for order in dict.fromkeys(map("".join, permutations(marks))) if _in_key_order(order) == marks]


class MarkRule(NamedTuple):
    """Which marks count on a base: the `listed` ones, or with `inverted` all others.

    With `jamo`, Hangul's vowels and finals attach too. With `dots`, any mark makes the base a dotted i.
    """

    listed: frozenset[str] = frozenset()
    inverted: bool = False
    jamo: bool = False
    dots: bool = False


class _IgnoreCommands(NamedTuple):
    case: bool = False
    adornments: bool = False
    accents: bool = False
    own_letters: tuple[str, ...] = ()
    only_letters: tuple[str, ...] | None = None
    separators: tuple[str, ...] = ()
    turkic: bool = False
    later_forms: str = ""
    lookalikes: str = ""


class Equivalence(_IgnoreCommands):
    """The IGNORE commands of one instruction; the default compares exactly.

    With `accents`, `own_letters` are the language's letters, whose marks count. Where a table file lists the letters
    whose accents may be ignored, they are `only_letters`. With `case`, `turkic` pairs each i with the capital that has
    a dot if it has one. `lookalikes` has groups of characters that are alike, with a NUL between two groups; with any,
    a default-ignorable character between two others is skipped.
    """

    @property
    def attaches_marks(self) -> bool:
        return self.accents or self.adornments

    @property
    def has_units(self) -> bool:
        """Whether a character can equal another that is not just the same in another case."""
        return self.attaches_marks or bool(self.lookalikes)

    @property
    def is_one_to_one(self) -> bool:
        """Whether equal texts have the same length."""
        return not (self.has_units or self.separators)

    def end_of(self, pattern: str, text: str, start: int, limit: int) -> int:
        """Where text equal to the pattern ends, if it starts at `start` and fits before `limit`; otherwise -1."""
        if self.is_one_to_one and text.startswith(pattern, start, limit):
            return start + len(pattern)
        units, end, after_digit, previous = self.units(text, start, limit), start, False, ""
        for wanted in self.keys(pattern):
            is_digit = bool(self.separators) and self.is_digit(wanted)
            key, end, separates = next(units, ("", -1, False))
            while separates and ((after_digit and is_digit) or self._hides_between(key, previous, wanted)):
                key, end, separates = next(units)
            if key != wanted:
                return -1
            after_digit, previous = is_digit, wanted
        return end if end <= limit else -1

    def _hides_between(self, key: str, before: str, after: str) -> bool:
        return self.is_invisible(key) and not (self.is_invisible(before) or self.is_invisible(after))

    def is_invisible(self, key: str) -> bool:
        return bool(self.lookalikes) and len(key) == 1 and has_property(key, "DI")

    def keys(self, text: str) -> list[str]:
        """What is compared of a whole text."""
        if self.is_one_to_one:
            return list(map(self.spell, text))
        return [key for key, _, separates in self.units(text, 0, len(text)) if not separates]

    def length_of(self, text: str) -> int:
        """In units."""
        is_plain = self.is_one_to_one or (text.isascii() and not self.separators)
        return len(text) if is_plain else len(self.keys(text))

    def base_of(self, char: str) -> str:
        """Nothing for a character that may be a mark in a unit, invisible, or part of a separator."""
        base = self.spell(char)[0]
        attaches = self.attaches_marks and has_property(base, self.mark_property)
        is_jamo = self.accents and base in HANGUL_VOWELS_AND_FINALS
        separates = any(key[0] == base for keys in self.separator_keys for key in keys)
        return "" if attaches or is_jamo or separates or self.is_invisible(base) else base

    def units(self, text: str, start: int, limit: int) -> Iterator[tuple[str, int, bool]]:
        """Each unit's key and end, and whether it is skipped: a separator of digits, or invisible and not at an end."""
        limit, separator_end = min(limit, len(text)), start
        while start < limit:
            key, start = self._unit_at(text, start, limit)
            yield key, start, start <= separator_end
            if self.separators and self.is_digit(key):
                separator_end = self._end_of_separator(text, start, limit)
            if self.lookalikes and start >= separator_end and not self.is_invisible(key):
                separator_end = self._end_of_invisibles(text, start, limit)

    def spell(self, char: str) -> str:
        spelt = spelt_out(char, self.case, self.adornments, self.accents, self.turkic, self.later_forms)
        return self.alike.get(spelt[0], spelt)[0] + spelt[1:] if self.lookalikes else spelt

    @cached_property
    def alike(self) -> dict[str, str]:
        """For each base that looks like others, all of them. The first stands for the rest."""
        return _alike_bases(self._replace(lookalikes=""), self.lookalikes)

    def spellings(self, base: str) -> str:
        """Every character that has this base."""
        bases = self.alike.get(base, base) if self.lookalikes else base
        cases = "".join(map(cases_of, bases)) + "Ii\u0130" * self.turkic if self.case else bases
        related = "".join(char + self.variants.get(char, "") for char in cases)
        return "".join(char for char in dict.fromkeys(related) if self.spell(char)[0] == base)

    @property
    def variants(self) -> dict[str, str]:
        return variants_by_base(self.adornments, self.accents, self.later_forms)

    @staticmethod
    def is_digit(key: str) -> bool:
        return len(key) == 1 and has_property(key, "Nd")

    @property
    def mark_property(self) -> str:
        """The Unicode property of the marks that can attach."""
        return "M" if self.accents else "Me"

    @cached_property
    def default_rule(self) -> MarkRule:
        return MarkRule(inverted=self.accents and self.only_letters is not None)

    @cached_property
    def rules(self) -> dict[str, MarkRule]:
        """The bases to which `default_rule` does not apply."""
        if not self.accents:
            return {}
        from_table = self.default_rule.inverted
        listed: dict[str, set[str]] = {}
        bare: dict[str, MarkRule] = {}
        for letter in (self.only_letters or ()) if from_table else self._composed_letters():
            spelt = "".join(map(self.spell, letter))
            base, marks = spelt[0], spelt[1:]
            if marks and letter != "i":
                for either_case in base if from_table else cases_of(base):
                    listed.setdefault(either_case, set()).update(marks)
            elif from_table:
                bare[base] = MarkRule()
        rules = {base: MarkRule(frozenset(marks), from_table) for base, marks in listed.items()} | bare
        if self.turkic:
            rules[DOTLESS_I] = rules.get(DOTLESS_I, self.default_rule)._replace(dots=True)
        hangul = MarkRule(frozenset() if from_table else HANGUL_VOWELS_AND_FINALS, from_table, jamo=True)
        return rules | dict.fromkeys(HANGUL_INITIALS, hangul)

    def rule_for(self, base: str) -> MarkRule:
        return self.rules.get(base, self.default_rule)

    def counted(self, marks: str, rule: MarkRule) -> str:
        """Those of the marks that belong in a key."""
        return "".join(
            mark
            for mark in (marks.replace(DOT_ABOVE, "") if rule.dots else marks)
            if (mark in rule.listed) != rule.inverted and not (self.adornments and has_property(mark, "Me"))
        )

    def added_by(self, char: str, rule: MarkRule) -> str | None:
        """What a character adds to the key of the unit before it: one mark or nothing. `None` if it starts a unit."""
        marks = self.spell(char)
        if not (has_property(marks[0], self.mark_property) or (rule.jamo and marks[0] in HANGUL_VOWELS_AND_FINALS)):
            return None
        if marks[0] in self._letter_marks and marks[0] not in rule.listed:
            return None
        counted = self.counted(marks, rule)
        return counted if len(counted) < 2 else char

    @cached_property
    def separator_keys(self) -> tuple[tuple[str, ...], ...]:
        """The keys of each separator. One that holds a digit could not be told from the number, and is left out."""
        plain = self._replace(separators=())
        spelt = dict.fromkeys(tuple(plain.keys(separator)) for separator in self.separators)
        return tuple(keys for keys in spelt if keys and not any(map(self.is_digit, keys)))

    @cached_property
    def _letter_marks(self) -> frozenset[str]:
        """Marks that are letters of the alphabet, such as Hindi's vowel signs. They are units of their own."""
        letters = self.own_letters if self.accents and self.only_letters is None else ()
        return frozenset(letter for letter in letters if has_property(letter[0], "M"))

    def _composed_letters(self) -> Iterator[str]:
        yield from self.own_letters
        if self._letter_marks:
            # Where such a mark is part of a composed character it must attach, or the two forms would differ.
            composed = "".join(variants_by_base(False, True, self.later_forms).values())
            yield from (char for char in composed if not self._letter_marks.isdisjoint(self.spell(char)[1:]))

    def _unit_at(self, text: str, start: int, limit: int) -> tuple[str, int]:
        spelt, end = self.spell(text[start]), start + 1
        if not self.attaches_marks or (len(spelt) == 1 and (end == limit or text[end].isascii())):
            return spelt, end
        rule = self.rule_for(spelt[0])
        marks, ignored = [self.counted(spelt[1:], rule)], ""
        while end < limit and (added := self.added_by(text[end], rule)) is not None:
            marks.append(added)
            end += 1
            if not added and end - start > _LONGEST_ORDINARY_UNIT:
                ignored += text[end - 1] * (text[end - 1] not in ignored)
                pile = text[end : min(end + _MARKS_SKIPPED_AT_A_TIME, limit)]
                end += len(pile) - len(pile.lstrip(ignored))
        is_dotted = rule.dots and (len(spelt) > 1 or len(marks) > 1)
        return spelt[0] + DOT_ABOVE * is_dotted + _in_key_order("".join(marks)), end

    def _end_of_separator(self, text: str, start: int, limit: int) -> int:
        """The end of the separator at `start`, if there is one and a digit follows; otherwise `start`."""
        seen: tuple[str, ...] = ()
        end, longest = start, max(map(len, self.separator_keys), default=0)
        while end < limit and len(seen) <= longest:
            key, after = self._unit_at(text, end, limit)
            if self.is_digit(key):
                return end if seen in self.separator_keys else start
            seen, end = seen if self.is_invisible(key) else (*seen, key), after
        return start

    def _end_of_invisibles(self, text: str, start: int, limit: int) -> int:
        """The end of the invisible units at `start`, if another follows them; otherwise `start`."""
        end = start
        while end < limit:
            key, after = self._unit_at(text, end, limit)
            if not self.is_invisible(key):
                return end
            end = after
        return start


@lru_cache(maxsize=16)
def _alike_bases(plain: Equivalence, lookalikes: str) -> dict[str, str]:
    """Groups that share a base are merged, so that equality stays transitive. What attaches to a base stays apart."""

    def is_base(char: str) -> bool:
        attaches = plain.attaches_marks and has_property(char, plain.mark_property)
        is_jamo = plain.accents and (char in HANGUL_VOWELS_AND_FINALS or char in HANGUL_INITIALS)
        return not (attaches or is_jamo or has_property(char, "DI"))

    alike: dict[str, str] = {}
    for group in lookalikes.split("\0"):
        bases = filter(is_base, (plain.spell(char)[0] for char in group))
        members = {each for base in bases for each in alike.get(base, base)}
        # A digit comes first, so that a separator is still found between it and another.
        merged = "".join(sorted(members, key=lambda char: (not plain.is_digit(char), char)))
        alike.update(dict.fromkeys(merged, merged))
    return alike
