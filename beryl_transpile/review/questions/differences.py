"""What changed between two versions of a program, told by texts that they treat differently."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations, islice
from random import Random

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Source
from beryl_transpile.limits import MAX_TABLE_STATES, deep_recursion
from beryl_transpile.optimise.table.conditions import NEVER, Conditions
from beryl_transpile.optimise.table.inclusion import shortest_difference
from beryl_transpile.optimise.table.shortest import ANY_TEXT, shortest_text
from beryl_transpile.pipeline import Analysed, analyse
from beryl_transpile.plan import nodes as plan
from beryl_transpile.review.questions.identity import are_alike, scripts_of
from beryl_transpile.review.questions.languages import TOO_MANY_STATES, Language, Languages
from beryl_transpile.review.questions.logic import Logic
from beryl_transpile.review.questions.overlaps import Overlaps
from beryl_transpile.review.questions.parts import Outcome, PartName, Parts
from beryl_transpile.review.questions.sampling import edited, samples
from beryl_transpile.review.regex.patterns import name_in
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.nfa import TooLarge

_SAMPLES = 150
_STATES_FOR_A_GUESS = 1_000
_LONGEST_SHRUNK = 500


@dataclass(frozen=True)
class Difference:
    """How two versions of a program, or of a rule, differ. It is true if a difference was found.

    `only_old`, `only_new`  a text that only that version matches
    `changed`               a text on which the span or a field differs; it is sought among `tried` examples
    `obstacles`             what kept the answer from being exact, such as "a script"
    `rules`                 the same for each rule that both have; in a file of definitions alone, for each of those
    `added`, `removed`      the rules that only one has
    `hidden`, `revealed`    the rules that became, or ceased to be, HIDDEN
    `reordered`             two rules that changed places, in their new order, and a text that both match whole
    """

    only_old: str | None = None
    only_new: str | None = None
    changed: str | None = None
    tried: int = 0
    obstacles: tuple[str, ...] = ()
    rules: dict[model.Name, Difference] = field(default_factory=dict)
    added: tuple[model.Name, ...] = ()
    removed: tuple[model.Name, ...] = ()
    hidden: tuple[model.Name, ...] = ()
    revealed: tuple[model.Name, ...] = ()
    reordered: tuple[tuple[model.Name, model.Name, str], ...] = ()

    @property
    def decided(self) -> bool:
        """Whether, here and in every rule, `only_old` and `only_new` are shortest, and `None` means there is none."""
        return not self.obstacles and all(rule.decided for rule in self.rules.values())

    def __bool__(self) -> bool:
        has_text = (self.only_old, self.only_new, self.changed) != (None, None, None)
        has_names = self.added or self.removed or self.hidden or self.revealed or self.reordered
        return bool(has_text or has_names or any(self.rules.values()))


def version(source: Source, encoding: str | None = None) -> Parts:
    """An empty text, which is how git gives a file that is new or gone, matches nothing. Raises `CompileError`."""
    nothing = Analysed(source, model.Program(), [], plan.Lowered(None), [], [])
    return Parts(analyse(source, encoding) if source.text.strip() else nothing)


@deep_recursion()
def difference(old: Parts, new: Parts, rule: model.Name | None = None, *, rules_as_program: bool = True) -> Difference:
    """Without `rules_as_program`, two files of rules are compared only rule by rule. Raises `UnknownRule`."""
    comparer = _Comparer(old, new)
    if rule is not None:
        name_in(old.analysed, name := name_in(new.analysed, rule))
        return replace(found := comparer.compared(name), rules={name: found})
    has_main = old.analysed.program.main is not None or new.analysed.program.main is not None
    has_rules = bool(old.rules or new.rules)
    before, after = (list(side.rules) if has_main or has_rules else side.own_definitions for side in (old, new))
    shared = [name for name in after if name in before]
    flipped = [name for name in shared if has_rules and old.rules[name].hidden != new.rules[name].hidden]
    of_rules = Difference(
        rules={name: comparer.compared(name) for name in shared},
        added=tuple(name for name in after if name not in before),
        removed=tuple(name for name in before if name not in after),
        hidden=tuple(name for name in flipped if new.rules[name].hidden),
        revealed=tuple(name for name in flipped if old.rules[name].hidden),
        reordered=tuple(comparer.reordered(shared)) if has_rules else (),
    )
    if not (has_main or (rules_as_program and (of_rules or not of_rules.decided))):
        return of_rules
    main = comparer.compared(None)
    return replace(
        of_rules,
        only_old=main.only_old,
        only_new=main.only_new,
        changed=main.changed,
        tried=main.tried,
        obstacles=main.obstacles,
    )


class _Comparer:
    def __init__(self, old: Parts, new: Parts) -> None:
        self.old, self.new = old, new
        self.languages = Languages(old), Languages(new)

    def reordered(self, names: list[model.Name]) -> Iterator[tuple[model.Name, model.Name, str]]:
        """The order of two rules settles which takes a token, or a line, that both match."""
        places, overlaps = {name: place for place, name in enumerate(self.old.rules)}, Overlaps(self.languages[1])
        for first, second in combinations([name for name in names if name in self.new.analysed.lowered.rules], 2):
            if places[first] > places[second] and (found := overlaps.between(first, second)) and found.text is not None:
                yield first, second, found.text

    def compared(self, name: PartName) -> Difference:
        old, new = self.old, self.new
        if are_alike(old, name, new, name):
            return Difference()
        before, after = (languages.found(name) for languages in self.languages)
        texts = old.while_quick(name, new.while_quick(name, dict.fromkeys(self._examples(name))))
        outcomes = {text: (old.outcome(name, text), new.outcome(name, text)) for text in texts}

        def among_examples(test: Callable[[Outcome, Outcome], bool]) -> str | None:
            text = min((text for text, both in outcomes.items() if test(*both)), key=len, default=None)
            if not text or any(outcome.span is None and outcome.error for outcome in outcomes[text]):
                return text
            return _shrunk(text, lambda each: test(old.outcome(name, each), new.outcome(name, each)))

        def only_in(one: Language, other: Language, test: Callable[[Outcome, Outcome], bool]) -> tuple[str | None, str]:
            obstacle = one.obstacle or other.obstacle
            try:
                text = shortest_difference(one.most, other.least, _STATES_FOR_A_GUESS if obstacle else MAX_TABLE_STATES)
            except TooLarge:
                return among_examples(test), obstacle or TOO_MANY_STATES
            if text is None or test(old.outcome(name, text), new.outcome(name, text)):
                return text, ""
            return among_examples(test), obstacle or "a run-time error"

        can_lose, can_gain = self._by_logic(name)
        only_old, first = only_in(before, after, _is_lost) if can_lose else (None, "")
        only_new, second = only_in(after, before, lambda was, now: _is_lost(now, was)) if can_gain else (None, "")
        is_formula = name is not None and all(isinstance(parts.body(name), model.Formula) for parts in (old, new))
        third = "a script" * (not is_formula and scripts_of(old, name) != scripts_of(new, name))
        obstacles = tuple(dict.fromkeys(filter(None, [first, second, third])))
        return Difference(only_old, only_new, among_examples(_is_changed), len(outcomes), obstacles)

    def _by_logic(self, name: PartName) -> tuple[bool, bool]:
        """Whether a formula can lose texts, and gain some, if only its operators and its unchanged rules count."""
        old, new, conditions = self.old, self.new, Conditions()
        was, now = old.body(name), new.body(name)
        if not (isinstance(was, model.Formula) and isinstance(now, model.Formula)):
            return True, True
        numbers = {each: number for number, each in enumerate({**old.rules, **new.rules})}

        def new_number(each: model.Name) -> int:
            return 2 * numbers[each] + (each not in old.rules or not are_alike(old, each, new, each))

        before, after = (
            Logic(old, conditions, lambda each: 2 * numbers[each]).of(was),
            Logic(new, conditions, new_number).of(now),
        )
        return bool(conditions.choice(after, NEVER, before)), bool(conditions.choice(before, NEVER, after))

    def _examples(self, name: PartName) -> Iterator[str]:
        rng = Random(0)
        changed_rows = sorted(_dictionary_rows(self.old, name) ^ _dictionary_rows(self.new, name))
        for parts in (self.old, self.new):
            yield from islice(samples(parts, name, rng, rows=changed_rows), _SAMPLES if changed_rows else 0)
            yield from (test.subject for test in parts.analysed.program.tests)
            for wild in (False, True):
                for text in islice(samples(parts, name, rng, wild=wild), _SAMPLES):
                    yield from (text, edited(text, rng))
        before, after = (languages.found(name).most for languages in self.languages)
        if all(isinstance(parts.body(name), model.Item) for parts in (self.old, self.new)):
            # Where only one version takes the whole of a text, and the other finds something in it, the spans differ.
            was, now = (languages.whole(name).most for languages in self.languages)
            yield from _guessed(rx.seq(rx.look(now, negated=True), was), rx.seq(after, ANY_TEXT))
            yield from _guessed(rx.seq(rx.look(was, negated=True), now), rx.seq(before, ANY_TEXT))
        yield from _guessed(rx.seq(rx.look(after, negated=True), before, ANY_TEXT))
        yield from _guessed(rx.seq(rx.look(before, negated=True), after, ANY_TEXT))


def _dictionary_rows(parts: Parts, name: PartName) -> set[str]:
    operands = (instruction.operand for instruction in parts.instructions(name))
    return {row for each in operands if isinstance(each, model.Dictionary) for row in each.table.split("\n")[1:]}


def _guessed(*patterns: rx.Node) -> Iterator[str]:
    with suppress(TooLarge):
        if (text := shortest_text(*patterns, most_states=_STATES_FOR_A_GUESS)) is not None:
            yield text


def _is_lost(was: Outcome, now: Outcome) -> bool:
    return was.span is not None and now.is_miss


def _is_changed(was: Outcome, now: Outcome) -> bool:
    if _is_lost(was, now) or _is_lost(now, was):
        return False
    return was.span != now.span or bool(was.error) != bool(now.error) or bool(changed_fields(was, now))


def changed_fields(was: Outcome, now: Outcome) -> list[str]:
    """A value of another type is another value, though Python holds 1 equal to 1.0."""
    names = {**was.variables, **now.variables}
    return [name for name in names if repr(was.variables.get(name)) != repr(now.variables.get(name))]


def _shrunk(text: str, holds: Callable[[str], bool]) -> str:
    """Without whatever can go."""
    size = len(text) // 2 if len(text) <= _LONGEST_SHRUNK else 0
    while size:
        at = 0
        while at < len(text):
            if holds(shorter := text[:at] + text[at + size :]):
                text = shorter
            else:
                at += size
        size //= 2
    return text
