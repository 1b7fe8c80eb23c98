"""Plan constructors that add only the wrappers a body needs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile

from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, locates_itself, only_tests


def chain(members: Sequence[plan.Node]) -> plan.Node:
    if len(members) == 1:
        return members[0]
    ranked = list(members)
    for index, member in enumerate(members[:-1]):
        if facts(member).starts:
            break
        if not only_tests(member):
            ranked[index] = plan.TestsFirst(member)
    return plan.Chain(tuple(ranked))


def searched(body: plan.Node, *, once: bool = False) -> plan.Node:
    """The body at any start, leftmost first; with `once`, one solution for each start."""
    if only_tests(body):
        return body
    if isinstance(body, plan.Chain) and (tests := tuple(takewhile(only_tests, body.members))):
        # Leading tests do not depend on the start, so they run once and not for each.
        return plan.Chain((*tests, searched(chain(body.members[len(tests) :]), once=once)))
    if not once:
        return body if locates_itself(body) else plan.Search(body)
    return plan.Search(body, once=True) if facts(body).starts else plan.OncePerStart(plan.Search(body))


def first_for_its_start(body: plan.Node) -> plan.Node:
    """For a body whose solutions, tests apart, all start at one place."""
    return plan.Atomic(body) if facts(body).starts else plan.OncePerStart(body)


def consuming(body: plan.Node) -> plan.Node:
    return body if facts(body).consumes else plan.Consuming(body)


def windowed(body: plan.Node, window: model.Window) -> plan.Node:
    return body if window == model.Window() else plan.Window(body, window)


def followed_by(node: plan.Node, last: plan.Node) -> plan.Node:
    """Within a search, so that a start has every chance before the search moves on."""
    if isinstance(node, plan.Search | plan.Either | plan.Window | plan.OncePerStart):
        return plan.with_children(node, [followed_by(child, last) for child in plan.children(node)])
    if isinstance(node, plan.Chain) and all(map(only_tests, node.members[:-1])):
        return plan.Chain((*node.members[:-1], followed_by(node.members[-1], last)))
    return chain([*(node.members if isinstance(node, plan.Chain) else [node]), last])
