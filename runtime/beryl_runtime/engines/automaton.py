"""A regex that runs in time linear in the subject, with as much of `re`'s interface as programs use."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.engines.dfa import Dfa, DfaCache, DfaState, Subject
from beryl_runtime.engines.nfa import Lookaround, Neighbour, Nfa, Tag

GroupSpans = dict[str, list[tuple[int, int]]]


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

    def groups(self, subject: Subject, start: int, end: int) -> GroupSpans:
        """Every span of each group, in the match that has this span."""
        spans: GroupSpans = {}
        renewed = Subject(subject.text, subject.budget and Budget(0, subject.budget.timeout))
        renewed.memo = subject.memo
        self._trace(renewed, self.cache.nfa.entry, 0, start, end, spans)
        return spans

    def _trace(self, subject: Subject, entry: int, goal: int, start: int, end: int, spans: GroupSpans) -> None:
        """A backward pass finds the nodes that can still get to the goal, so the forward one never backtracks."""
        text, cache, budget = subject.text, self.cache, subject.budget
        backward = cache.dfa(entry, "longest", True)
        viable = [backward.start((goal,), text, end)]
        for position in range(end, start, -1):
            row = viable[-1].row.get(char := text[position - 1])
            viable.append(row[""] if row else backward.advance(viable[-1], char, subject, position))
            if budget:
                budget.spend(0)
        opened: dict[str, int] = {}
        thread, before = entry, text[start - 1] if start else ""
        for position, state in enumerate(reversed(viable), start):
            thread, passed = state.paths.get((thread, before)) or self._path(subject, position, thread, state, before)
            for label in passed:
                if isinstance(label, Lookaround):
                    reach, _, _ = cache.dfa(label.goal, "first").scan(subject, (label.start,), position, len(text))
                    self._trace(subject, label.start, label.goal, position, reach, spans)
                elif label.closes or not label.name:
                    spans.setdefault(label.name, []).append((opened.get(label.name, position), position))
                else:
                    opened[label.name] = position
            before = text[position : position + 1]
            if budget:
                budget.spend(0)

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


class AutomatonMatch:
    """Its groups are worked out on its span alone, when one is first read."""

    __slots__ = ("_groups", "automaton", "bounds", "pos", "string", "subject")

    def __init__(self, automaton: Automaton, subject: Subject, start: int, end: int) -> None:
        self.automaton, self.subject, self.string = automaton, subject, subject.text
        self.pos, self.bounds = start, (start, end)
        self._groups: GroupSpans | None = None

    def spans(self, name: str) -> list[tuple[int, int]]:
        if self._groups is None:
            self._groups = self.automaton.groups(self.subject, self.pos, self.bounds[1])
        return self._groups.get(name, [])

    def span(self, name: str | int = 0) -> tuple[int, int]:
        return (self.spans(name) or [(-1, -1)])[-1] if isinstance(name, str) else self.bounds

    def start(self) -> int:
        return self.bounds[0]

    def end(self) -> int:
        return self.bounds[1]

    def __getitem__(self, name: str | int) -> str | None:
        start, end = self.span(name)
        return None if start < 0 else self.string[start:end]
