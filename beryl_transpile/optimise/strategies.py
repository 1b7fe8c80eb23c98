"""`choose_strategy`: how a program, the main one or a rule, is to run. Only the program decides, never a clock."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from beryl_transpile.fuse.whole_regex import anchored_form, searching_form
from beryl_transpile.optimise.automaton import automaton_obstacle, automaton_search
from beryl_transpile.optimise.capture_layout import capture_layout_of
from beryl_transpile.optimise.engines import for_one_place, for_searching, is_runnable, require_runnable
from beryl_transpile.optimise.native.finders import natively
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.prefilters import guarded, prefilter_for, run_start_finder
from beryl_transpile.optimise.scripted import FinalScript, final_script
from beryl_transpile.optimise.unordered import SeparateSearches, separate_searches
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.annotations import CaptureLayout
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.literals import required_texts
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_cheap_to_search, is_cheap_to_try, longest_harmless_text, rescans, search_steps
from beryl_transpile.rx.follow import has_empty_solution_last
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, items_of, kinds_in, width
from beryl_transpile.rx.rewrites import with_greedy_runs
from beryl_transpile.rx.tries import with_tries

_MOST_REQUIRED = 6
_LONGEST_LINE = 1_000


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
    nullable: bool
    preferred: tuple[Prefilter, ...]
    fallback: MachineStrategy | None


@dataclass(frozen=True, eq=False, kw_only=True)
class ScriptedStrategy(MachineStrategy):
    """`regular` finds the matches of all but the final script. The combinators are left with what follows a reject."""

    regular: RegexStrategy
    final: FinalScript

    @property
    def notes(self) -> tuple[str, ...]:
        return ("find the matches with one regex, and run the final script on each",)


Strategy = MachineStrategy | RegexStrategy


def choose_strategy(root: plan.Node, partitioner: Partitioner) -> Strategy:
    try:
        return _regex_strategy(root, partitioner)
    except NoRegex as refusal:
        whole = _machine_strategy(root, partitioner, refusal.reason)
    with suppress(NoRegex):
        if (final := final_script(root)) and not (regular := _regex_strategy(final.rest, partitioner)).fallback:
            return ScriptedStrategy(whole.root, whole.required, whole.reason, regular=regular, final=final)
    return whole


def _search_for(pattern: rx.Node, *, pinned: bool, backend: str, longest: bool = False) -> Prefilter:
    search = _python_search(pattern, pinned, backend, longest)
    return natively(search) if backend == "native" and not pinned else search


def _python_search(pattern: rx.Node, pinned: bool, backend: str, longest: bool) -> Prefilter:
    """An engine if the pattern is cheap, and otherwise the automaton. Raises `NoRegex` if neither can run it."""
    if longest or backend == "dfa" or not is_runnable(pattern) or not _is_cheap(pattern, pinned):
        if (obstacle := automaton_obstacle(pattern)) is None:
            return automaton_search(pattern, pinned=pinned, helped=backend != "dfa", longest=longest)
        require_runnable(pattern)
        # A word list that is too long for the automaton is still linear.
        if longest or not (_is_cheap(pattern, pinned) or (not pinned and search_steps(pattern) < 1e5)):
            raise NoRegex(obstacle)
    if pinned:
        return Prefilter("Finder", for_one_place(pattern), options=(("pinned", True),))
    return (guarded(pattern) is not pattern and run_start_finder(pattern)) or prefilter_for(guarded(pattern))


def _is_cheap(pattern: rx.Node, pinned: bool) -> bool:
    if pinned:
        return is_cheap_to_try(pattern) and (is_anchored(pattern) or not rescans(pattern))
    return is_cheap_to_search(guarded(pattern))


def is_anchored(pattern: rx.Node) -> bool:
    """Only the subject's start can match."""
    return items_of(bare(pattern))[:1] == (rx.START,)


def _machine_strategy(root: plan.Node, partitioner: Partitioner, reason: str) -> MachineStrategy:
    tuned = partitioner.partition(root, Surroundings())
    required = tuple(required_texts(root)[:_MOST_REQUIRED])
    starts = tuned.starts if isinstance(tuned, plan.Search) else None
    prefilter = starts.pattern if isinstance(starts, Prefilter) and not required else None
    searches = separate_searches(root)
    return MachineStrategy(tuned, (searches and searches.words) or required, reason, prefilter, searches)


