"""How an engine is to search a long text for a regex: which prefilter, if any, passes over hopeless stretches."""

from __future__ import annotations

import math

from beryl_transpile.optimise.engines import fits_re, for_one_place, for_regex, for_searching, is_runnable
from beryl_transpile.optimise.reverse_inner import reverse_inner
from beryl_transpile.plan.literals import prefix_literals, shortest_length
from beryl_transpile.plan.prefixes import without_commitments
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.cost import is_cheap_to_search
from beryl_transpile.rx.follow import SURE, UNKNOWN, Follow
from beryl_transpile.rx.measures import all_characters, bare, items_of, kinds_in, width
from beryl_transpile.rx.references import without_unread_numbers
from beryl_transpile.rx.rewrites import (
    leading_run,
    never_ends_inside,
    with_one_sided_boundaries,
    with_possessive_runs,
    with_start_guard,
)

_MOST_WORDS = 16
_SHORTEST_WORD = 3
_SHORTEST_RUN = 8
_LATIN_1 = CharSet.between("\0", "\xff")
_RUN_STARTS = "try each run once, from its start"


def guarded(pattern: rx.Node, follow: Follow = SURE) -> rx.Node:
    """With a start guard, if it needs one."""
    return pattern if is_cheap_to_search(pattern, follow) else with_start_guard(pattern)


def prefilter_for(pattern: rx.Node) -> Prefilter:
    """For a pattern that is `guarded` already. The search is as cheap as the pattern is."""
    has_guard = rx.Distance in kinds_in(pattern)
    plain = bare(rx.seq(*items_of(pattern)[has_guard:]))
    compiled = for_regex(pattern) if has_guard else for_searching(pattern, long_text=True)
    return _skipping(plain, compiled, (_RUN_STARTS,) * has_guard)


def _skipping(plain: rx.Node, compiled: Compiled, notes: tuple[str, ...]) -> Prefilter:
    if words := word_finder(plain, compiled, notes):
        return words
    if run := _required_run(plain):
        note = f"search only in runs of {run[1]} or more possible characters"
        return Prefilter("RunFinder", compiled, run, notes=(*notes, note))
    return reverse_inner(plain, compiled, notes) or Prefilter("Finder", compiled, notes=notes)


def run_start_finder(pattern: rx.Node) -> Prefilter | None:
    r"""In place of a start guard, whose `\G` only `regex` has. `re` is several times quicker at the rest."""
    run, plain = leading_run(pattern), with_one_sided_boundaries(bare(pattern))
    members = run and run.least and rx.single_char(run.body)
    if not (members and fits_re(pattern) and never_ends_inside(plain, members)):
        return None
    at_a_start = rx.seq(rx.look(rx.chars(members), behind=True, negated=True), with_possessive_runs(pattern))
    later = _skipping(bare(pattern), for_searching(at_a_start, long_text=True), ())
    return Prefilter("RunStartFinder", for_one_place(pattern), (later,), notes=(_RUN_STARTS,))


def backreference_finder(pattern: rx.Node) -> Prefilter | None:
    r"""Lets `re` compare, if it is cheap with a run for each reference: `\b(\w+) \1` is costed as `\b\w+ \w+`."""
    if rx.Backref not in kinds_in(pattern):
        return None
    pattern, runs = without_commitments(without_unread_numbers(pattern)), dict[rx.Node, rx.Node]()
    for item in items_of(pattern):
        # Engines agree on a group that is set once, before it is read.
        inside = item.body if isinstance(item, rx.Group) else item
        references = {part for part in rx.walk(inside) if isinstance(part, rx.Backref)}
        if kinds_in(inside) & {rx.Group, rx.IfSet, rx.Fuzzy, rx.Longest, rx.Mark} or not references <= runs.keys():
            return None
        if isinstance(item, rx.Group):
            if rx.Backref(item.name) in runs:
                return None
            least, most = width(item)
            run = rx.loop(rx.chars(all_characters(item)), least, None if most == math.inf else int(most))
            runs[rx.Backref(item.name)] = run
    looks = (part for part in rx.walk(pattern) if isinstance(part, rx.Look))
    superset = bare(rx.rewrite(pattern, lambda part: runs.get(part, part) if isinstance(part, rx.Backref) else part))
    if any(rx.Backref in kinds_in(look) for look in looks) or not (width(superset).least and fits_re(superset)):
        return None
    if not (is_runnable(superset) and is_cheap_to_search(superset, UNKNOWN)):
        return None
    return Prefilter("Finder", Compiled(pattern, "re"))


def word_finder(pattern: rx.Node, compiled: Compiled, notes: tuple[str, ...]) -> Prefilter | None:
    """`compiled` is searched for from the words that `pattern` opens with, unless it opens with the only one itself."""
    words = prefix_literals(pattern, _MOST_WORDS, _SHORTEST_WORD)
    head = next((item for item in items_of(bare(compiled.pattern)) if width(item).most), None)
    if len(words) < 2 - isinstance(head, rx.Alt) or shortest_length(words) < _SHORTEST_WORD:
        return None
    if isinstance(head, rx.Text) and not head.caseless and head.text[0].isupper():
        return None  # an engine skips to so rare a letter in one pass
    searches = tuple(for_searching(word, long_text=True) for word in words)
    return Prefilter("WordFinder", compiled, searches, notes=(*notes, "find each prefix apart"))


def _required_run(pattern: rx.Node) -> tuple[str, int] | None:
    """Worth it where long stretches without a space are rare, and no literal gives the engine a hold."""
    members, least = all_characters(pattern), width(pattern).least
    has_literal = any(isinstance(item, rx.Text) for item in items_of(pattern))
    if least < _SHORTEST_RUN or " " in members or has_literal or kinds_in(pattern) & {rx.Look, rx.Edge, rx.Boundary}:
        return None
    return "".join(members & _LATIN_1) + "?" * (not members <= _LATIN_1), min(least, 64)
