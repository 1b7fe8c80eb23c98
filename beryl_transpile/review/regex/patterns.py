"""The pattern that another regex engine runs with the program's status, span and `%` captures, or why there is none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.diagnostics import Span, did_you_mean
from beryl_transpile.fuse.equivalent import equivalent_text
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import searched
from beryl_transpile.review.regex.partial import FragmentFinder, PartialPattern
from beryl_transpile.rx.flavors.catalog import BY_NAME, JS, Flavor, flavor_named
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.superset.notes import Relaxation
from beryl_transpile.superset.text import superset_text

__all__ = ["FLAVORS", "Equivalent", "Obstacle", "PartialPattern", "pattern_for", "pattern_text"]

FLAVORS = tuple(BY_NAME)


class UnknownRule(ValueError):
    """The program has no rule or definition of that name."""


@dataclass(frozen=True)
class Obstacle:
    """A construct that has no exact regex, as a noun phrase, and where the user's own program has it."""

    reason: str
    span: Span


@dataclass(frozen=True)
class Equivalent:
    """Either a `pattern`, or an `obstacle` and the `fragments`. Only JavaScript has `flags` outside the pattern.

    A superset lists what it has `relaxed`; with nothing there, the pattern is exact.
    """

    pattern: str | None
    flags: str = ""
    obstacle: Obstacle | None = None
    fragments: tuple[PartialPattern, ...] = ()
    relaxed: tuple[Relaxation, ...] = ()


@deep_recursion()
def pattern_for(
    analysed: Analysed,
    flavor: str = "pcre2",
    *,
    layout: bool = False,
    rule: model.Name | None = None,
    superset: bool = False,
) -> Equivalent:
    """`layout` asks for the `(?x)` form. Raises `ValueError` for an unknown flavour, or one without that form."""
    engine = flavor_named(flavor)
    if layout and not engine.free_spacing:
        raise ValueError(f"{engine.title} has no (?x) layout")
    flags = "u" if engine is JS else ""
    root = _root(analysed, rule)
    try:
        return Equivalent(
            equivalent_text(_plan(root, analysed, rule), engine, analysed.source if layout else None), flags
        )
    except NoRegex as error:
        refusal = error
    if superset and root is not None:
        pattern, relaxed = superset_text(root, analysed.lowered, engine)
        if isinstance(root, model.Formula):
            relaxed.insert(
                0, Relaxation("a formula" if rule is not None else "which rule it is, and its captures", None)
            )
        return Equivalent(pattern, flags, relaxed=tuple(relaxed or [Relaxation("where the match starts", None)]))
    finder = FragmentFinder(engine, analysed.lowered.definitions)
    fragments = [*finder.fragments(root)] if isinstance(root, plan.Node) else []
    fragments += _rule_fragments(analysed, finder) if rule is None else []
    span = refusal.span
    if (span is None or is_standard(span)) and isinstance(root, plan.Node):
        span = _to_blame(refusal, superset_text(root, analysed.lowered, engine)[1], finder)
    obstacle = Obstacle(refusal.reason, span or Span(analysed.source, 0, 0))
    return Equivalent(None, flags, obstacle, tuple(each for each in fragments if not is_standard(each.span)))


@deep_recursion()
def pattern_text(analysed: Analysed, flavor: Flavor, rule: model.Name | None, superset: bool) -> str | None:
    """Just the pattern, without the work of finding fragments."""
    root = _root(analysed, rule)
    try:
        return equivalent_text(_plan(root, analysed, rule), flavor)
    except NoRegex:
        return superset_text(root, analysed.lowered, flavor)[0] if superset and root is not None else None


def _root(analysed: Analysed, rule: model.Name | None) -> plan.Node | model.Formula | None:
    """A program of rules alone is the formula that any of them holds. Raises `UnknownRule`."""
    lowered = analysed.lowered
    if rule is None:
        shown = tuple(each.name for each in lowered.declared if not each.hidden)
        return lowered.main or (model.Formula("or", shown) if shown else None)
    name = name_in(analysed, rule)
    body = next((each.body for each in lowered.declared if each.name == name), None)
    if body is None:
        return searched(lowered.definitions[name])
    return body if isinstance(body, model.Formula) else lowered.rules[name]


def name_in(analysed: Analysed, name: model.Name) -> model.Name:
    """That of a rule or a definition. A command line says the rule 27 as "27". Raises `UnknownRule`."""
    lowered = analysed.lowered
    known = {str(each): each for each in [*lowered.definitions, *(rule.name for rule in lowered.declared)]}
    if str(name) in known:
        return known[str(name)]
    advice = did_you_mean(str(name), known)
    raise UnknownRule(f"{analysed.source.name} has no rule or definition `{name}`" + (f"; {advice}" if advice else ""))


def _plan(root: plan.Node | model.Formula | None, analysed: Analysed, rule: model.Name | None) -> plan.Node:
    """Raises `NoRegex`."""
    if isinstance(root, plan.Node):
        return root
    rules = analysed.program.rules
    if rule is not None:
        raise NoRegex("a formula", next(each.span for each in rules if each.body is root))
    raise NoRegex("a program of rules", rules[0].span) if rules else NoRegex("a program of definitions alone")


def _to_blame(refusal: NoRegex, relaxed: list[Relaxation], finder: FragmentFinder) -> Span | None:
    """The user's smallest part that is relaxed or refused for the same reason, or else for any."""
    spans = [
        *(each.span for each in relaxed if refusal.reason.startswith(each.reason)),
        *(inner.span for inner in finder.refusals if inner.reason == refusal.reason),
        *(each.span for each in relaxed),
    ]
    return next((span for span in spans if span and not is_standard(span)), None)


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
