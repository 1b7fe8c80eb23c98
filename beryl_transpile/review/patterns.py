"""The pattern that another regex engine runs with the program's status, span and `%` captures, or why there is none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.flavors import BY_NAME, JS, Flavor, flavor_named
from beryl_transpile.ir.guards import NoRegex
from beryl_transpile.ir.whole_regex import first_span
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.equivalent import equivalent_text
from beryl_transpile.review.pattern_fragments import Fragment, FragmentFinder

__all__ = ["FLAVORS", "Equivalent", "Fragment", "Obstacle", "exact_pattern", "pattern_for"]

FLAVORS = tuple(BY_NAME)


@dataclass(frozen=True)
class Obstacle:
    """The construct that has no exact regex, as a noun phrase, and where it stands."""

    reason: str
    span: Span


@dataclass(frozen=True)
class Equivalent:
    """Either a `pattern`, or an `obstacle` and the `fragments`. Only JavaScript has `flags` outside the pattern."""

    pattern: str | None
    flags: str = ""
    obstacle: Obstacle | None = None
    fragments: tuple[Fragment, ...] = ()


@deep_recursion()
def pattern_for(analysed: Analysed, flavor: str = "pcre2", *, layout: bool = False) -> Equivalent:
    """`layout` asks for the `(?x)` form. Raises `ValueError` for an unknown flavour, or one without that form."""
    engine = flavor_named(flavor)
    if layout and not engine.free_spacing:
        raise ValueError(f"{engine.title} has no (?x) layout")
    flags = "u" if engine is JS else ""
    found = _text_or_obstacle(analysed, engine, layout)
    if isinstance(found, str):
        return Equivalent(found, flags)
    return Equivalent(None, flags, found, tuple(_fragments(analysed, engine)))


@deep_recursion()
def exact_pattern(analysed: Analysed, flavor: Flavor) -> str | None:
    """Just the pattern, without the work of finding fragments."""
    found = _text_or_obstacle(analysed, flavor, False)
    return found if isinstance(found, str) else None


def _text_or_obstacle(analysed: Analysed, flavor: Flavor, layout: bool) -> str | Obstacle:
    main, rules, top = analysed.lowered.main, analysed.program.rules, Span(analysed.source, 0, 0)
    if main is None:
        return Obstacle("a program of rules", rules[0].span) if rules else Obstacle("a program of definitions", top)
    try:
        return equivalent_text(main, flavor, analysed.source if layout else None)
    except NoRegex as refusal:
        return Obstacle(refusal.reason, refusal.span or first_span(main) or top)


def _fragments(analysed: Analysed, flavor: Flavor) -> Iterator[Fragment]:
    lowered = analysed.lowered
    finder = FragmentFinder(flavor, lowered.definitions)
    if lowered.main is not None:
        yield from finder.within(lowered.main)
    for rule in analysed.program.rules:
        if (root := lowered.rules.get(rule.name)) is None:
            continue
        try:
            yield Fragment(rule.span, (rule.name,), equivalent_text(root, flavor), note=f"rule {rule.name}")
        except NoRegex:
            for part in finder.within(root):
                yield replace(part, note="; ".join(filter(None, [f"part of rule {rule.name}", part.note])))
