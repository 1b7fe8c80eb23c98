"""The literal extractor: text that every match must hold, so that a quick search for it can rule a subject out.

An answer is a list of *choices*, and a match holds at least one literal of each:

    (?:GET|POST) /[a-z]+\\.php        [(GET, POST), (" /",), (.php,)]

Every answer errs towards fewer choices. In a plan, only what comes before the first script or variable counts, since
passing over a subject must not skip an error or a call of the host.
"""

from __future__ import annotations

from collections.abc import Iterator

from beryl_transpile.caching import kept_on_node
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, is_constant, repeats_at_least_once, window_amounts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import bare

Literals = tuple[rx.Text, ...]


def required_literals(node: plan.Node | rx.Node) -> list[Literals]:
    return list(dict.fromkeys(_choices(bare(node) if isinstance(node, rx.Node) else node)))


def required_texts(node: plan.Node | rx.Node) -> list[str]:
    """The choices of one literal in one case, longest first."""
    texts = (choice[0].text for choice in required_literals(node) if len(choice) == 1 and not choice[0].caseless)
    return sorted(texts, key=len, reverse=True)


def shortest_length(choice: Literals) -> int:
    return min(len(literal.text) for literal in choice)


def _choices(node: plan.Node | rx.Node) -> Iterator[Literals]:
    match node:
        case rx.Text():
            yield (node,)
        case plan.Leaf():
            yield from _choices(bare(node.pattern))
        case rx.Alt() | plan.Or() | plan.Either():
            yield from _from_each_option(node)
        case rx.Seq() | rx.Atomic() | rx.Longest() | rx.Loop() if getattr(node, "least", 1):
            for child in rx.children(node):
                yield from _choices(child)
        case plan.Chain() | plan.Unordered():
            for member in node.members:
                yield from _choices(member)
                if not facts(member).pure:
                    break
        case _ if isinstance(node, plan.Wrapper) and _needs_its_body(node):
            yield from _choices(node.body)


@kept_on_node
def _from_each_option(node: rx.Alt | plan.Or | plan.Either) -> list[Literals]:
    each = [list(_choices(option)) for option in (node.options if isinstance(node, rx.Alt) else node.members)]
    if not (each and all(each)):
        return []
    return [tuple(dict.fromkeys(text for choices in each for text in max(choices, key=shortest_length)))]


def _needs_its_body(node: plan.Wrapper) -> bool:
    match node:
        case plan.InContext():
            return all(facts(neighbour.sought).pure for neighbour in node.neighbours)
        case plan.Window():
            return is_constant(*window_amounts(node.window))
        case plan.Repeat() | plan.RepeatSet() | plan.Scattered():
            return repeats_at_least_once(node.counts) and is_constant(getattr(node.counts, "most", None))
    return not isinstance(node, plan.Not)
