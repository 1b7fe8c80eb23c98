"""What can still be shown of a program that has no single pattern: the regex of each largest part that has one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.flavor_text import flavor_text
from beryl_transpile.emit.flavors import REGEX, Flavor
from beryl_transpile.emit.regex_characters import literal_text
from beryl_transpile.ir import plan
from beryl_transpile.ir.fuse import Fuser
from beryl_transpile.ir.guards import NoRegex
from beryl_transpile.ir.pieces import Site
from beryl_transpile.review.equivalent import equivalent_text

_FUZZY_NOTE = "finds near matches, but may choose another start or end than FUZZY does"


@dataclass(frozen=True)
class Fragment:
    """The regex of the instructions, or the rule, with these `references`. `note` says what it leaves out."""

    span: Span
    references: tuple[model.Name, ...]
    pattern: str
    exact: bool = True
    note: str = ""


class FragmentFinder:
    def __init__(self, flavor: Flavor, definitions: dict[model.Name, plan.Node]) -> None:
        self.flavor, self.definitions = flavor, definitions
        self.seen: set[plan.Node] = set()
        self.texts: dict[plan.Node, str | None] = {}

    def within(self, node: plan.Node, owner: model.Instruction | None = None) -> Iterator[Fragment]:
        """The fragments of a node, which is a part of the instruction `owner`. A definition's are given once."""
        if node in self.seen or isinstance(node, plan.Truth):
            return
        self.seen.add(node)
        if (text := self._text(node)) is not None:
            yield from _fragment([node], owner, text)
            return
        match node:
            case plan.Chain():
                yield from self._runs(node.members, owner)
            case plan.Fuzzy() if self.flavor is REGEX and owner:
                yield from _fuzzy_finder(node.phrase, owner)
            case plan.Call():
                yield from self.within(self.definitions[node.name])
            case plan.Instruction():
                yield from self.within(node.body, node.source or owner)
            case _:
                for child in plan.children(node):
                    yield from self.within(child, owner)

    def _runs(self, members: Sequence[plan.Node], owner: model.Instruction | None) -> Iterator[Fragment]:
        """Neighbours in a chain share a fragment where they can."""
        for have_text, group in groupby(members, lambda member: self._text(member) is not None):
            run = tuple(group)
            if have_text and (text := self._text(plan.Chain(run))) is not None:
                yield from _fragment(run, owner, text)
            else:
                for member in run:
                    yield from self.within(member, owner)

    def _text(self, node: plan.Node) -> str | None:
        """A search is the engine's job. Any other part is written as it stands, from the cursor on."""
        if node not in self.texts:
            try:
                if isinstance(node, plan.Search):
                    self.texts[node] = equivalent_text(plan.Search(node.body), self.flavor)
                else:
                    self.texts[node] = flavor_text(Fuser(running=False).one(node, Site()).whole, self.flavor)
            except NoRegex:
                self.texts[node] = None
        return self.texts[node]


def _outermost(node: plan.Node) -> list[model.Instruction]:
    if isinstance(node, plan.Instruction) and node.source:
        return [node.source]
    return [source for child in plan.children(node) for source in _outermost(child)]


def _fragment(nodes: Sequence[plan.Node], owner: model.Instruction | None, text: str) -> Iterator[Fragment]:
    sources = [source for node in nodes for source in _outermost(node)]
    note = "" if sources or not (owner and owner.script) else "before its script, which may reject a match"
    sources = sources or ([owner] if owner else [])
    if text and sources:
        span = Span(sources[0].span.source, sources[0].span.start, sources[-1].span.end)
        yield Fragment(span, tuple(source.reference for source in sources), text, note=note)


def _fuzzy_finder(phrase: model.Phrase, owner: model.Instruction) -> Iterator[Fragment]:
    if isinstance(phrase.text, str):
        word = f"(?{'i' * phrase.equivalence.case}:{literal_text(phrase.text, REGEX.name)})"
        left_out = [
            *["; it counts a transposition as two edits"] * phrase.transpose,
            *["; it ignores nothing but case"] * (not phrase.equivalence.is_one_to_one),
        ]
        note = _FUZZY_NOTE + "".join(left_out)
        yield Fragment(owner.span, (owner.reference,), f"{word}{{e<={phrase.edits}}}", exact=False, note=note)
