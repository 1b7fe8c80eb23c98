"""What can be said of a plan's solutions without running it."""

from __future__ import annotations

from dataclasses import astuple, replace

from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.annotations import Facts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import always_consumes, kinds_in

_ONLY_TESTS = Facts(starts=False, consumes=False, sliding=False)


def is_constant(*amounts: object) -> bool:
    return not any(isinstance(amount, model.Variable) for amount in amounts)


def amounts_of(counts: model.Between | model.OneOf) -> tuple[model.Amount | None, ...]:
    return counts.counts if isinstance(counts, model.OneOf) else (counts.least, counts.most)


def repeats_at_least_once(counts: model.Between | model.OneOf) -> bool:
    lowest = counts.counts if isinstance(counts, model.OneOf) else (counts.least,)
    return all(isinstance(count, int) and count > 0 for count in lowest)


def window_amounts(window: model.Window) -> list[model.Amount | None]:
    return [window.offset, window.range, window.fence, window.retreat, window.anchor]


@kept_on_node
def facts(node: plan.Node) -> Facts:
    inner = Facts()
    for child in plan.children(node):
        inner &= facts(child)
    match node:
        case plan.Leaf():
            reads = kinds_in(node.pattern) & {rx.Backref, rx.IfSet}
            return Facts(consumes=always_consumes(node.pattern), pure=not reads)
        case plan.VariableText():
            return Facts(consumes=False, pure=False)
        case plan.Fuzzy():
            return Facts(pure=is_constant(node.phrase.text))
        case plan.LineStart():
            return Facts(consumes=False, sliding=False)
        case plan.Call():
            return node.facts
        case plan.Fused() | plan.CharacterRun():
            return facts(node.original)
        case plan.Nothing():
            return _ONLY_TESTS
        case plan.Instruction():
            return replace(inner, pure=inner.pure and not (node.source and node.source.script))
        case plan.Search():
            return replace(inner, gapless=False)
        case plan.Window():
            return _window_facts(node.window, inner)
        case plan.Consuming():
            return replace(inner, starts=True, consumes=True)
        case plan.InContext():
            return replace(inner, pure=inner.pure and all(facts(each.sought).pure for each in node.neighbours))
        case plan.Not():
            return replace(_ONLY_TESTS if node.only_tests else Facts(consumes=False), pure=inner.pure)
        case plan.Repeat() | plan.RepeatSet() | plan.Scattered():
            once = repeats_at_least_once(node.counts)
            return Facts(
                starts=once or not isinstance(node, plan.Scattered),
                consumes=once,
                gapless=inner.gapless,
                sliding=isinstance(node, plan.Repeat),
                pure=inner.pure and is_constant(*amounts_of(node.counts)),
            )
        case plan.Chain():
            members = [facts(member) for member in node.members]
            starts, consumes = any(member.starts for member in members), any(member.consumes for member in members)
            return replace(inner, starts=starts, consumes=consumes, sliding=members[0].sliding)
        case plan.Unordered():
            consumes = any(facts(member).consumes for member in node.members)
            return Facts(consumes, consumes, False, node.tight and has_solid_members(node), inner.pure)
        case plan.AsMany():
            consumes = inner.consumes and node.source.at_least > 0
            return Facts(consumes, consumes, False, False, inner.pure)
        case plan.Truth():
            return Facts(pure=inner.pure and node.variable is None)
        case plan.Conditional():
            return replace(inner, sliding=False) if node.searching else replace(inner, starts=True, sliding=True)
    return inner


def _window_facts(window: model.Window, body: Facts) -> Facts:
    anchor = window.anchor
    from_origin = window.offset or window.range is not None or not (anchor is None or is_negative(anchor))
    return replace(
        body,
        gapless=body.gapless and not window.releases_pin,
        sliding=body.sliding and not from_origin,
        pure=body.pure and is_constant(*window_amounts(window)),
    )


def is_negative(amount: model.Amount) -> bool:
    return isinstance(amount, int) and amount < 0


def has_solid_members(group: plan.Unordered) -> bool:
    """Each member is a pure, sliding search that consumes the character at its start."""
    return all(isinstance(member, plan.Search) and all(astuple(facts(member.body))) for member in group.members)


@kept_on_node
def only_tests(node: plan.Node) -> bool:
    """No solution has a start, and there is at most one. Errs towards False."""
    if isinstance(node, plan.Instruction | plan.Chain):
        return all(map(only_tests, plan.children(node)))
    return isinstance(node, plan.Nothing) or (isinstance(node, plan.Not) and node.only_tests)


def is_opaque_use(source: model.Instruction, body: plan.Node) -> bool:
    """It uses a definition, as a template's field does, and nothing can ask where the instructions in that matched."""
    return isinstance(source.operand, model.Embed) and source.reference == model.NO_REFERENCE and not _captures(body)


@kept_on_node
def _captures(node: plan.Node) -> bool:
    is_own = isinstance(node, plan.Instruction) and node.source is not None and bool(node.source.captures)
    is_own = is_own or (isinstance(node, plan.Dictionary) and bool(node.source.columns))
    return is_own or any(map(_captures, plan.children(node)))


def locates_itself(node: plan.Node) -> bool:
    """Pinned, it gives just the solutions that a search for it would, in the same order."""
    match node:
        case plan.Window():
            return node.window.releases_pin and facts(node).starts
        case plan.Scattered():
            return facts(node).starts
        case plan.Chain():
            return locates_itself(node.members[0])
    return isinstance(node, plan.Instruction | plan.Consuming) and locates_itself(node.body)


@kept_on_node
def size(node: plan.Node) -> int:
    return 1 + sum(map(size, plan.children(node)))


@kept_on_node
def height(node: plan.Node) -> int:
    return 1 + max(map(height, plan.children(node)), default=0)


def latest_start(node: plan.Node) -> int | None:
    """How far from the origin a solution can start at the most. Errs towards `None`, which is no bound."""
    match node:
        case plan.Window(body, model.Window(retreat=None) as window) if is_constant(*window_amounts(window)):
            if isinstance(window.range, int):
                return window.range + (window.offset if isinstance(window.offset, int) else 0)
            is_pinned = facts(body).starts and facts(body).gapless
            return window.anchor if isinstance(window.anchor, int) and window.anchor >= 0 and is_pinned else None
        case plan.Or((_, *_)):
            bounds = [bound for bound in map(latest_start, node.members) if bound is not None]
            return max(bounds) if len(bounds) == len(node.members) else None
        case plan.Instruction() | plan.Consuming() | plan.Atomic() | plan.Search() | plan.Chain():
            first = plan.children(node)[0]
            return latest_start(first) if facts(first).starts else None
    return None
