"""How long a backtracking engine can take over a regex. Every estimate errs towards longer."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR, CharSet
from beryl_transpile.rx.follow import SURE, Follow, are_exclusive
from beryl_transpile.rx.measures import all_characters, bare, characters_of, first_characters, items_of, width

# Above this a count is as good as unbounded, and a number of ways as good as exponential.
_MANY = 300
_MOST_WAYS = 2_000
_HARMLESS_STEPS = 4_000_000
_SHORT_TEXT = 1_000


@dataclass(frozen=True)
class Cost:
    """One try at one position wastes at most `ways * n ** degree` steps; what a match consumes is not waste.

    `forks`: two of the ways can run side by side. `rescans`: even a try that succeeds can waste without bound.
    """

    follow: Follow
    degree: float = 0
    ways: float = 1
    forks: bool = False
    rescans: bool = False


def is_long(node: rx.Node) -> bool:
    return width(node).most > max(_MANY, 2 * width(node).least)


def pinned_degree(pattern: rx.Node, follow: Follow = SURE) -> float:
    """The power of the text's length in the cost of one try; infinite if it can be exponential."""
    cost = _final_cost(bare(pattern)) if follow == SURE else _cost(bare(pattern), Cost(follow))
    return cost.degree if cost.ways <= _MOST_WAYS else math.inf


def is_linear_in_a_row(pattern: rx.Node) -> bool:
    """Whether tries that each start where the last match ended take linear time in all."""
    return pinned_degree(pattern) <= 1 and not _final_cost(bare(pattern)).rescans


def search_degree(pattern: rx.Node, follow: Follow = SURE) -> float:
    """The power of the text's length in the cost of tries at every position."""
    degree = pinned_degree(pattern, follow)
    if 0 < degree < math.inf and _runs_are_fenced(bare(pattern), follow):
        return 1
    return degree + 1


def longest_harmless_text(pattern: rx.Node, degree: float) -> int:
    """The length up to which even the worst case takes only milliseconds; -1 if no length is safe."""
    if degree == math.inf:
        return -1
    return min(_SHORT_TEXT, int((_HARMLESS_STEPS / _final_cost(bare(pattern)).ways) ** (1 / max(1, degree))))


@kept_on_node
def _final_cost(node: rx.Node) -> Cost:
    return _cost(node, Cost(SURE))


def _cost(node: rx.Node, after: Cost) -> Cost:
    follow = after.follow.before(node)
    match node:
        case rx.Seq():
            for item in reversed(node.items):
                after = _cost(item, after)
            return after
        case rx.Alt():
            return _choice_cost(node, after, follow)
        case rx.Loop():
            return replace(_loop_cost(node, after), follow=follow)
        case rx.Atomic() | rx.Look():
            inner = _cost(node.body, Cost(SURE))
            is_look = isinstance(node, rx.Look)
            is_wasted = is_long(node.body) and (is_look or not after.follow.sure)
            if isinstance(node, rx.Look) and node.behind and is_wasted:
                # A lookbehind runs from right to left, where nothing here applies.
                loops = [part for part in rx.walk(node.body) if isinstance(part, rx.Loop) and is_long(part)]
                inner = replace(inner, degree=len(loops) if all(map(_is_run, loops)) else math.inf)
            rescans = after.rescans or inner.rescans or (is_look and is_wasted) or (inner.forks and inner.degree > 0)
            degree = max(inner.degree, after.degree, is_wasted)
            return Cost(follow, degree, max(inner.ways, after.ways), after.forks, rescans)
    return replace(after, follow=follow)


def _choice_cost(node: rx.Alt, after: Cost, follow: Follow) -> Cost:
    costs = [_cost(option, after) for option in node.options] or [after]
    forks = not are_exclusive(node.options, after.follow)
    ways = _most_side_by_side(node) * max(cost.ways for cost in costs) if forks else max(cost.ways for cost in costs)
    return Cost(
        follow,
        max(cost.degree for cost in costs),
        max(cost.ways for cost in costs) if after.follow.sure else ways,
        forks or any(cost.forks for cost in costs),
        any(cost.rescans for cost in costs) or (forks and any(cost.degree > 0 for cost in costs[:-1])),
    )


