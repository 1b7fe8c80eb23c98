"""What can still be shown of a program that has no single pattern: the regex of each largest part that has one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.fuse.equivalent import equivalent_text
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.fuse.whole_regex import first_span
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import searched
from beryl_transpile.rx.flavors.catalog import REGEX, Flavor
from beryl_transpile.rx.flavors.passes import flavor_text
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.print.characters import literal_text

_FUZZY_NOTE = "finds near matches, but may choose another start or end than FUZZY does"


@dataclass(frozen=True)
class PartialPattern:
    """The regex of the instructions, or the rule, with these `references`. `note` says what it leaves out."""

    span: Span
    references: tuple[model.Name, ...]
    pattern: str
    exact: bool = True
    note: str = ""


@dataclass(frozen=True)
class _Place:
    """Where a node stands: in the instruction `owner`, of which `left_out` could not be said.

    A "loose" node finds its own start, a "sought" one is under a search, and a "pinned" one starts at the cursor.
    """

    cursor: Literal["loose", "sought", "pinned"] = "loose"
    owner: model.Instruction | None = None
    left_out: tuple[str, ...] = ()


class FragmentFinder:
    """`refusals` gathers why parts have no regex, innermost first, each with its span."""

    def __init__(self, flavor: Flavor, definitions: dict[model.Name, plan.Node]) -> None:
        self.flavor, self.definitions = flavor, definitions
        self.refusals: list[NoRegex] = []
        self._seen: set[plan.Node] = set()

    def fragments(self, root: plan.Node) -> Iterator[PartialPattern]:
        """Those of a definition are given once."""
        return self._within(root, _Place())

    def _within(self, node: plan.Node, place: _Place) -> Iterator[PartialPattern]:
        if node in self._seen or isinstance(node, plan.Truth):
            return
        self._seen.add(node)
        found = self._text(node, place)
        if isinstance(found, str):
            yield from _fragment(node, place, found)
            return
        yield from self._parts(node, place)
        self.refusals.append(NoRegex(found.reason, _span(node, place)))

    def _parts(self, node: plan.Node, place: _Place) -> Iterator[PartialPattern]:
        match node:
            case plan.Chain():
                return self._runs(node.members, place)
            case plan.Fuzzy() if self.flavor is REGEX and place.owner:
                return _fuzzy_finder(node, place.owner)
            case plan.Call():
                return self._within(self.definitions[node.name], _Place("pinned"))
            case plan.Instruction(source=model.Instruction() as source) if not _outermost(node.body):
                left_out = (
                    "its other symbols" if node.kind == "list" else "its script" if source.script else "its captures"
                )
                place = _Place(place.cursor, source, (*place.left_out, left_out))
            case plan.Instruction(source=model.Instruction() as source):
                place = _Place(place.cursor, source)
            case plan.Window() if isinstance(_unwrapped(node), plan.Instruction):
                place = replace(place, left_out=("its window",))
            case plan.Search():
                place = replace(place, cursor="sought")
            case plan.Unordered() | plan.AsMany() | plan.Either() | plan.Scattered():
                place = replace(place, cursor="loose")
            case plan.Repeat() | plan.RepeatSet():
                place = replace(place, cursor="pinned")
        return (found for child in plan.children(node) for found in self._within(child, place))

    def _runs(self, members: Sequence[plan.Node], place: _Place) -> Iterator[PartialPattern]:
        """Neighbours in a chain share a fragment where they can."""
        later = replace(place, cursor="pinned")
        placed = [(member, later if index else place) for index, member in enumerate(members)]
        for have_text, group in groupby(placed, lambda entry: isinstance(self._text(*entry), str)):
            run = list(group)
            whole, start = plan.Chain(tuple(member for member, _ in run)), run[0][1]
            if have_text and isinstance(text := self._text(whole, start), str):
                yield from _fragment(whole, start, text)
            else:
                for entry in run:
                    yield from self._within(*entry)

    def _text(self, node: plan.Node, place: _Place) -> str | NoRegex:
        if isinstance(node, plan.Search):
            node = plan.Search(node.body)  # Alone, it is never asked for a second solution.
        try:
            if place.cursor == "pinned":
                return flavor_text(Fuser(running=False).one(node, Site()).whole, self.flavor)
            return equivalent_text(searched(node) if place.cursor == "sought" else node, self.flavor)
        except NoRegex as refusal:
            return refusal


def _outermost(node: plan.Node) -> list[model.Instruction]:
    if isinstance(node, plan.Instruction) and node.source:
        return [node.source]
    return [source for child in plan.children(node) for source in _outermost(child)]


def _span(node: plan.Node, place: _Place) -> Span | None:
    """A window or a search goes with the instruction that it wraps; an ER's loop, with the one round it."""
    inner = _unwrapped(node)
    has_own = isinstance(inner, plan.Instruction | plan.Compound) and not isinstance(inner, plan.Conditional)
    return (first_span(inner) if has_own else None) or (place.owner.span if place.owner else None)


def _unwrapped(node: plan.Node) -> plan.Node:
    return _unwrapped(node.body) if isinstance(node, plan.Window | plan.Search) else node


def _fragment(node: plan.Node, place: _Place, text: str) -> Iterator[PartialPattern]:
    sources = _outermost(node) or [source for source in [place.owner] if source]
    if text and sources:
        span = Span(sources[0].span.source, sources[0].span.start, sources[-1].span.end)
        references = _references(*sources)
        note = f"without {' or '.join(place.left_out)}" if place.left_out else ""
        yield PartialPattern(span, references, text, not place.left_out, note)


def _references(*sources: model.Instruction) -> tuple[model.Name, ...]:
    """An instruction that has none goes by its type."""
    return tuple(source.type if source.reference == model.NO_REFERENCE else source.reference for source in sources)


def _fuzzy_finder(node: plan.Fuzzy, owner: model.Instruction) -> Iterator[PartialPattern]:
    phrase = node.phrase
    if isinstance(phrase.text, str):
        words = "|".join(literal_text(word, REGEX.name) for word in (phrase.text, *node.others))
        word = f"(?{'i' * phrase.equivalence.case}:{words})"
        left_out = [
            *["; it counts a transposition as two edits"] * phrase.transpose,
            *["; it ignores nothing but case"] * (not phrase.equivalence.is_one_to_one),
        ]
        note = _FUZZY_NOTE + "".join(left_out)
        yield PartialPattern(owner.span, _references(owner), f"{word}{{e<={phrase.edits}}}", exact=False, note=note)
