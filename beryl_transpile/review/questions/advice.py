"""The warnings of `--check` that take an automaton: rules that are dead, equal or always beaten; constant formulas.

Each is proved. Where a question is too large, or turns on a script, nothing is said.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import combinations
from random import Random

from beryl_runtime.rules.formulas import Circuit
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Diagnostic, Span
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.limits import deep_recursion
from beryl_transpile.optimise.engines import automaton_obstacle
from beryl_transpile.optimise.rules.token_forms import token_regex
from beryl_transpile.optimise.table.conditions import ALWAYS, NEVER, Condition, Conditions
from beryl_transpile.optimise.table.inclusion import can_win, shortest_difference
from beryl_transpile.optimise.table.shortest import ANY_TEXT
from beryl_transpile.plan.formulas import flat_formulas
from beryl_transpile.review.questions.identity import are_alike
from beryl_transpile.review.questions.languages import Languages
from beryl_transpile.review.questions.logic import Logic
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.review.questions.quick import Searches, matches
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import characters_of, first_characters
from beryl_transpile.rx.nfa import TooLarge

_MOST_NAMED = 3
_MOST_RIVALS_SIFTED = 20
_TEXTS_FOR_A_FORMULA = 60
# The long s and the Kelvin sign, by which alone a caseless keyword would escape a rule of English letters.
_RARE_CASES = CharSet.of("\u017f\u212a")


@deep_recursion()
def rule_warnings(parts: Parts, *, tokens: bool = False) -> list[Diagnostic]:
    """With `tokens`, the rules are meant for `tokenize`."""
    adviser = _Adviser(parts)
    return [*adviser.dead(), *adviser.equal(), *adviser.constant(), *(adviser.beaten() if tokens else ())]


class _Adviser:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.languages, self.searches = parts, Languages(parts, quick=True), Searches()
        self.token = cache(self._token)
        # For each rule that was not too large to find one: a text that it matches, or would but for its scripts.
        self.texts: dict[PartName, str] = {}
        self.alive = [name for name in parts.analysed.lowered.rules if not self._is_dead(name)]

    def _is_dead(self, name: PartName) -> bool:
        """A rule that no search finds may still make a token, since it is tight there."""
        try:
            if (text := self.searches.some_text(rx.seq(self.languages.found(name).most, ANY_TEXT))) is not None:
                self.texts[name] = text
                return False
        except TooLarge:
            return False
        if name is None:
            return True
        token = self.token(name)
        return self._is_empty(self.languages.whole(name).most if token is None else rx.seq(ANY_TEXT, token))

    def _is_empty(self, pattern: rx.Node) -> bool:
        with suppress(TooLarge):
            return self.searches.some_text(rx.seq(pattern, ANY_TEXT)) is None
        return False

    def _token(self, name: model.Name) -> rx.Node | None:
        with suppress(NoRegex):
            pattern = token_regex(self.languages.plain(self.parts.roots(name)[1]), Fuser(running=True))
            return None if automaton_obstacle(pattern) else pattern
        return None

    def _is_found(self, name: PartName, text: str) -> bool:
        return text == self.texts[name] or matches(self.languages.found(name).most, text)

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
        exact = [name for name in self.alive if name in self.texts and not self.languages.found(name).obstacle]
        twins = {second: first for first, second in self._twins(exact)}
        others: dict[str, list[model.Name]] = {}
        for name in (name for name in self.alive if name not in exact):
            written = "".join(instruction.span.text for instruction in self.parts.instructions(name))
            others.setdefault("".join(written.split()), []).append(name)
        for first, second in (pair for group in others.values() for pair in combinations(group, 2)):
            if second not in twins and are_alike(self.parts, first, self.parts, second):
                twins[second] = first
        for second, first in twins.items():
            while first in twins:
                first = twins[first]
            message = f"rule {second} matches the same texts as rule {first} (line {self._span(first).line})"
            yield Diagnostic("W505", message, self._span(second), f"remove it, or write `RULE {second} = {first};`")

    def _twins(self, names: list[model.Name]) -> Iterator[tuple[model.Name, model.Name]]:
        """A text that tells two rules apart splits their whole group, so there are no more searches than rules."""
        pending = [names]
        while pending:
            if len(group := pending.pop()) < 2:
                continue
            first, second = group[0], group[len(group) // 2]
            try:
                if (test := self._telling_apart(first, second)) is None:
                    yield first, second
            except TooLarge:
                test = None
            passing = set(filter(test, group)) if test else set()
            apart = passing if 0 < len(passing) < len(group) else {second}
            pending += [[name for name in group if (name in apart) == side] for side in (False, True)]

    def _telling_apart(self, *pair: model.Name) -> Callable[[model.Name], bool] | None:
        """A test that just one of the two passes, or `None` if they are equal. Raises `TooLarge` for "unknown"."""
        found, whole = self.languages.found, self.languages.whole
        for one, other in (pair, pair[::-1]):
            if not self._is_found(other, self.texts[one]):
                return partial(self._is_found, text=self.texts[one])
        for language in (whole, found):
            for one, other in (pair, pair[::-1]):
                if language(one).obstacle:
                    raise TooLarge
                text = self.searches.run(partial(shortest_difference, language(one).most, language(other).most))
                if text is not None:
                    return lambda name: matches(language(name).most, text)
        return None

    def constant(self) -> Iterator[Diagnostic]:
        rules, numbers = self.parts.analysed.program.rules, {name: number for number, name in enumerate(self.alive)}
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
        """The texts of its rules, put together in a few ways, show most formulas to go both ways without a search."""
        rng, seen = Random(0), set()
        texts = [self.texts[each] for each in self.parts.bodies_in(name) if each in self.texts]

        def met(wanted: frozenset[model.Name], line: str) -> set[model.Name]:
            return {each for each in wanted if each in self.texts and self._is_found(each, line)}

        for _ in range(_TEXTS_FOR_A_FORMULA):
            text = rng.choice(" \n").join(rng.sample(texts, rng.randint(0, len(texts))))
            seen.add(name in circuit.met(text, met))
            if len(seen) == 2:
                return None
        language = self.languages.found(name)
        if True in seen:
            return ALWAYS if self._is_empty(rx.look(language.least, negated=True)) else None
        return NEVER if self._is_empty(language.most) else None

    def beaten(self) -> Iterator[Diagnostic]:
        tokens = {name: token for name in self.alive if (token := self.token(name)) is not None}
        whole = {name: rx.seq(token, rx.END) for name, token in tokens.items()}
        help = "the longest match wins, and of equals the rule written last: move it down, or narrow the other"
        for name, token in tokens.items():
            message = f"rule {name} can never win a token"
            if token == rx.FAIL:
                yield Diagnostic(
                    "W507", f"{message}: it takes no character", self._span(name), "a token is never empty"
                )
                continue
            with suppress(TooLarge):
                if rivals := self._stronger(name, tokens, whole):
                    named = ", ".join(map(str, rivals[:_MOST_NAMED])) + " and others" * (len(rivals) > _MOST_NAMED)
                    takers = f"rule {named} takes" if len(rivals) == 1 else f"the rules {named} take"
                    yield Diagnostic("W507", f"{message}: {takers} whatever it matches", self._span(name), help)

    def _stronger(
        self, name: model.Name, tokens: dict[model.Name, rx.Node], whole: dict[model.Name, rx.Node]
    ) -> list[model.Name]:
        """Rules that between them take every token of this one; none if it can win."""
        names, own = list(tokens), _without_rare_cases(tokens[name])
        later = dict.fromkeys(names[names.index(name) + 1 :])

        def beat_it(rivals: Sequence[model.Name]) -> bool:
            before, after = ([tokens[each] for each in rivals if (each in later) == side] for side in (False, True))
            return not self.searches.run(partial(can_win, own, before, after))

        if (text := self.searches.some_text(own)) is not None:
            takers = (each for each in reversed(later) if matches(whole[each], text))
            if (taker := next(takers, None)) is None:
                return []
            if beat_it([taker]):
                return [taker]
        near = [
            each for each in names if each != name and first_characters(tokens[each]).overlaps(first_characters(own))
        ]
        if not beat_it(near):
            return []
        for each in near[:_MOST_RIVALS_SIFTED]:
            near = fewer if beat_it(fewer := [other for other in near if other != each]) else near
        return near


def _without_rare_cases(node: rx.Node) -> rx.Node:
    if isinstance(node, rx.Text) and node.caseless:
        return rx.seq(*(rx.chars(characters_of(node, char) - _RARE_CASES) for char in node.text))
    return rx.rebuilt(node, map(_without_rare_cases, rx.children(node))) if isinstance(node, rx.Seq | rx.Alt) else node
