"""Leaves that look their text up: many words, a dictionary, a variable's text, a near match, or a line's start."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.errors import MatchError
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.variable import Variable
from beryl_runtime.words.dictionary import Dictionary, Prose
from beryl_runtime.words.fuzzy_search import FuzzyWord
from beryl_runtime.words.rows import cells_of_row

EndOf = Callable[[str, str, int, int], int]
# A character, the 30 marks that Unicode's stream-safe text allows on it, and a digit separator.
_LONGEST_UNIT = 32
_NO_SEARCH_YET = (-1, 0, -1, ())


class PWords(Pattern):
    """Any of several words, as written. It looks them up, and does not try each."""

    is_leaf = True

    def __init__(self, *words: str) -> None:
        self.ranks = {word: rank for rank, word in enumerate(dict.fromkeys(words))}
        self.lengths = sorted(set(map(len, words)))

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            start = run.pos
            ahead = (run.text[start : start + length] for length in self.lengths if start + length <= run.limit)
            words = sorted(filter(self.ranks.__contains__, ahead), key=self.ranks.__getitem__)
            run.frame = (((start + len(word), None) for word in words), run.frame)
            return each_end

        each_end = _link_each_end(scope, then, tracks=False)
        return enter


class PDictionary(Pattern):
    """An entry. Its other cells set their variables, and `Run.value` becomes the edits and the entry as listed."""

    places_itself = True

    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary

    def next_start(self, run: Run, position: int, selective: bool = True) -> int:
        """The last answer is kept with its matches, which are asked for next."""
        limit, since, start, _ = run.cache.get((self, selective), _NO_SEARCH_YET)
        if limit != run.limit or position < since or 0 <= start < position:
            start, found = self.dictionary.search(_prose_of(run), position, run.limit, run.budget, selective)
            run.cache[self, selective] = run.limit, position, start, found
        return int(start)

    def link(self, scope: Scope, then: Step) -> Step:
        dictionary = self.dictionary

        def enter(run: Run) -> Step:
            start, selective = max(run.pos, run.aim), run.aim != PINNED
            limit, _, known, found = run.cache.get((self, selective), _NO_SEARCH_YET)
            if limit != run.limit or known != start:
                found = dictionary.matches_at(_prose_of(run), start, run.limit, run.budget, selective)
            run.begin_at(start)
            run.frame = (iter([(end, (start, edits, rank)) for end, edits, rank in found]), run.frame)
            return each_end

        def assign(run: Run) -> Step:
            start, edits, rank = run.value
            entry, *cells = cells_of_row(dictionary.rows[rank])
            run.value = edits, entry
            for name, cell in zip(dictionary.columns, cells, strict=True):
                run.assign(name, cell)
                if scope.recording:
                    run.note((name, start, run.pos, cell))
            return then

        each_end = _link_each_end(scope, assign, tracks=scope.tracking)
        return enter


def _prose_of(run: Run) -> Prose:
    prose: Prose = run.cache.get(Prose) or run.cache.setdefault(Prose, Prose(run.text))
    return prose


def _link_each_end(scope: Scope, then: Step, *, tracks: bool) -> Step:
    """A step that offers the ends which an iterator in the innermost frame gives, each with its `Run.value`."""

    def next_end(run: Run) -> Step | None:
        end, run.value = next(run.frame[0], (None, None))
        if end is None:
            return None
        run.offer(next_end)
        if tracks:
            run.take(run.pos, end)
        run.pos, run.frame = end, run.frame[1]
        return following

    following = scope.memoize(then)
    return next_end


class PText(Pattern):
    """The text that a variable holds. `end_of` is that method of an `Equivalence`, for an inexact comparison."""

    is_leaf = True

    def __init__(self, variable: Variable, end_of: EndOf | None = None) -> None:
        self.variable = variable
        self.end_of = end_of

    def next_start(self, run: Run, position: int) -> int:
        text = self.variable.read(run, str, "a string")
        return position if self.end_of else run.text.find(text, position, run.limit)

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step | None:
            text = self.variable.read(run, str, "a string")
            if self.end_of is not None:
                run.pos = self.end_of(text, run.text, run.pos, run.limit)
                return then if run.pos >= 0 else None
            if not run.text.startswith(text, run.pos, run.limit):
                return None
            run.pos += len(text)
            return then

        return step


class PBeside(PText):
    """FOLLOWED BY and PRECEDED BY a variable's text. It sees the whole subject."""

    def __init__(self, variable: Variable, end_of: EndOf | None = None, *, behind: bool = False) -> None:
        super().__init__(variable, end_of)
        self.behind = behind

    def holds(self, wanted: str, text: str, position: int) -> bool:
        if self.end_of is None:
            return text.endswith(wanted, 0, position) if self.behind else text.startswith(wanted, position)
        if not self.behind:
            return self.end_of(wanted, text, position, len(text)) >= 0
        starts = range(position, max(-1, position - len(wanted) * _LONGEST_UNIT - 1), -1)
        return any(self.end_of(wanted, text, start, position) == position for start in starts)

    def link(self, scope: Scope, then: Step) -> Step:
        return lambda run: then if self.holds(self.variable.read(run, str, "a string"), run.text, run.pos) else None


