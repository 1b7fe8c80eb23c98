"""The literal extractor: text that every match must hold, so that a quick search for it can rule a subject out.

An answer is a list of *choices*, and a match holds at least one literal of each:

    (?:GET|POST) /[a-z]+\\.php        [(GET, POST), (" /",), (.php,)]

Every answer errs towards fewer choices. In a plan, only what comes before the first script or variable counts, since
passing over a subject must not skip an error or a call of the host.
"""

from __future__ import annotations

from collections.abc import Iterator

from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, is_constant, repeats_at_least_once, window_amounts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import bare, items_of, width

Literals = tuple[rx.Text, ...]


def required_literals(node: plan.Node | rx.Node) -> list[Literals]:
    return list(dict.fromkeys(_choices(bare(node) if isinstance(node, rx.Node) else node)))


def required_texts(node: plan.Node | rx.Node, *, caseless: bool = False) -> list[str]:
    """The choices of one literal, longest first; with `caseless`, those that are held in some case."""
    texts = (
        choice[0].text for choice in required_literals(node) if len(choice) == 1 and choice[0].caseless == caseless
    )
    return sorted(texts, key=len, reverse=True)


def shortest_length(choice: Literals) -> int:
    return min(len(literal.text) for literal in choice)


def _choices(node: plan.Node | rx.Node) -> Iterator[Literals]:
    match node:
        case rx.Text():
            yield (node,)
        case plan.Leaf():
            yield from _choices(bare(node.pattern))
        case rx.Alt(options) | plan.Or(options) | plan.Either(options):
            each = [list(_choices(option)) for option in options]
            if each and all(each):
                yield tuple(dict.fromkeys(text for choices in each for text in max(choices, key=shortest_length)))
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


def _needs_its_body(node: plan.Wrapper) -> bool:
    match node:
        case plan.Window():
            return is_constant(*window_amounts(node.window))
        case plan.Repeat() | plan.RepeatSet() | plan.Scattered():
            return repeats_at_least_once(node.counts) and is_constant(getattr(node.counts, "most", None))
    return not isinstance(node, plan.Not)


def prefix_literals(pattern: rx.Node, most: int, wanted_length: int) -> Literals:
    """At most so many literals, with one of which every match starts; none if there are no such.

    One that is shorter than `wanted_length` is extended by what follows, where that can be done.
    """
    items = [item for item in items_of(pattern) if width(item).most]
    head = items[0] if items else rx.EMPTY
    words: list[rx.Text] = []
    if isinstance(head, rx.Text):
        ends = prefix_literals(rx.seq(*items[1:2]), most, wanted_length) if len(head.text) < wanted_length else ()
        words = [joined if isinstance(joined := rx.seq(head, end), rx.Text) else head for end in ends] or [head]
    elif isinstance(head, rx.Alt) and len(head.options) <= most:
        each = [prefix_literals(option, most, wanted_length) for option in head.options]
        words = [word for literals in each for word in literals] if all(each) else []
    return tuple(dict.fromkeys(words)) if len(words) <= most else ()
