"""A program's main part, its rules and its definitions, each as a real matcher of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import takewhile
from typing import Any, NamedTuple

from beryl_runtime.errors import LimitError, MatchError
from beryl_transpile.check import model
from beryl_transpile.matcher import Matcher
from beryl_transpile.optimise.rules.any_rule import visible_rules
from beryl_transpile.pipeline import Analysed, generate
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import searched
from beryl_transpile.review.wording import visible

# A rule or a definition by its name, or `None` for the program.
PartName = model.Name | None
_MOST_OVERRUNS = 2


class Outcome(NamedTuple):
    """What `match` makes of a text: there may be a `span`, and an `error` from the search or from reading a value."""

    span: tuple[int, int] | None
    variables: dict[str, Any]
    error: str | None = None

    @property
    def is_miss(self) -> bool:
        return self.span is None and self.error is None


class Parts:
    def __init__(self, analysed: Analysed, backend: str = "auto") -> None:
        self.analysed, self._backend = analysed, backend
        self.rules = {rule.name: rule for rule in analysed.program.rules}
        self._overruns: Counter[PartName] = Counter()
        self.alone, self.matcher = cache(self._as_main_program), cache(self._matcher)

    @property
    def own_definitions(self) -> list[model.Name]:
        definitions = self.analysed.program.definitions
        return [name for name, body in definitions.items() if body.span.source is self.analysed.source]

    def title(self, name: PartName) -> str:
        return "program" if name is None else f"{'rule' if name in self.rules else 'definition'} {visible(str(name))}"

    def body(self, name: PartName) -> model.Item | model.Formula | None:
        """The program of a file of rules is any of the visible ones with a body. One of definitions has none."""
        program = self.analysed.program
        if name is not None:
            return self.rules[name].body if name in self.rules else program.definitions[name]
        if program.main is not None or not self.rules:
            return program.main
        return model.Formula("or", tuple(rule.name for rule in visible_rules(self.analysed.lowered)))

    def roots(self, name: PartName) -> tuple[plan.Node, plan.Node]:
        """The plan of a part with a body: searching, and tight."""
        lowered = self.analysed.lowered
        if name is None:
            assert lowered.main is not None and lowered.tight_main is not None
            return lowered.main, lowered.tight_main
        if name in self.rules:
            return lowered.rules[name], lowered.tokens[name]
        return searched(lowered.definitions[name]), lowered.definitions[name]

    def bodies_in(self, name: PartName) -> dict[PartName, model.Item]:
        """The part itself, or else the rules with a body that its formula rests on."""
        names = [name]
        for each in names:
            if isinstance(body := self.body(each), model.Formula):
                names += [operand for operand in names_in(body) if operand not in names]
        return {each: item for each in names if isinstance(item := self.body(each), model.Item)}

    def instructions(self, name: PartName) -> Iterator[model.Instruction]:
        """All that can run in the part, those of its definitions too."""
        for each in self.bodies_in(name):
            nodes = plan.reached(self.roots(each)[0], self.analysed.lowered.definitions)
            yield from (node.source for node in nodes if isinstance(node, plan.Instruction) and node.source)

    def outcome(self, name: PartName, text: str) -> Outcome:
        if self.body(name) is None:
            return Outcome(None, {})
        span = None
        try:
            span = (found := self.matcher(name).match(text)).span
            return Outcome(span, found.to_dict()["variables"] if found else {})
        except MatchError as error:
            self._overruns[name] += isinstance(error, LimitError)
            return Outcome(span, {}, error.message)

    def matches_whole(self, name: PartName, text: str) -> bool:
        try:
            return bool(self.matcher(name).fullmatch(text))
        except MatchError as error:
            self._overruns[name] += isinstance(error, LimitError)
            return False

    def while_quick(self, name: PartName, texts: Iterable[str]) -> Iterator[str]:
        """The texts, until the part has run into a limit on a few. Each such run takes long."""
        return takewhile(lambda _: self._overruns[name] < _MOST_OVERRUNS, texts)

    def _as_main_program(self, name: PartName) -> Analysed:
        analysed, body = self.analysed, self.body(name)
        if not isinstance(body, model.Item):
            return analysed
        root, tight = self.roots(name)
        lowered = replace(analysed.lowered, main=root, rules={}, tokens={}, declared=(), tight_main=tight)
        return replace(analysed, program=replace(analysed.program, main=body, rules=[]), lowered=lowered)

    def _matcher(self, name: PartName) -> Any:
        if name is not None and isinstance(self.body(name), model.Formula):
            return self.all_rules.rules[name]
        return self._loaded(self.alone(name))

    @cached_property
    def all_rules(self) -> Matcher:
        """Its `rules` has the hidden ones too."""
        analysed = self.analysed
        if analysed.program.main is None and not any(rule.hidden for rule in self.rules.values()):
            matcher: Matcher = self.matcher(None)
            return matcher
        shown = tuple(replace(rule, hidden=False) for rule in self.rules.values())
        return self._loaded(replace(analysed, lowered=replace(analysed.lowered, main=None, declared=shown)))

    def _loaded(self, analysed: Analysed) -> Matcher:
        module = partial(generate, analysed, self._backend, link=True, comments=False)
        return Matcher(module(), partial(module, whole=True))


def names_in(formula: model.Formula | model.Name) -> list[model.Name]:
    if not isinstance(formula, model.Formula):
        return [formula]
    return list(dict.fromkeys(name for operand in formula.operands for name in names_in(operand)))
