"""What grep's `-i`, `-w` and `-x` do to a program, whatever it is made of."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any, Literal, NamedTuple

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.text.folding import cases_of
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import chain
from beryl_transpile.plan.facts import facts, only_tests
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet, unicode_property

_ENDS = {"subject": ("START", "END"), "line": ("LINESTART", "LINEEND")}
_NO_ALPHABET = model.Alphabet(None, None, None, ".")


class Modifiers(NamedTuple):
    """`extent` is what a match must be the whole of."""

    ignore_case: bool = False
    extent: Literal["word", "line", "subject"] | None = None

    def of_program(self, program: model.Program) -> model.Program:
        program = _caseless(program, {}) if self.ignore_case else program
        if self.extent not in _ENDS:
            return program
        ends = _ENDS[self.extent]
        rules = [
            rule if isinstance(rule.body, model.Formula) else replace(rule, body=_between(rule.body, ends))
            for rule in program.rules
        ]
        return replace(program, main=program.main and _between(program.main, ends), rules=rules)

    def of_plan(self, lowered: plan.Lowered) -> plan.Lowered:
        if self.extent != "word":
            return lowered
        words = _WholeWords()
        rules = {name: words.loose(root) for name, root in lowered.rules.items()}
        return replace(lowered, main=lowered.main and words.loose(lowered.main), rules=rules)


UNMODIFIED = Modifiers()


def _caseless(part: Any, done: dict[int, Any]) -> Any:
    """As if IGNORE CASE stood on everything in the model. `done` keeps what is shared, shared."""
    if isinstance(part, Equivalence):
        return part if part.case else part._replace(case=True)
    if isinstance(part, model.Embedded):
        return done.setdefault(id(part), replace(part, ignore_case=True))
    if isinstance(part, model.Everything):
        return replace(part, stops="".join(map(cases_of, part.stops)))
    if isinstance(part, dict):
        return {key: _caseless(value, done) for key, value in part.items()}
    if type(part) in (list, tuple):
        return type(part)(_caseless(each, done) for each in part)
    if not is_dataclass(part) or isinstance(part, type | Span | model.Alphabet | model.Symbol):
        return part
    if id(part) not in done:
        done[id(part)] = replace(part, **{f.name: _caseless(getattr(part, f.name), done) for f in fields(part)})
    return done[id(part)]


def _between(item: model.Item, ends: tuple[str, str]) -> model.Item:
    operands = (model.Ensemble(model.Echelon(end), _NO_ALPHABET, Equivalence()) for end in ends)
    first, last = (
        model.Instruction(model.NO_REFERENCE, "EC", each, model.Window(), (), None, item.span) for each in operands
    )
    return model.Group("chain", (first, item, last), item.span)


def _inside(node: plan.Node, change: Callable[[plan.Node], plan.Node]) -> plan.Node:
    return plan.with_children(node, [change(child) for child in plan.children(node)])


def _followed_by(node: plan.Node, last: plan.Node) -> plan.Node:
    """Within a search, so that a start has every chance before the search moves on."""
    if isinstance(node, plan.Search | plan.Either | plan.Window | plan.OncePerStart):
        return _inside(node, lambda child: _followed_by(child, last))
    if isinstance(node, plan.Chain) and all(map(only_tests, node.members[:-1])):
        return plan.Chain((*node.members[:-1], _followed_by(node.members[-1], last)))
    return chain([*(node.members if isinstance(node, plan.Chain) else [node]), last])


class _WholeWords:
    """No word character may stand next to a match. A chain round the program would not do: it makes all tight."""

    def __init__(self) -> None:
        word = rx.chars(CharSet.union([*map(unicode_property, "LMN"), CharSet.of("_")]))
        self._before, self._after = rx.look(word, behind=True, negated=True), rx.look(word, negated=True)

    def loose(self, node: plan.Node) -> plan.Node:
        """Each part that searches for itself must find a whole word."""
        match node:
            case plan.Either() | plan.Unordered(tight=False) | plan.AsMany(tight=False) | plan.Not(only_tests=True):
                return _inside(node, self.loose)
            case plan.Nothing():
                return node
            case plan.Window() | plan.OncePerStart():
                return _inside(node, self.loose)
            case plan.Instruction() if _places_itself(node.body):
                return _inside(node, self.loose)
            case plan.Conditional(searching=True):
                return plan.with_children(
                    node, [m if isinstance(m, plan.Truth) else self.loose(m) for m in node.members]
                )
            case plan.Scattered():
                pinned = chain(
                    [plan.Leaf(self._before), replace(node, anchored=True, once=False), plan.Leaf(self._after)]
                )
                return pinned if node.anchored else plan.Search(pinned)
        return node if only_tests(node) else _followed_by(self._opened(node), plan.Leaf(self._after))

    def _opened(self, node: plan.Node) -> plan.Node:
        """The test goes where the match starts, which is inside any window that opens it."""
        match node:
            case plan.Chain(members):
                first = next((at for at, member in enumerate(members) if not only_tests(member)), 0)
                opened = self._opened(members[first])
                flat = opened.members if isinstance(opened, plan.Chain) else (opened,)
                return plan.Chain((*members[:first], *flat, *members[first + 1 :]))
            case plan.Search() | plan.Window() | plan.TestsFirst() | plan.Or() | plan.OncePerStart() | plan.Consuming():
                return _inside(node, self._opened)
            case plan.Instruction(kind="scope" | "text") if not (facts(node).sliding and facts(node).gapless):
                return _inside(node, self._opened)
            case plan.LineStart():
                return chain([node, plan.Leaf(self._before)])
        return chain([plan.Leaf(self._before), node])


def _places_itself(node: plan.Node) -> bool:
    match node:
        case plan.Not(only_tests=True) | plan.Conditional(searching=True) | plan.Scattered() | plan.Nothing():
            return True
    return isinstance(node, plan.Window) and _places_itself(node.body)
