"""`choose_strategy`: how a program, the main one or a rule, is to run. Only the program decides, never a clock."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from beryl_runtime.search.plan import MatchStarts
from beryl_transpile.diagnostics import Span
from beryl_transpile.fuse.whole_regex import anchored_form, searching_form
from beryl_transpile.optimise.backreferences import WholeRegex, regex_with_backreferences
from beryl_transpile.optimise.capture_layout import capture_layout_of
from beryl_transpile.optimise.engines import automaton_obstacle, is_runnable
from beryl_transpile.optimise.json_stages import cut_after_json
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.scripted import final_script
from beryl_transpile.optimise.search_plan import is_anchored, search_plan
from beryl_transpile.optimise.unordered import SeparateSearches, separate_searches
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.annotations import CaptureLayout
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.literals import required_texts
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.plan.templates import AFTER_LINE_END, LINE_START
from beryl_transpile.plan.variables import names_captured
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, items_of, kinds_in
from beryl_transpile.rx.tries import with_tries

_MOST_REQUIRED = 6


@dataclass(frozen=True, eq=False)
class MachineStrategy:
    """`reason` says why the whole is not one regex. `prefilter` matches somewhere in every text that can match."""

    root: plan.Node
    required: tuple[str, ...] = ()
    reason: str = ""
    prefilter: SearchPlan | None = None
    searches: SeparateSearches | None = None
    json_stages: tuple[tuple[RegexStrategy, str | None], ...] = ()
    whole: WholeRegex | None = None


@dataclass(frozen=True, eq=False)
class RegexStrategy:
    """The arguments of the runtime's `RegularProgram`. With a `script`, that proposes to a `ScriptedProgram`."""

    original: plan.Node
    layout: CaptureLayout
    search: SearchPlan
    offset: int
    options: tuple[SearchPlan, ...]
    script: Span | None = None


Strategy = MachineStrategy | RegexStrategy


def choose_strategy(root: plan.Node, partitioner: Partitioner) -> Strategy:
    try:
        return _regex_strategy(root, partitioner)
    except NoRegex as refusal:
        reason = refusal.reason
    # After a `reject`, a regex can offer no second solution at the same start.
    final = final_script(root)
    if final and (not partitioner.effects[final.script].rejects or final.has_one_solution_per_start):
        with suppress(NoRegex):
            return replace(_regex_strategy(final.rest, partitioner), script=final.script)
    tuned = partitioner.partition(root, Surroundings())
    if isinstance(tuned, plan.Search):
        tuned = replace(tuned, remembers=False)  # the outermost search never comes back
    required = tuple(required_texts(root)[:_MOST_REQUIRED])
    starts = tuned.starts if isinstance(tuned, plan.Search) else None
    prefilter = starts if isinstance(starts, SearchPlan) and not required else None
    shortcuts = separate_searches(root), _json_stages(root, partitioner), regex_with_backreferences(root)
    return MachineStrategy(tuned, required, reason, prefilter, *shortcuts)


def _json_stages(root: plan.Node, partitioner: Partitioner) -> tuple[tuple[RegexStrategy, str | None], ...]:
    """The first is searched for, and each other is tried where the one before it ends."""
    stages: list[tuple[RegexStrategy, str | None]] = []
    taken: set[str] = set()
    try:
        for part, field in cut_after_json(root):
            stage, names = (
                _regex_strategy(part if stages else plan.Search(part), partitioner),
                names_captured(plan.walk(part)),
            )
            if names & taken or names - stage.layout.direct.keys():
                return ()
            stages.append((stage, field))
            taken |= names
    except NoRegex:
        return ()
    return tuple(stages)


def _regex_strategy(root: plan.Node, partitioner: Partitioner) -> RegexStrategy:
    options, dfa_only = root.members if isinstance(root, plan.Either) else (), partitioner.backend == "dfa"
    plain = _without_longest(root)
    whole, offset, starts = _positioned(plan.Or(options) if options else plain)
    if options and (offset or starts != "anywhere"):
        raise NoRegex("a loose OR whose alternatives have windows")
    if not is_runnable(whole) and (obstacle := automaton_obstacle(whole)):
        raise NoRegex(obstacle)
    layout = capture_layout_of(whole)
    search = search_plan(
        layout.quick, starts, dfa_only=dfa_only, longest=plain is not root, has_rivals=partitioner.has_rivals
    )
    if layout.has_costly_variables and not dfa_only and _is_scattered(root):
        raise NoRegex("captures in a scattered ER, of which a regex would record each repetition")
    alone = (with_tries(bare(searching_form(option, running=True))) for option in options)
    return RegexStrategy(root, layout, search, offset, tuple(search_plan(each, dfa_only=dfa_only) for each in alone))


def _is_scattered(root: plan.Node) -> bool:
    return isinstance(root, plan.Instruction) and isinstance(root.body, plan.Scattered)


def _without_longest(root: plan.Node) -> plan.Node:
    """A program that is one longest-match regex, with the plain regex in its place."""
    match root:
        case plan.Search(plan.Instruction(plan.Leaf(rx.Longest(body))) as instruction):
            return replace(root, body=replace(instruction, body=plan.Leaf(body)))
    return root


def _positioned(root: plan.Node) -> tuple[rx.Node, int, MatchStarts]:
    """The regex, how far after the origin it is first tried, and where else."""
    try:
        pattern = searching_form(root, running=True)
    except NoRegex:
        if isinstance(root, plan.Or):
            raise
    else:
        if rx.Distance not in kinds_in(pattern):
            return pattern, 0, "origin" if is_anchored(pattern) else "anywhere"
        head, *others = items_of(pattern)
        match rx.Distance not in kinds_in(rest := rx.seq(*others)) and head:
            case rx.Distance(least, most) if most in (None, least):
                return rest, least, "anywhere" if most is None else "origin"
            case rx.Alt((rx.Distance(0, 0), later)) if later in (LINE_START, AFTER_LINE_END):
                return rest, 0, "lines"
    pattern = anchored_form(root, running=True)
    if not facts(root).starts:
        raise NoRegex("a match that may only test")
    if rx.Distance in kinds_in(pattern):
        raise NoRegex("a RANGE over a part whose length varies")
    return pattern, 0, "origin"
