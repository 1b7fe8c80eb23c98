"""Leaves that look their text up: many words, a variable's text, one that is nearly there, or a line's start."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.errors import MatchError
from beryl_runtime.prefilter.fuzzy_search import FuzzyWord
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.variable import Variable

EndOf = Callable[[str, str, int, int], int]
# A character, the 30 marks that Unicode's stream-safe text allows on it, and a digit separator.
_LONGEST_UNIT = 32


class _PLookedUp(Pattern):
    """A leaf that finds all its solutions at once."""

    is_leaf = True

    def ends(self, text: str, start: int, limit: int) -> list[int]:
        raise NotImplementedError

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = (zip(self.ends(run.text, run.pos, run.limit), repeat(None)), run.frame)
            return each_end

        each_end = _link_each_end(scope, then, tracks=False)
        return enter


class PWords(_PLookedUp):
    """Any of many words, as written. It looks them up, and does not try each."""

    def __init__(self, *words: str) -> None:
        self.ranks = {word: rank for rank, word in enumerate(dict.fromkeys(words))}
        self.lengths = sorted(set(map(len, words)))

    def ends(self, text: str, start: int, limit: int) -> list[int]:
        ahead = (text[start : start + length] for length in self.lengths if start + length <= limit)
        words = sorted(filter(self.ranks.__contains__, ahead), key=self.ranks.__getitem__)
        return [start + len(word) for word in words]


class PEquivalentWords(_PLookedUp):
    """As `PWords`, under IGNORE commands. A tree of their keys says which words are worth comparing."""

    def __init__(self, words: Sequence[str], equivalence: Equivalence) -> None:
        self.words, self.equivalence = words, equivalence
        # By key, the tree that follows; under `None`, the ranks of the words that end here.
        self.tree: dict[str | None, Any] = {}
        for rank, word in enumerate(words):
            tree = self.tree
            for key in equivalence.keys(word):
                tree = tree.setdefault(key, {})
            tree.setdefault(None, []).append(rank)

    def ends(self, text: str, start: int, limit: int) -> list[int]:
        trees = [self.tree]
        ranks: set[int] = set()
        for key, _, separates in self.equivalence.units(text, start, limit):
            trees = [tree[key] for tree in trees if key in tree] + (trees if separates else [])
            if not trees:
                break
            ranks.update(*(tree.get(None, ()) for tree in trees))
        ends = (self.equivalence.end_of(self.words[rank], text, start, limit) for rank in sorted(ranks))
        return [end for end in ends if end >= 0]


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
    `Run.value` becomes the edits and the word.
    """

    def __init__(
        self,
        word: str | Variable,
        edits: int,
        *,
        transpose: bool = False,
        equivalence: Equivalence | None = None,
        selective: bool = False,
    ) -> None:
        self.rules = (edits, transpose, equivalence or Equivalence())
        self.word = word if isinstance(word, Variable) else FuzzyWord(word, *self.rules)
        self.selective = self.places_itself = selective

    def _word(self, run: Run) -> FuzzyWord:
        if isinstance(self.word, FuzzyWord):
            return self.word
        text = self.word.read(run, str, "a string")
        if len(text) <= self.rules[0]:
            raise MatchError(f"the variable #{self.word.name} must be longer than FUZZY's edits", self.word.line)
        if run.cache.get((self, "word"), ("",))[0] != text:
            run.cache[self, "word"] = (text, FuzzyWord(text, *self.rules))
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

    def __init__(self, words: Sequence[str], edits: int, **rules: Any) -> None:
        self.options = [PFuzzy(word, edits, **rules, selective=True) for word in words]

    def next_start(self, run: Run, position: int, selective: bool = True) -> int:
        starts = (option.next_start(run, position, selective) for option in self.options)
        return min((start for start in starts if start >= 0), default=-1)

    def _candidates(self, run: Run) -> list[FuzzyWord]:
        run.budget.check()
        return [word for option in self.options for word in option._candidates(run)]


class EveryFuzzyStart:
    """Where a fuzzy leaf can match that is pinned by what stands before it, and so passes over no start."""

    def __init__(self, leaf: PFuzzy) -> None:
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
