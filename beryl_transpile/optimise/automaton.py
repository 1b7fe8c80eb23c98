r"""A search for a regex that is not cheap: on the automaton, helped by whatever an engine can safely do.

The *committed* form of a regex never goes back into a part once the next has begun. Where it still matches, it has
taken each part's first solution, and so gives the first solution of the whole:

    a.*?b.*?c        (?>a.*?b).*?c
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from beryl_runtime.prefilter.automaton_finder import DOUBT
from beryl_transpile.optimise.engines import fits_re, for_one_place, for_regex, for_searching, is_runnable
from beryl_transpile.optimise.forks import forks
from beryl_transpile.optimise.overflow import overflow
from beryl_transpile.optimise.prefilters import guarded, prefilter_for, word_finder
from beryl_transpile.optimise.reverse_inner import reverse_inner
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.cost import (
    Tameness,
    is_cheap_to_search,
    is_cheap_to_try,
    is_cheap_where_tame,
    rescans,
    tameness,
)
from beryl_transpile.rx.follow import Follow
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import (
    bare,
    depth,
    first_characters,
    is_long,
    items_of,
    kinds_in,
    width,
)
from beryl_transpile.rx.nfa import nfa_size
from beryl_transpile.rx.references import group_names
from beryl_transpile.rx.rewrites import bounded_prefix, with_greedy_runs, with_start_guard

MOST_NODES = 200_000
_DEEPEST = 150
_MOST_PREFIX_ITEMS = 12
# Cutting a sequence into parts takes time in the square of its length.
_MOST_COMMITTED_ITEMS = 150
_FAILING = Follow(CharSet())


def automaton_obstacle(pattern: rx.Node) -> str | None:
    if depth(pattern) > _DEEPEST or nfa_size(pattern) > MOST_NODES:
        return "more nesting or larger counts than the automaton can hold"
    if any(isinstance(node, rx.Look) and node.behind and rx.Group in kinds_in(node) for node in rx.walk(pattern)):
        return "a group in a lookbehind"
    return "a test of where the search began" if rx.Distance in kinds_in(pattern) else None


def automaton_search(pattern: rx.Node, *, pinned: bool, helped: bool, longest: bool = False) -> Prefilter:
    """Unless it is `helped`, the automaton does it all."""
    options: dict[str, Compiled | Prefilter | bool | tuple[str, ...]] = {"pinned": pinned}
    notes = []
    if helped and DOUBT not in group_names(pattern):
        is_exact = is_runnable(pattern) and not longest
        prefix, committed = _prefix(bare(pattern), pinned), _committed_form(pattern) if is_exact else None
        if committed and rescans(committed):
            options["first_attempt"] = _attempt(pattern, prefix, committed, pinned).pattern
        if is_exact and committed != with_greedy_runs(pattern) and (stops := forks(pattern)):
            # `regex` is much the quicker at giving a greedy run back up to a literal.
            is_lazy = any(isinstance(item, rx.Loop) and item.lazy for item in items_of(bare(pattern)))
            options |= {"exact": (for_one_place if is_lazy else for_regex)(pattern), "forks": stops}
        if committed:
            notes.append("an engine finds a match that needs little backtracking")
        settles = committed and not rescans(committed) and (pinned or width(pattern).least)
        tame = tameness(guarded(pattern), of_a_whole_text=bool(settles)) if is_exact and not pinned else None
        if tame and (where_tame := _where_tame(guarded(pattern), tame)):
            options |= where_tame
            notes.append("an engine searches wherever the text has no very long line or word")
        if "attempt" not in options and (width(prefix).least or settles):
            options["attempt"] = _attempt(pattern, prefix, committed if settles else None, pinned)
    compiled = Compiled(pattern, "automaton", longest=longest)
    return Prefilter("AutomatonFinder", compiled, options=tuple(options.items()), notes=tuple(notes))


def _where_tame(pattern: rx.Node, tame: Tameness) -> dict[str, Compiled | Prefilter]:
    """An attempt that is in doubt only at a long run. One test of the whole text is quicker if tries are many."""
    direct, options = prefilter_for(pattern), dict[str, Compiled | Prefilter]()
    has_guard = rx.Distance in kinds_in(pattern)
    guard, items = items_of(pattern)[:has_guard], items_of(pattern)[has_guard:]
    plain = bare(rx.seq(*items))
    with suppress(NoRegex):
        doubt = rx.seq(overflow(plain, tame), rx.Group(rx.EMPTY, DOUBT))
        # A try that succeeds without rescanning has paid its way, so only one that fails need be tested.
        is_safe = is_cheap_to_try(plain) and not rescans(plain)
        attempt = rx.seq(*guard, _either(rx.seq(*items), doubt) if is_safe else _either(doubt, rx.seq(*items)))
        if width(pattern).least and is_runnable(attempt) and is_cheap_where_tame(attempt, tame):
            compiled = for_regex(attempt) if has_guard else for_searching(attempt, long_text=True)
            options["attempt"] = _skipping(plain, compiled)
    has_few_tries = direct.finder in ("WordFinder", "ReverseInnerFinder") or isinstance(items_of(plain)[0], rx.Text)
    if not (options and has_few_tries) and all(chars != ANY_CHAR for chars, _ in tame):
        options |= {"direct": direct, "tame": tame_text(tame)}
    return options


def _either(first: rx.Node, second: rx.Node) -> rx.Node:
    """What both open with stands before the choice, where an engine can skip ahead to it."""
    ways, shared = [list(items_of(first)), list(items_of(second))], []
    while all(ways) and ways[0][0] == ways[1][0] and rx.atomic(ways[0][0]) is ways[0][0]:
        shared += [way.pop(0) for way in ways][:1]
    return rx.seq(*shared, rx.alt(*(rx.seq(*way) for way in ways)))


def tame_text(tame: Tameness) -> Compiled:
    """Matches a whole text, unless a run fills one of the blocks that it is cut into. One twice as long always does."""
    needed = [
        one for one in tame if not any(one != other and one[0] <= other[0] and one[1] >= other[1] for other in tame)
    ]
    tests = []
    for size in sorted({length // 2 for _, length in needed}):
        classes = sorted((chars for chars, length in needed if length // 2 == size), key=lambda chars: chars.ranges)
        is_no_run = rx.look(rx.alt(*(rx.loop(rx.chars(chars), size, size) for chars in classes)), negated=True)
        blocks = rx.loop(rx.seq(is_no_run, rx.loop(rx.ANY, size, size)), 0, None)
        tests.append(rx.seq(blocks, rx.loop(rx.ANY, 0, size - 1), rx.END))
    pattern = rx.seq(*map(rx.look, tests[:-1]), tests[-1])
    return Compiled(pattern, "re" if fits_re(pattern) else "regex")


def _attempt(pattern: rx.Node, prefix: rx.Node, committed: rx.Node | None, pinned: bool) -> Prefilter:
    """The committed form or, failing that, the prefix and then the group that says so."""
    if committed and any(isinstance(part, rx.Look) and is_long(part.body) for part in rx.walk(committed)):
        # The prefix may have left out a long lookahead, which must not run where the prefix fails.
        committed = rx.seq(rx.look(prefix), committed)
    attempt = _either(committed or rx.FAIL, rx.seq(prefix, rx.Group(rx.EMPTY, DOUBT)))
    if pinned:
        return Prefilter("Finder", for_one_place(attempt), options=(("pinned", True),))
    compiled = for_searching(attempt, long_text=True)
    if not is_cheap_to_search(prefix, _FAILING):
        compiled = for_regex(rx.seq(items_of(with_start_guard(prefix))[0], attempt))
    return _skipping(bare(pattern), compiled)


def _skipping(pattern: rx.Node, attempt: Compiled) -> Prefilter:
    return reverse_inner(pattern, attempt, ()) or word_finder(pattern, attempt, ()) or Prefilter("Finder", attempt)


def _prefix(pattern: rx.Node, pinned: bool) -> rx.Node:
    """As much of the pattern as is cheap to look for. It matches wherever the pattern does."""
    items = items_of(pattern)
    for prefix in _shorter_and_shorter(items[:_MOST_PREFIX_ITEMS]):
        if rx.Keep in kinds_in(prefix) or not is_runnable(prefix):
            continue
        # What it takes is taken again by the automaton, so it is costed as if it were to fail at its end.
        if is_cheap_to_try(prefix) if pinned else is_cheap_to_search(guarded(prefix, _FAILING), _FAILING):
            return prefix
    return rx.chars(first_characters(pattern)) if width(pattern).least else rx.EMPTY


def _shorter_and_shorter(items: tuple[rx.Node, ...]) -> Iterable[rx.Node]:
    for count in range(len(items), 0, -1):
        # A prefix that ends in a loop says no more than one without most of it.
        last = items[count - 1]
        yield rx.seq(
            *items[: count - 1],
            bounded_prefix(last) if width(last).least else last if not width(last).most else rx.EMPTY,
        )


def _committed_form(pattern: rx.Node) -> rx.Node | None:
    committed = with_greedy_runs(_committed(pattern))
    is_usable = committed != rx.FAIL and is_runnable(committed) and group_names(committed) == group_names(pattern)
    return committed if is_usable and is_cheap_to_try(committed) else None


def _committed(node: rx.Node) -> rx.Node:
    """Has no solution, or first the node's first."""
    if is_cheap_to_try(node):
        return node
    match node:
        case rx.Seq() if len(node.items) <= _MOST_COMMITTED_ITEMS:
            *earlier, last = map(_committed_part, _parts(node.items))
            return rx.seq(*map(rx.atomic, earlier), last)
        case rx.Group() | rx.Atomic() | rx.Look(behind=False, negated=False):
            return rx.rebuilt(node, [_committed(node.body)])
        case rx.Alt():
            rest = _committed(node.options[-1])
            for option in reversed(node.options[:-1]):
                rest = rx.alt(_committed(option), rx.seq(_surely_absent(option), rest))
            return rest
        case rx.Loop(lazy=False):
            repeated = rx.loop(rx.atomic(_committed(node.body)), node.least, node.most)
            if node.most == 1:
                return rx.alt(_committed(node.body), _surely_absent(node.body))
            return rx.seq(rx.atomic(repeated), _surely_absent(node.body) if node.least != node.most else rx.EMPTY)
    return rx.FAIL


def _surely_absent(node: rx.Node) -> rx.Node:
    """A test to follow the failure of the node's committed form."""
    return rx.EMPTY if is_cheap_to_try(node) else rx.look(_prefix(bare(node), True), negated=True)


def _committed_part(items: list[rx.Node]) -> rx.Node:
    if is_cheap_to_try(whole := rx.seq(*items)) or len(items) == 1:
        return _committed(whole)
    return rx.seq(rx.atomic(_committed(items[0])), _committed(rx.seq(*items[1:])))


def _parts(items: tuple[rx.Node, ...]) -> list[list[rx.Node]]:
    """Stretches that are cheap to try. Each loop stays with what follows it, which decides where it stops."""
    steps: list[list[rx.Node]] = []
    for item in items:
        if not steps or width(item).most - width(item).least > 9:
            steps.append([])
        steps[-1].append(item)
    parts = steps[:1]
    for step in steps[1:]:
        if is_cheap_to_try(rx.seq(*parts[-1], *step)):
            parts[-1] += step
        else:
            parts.append(step)
    return parts
