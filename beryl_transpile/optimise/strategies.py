"""How each program, the main one or a rule, is to run: as one regex where it can, otherwise as combinators."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.fuse.whole_regex import anchored_form, searching_form
from beryl_transpile.optimise.capture_layout import capture_layout_of
from beryl_transpile.optimise.engines import for_one_place, for_regex, for_searching, require_runnable
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.prefilters import prefilter_for
from beryl_transpile.optimise.reverse_inner import outward_locator
from beryl_transpile.optimise.unordered import SeparateSearches, separate_searches
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.annotations import CaptureLayout
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.prefixes import required_in
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_linear_in_a_row, longest_harmless_text, pinned_degree, search_degree
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, items_of, kinds_in, required_texts
from beryl_transpile.rx.tries import with_tries

_MOST_REQUIRED = 6


@dataclass(frozen=True, eq=False)
class MachineStrategy:
    """`reason` says why the whole is not one regex. `prefilter` matches somewhere in every text that can match."""

    root: plan.Node
    required: tuple[str, ...] = ()
    reason: str = ""
    prefilter: Compiled | None = None
    searches: SeparateSearches | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        return (
            *(["refuse a short text with one regex search"] if self.prefilter else []),
            *(["decide by one search for each member, and place them on demand"] if self.searches else []),
        )


@dataclass(frozen=True, eq=False)
class RegexStrategy:
    """The fields of the runtime's `RegexProgram`; with a `fallback`, of its `BackedProgram`."""

    original: plan.Node
    layout: CaptureLayout
    search: Prefilter
    quick: Compiled | None
    short: int
    required: str
    lowered: str
    offset: int
    pinned: bool
    preferred: tuple[Compiled, ...]
    fallback: MachineStrategy | None
    locator: Compiled | None

    @property
    def notes(self) -> tuple[str, ...]:
        return ("iterate from the literal outward, within one regex",) if self.locator else ()


Strategy = MachineStrategy | RegexStrategy


def choose_strategy(root: plan.Node, partitioner: Partitioner) -> Strategy:
    try:
        return _regex_strategy(root, partitioner)
    except NoRegex as refusal:
        return _machine_strategy(root, partitioner, refusal.reason)


def _machine_strategy(root: plan.Node, partitioner: Partitioner, reason: str) -> MachineStrategy:
    required = sorted(dict.fromkeys(required_in(root)), key=len, reverse=True)[:_MOST_REQUIRED]
    tuned = partitioner.partition(root, Surroundings(retried=facts(root).pure))
    starts = tuned.starts if isinstance(tuned, plan.Search) else None
    prefilter = starts.pattern if isinstance(starts, Prefilter) and not required else None
    searches = separate_searches(root)
    return MachineStrategy(tuned, (searches and searches.words) or tuple(required), reason, prefilter, searches)


def _regex_strategy(root: plan.Node, partitioner: Partitioner) -> RegexStrategy:
    options = root.members if isinstance(root, plan.Either) else ()
    pattern, offset, pinned = _positioned(plan.Or(options) if options else root)
    if options and (offset or pinned):
        raise NoRegex("a loose OR whose alternatives have windows")
    require_runnable(pattern)
    layout = capture_layout_of(pattern)
    quick = layout.quick
    if pinned:
        is_linear, degree = is_linear_in_a_row(quick), pinned_degree(quick)
        search = Prefilter("Finder", for_one_place(quick) if is_linear else for_regex(quick), (), is_linear)
    else:
        search, degree = prefilter_for(quick), search_degree(quick)
    preferred = [with_tries(bare(searching_form(option, running=True))) for option in options]
    if any(search_degree(option) > 1 for option in preferred) or (preferred and not search.is_linear):
        raise NoRegex("a loose OR of which one regex could be slow")
    short = -1 if offset else longest_harmless_text(quick, degree)
    for_lines = for_one_place(quick) if pinned else for_searching(quick, long_text=False)
    fallback = None
    if not search.is_linear:
        fallback = _machine_strategy(root, partitioner, "it takes over where the regex is slow")
    elif layout.has_costly_variables and not preferred:
        fallback = _machine_strategy(root, partitioner, "it reads the captures of repetitions in constant memory")
    locator = None if pinned or offset or preferred or fallback else outward_locator(quick)
    required = "" if pinned and search.is_linear else next(iter(required_texts(quick)), "")
    in_any_case = () if required or pinned or short < 0 else filter(str.isascii, required_texts(quick, caseless=True))
    return RegexStrategy(
        root,
        layout,
        search,
        for_lines if short >= 0 and for_lines != search.pattern else None,
        short,
        required,
        next(iter(in_any_case), "").lower(),
        offset,
        pinned,
        tuple(for_searching(option, long_text=True) for option in preferred),
        fallback,
        None if locator is None else Compiled(locator, "regex"),
    )


def _positioned(root: plan.Node) -> tuple[rx.Node, int, bool]:
    """The regex, how far after the origin it is first tried, and whether it is tried only there."""
    try:
        pattern = searching_form(root, running=True)
    except NoRegex:
        if isinstance(root, plan.Or):
            raise
    else:
        head, *rest = items_of(pattern) or (rx.EMPTY,)
        if rx.Distance not in kinds_in(pattern):
            return pattern, 0, False
        is_plain = isinstance(head, rx.Distance) and rx.Distance not in kinds_in(rx.seq(*rest))
        if is_plain and isinstance(head, rx.Distance) and head.most in (None, head.least):
            return rx.seq(*rest), head.least, head.most is not None
    pattern = anchored_form(root, running=True)
    if not facts(root).starts:
        raise NoRegex("a match that may only test")
    if rx.Distance in kinds_in(pattern):
        raise NoRegex("a RANGE over a part whose length varies")
    return pattern, 0, True
