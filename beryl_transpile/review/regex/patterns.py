"""The pattern that another regex engine runs with the program's status, span and `%` captures, or why there is none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from beryl_transpile.diagnostics import Span
from beryl_transpile.fuse.equivalent import equivalent_text
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.regex.partial import FragmentFinder, PartialPattern
from beryl_transpile.rx.flavors.catalog import BY_NAME, JS, Flavor, flavor_named
from beryl_transpile.rx.guards import NoRegex

__all__ = ["FLAVORS", "Equivalent", "Obstacle", "PartialPattern", "exact_pattern", "pattern_for"]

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
    fragments: tuple[PartialPattern, ...] = ()


@deep_recursion()
def pattern_for(analysed: Analysed, flavor: str = "pcre2", *, layout: bool = False) -> Equivalent:
    """`layout` asks for the `(?x)` form. Raises `ValueError` for an unknown flavour, or one without that form."""
    engine = flavor_named(flavor)
    if layout and not engine.free_spacing:
        raise ValueError(f"{engine.title} has no (?x) layout")
    flags = "u" if engine is JS else ""
    main, rules = analysed.lowered.main, analysed.program.rules
    if main is None:
        refusal = NoRegex("a program of rules", rules[0].span) if rules else NoRegex("a program of definitions alone")
    else:
        try:
            return Equivalent(equivalent_text(main, engine, analysed.source if layout else None), flags)
        except NoRegex as error:
            refusal = error
    finder = FragmentFinder(engine, analysed.lowered.definitions)
    fragments = (*(finder.fragments(main) if main else ()), *_rule_fragments(analysed, finder))
    # Where only the whole pattern was refused, the smallest part that is refused for the same reason is to blame.
    alike = (inner.span for inner in finder.refusals if inner.reason == refusal.reason)
    span = refusal.span or next(filter(None, alike), None) or Span(analysed.source, 0, 0)
    return Equivalent(None, flags, Obstacle(refusal.reason, span), fragments)


@deep_recursion()
def exact_pattern(analysed: Analysed, flavor: Flavor) -> str | None:
    """Just the pattern, without the work of finding fragments."""
    try:
        return equivalent_text(analysed.lowered.main, flavor) if analysed.lowered.main else None
    except NoRegex:
        return None


def _rule_fragments(analysed: Analysed, finder: FragmentFinder) -> Iterator[PartialPattern]:
    for rule in analysed.program.rules:
        if (root := analysed.lowered.rules.get(rule.name)) is None:
            continue
        try:
            yield PartialPattern(
                rule.span, (rule.name,), equivalent_text(root, finder.flavor), note=f"rule {rule.name}"
            )
        except NoRegex:
            for part in finder.fragments(root):
                yield replace(part, note="; ".join(filter(None, [f"part of rule {rule.name}", part.note])))
