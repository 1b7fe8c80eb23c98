"""Rules to tables. A DFA reads the token; small ones of their own read what lookarounds ask of either side of it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from beryl_runtime.engines.nfa import CharClass
from beryl_transpile.check import model
from beryl_transpile.diagnostics import CompileError, Diagnostic, Source, Span
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.limits import MAX_TABLE_STATES
from beryl_transpile.optimise.engines import automaton_obstacle
from beryl_transpile.optimise.rules.token_forms import token_regex
from beryl_transpile.optimise.table.conditions import ALWAYS
from beryl_transpile.optimise.table.minimise import Explored, Rows
from beryl_transpile.optimise.table.subsets import Past, Subsets, Threads, alphabet_of
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import width
from beryl_transpile.rx.nfa import TooLarge, nfa_of

NO_RULE = -1
# Threads and conditions looked at. A table can have few states, each of thousands of threads.
_MOST_WORK = 1_000 * MAX_TABLE_STATES

_State = tuple[Threads, Past]


@dataclass(frozen=True)
class Table:
    """In `token` and `after`, state 0 is the one from which no rule can match.

    `before` reads the last `reach` characters before the token, and names the state of `token` to start in. Each state
    of `token` names one of `after`, which reads on beyond the token and names the index of a rule, or `NO_RULE`.
    """

    rules: Sequence[model.Rule]
    classes: list[CharSet]
    reach: int
    before: Rows
    token: Rows
    after: Rows


def table_of(lowered: plan.Lowered, source: Source) -> Table:
    """Raises `CompileError`."""
    rules = [rule for rule in lowered.declared if rule.name in lowered.tokens]
    if not rules:
        help = "write each kind of token as `RULE name { … }`"
        raise CompileError([Diagnostic("E510", "a table needs rules, and there are none", Span(source, 0, 0), help)])
    patterns = _patterns(rules, lowered)
    try:
        return _Builder(patterns).table(rules)
    except TooLarge:
        rule = next((rule for rule, pattern in zip(rules, patterns, strict=True) if _is_too_large(pattern)), None)
    what = "these rules together need" if rule is None else f"rule {rule.name} needs"
    message = f"{what} too many states for a table: the limit is {MAX_TABLE_STATES:,}"
    help = "lower its large counts, or leave out --dfa: an ordinary module builds states only as a text needs them"
    raise CompileError([Diagnostic("E512", message, (rule or rules[0]).span, help)])


def _is_too_large(pattern: rx.Node) -> bool:
    try:
        _Builder([pattern]).table(())
    except TooLarge:
        return True
    return False


def _patterns(rules: Sequence[model.Rule], lowered: plan.Lowered) -> list[rx.Node]:
    fuser, patterns, problems = Fuser(running=True), [], []
    for rule in rules:
        try:
            patterns.append(pattern := token_regex(lowered.tokens[rule.name], fuser))
            if (
                obstacle := "a lookbehind without a bound"
                if _reach(pattern) == math.inf
                else automaton_obstacle(pattern)
            ):
                raise NoRegex(obstacle)
        except NoRegex as refusal:
            message = f"rule {rule.name} is not one regular expression, as a table needs: it has {refusal.reason}"
            place = refusal.span if refusal.span and refusal.span.source is rule.span.source else rule.span
            problems.append(Diagnostic("E511", message, place, "leave out --dfa: an ordinary module runs any rule"))
    if problems:
        raise CompileError(problems)
    return patterns


def _reach(node: rx.Node) -> float:
    """How many characters before its start a pattern can look at."""
    inner = max(map(_reach, rx.children(node)), default=int(node == rx.START or isinstance(node, rx.Boundary)))
    return inner + width(node.body).most if isinstance(node, rx.Look) and node.behind else inner


class _Builder:
    def __init__(self, patterns: Sequence[rx.Node]) -> None:
        nfa, atoms = nfa_of(*patterns)
        self.classes, self.alphabet = zip(*alphabet_of(atoms), strict=True)
        self.subsets, self.reach, self.work = Subsets(nfa, len(patterns)), int(max(map(_reach, patterns))), 0
        self.dead: _State = ((), self.subsets.beginning)

    def table(self, rules: Sequence[model.Rule]) -> Table:
        subsets = self.subsets
        first = subsets.step(subsets.beginning, CharClass()).started(), subsets.beginning
        before = Explored([first], self._starts_after)
        token = Explored([self.dead, *before.states], self._tokens_after)
        after = Explored(map(self._verdict, token.states), self._verdicts_after)
        after_rows, verdicts = after.minimal(self._rule_at_the_end)
        token_rows, entries = token.minimal(lambda state: verdicts[self._verdict(state)])
        before_rows, _ = before.minimal(entries.__getitem__)
        return self._with_merged_classes(rules, before_rows, token_rows, after_rows)

    def _starts_after(self, start: _State) -> Iterator[_State]:
        steps = (self.subsets.step(start[1], taken) for taken in self.alphabet)
        return ((step.started(), step.past) if self.reach else start for step in steps)

    def _state(self, threads: Threads, past: Past) -> _State:
        self.work += len(threads)
        if self.work + 50 * len(self.subsets.conditions) > _MOST_WORK:
            raise TooLarge
        return (threads, past) if threads else self.dead

    def _tokens_after(self, state: _State) -> Iterator[_State]:
        for taken in self.alphabet:
            step = self.subsets.step(state[1], taken)
            yield self._state(step.advanced(state[0]), step.past)

    def _verdict(self, state: _State) -> _State:
        """The rules that end here, each on a condition, as far as they can still win."""
        ending = [thread for thread in state[0][: self.subsets.rules] if thread[0] < self.subsets.rules and thread[1]]
        surest = max((index for index, (_, condition) in enumerate(ending) if condition == ALWAYS), default=0)
        is_open = any(condition != ALWAYS for _, condition in ending[surest:])
        return self._state(tuple(ending[surest:]), state[1] if is_open else self.subsets.beginning)

    def _verdicts_after(self, verdict: _State) -> Iterator[_State]:
        for taken in self.alphabet:
            step = self.subsets.step(verdict[1], taken)
            yield self._verdict((tuple((rule, step.settled(each)) for rule, each in verdict[0]), step.past))

    def _rule_at_the_end(self, verdict: _State) -> int:
        end = self.subsets.step(verdict[1], CharClass())
        return max((rule for rule, condition in verdict[0] if end.settled(condition)), default=NO_RULE)

    def _with_merged_classes(self, rules: Sequence[model.Rule], *parts: Rows) -> Table:
        alike: dict[tuple[int, ...], list[int]] = {}
        for index, column in enumerate(zip(*(row for part in parts for row in part.following), strict=True)):
            alike.setdefault(column, []).append(index)
        kept = [indexes[0] for indexes in alike.values()]
        before, token, after = (
            Rows([tuple(row[index] for index in kept) for row in part.following], part.labels) for part in parts
        )
        classes = [CharSet.union(self.classes[index] for index in indexes) for indexes in alike.values()]
        return Table(rules, classes, self.reach if len(before.labels) > 1 else 0, before, token, after)
