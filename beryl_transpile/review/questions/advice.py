"""The warnings of `--check` that take an automaton: rules that are dead, equal or always beaten; constant formulas.

Each is proved. Where a question is too large, or turns on a script, nothing is said.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations

from beryl_runtime.engines.automaton import Automaton
from beryl_runtime.rules.formulas import Circuit
from beryl_runtime.text.folding import simple_fold
from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Diagnostic, Span
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.limits import deep_recursion
from beryl_transpile.optimise.engines import automaton_obstacle
from beryl_transpile.optimise.rules.token_forms import token_regex
from beryl_transpile.optimise.table.conditions import ALWAYS, NEVER, Condition, Conditions
from beryl_transpile.optimise.table.inclusion import can_win, shortest_difference
from beryl_transpile.optimise.table.shortest import ANY_TEXT, shortest_text
from beryl_transpile.plan.formulas import flat_formulas
from beryl_transpile.plan.literals import required_literals
from beryl_transpile.review.questions.identity import are_alike
from beryl_transpile.review.questions.languages import Language, Languages
from beryl_transpile.review.questions.logic import Logic
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import first_characters
from beryl_transpile.rx.nfa import TooLarge
from beryl_transpile.rx.print.text import regex_text

# For each question. Nearly all are answered within a few hundred, and a check must stay quick.
_MOST_STATES = 2_000
_MOST_NAMED = 3
_MOST_RIVALS_SIFTED = 20


@deep_recursion()
def rule_warnings(parts: Parts, *, tokens: bool = False) -> list[Diagnostic]:
    """With `tokens`, the rules are meant for `tokenize`."""
    adviser = _Adviser(parts)
    return [*adviser.dead(), *adviser.equal(), *adviser.constant(), *(adviser.beaten() if tokens else ())]


class _Adviser:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.languages = parts, Languages(parts)
        self.shortest = cache(self._shortest)
        self.alive = [name for name in parts.analysed.lowered.rules if not self._is_dead(name)]

    def _shortest(self, name: PartName) -> str | TooLarge | None:
        try:
            return shortest_text(rx.seq(self.languages.found(name).most, ANY_TEXT), most_states=_MOST_STATES)
        except TooLarge as error:
            return error

    def _is_dead(self, name: PartName) -> bool:
        """A rule that no search finds may still make a token, since it is tight there."""
        if self.shortest(name) is not None:
            return False
        try:
            return name is None or _is_empty(rx.seq(ANY_TEXT, self._token(name)))
        except NoRegex:
            return _is_empty(self.languages.whole(name).most)

    def _token(self, name: model.Name) -> rx.Node:
        pattern = token_regex(self.languages.plain(self.parts.roots(name)[1]), Fuser(running=True))
        if obstacle := automaton_obstacle(pattern):
            raise NoRegex(obstacle)
        return pattern

    def _span(self, name: model.Name) -> Span:
        return self.parts.rules[name].span

    def dead(self) -> Iterator[Diagnostic]:
        help = "look for a part that leaves nothing for the next, or a test that the text beside it contradicts"
        if (main := self.parts.analysed.program.main) is not None and self._is_dead(None):
            yield Diagnostic("W504", "the program can match no text", main.span, help)
        for name in self.parts.analysed.lowered.rules.keys() - self.alive:
            yield Diagnostic("W504", f"rule {name} can match no text", self._span(name), help)

    def equal(self) -> Iterator[Diagnostic]:
        """Both in a search and whole: `!d` and a run of them are found in the same texts, but are not one rule."""
        exact: dict[int, list[model.Name]] = {}
        others: dict[rx.Node, list[model.Name]] = {}
        for name in self.alive:
            text, found = self.shortest(name), self.languages.found(name)
            if isinstance(text, str) and not found.obstacle and not self.languages.whole(name).obstacle:
                exact.setdefault(len(text), []).append(name)
            else:
                others.setdefault(found.most, []).append(name)
        twins = {second: first for group in exact.values() for first, second in self._twins(group)}
        for first, second in (pair for group in others.values() for pair in combinations(group, 2)):
            if second not in twins and are_alike(self.parts, first, self.parts, second):
                twins[second] = first
        for second, first in twins.items():
            message = f"rule {second} matches the same texts as rule {first} (line {self._span(first).line})"
            yield Diagnostic("W505", message, self._span(second), f"remove it, or write `RULE {second} = {first};`")

    def _twins(self, names: list[model.Name]) -> Iterator[tuple[model.Name, model.Name]]:
        """A text that tells two rules apart splits the whole group, so there are no more searches than rules."""
        pending = [names]
        while pending:
            if len(group := pending.pop()) < 2:
                continue
            try:
                test = self._telling_apart(*group[:2])
            except TooLarge:
                pending.append(group[1:])
                continue
            if test is None:
                yield group[0], group.pop(1)
                pending.append(group)
            elif 0 < len(passing := list(filter(test, group))) < len(group):
                pending += [passing, [name for name in group if name not in passing]]

    def _telling_apart(self, first: model.Name, second: model.Name) -> Callable[[model.Name], bool] | None:
        for language, text in self._separators(first, second):
            if text is not None and _matches(language(first).most, text) != _matches(language(second).most, text):
                return lambda name: _matches(language(name).most, text)
        return None

    def _separators(self, *names: model.Name) -> Iterator[tuple[Callable[[PartName], Language], str | None]]:
        yield from ((self.languages.found, str(self.shortest(name))) for name in names)
        for language in (self.languages.whole, self.languages.found):
            for one, other in (names, names[::-1]):
                yield language, shortest_difference(language(one).most, language(other).most, _MOST_STATES)

    def constant(self) -> Iterator[Diagnostic]:
        rules = self.parts.analysed.program.rules
        numbers = {name: number for number, name in enumerate(self.alive)}
        logic, formulas = Logic(self.parts, Conditions(), numbers.get), flat_formulas(rules)
        for rule in (rule for rule in rules if isinstance(rule.body, model.Formula)):
            truth: Condition | None = logic.of(rule.name)
            if truth not in (NEVER, ALWAYS):
                truth = self._constant_value(rule.name, Circuit(formulas, [rule.name]))
            if truth is not None:
                message = f"the formula of rule {rule.name} {'always' if truth else 'never'} holds"
                help = "look for a rule that implies or excludes another in it, or that matches every text or none"
                yield Diagnostic("W506", message, rule.span, help)

    def _constant_value(self, name: model.Name, circuit: Circuit) -> Condition | None:
        """The shortest texts of its rules, alone and together, show most formulas to go both ways without a search."""
        found = self.languages.found
        bodies = self.parts.bodies_in(name)
        texts = [text for text in map(self.shortest, bodies) if isinstance(text, str)]
        seen = set()
        for text in ["", *texts, " ".join(texts), "\n".join(texts)] if all(map(self._is_small, bodies)) else ():
            met = circuit.met(text, lambda wanted, line: {each for each in wanted if _matches(found(each).most, line)})
            seen.add(name in met)
        if True not in seen and _is_empty(found(name).most):
            return NEVER
        return ALWAYS if False not in seen and _is_empty(rx.look(found(name).least, negated=True)) else None

    def _is_small(self, name: PartName) -> bool:
        return not isinstance(self.shortest(name), TooLarge)

    def beaten(self) -> Iterator[Diagnostic]:
        patterns: dict[model.Name, rx.Node] = {}
        for name in self.alive:
            with suppress(NoRegex):
                patterns[name] = self._token(name)
        for name in patterns:
            with suppress(TooLarge):
                if (rivals := _stronger(name, patterns)) is not None:
                    yield Diagnostic("W507", *_beaten_wording(name, rivals, self._span(name)))


def _stronger(name: model.Name, patterns: dict[model.Name, rx.Node]) -> list[model.Name] | None:
    """Rules that between them take every token of this one, or `None` if it can win."""
    names, own = list(patterns), patterns[name]
    near = [each for each in names if each != name and first_characters(patterns[each]).overlaps(first_characters(own))]
    later = set(names[names.index(name) + 1 :])

    def beats_it(rivals: Sequence[model.Name]) -> bool:
        before, after = ([patterns[each] for each in rivals if (each in later) == side] for side in (False, True))
        return not can_win(own, before, after, _MOST_STATES)

    if (text := shortest_text(own, most_states=_MOST_STATES)) is not None:
        takers = [each for each in near if each in later and _matches(_to_the_end(patterns[each]), text)]
        if not takers:
            return None
        if sole := next(([each] for each in takers if beats_it([each])), None):
            return sole
    if not beats_it(near):
        return None
    for each in near[:_MOST_RIVALS_SIFTED]:
        near = fewer if beats_it(fewer := [other for other in near if other != each]) else near
    return near


def _beaten_wording(name: model.Name, rivals: list[model.Name], span: Span) -> tuple[str, Span, str]:
    message = f"rule {name} can never win a token"
    if not rivals:
        return f"{message}: it matches only the empty text", span, "a token has at least one character"
    named = ", ".join(map(str, rivals[:_MOST_NAMED])) + " and others" * (len(rivals) > _MOST_NAMED)
    takers = f"rule {named} takes" if len(rivals) == 1 else f"the rules {named} take"
    help = "the longest match wins, and of equals the rule written last: move it down, or narrow the other"
    return f"{message}: {takers} whatever it matches", span, help


def _is_empty(pattern: rx.Node) -> bool:
    with suppress(TooLarge):
        return shortest_text(rx.seq(pattern, ANY_TEXT), most_states=_MOST_STATES) is None
    return False


def _matches(pattern: rx.Node, text: str) -> bool:
    """At the start of the text. Most rules lack a literal, and then need no automaton."""
    folded = _folded(text)
    if not all(any(literal in folded for literal in choice) for choice in _literals(pattern)):
        return False
    automaton = _automaton(pattern)
    return automaton.match_at(automaton.subject(text), 0) is not None


@kept_on_node
def _to_the_end(pattern: rx.Node) -> rx.Node:
    return rx.seq(pattern, rx.END)


@kept_on_node
def _literals(pattern: rx.Node) -> list[list[str]]:
    return [[_folded(literal.text) for literal in choice] for choice in required_literals(pattern)]


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else "".join(map(simple_fold, text)).lower()


@kept_on_node
def _automaton(pattern: rx.Node) -> Automaton:
    return Automaton(regex_text(pattern, "automaton"))
