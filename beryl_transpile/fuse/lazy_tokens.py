"""The warning about a rule that takes as little as it can, where `tokenize` takes its longest solution."""

from __future__ import annotations

from collections.abc import Iterator

from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.measures import bare, first_characters, has_lazy_loop, width

_CODE = "W503"


def lazy_token_warnings(lowered: plan.Lowered) -> Iterator[str]:
    """They are given when `tokenize` is called: for `match` and `scan` such a rule is fine."""
    for rule in lowered.declared:
        if rule.name in lowered.tokens and _overruns(_sketch(lowered.tokens[rule.name]), ANY_CHAR):
            yield (
                f"warning {_CODE}: rule {rule.name} (line {rule.span.line}) has a lazy part, but a token is its rule's "
                "longest solution, so it runs on to the last place where it can end; to stop at the first, use a "
                "template, (?>…) round the regex, or an ER {ATOMIC;} with REPEAT 1 round the rule's body"
            )


@kept_on_node
def _sketch(node: plan.Node) -> rx.Node:
    """Roughly its regex, whether it has an exact one or not."""
    parts = [_sketch(child) for child in plan.children(node)]
    match node:
        case plan.Leaf():
            return bare(node.pattern)
        case plan.Repeat(counts=model.Between(least, most)):
            counts = (least if isinstance(least, int) else 0, most if isinstance(most, int) else None)
            loop = rx.loop(parts[0], *counts, node.shortest)
            return rx.atomic(loop) if node.atomic else loop
        case plan.Or():
            return rx.alt(*parts)
        case plan.Conditional():
            return rx.alt(*(_sketch(body) for _, body in node.branches))
        case plan.Not() | plan.Nothing() | plan.LineStart():
            return rx.EMPTY
        case plan.Chain() | plan.Instruction() | plan.Consuming() | plan.Window() | plan.Search() | plan.TestsFirst():
            return rx.seq(*parts)
    return rx.ANY


def _overruns(node: rx.Node, following: CharSet) -> bool:
    """Whether a lazy loop can pass over a character at which it could also stop."""
    if not has_lazy_loop(node):
        return False
    match node:
        case rx.Seq():
            for item in reversed(node.items):
                if _overruns(item, following):
                    return True
                following = _next_characters(item, following)
        case rx.Alt():
            return any(_overruns(option, following) for option in node.options)
        case rx.Loop():
            again = first_characters(node.body)
            is_open = node.lazy and node.most != 1 and again.overlaps(following)
            return is_open or _overruns(node.body, following if node.most == 1 else following | again)
    return False


def _next_characters(node: rx.Node, following: CharSet) -> CharSet:
    """What can stand at the cursor if the node is to match, with one of `following` after it."""
    match node:
        case rx.Seq():
            for item in reversed(node.items):
                following = _next_characters(item, following)
            return following
        case rx.Alt():
            return CharSet.union(_next_characters(option, following) for option in node.options)
        case rx.Edge("end"):
            return CharSet()
        case rx.Look(behind=False, negated=False):
            return following & _next_characters(node.body, ANY_CHAR)
        case rx.Look(behind=False) if (members := rx.single_char(node.body)) is not None:
            return following - members
    return first_characters(node) if width(node).least else first_characters(node) | following