class PFuzzy(Pattern):
    """Text within `edits` of the word: fewest edits first, then longest.

    If `selective`, a search passes over a start whose best match holds a later start that needs fewer edits.
    `Run.value` becomes the edits and the word. With `percent`, the edits are at most that share of the word's length.
    `FuzzyWord` explains `words` and `only`.
    """

    def __init__(
        self,
        word: str | Variable,
        edits: int,
        *,
        transpose: bool = False,
        equivalence: Equivalence | None = None,
        selective: bool = False,
        percent: int = 0,
        words: bool = False,
        only: str = "",
    ) -> None:
        self.edits, self.transpose, self.equivalence = edits, transpose, equivalence or Equivalence()
        self.percent, self.words, self.only = percent, words, only
        self.word = word if isinstance(word, Variable) else self._fuzzy_word(word)
        self.selective = self.places_itself = selective

    def _fuzzy_word(self, text: str) -> FuzzyWord:
        edits = self.equivalence.length_of(text) * self.percent // 100 if self.percent else self.edits
        return FuzzyWord(text, edits, self.transpose, self.equivalence, words=self.words, only=self.only)

    def _word(self, run: Run) -> FuzzyWord:
        if isinstance(self.word, FuzzyWord):
            return self.word
        text = self.word.read(run, str, "a string")
        if len(text) <= (0 if self.percent else self.edits):
            raise MatchError(f"the variable #{self.word.name} must be longer than FUZZY's edits", self.word.line)
        if run.cache.get((self, "word"), ("",))[0] != text:
            run.cache[self, "word"] = (text, self._fuzzy_word(text))
        word: FuzzyWord = run.cache[self, "word"][1]
        return word

    def next_start(self, run: Run, position: int, selective: bool = True) -> int:
        word = self._word(run)
        sought, search, since, start = run.cache.get((self, selective), (None, None, 0, 0))
        if sought != (word, run.limit, run.budget):
            search = word.searcher(run.text, run.limit, run.budget.check, selective)
        elif since <= position and (position <= start or start < 0):
            return int(start)
        start = search(position)
        run.budget.spend(0)  # each word of a list may pass over the whole text without a step
        run.cache[self, selective] = ((word, run.limit, run.budget), search, position, start)
        return int(start)

    def _candidates(self, run: Run) -> list[FuzzyWord]:
        """The words to try at the cursor, or where a search aims."""
        if run.aim != PINNED:
            return [self._word(run)] if self.next_start(run, run.aim) == run.aim else []
        word = self._word(run)
        sought, _, since, start = run.cache.get((self, False), (None, None, 0, 0))
        is_ruled_out = sought == (word, run.limit, run.budget) and since <= run.pos and not 0 <= start <= run.pos
        return [] if is_ruled_out else [word]

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step | None:
            words, start = self._candidates(run), max(run.pos, run.aim)
            ranked = sorted(
                (edits, rank, negated_end)
                for rank, word in enumerate(words)
                for edits, negated_end in word.matches_at(run.text, start, run.limit, run.cache)
            )
            run.begin_at(start)
            run.frame = (((-negated_end, (edits, words[rank].word)) for edits, rank, negated_end in ranked), run.frame)
            return each_end

        each_end = _link_each_end(scope, then, tracks=scope.tracking)
        return enter


class PFuzzyWords(PFuzzy):
    """Any of these, each as a selective `PFuzzy`. At one start: fewest edits first, then as listed, then longest."""

    places_itself = True

    def __init__(self, listed: Sequence[str], edits: int, **rules: Any) -> None:
        self.options = [PFuzzy(word, edits, **rules, selective=True) for word in listed]

    def next_start(self, run: Run, position: int, selective: bool = True) -> int:
        starts = (option.next_start(run, position, selective) for option in self.options)
        return min((start for start in starts if start >= 0), default=-1)

    def _candidates(self, run: Run) -> list[FuzzyWord]:
        run.budget.check()
        return [word for option in self.options for word in option._candidates(run)]


class EveryFuzzyStart:
    """Where a fuzzy leaf or a dictionary can match if what stands before pins it, so that it passes over no start."""

    def __init__(self, leaf: PFuzzy | PDictionary) -> None:
        self.leaf = leaf

    def next_start(self, run: Run, position: int) -> int:
        return self.leaf.next_start(run, position, False)


class PLineStart(Pattern):
    """The empty string. A search finds it only at its own origin, and where a line starts."""

    places_itself = True

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step | None:
            start, text = max(run.pos, run.aim), run.text
            if start > run.pos and (text[start - 1] not in "\r\n" or text.startswith("\r\n", start - 1)):
                return None
            run.begin_at(start)
            return then

        return step
