"""A regex that runs in time linear in the subject, with as much of `re`'s interface as programs use."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.engines.dfa import Dfa, DfaCache, DfaState, Subject
from beryl_runtime.engines.nfa import Lookaround, Neighbour, Nfa, Tag

GroupSpans = dict[str, list[tuple[int, int]]]
LastSpans = dict[str, tuple[int, int]]
_MEETING_PLACES_APART = 16


class Automaton:
    """Nothing is built until a subject needs it. With `longest`, a match is the longest at its start."""

    def __init__(self, source: str, longest: bool = False) -> None:
        self.source, self.longest = source, longest

    @cached_property
    def cache(self) -> DfaCache:
        return DfaCache(Nfa(self.source))

    @cached_property
    def forward(self) -> Dfa:
        return self.cache.dfa(0, "first")

    def subject(self, text: str, budget: Budget | None = None) -> Subject:
        return Subject(text, budget)

    def retraced(self, found: Any, start: int, budget: Budget | None) -> AutomatonMatch:
        """The match that another form of this regex has found from `start`, to read this one's groups from."""
        subject = getattr(found, "subject", None) or Subject(found.string, budget)
        return AutomatonMatch(self, subject, start, found.end())

    def match_at(self, subject: Subject, position: int) -> AutomatonMatch | None:
        dfa = self.cache.dfa(0, "longest" if self.longest else "first")
        end, _, _ = dfa.scan(subject, (dfa.nfa.entry,), position, len(subject.text))
        if end < 0:
            return None
        found = AutomatonMatch(self, subject, position, end)
        if r"\K" in self.source and (kept := found.spans("")):
            found.bounds = kept[-1][0], end
        return found

    def search_from(self, subject: Subject, position: int, may_pause: bool) -> AutomatonMatch | int | None:
        """The leftmost match, or a position before which none starts. Only if it `may_pause` is that in the text."""
        forward, length = self.forward, len(subject.text)
        nfa = forward.nfa
        idle = (nfa.late, nfa.restart) if may_pause else None
        end, ending, reached = forward.scan(subject, (nfa.entry, nfa.late, nfa.again), position, length, idle)
        if end < 0:
            return reached + (reached == length)
        if ending is None or nfa.late in ending.threads:
            position, _, _ = self.cache.dfa(nfa.entry, "longest", True).scan(subject, (0,), end, position)
        return self.match_at(subject, position) if self.longest else AutomatonMatch(self, subject, position, end)

    def groups(self, subject: Subject, start: int, end: int, in_full: bool) -> tuple[GroupSpans, set[str]]:
        """The spans of each group in the match that has this span, and the groups that stand in a lookahead.

        Unless `in_full`, a lookahead gives only the last span of each of those: there can be quadratically many.
        """
        spans: GroupSpans = {}
        abridged: set[str] = set()
        renewed = Subject(subject.text, subject.budget and Budget(0, subject.budget.timeout))
        renewed.memo = subject.memo
        self._trace(renewed, self.cache.nfa.entry, 0, start, end, spans, None if in_full else abridged)
        return spans, abridged

    def _trace(
        self, subject: Subject, entry: int, goal: int, start: int, end: int, spans: GroupSpans,
        abridged: set[str] | None,
    ) -> None:  # fmt: skip
        """A backward pass finds the nodes that can still get to the goal, so the forward one never backtracks."""
        text, budget = subject.text, subject.budget
        viable = self._viable(subject, entry, goal, start, end, [])
        opened: dict[str, int] = {}
        thread, before = entry, text[start - 1] if start else ""
        for position, state in enumerate(reversed(viable), start):
            thread, passed = state.paths.get((thread, before)) or self._path(subject, position, thread, state, before)
            for label in passed:
                if isinstance(label, Tag):
                    if label.closes or not label.name:
                        spans.setdefault(label.name, []).append((opened.get(label.name, position), position))
                    else:
                        opened[label.name] = position
                elif abridged is None:
                    reach = self._reach(subject, label, position)
                    self._trace(subject, label.start, label.goal, position, reach, spans, None)
                else:
                    for name, span in self._last_spans(subject, label, position).items():
                        spans.setdefault(name, []).append(span)
                        abridged.add(name)
            before = text[position : position + 1]
            if budget:
                budget.spend(0)

    def _reach(self, subject: Subject, look: Lookaround, start: int) -> int:
        return self.cache.dfa(look.goal, "first").scan(subject, (look.start,), start, len(subject.text))[0]

    def _viable(
        self, subject: Subject, entry: int, goal: int, start: int, end: int, viable: list[DfaState]
    ) -> list[DfaState]:
        """Extends the list of the backward pass's states, one for each position from `end` down to `start`."""
        text, budget, backward = subject.text, subject.budget, self.cache.dfa(entry, "longest", True)
        if not viable:
            viable.append(backward.start((goal,), text, end))
        for position in range(end + 1 - len(viable), start, -1):
            row = viable[-1].row.get(char := text[position - 1])
            viable.append(row[""] if row else backward.advance(viable[-1], char, subject, position))
            if budget:
                budget.spend(0)
        return viable

    def _last_spans(self, subject: Subject, look: Lookaround, start: int) -> LastSpans:
        """Tries that end at one place share the backward pass, and what is left of the forward one once they meet."""
        text, end = subject.text, self._reach(subject, look, start)
        # Taken out while in use, since threads can read the matches of one subject.
        by_end = {each: kept for each, kept in subject.memo.pop((self, look), {}).items() if each >= start}
        known: dict[tuple[int, int], LastSpans]
        viable, known = by_end.setdefault(end, ([], {}))
        self._viable(subject, look.start, look.goal, start, end, viable)
        thread, last = look.start, LastSpans()
        steps: list[tuple[tuple[int, int], list[Any]]] = []
        for position in range(start, end + 1):
            if (key := (position, thread)) in known:
                last = known[key]
                break
            state, before = viable[end - position], text[position - 1] if position else ""
            thread, passed = state.paths.get((thread, before)) or self._path(subject, position, thread, state, before)
            marks = [each if isinstance(each, Tag) else self._last_spans(subject, each, position) for each in passed]
            if marks or position % _MEETING_PLACES_APART == 0:
                steps.append((key, marks))
            if subject.budget:
                subject.budget.spend(0)
        for key, marks in reversed(steps):
            for mark in reversed(marks):
                last = _after(mark, key[0], last)
            known[key] = last
        subject.memo[self, look] = by_end
        return last

    def _path(self, subject: Subject, position: int, thread: int, state: DfaState, before: str) -> tuple[int, Any]:
        """The first of the state's threads that backtracking would come to, and the tags on the way."""
        cache, nfa = self.cache, self.cache.nfa
        sides, is_general, seen = (cache.classify(before)[1], state.context), True, set()
        pending: list[tuple[int, Any]] = [(node, ()) for node in reversed(nfa.following[thread])]
        wanted = set(state.threads)
        while (path := pending.pop())[0] not in wanted:
            node, passed = path
            label = nfa.labels[node]
            if node in seen or isinstance(label, str):
                continue
            seen.add(node)
            if isinstance(label, Neighbour) and (label.atom in sides[not label.behind]) == label.negated:
                continue
            if isinstance(label, Lookaround):
                is_general = False
                if not cache.passes(label, subject, position):
                    continue
            if isinstance(label, Tag) or (isinstance(label, Lookaround) and label.has_tags):
                passed = (*passed, label)
            pending += [(each, passed) for each in reversed(nfa.following[node])]
        if is_general:
            cache.charge(30 + len(path[1]))
            state.paths[thread, before] = path
        return path