def _most_side_by_side(node: rx.Alt) -> int:
    """How many options can match at one position. Different words can only if their lengths differ."""
    if all(isinstance(option, rx.Text) for option in node.options):
        words = set(node.options)
        return len({width(word) for word in words}) * (1 + len(node.options) - len(words))
    return len(node.options)


def _loop_cost(node: rx.Loop, after: Cost) -> Cost:
    if node.most == 1:
        return _choice_cost(rx.Alt((node.body, rx.EMPTY)), after, after.follow)
    inner = _cost(node.body, Cost(after.follow.repeating(node)))
    sure, long = after.follow.sure, is_long(node)
    count = math.inf if node.most is None else node.most
    if width(node.body).least == 0 or (inner.forks and not inner.follow.sure and not (sure and node.least <= 1)):
        if count > 8:
            return replace(after, degree=math.inf, forks=True)
        # So few repetitions cost what they would written out.
        for _ in range(int(count)):
            after = _cost(rx.Alt((node.body, rx.EMPTY)), after)
            if after.ways > _MOST_WAYS:
                break
        return after
    overlaps = node.least != node.most and not sure and first_characters(node).overlaps(after.follow.first)
    rescans = inner.rescans or (inner.forks and inner.degree > 0)
    own = inner.degree + (rescans and count > _MANY)
    return Cost(
        after.follow,
        max(own, long and (not sure or node.least > _MANY), after.degree + (overlaps and count > _MANY)),
        max(inner.ways, after.ways * (count - node.least + 1 if overlaps and count <= _MANY else 1)),
        after.forks or overlaps,
        after.rescans or rescans,
    )


def _is_run(node: rx.Node) -> bool:
    return isinstance(node, rx.Loop) and rx.single_char(node.body) is not None


def _runs_are_fenced(pattern: rx.Node, follow: Follow) -> bool:
    """Shortly before each long part stands a character that it cannot hold, so few tries enter any one run of text."""
    items = items_of(pattern)
    if not items:
        return True
    follows = [follow]
    for item in reversed(items[1:]):
        follows.append(follows[-1].before(item))
    fences: list[CharSet] = []
    for item, after in zip(items, reversed(follows), strict=True):
        inner = item.body if isinstance(item, rx.Atomic) else item
        if isinstance(inner, rx.Text):
            fences += [characters_of(inner, char) for char in inner.text[-_MANY:]]
        elif (outside := _not_after(item)) is not None:
            fences.append(outside)
        elif not is_long(item):
            if pinned_degree(item) > 0:
                return False
            if width(item).least:
                fences.append(all_characters(item))
        elif isinstance(item, rx.Alt) and all(_runs_are_fenced(option, after) for option in item.options):
            fences = []
        elif not (after.sure and pinned_degree(item) == 0):
            is_simple = _is_run(inner) or (pinned_degree(item, after) <= 1 and not _cost(item, Cost(after)).forks)
            if not is_simple or all(fence.overlaps(all_characters(item)) for fence in fences):
                return False
            fences = [all_characters(item)] if width(item).least else []
    return True


def start_guard(members: CharSet) -> rx.Node:
    """Holds where the search began, and elsewhere unless one of these characters comes just before."""
    return rx.Alt((rx.Distance(0, 0), rx.Look(rx.Chars(members), behind=True, negated=True)))


def _not_after(item: rx.Node) -> CharSet | None:
    """What can stand before the cursor, if the item is a test of that."""
    match item:
        case rx.Alt((rx.Distance(0, 0), rx.Look() as look)):
            return _not_after(look)
        case rx.Look(behind=True) if (members := rx.single_char(item.body)) is not None:
            return ~members if item.negated else members
        case rx.Edge("start"):
            return NO_CHAR
    return None