def _regex_strategy(root: plan.Node, partitioner: Partitioner) -> RegexStrategy:
    options, backend = root.members if isinstance(root, plan.Either) else (), partitioner.backend
    plain = _without_longest(root)
    whole, offset, pinned, resumes = _positioned(plan.Or(options) if options else plain)
    if options and (offset or pinned or resumes):
        raise NoRegex("a loose OR whose alternatives have windows")
    if not is_runnable(whole) and (obstacle := automaton_obstacle(whole)):
        raise NoRegex(obstacle)
    layout = capture_layout_of(whole)
    pattern, longest = with_greedy_runs(layout.quick) if plain is root else layout.quick, plain is not root
    search = _search_for(rx.seq(resumes or rx.EMPTY, pattern), pinned=pinned, backend=backend, longest=longest)
    if resumes:
        here = _search_for(pattern, pinned=True, backend=backend)
        search, pattern = Prefilter("ResumingFinder", search.pattern, (here, search)), rx.seq(resumes, pattern)
    preferred = tuple(
        _search_for(
            with_greedy_runs(with_tries(bare(searching_form(option, running=True)))), pinned=False, backend=backend
        )
        for option in options
    )
    is_cheap = not any(each.uses_automaton for each in (search, *preferred))
    if layout.has_costly_variables and not is_cheap and backend != "dfa" and _is_scattered(root):
        raise NoRegex("captures in a scattered ER, of which a regex would record each repetition")
    if offset or longest or (not is_cheap and (backend == "dfa" or preferred or not is_runnable(pattern))):
        short = -1
    else:
        is_unguarded = is_cheap and (pinned or guarded(pattern) is pattern)
        short = _LONGEST_LINE if is_unguarded else longest_harmless_text(pattern, pinned=pinned)
    quick = for_one_place(pattern) if pinned else for_searching(pattern, long_text=False)
    fallback = None
    if layout.has_costly_variables and is_cheap and not (preferred or resumes):
        fallback = _machine_strategy(root, partitioner, "it reads the captures of repetitions in constant memory")
    required = "" if pinned and is_cheap else next(iter(required_texts(pattern)), "")
    in_any_case = () if required or pinned or short < 0 else filter(str.isascii, required_texts(pattern, caseless=True))
    return RegexStrategy(
        root,
        layout,
        search,
        quick if short >= 0 and quick != search.pattern else None,
        short,
        required,
        next(iter(in_any_case), "").lower(),
        offset,
        pinned,
        not has_empty_solution_last(pattern),
        preferred,
        fallback,
    )


def _is_scattered(root: plan.Node) -> bool:
    return isinstance(root, plan.Instruction) and isinstance(root.body, plan.Scattered)


def _without_longest(root: plan.Node) -> plan.Node:
    """A program that is one longest-match regex, with the plain regex in its place."""
    match root:
        case plan.Search(plan.Instruction(plan.Leaf(rx.Longest(body))) as instruction):
            return replace(root, body=replace(instruction, body=plan.Leaf(body)))
    return root


def _positioned(root: plan.Node) -> tuple[rx.Node, int, bool, rx.Node | None]:
    """The regex; how far after the origin it is first tried; whether only there; and a test for any later start."""
    try:
        pattern = searching_form(root, running=True)
    except NoRegex:
        if isinstance(root, plan.Or):
            raise
    else:
        if rx.Distance not in kinds_in(pattern):
            return pattern, 0, is_anchored(pattern), None
        head, *others = items_of(pattern)
        match rx.Distance not in kinds_in(rest := rx.seq(*others)) and head:
            case rx.Distance(least, most) if most in (None, least):
                return rest, least, most is not None, None
            case rx.Alt((rx.Distance(0, 0), later)) if not width(later).most:
                return rest, 0, False, later
    pattern = anchored_form(root, running=True)
    if not facts(root).starts:
        raise NoRegex("a match that may only test")
    if rx.Distance in kinds_in(pattern):
        raise NoRegex("a RANGE over a part whose length varies")
    return pattern, 0, True, None