def _after(mark: Tag | LastSpans, position: int, later: LastSpans) -> LastSpans:
    """The last spans of a path that passes the mark, and then has these. One that is not yet opened starts at -1."""
    if not isinstance(mark, Tag):
        return later if mark.keys() <= later.keys() else mark | later
    if mark.closes:
        return later if mark.name in later else later | {mark.name: (-1, position)}
    start, end = later.get(mark.name, (0, 0))
    return later if start >= 0 else later | {mark.name: (position, end)}


class AutomatonMatch:
    """Its groups are worked out on its span alone, when one is first read."""

    __slots__ = ("_abridged", "_groups", "automaton", "bounds", "pos", "string", "subject")

    def __init__(self, automaton: Automaton, subject: Subject, start: int, end: int) -> None:
        self.automaton, self.subject, self.string = automaton, subject, subject.text
        self.pos, self.bounds = start, (start, end)
        self._groups: GroupSpans | None = None
        self._abridged: Collection[str] = ()

    def spans(self, name: str, every: bool = True) -> list[tuple[int, int]]:
        """Unless `every` one is wanted, only the last is sure to be there."""
        if self._groups is None:
            self._groups, self._abridged = self.automaton.groups(self.subject, self.pos, self.bounds[1], False)
        if every and name in self._abridged:
            self._groups, self._abridged = self.automaton.groups(self.subject, self.pos, self.bounds[1], True)
        return self._groups.get(name, [])

    def span(self, name: str | int = 0) -> tuple[int, int]:
        return (self.spans(name, False) or [(-1, -1)])[-1] if isinstance(name, str) else self.bounds

    def start(self) -> int:
        return self.bounds[0]

    def end(self) -> int:
        return self.bounds[1]

    def __getitem__(self, name: str | int) -> str | None:
        start, end = self.span(name)
        return None if start < 0 else self.string[start:end]
