"""The tightest superset that a flavour can say: ever looser forms are tried until one prints."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, dropwhile

from beryl_transpile.check import model
from beryl_transpile.fuse.whole_regex import searching_form
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.catalog import REGEX, Flavor
from beryl_transpile.rx.flavors.groups import with_sayable_groups
from beryl_transpile.rx.flavors.passes import flavor_text
from beryl_transpile.rx.follow import cannot_fail
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, items_of
from beryl_transpile.rx.references import group_names
from beryl_transpile.superset.notes import Notes, Relaxation
from beryl_transpile.superset.plans import Approximation
from beryl_transpile.superset.relaxing import Keeps, relaxed
from beryl_transpile.superset.shrinking import shrunk

_EVERYTHING = Relaxation("so much that the pattern matches every text", None)
_SIZES = (255, 30, 8, 3, 1)
_TOO_LARGE = "long counts, lists and classes, with which the pattern would not compile"


def superset_text(
    root: plan.Node | model.Formula, lowered: plan.Lowered, flavor: Flavor
) -> tuple[str, list[Relaxation]]:
    """A pattern to search a whole subject with, and what it does not enforce."""
    notes = Notes()
    whole = _any_regex(root, lowered, flavor, notes)
    wanted = [] if isinstance(root, model.Formula) else _captured(root, lowered)
    for pattern, more in _loosening(whole, flavor, wanted):
        names = _names(pattern)
        # Which of its matches an engine takes matters only to the groups.
        for exact in (True, False) if names and Relaxation(_TOO_LARGE, None) not in more else (False,):
            try:
                text = flavor_text(pattern, flavor, exact=exact)
            except NoRegex:
                continue
            if names and not exact:
                more.append(Relaxation("which text a group holds, where several could", None))
            if all(map(cannot_fail, dropwhile(lambda item: item == rx.START, items_of(pattern)))):
                more.append(_EVERYTHING)
            return text, list(dict.fromkeys(notes.found + more))
    return flavor_text(rx.START, flavor), [_EVERYTHING]


def _any_regex(root: plan.Node | model.Formula, lowered: plan.Lowered, flavor: Flavor, notes: Notes) -> rx.Node:
    approximation = Approximation(lowered, flavor, notes)
    if isinstance(root, model.Formula):
        return rx.seq(rx.START, approximation.of_formula(root))
    try:
        return searching_form(root, running=False)
    except NoRegex:
        return rx.seq(rx.START, approximation.of_program(root))


def _loosening(whole: rx.Node, flavor: Flavor, names: list[str]) -> Iterator[tuple[rx.Node, list[Relaxation]]]:
    for keeps in reversed(Keeps) if flavor.lookbehind else [Keeps.NOTHING]:
        notes = Notes()
        pattern = _as_search(relaxed(whole, flavor, keeps, notes))
        yield _with_groups(pattern, names, notes.found)
        try:
            pattern = _with_unique_names(with_sayable_groups(pattern, REGEX), notes)
        except NoRegex:
            continue
        yield _with_groups(pattern, names, notes.found)
    for size in _SIZES:
        yield _with_groups(shrunk(pattern, size), names, [*notes.found, Relaxation(_TOO_LARGE, None)])
    yield (
        shrunk(bare(pattern), _SIZES[1]),
        [*notes.found, Relaxation("the groups, whose names the engine refuses", None)],
    )


def _captured(root: plan.Node, lowered: plan.Lowered) -> list[str]:
    names = []
    for node in plan.reached(root, lowered.definitions):
        if isinstance(node, plan.Instruction) and node.source:
            names += [capture.name for capture in node.source.captures if capture.sigil == "%"]
        elif isinstance(node, plan.Leaf):
            names += sorted(_names(node.pattern))
    return list(dict.fromkeys(names))


def _with_groups(pattern: rx.Node, names: list[str], found: list[Relaxation]) -> tuple[rx.Node, list[Relaxation]]:
    """A capture whose part has gone keeps its group, so that a query can still name the column."""
    lost = [name for name in names if name not in group_names(pattern)]
    unset = (rx.Loop(rx.Group(rx.FAIL, name), 0, 1) for name in lost)
    return rx.seq(pattern, *unset), [
        *found,
        *(Relaxation(f"the capture %{it}, whose group is never set", None) for it in lost),
    ]


def _names(pattern: rx.Node) -> set[str]:
    return {name for name in group_names(pattern) if not name.isdigit()}


def _as_search(pattern: rx.Node) -> rx.Node:
    r"""`\A.*?a.*?` is `a`. Alternatives that set groups keep their anchor, and with it their order of preference."""
    items = list(items_of(pattern))
    while len(items) > 1 and items[-1] == rx.loop(rx.ANY, 0, None, lazy=True):
        items.pop()
    if items[:1] == [rx.START] and (free := _unanchored(rx.seq(*items[1:]))) not in (None, rx.EMPTY):
        return free or pattern
    return rx.seq(*items)


def _unanchored(pattern: rx.Node) -> rx.Node | None:
    first, *rest = items_of(pattern) or (rx.EMPTY,)
    if isinstance(first, rx.Loop) and (first.body, first.most, first.lazy) == (rx.ANY, None, True):
        return rx.seq(rx.loop(rx.ANY, first.least, first.least), *rest)
    if isinstance(first, rx.Alt) and not _names(pattern):
        options = [free for option in first.options if (free := _unanchored(option))]
        return rx.seq(rx.alt(*options), *rest) if len(options) == len(first.options) else None
    return None


def _with_unique_names(pattern: rx.Node, notes: Notes) -> rx.Node:
    """A second group named `x` becomes `x_2`."""
    taken = _names(pattern)
    seen: Counter[str] = Counter()

    def rule(node: rx.Node) -> rx.Node:
        if not isinstance(node, rx.Group) or node.name.isdigit():
            return node
        seen[node.name] += 1
        if seen[node.name] == 1:
            return node
        taken.add(name := next(name for number in count(2) if (name := f"{node.name}_{number}") not in taken))
        notes.add(f"the capture %{node.name} in more than one place: it is also the group {name}")
        return replace(node, name=name)

    return rx.rewrite(pattern, rule)
