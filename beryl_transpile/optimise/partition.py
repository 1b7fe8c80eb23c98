"""Turns each largest part of a plan that can be one regex into one, and tunes the combinators that remain.

A compiled regex gives only its first solution, so a part is fused only where no second one can matter.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import filterfalse, groupby

from beryl_transpile.check import model
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.optimise.capture_layout import capture_layout_of
from beryl_transpile.optimise.dependence import Dependence
from beryl_transpile.optimise.engines import is_runnable, require_runnable
from beryl_transpile.optimise.search_plan import search_plan, single_try
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.prefixes import Prefixes
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR
from beryl_transpile.rx.cost import is_cheap_to_search, is_cheap_to_try, rescans
from beryl_transpile.rx.follow import SURE, UNKNOWN, Follow, is_settled
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, first_characters, is_run, items_of, kinds_in, sees_ahead, width
from beryl_transpile.rx.rewrites import bounded_prefix, shortest_test
from beryl_transpile.rx.tries import with_tries

# The `part` of an `rx.Mark` that tells the emitter to run a piece of a leaf as one regex.
AS_REGEX = "as regex"


@dataclass(frozen=True)
class Surroundings:
    """`started`: the cursor is where the node goes, and nothing asks where it starts.

    `whole_subject`: the remaining string reaches the subject's end. `tracked`: a group asks what is consumed.
    `gives_value`: the instruction round the node captures its count, or the like.
    """

    follow: Follow = SURE
    started: bool = False
    whole_subject: bool = True
    tracked: bool = False
    gives_value: bool = False


class Partitioner:
    """`reasons` says, for each instruction and group that stays a combinator, why it is no regex."""

    def __init__(self, lowered: plan.Lowered, backend: str) -> None:
        self.backend, self.effects, self.dependence = backend, lowered.effects, Dependence(lowered)
        self.has_rivals = lowered.main is None and len(lowered.rules) > 1
        self.fuser = Fuser(running=True)
        self.prefixes = Prefixes(lowered.definitions)
        self.reasons: dict[plan.Node, str] = {}
        # The uses of a definition share its body, and so those in like surroundings share the result.
        self._partition_once = cache(self.partition)

    def partition(self, node: plan.Node, around: Surroundings) -> plan.Node:
        if isinstance(node, plan.Truth) or around.gives_value:
            passes_it_on = around.gives_value and isinstance(node, plan.InContext | plan.Atomic)
            return self._combinator(node, replace(around, gives_value=passes_it_on))
        try:
            return self._as_one_regex(node, around)
        except NoRegex as refusal:
            result = self._combinator(node, around)
            if refusal.reason:
                self.reasons[result] = refusal.reason
            return result

    def _as_one_regex(self, node: plan.Node, around: Surroundings) -> plan.Fused:
        pattern = self._regex(node, around)
        if not is_settled(pattern, around.follow):
            raise NoRegex("what follows may backtrack into it")
        if not _is_quick(pattern, around):
            raise NoRegex("a regex could be slow on it")
        if _is_primitive(node):
            raise NoRegex("")  # nothing stands in the way, but a primitive reads better and is as quick
        layout = capture_layout_of(pattern)
        if layout.has_costly_variables:
            raise NoRegex("a regex would record each repetition to give its captures")
        return plan.Fused(layout, single_try(layout.quick), node)

    def _regex(self, node: plan.Node, around: Surroundings) -> rx.Node:
        pattern = self.fuser.one(node, Site()).whole
        known = facts(node)
        if rx.Mark not in kinds_in(pattern):
            raise NoRegex("it is part of an instruction that is no regex")
        if (around.tracked or not around.started) and not known.gapless:
            raise NoRegex("it searches, and what it passes over matters")
        if not around.started and not (known.starts and known.sliding):
            raise NoRegex("it depends on where its search began" if known.starts else "it may only test")
        if not around.whole_subject and sees_ahead(pattern):
            raise NoRegex("it looks past the end of a window")
        require_runnable(pattern)
        return pattern

    def _combinator(self, node: plan.Node, around: Surroundings) -> plan.Node:
        follow = around.follow
        match node:
            case plan.Leaf():
                return _leaf(node, around)
            case plan.Chain():
                return self._chain(node, around)
            case plan.Instruction():
                return self._instruction(node, around)
            case plan.Search():
                inner = SURE if node.once else follow if facts(node).starts else UNKNOWN
                body = self.partition(node.body, replace(around, follow=inner, started=False))
                return replace(node, body=body, starts=self._starts(node.body), remembers=self._remembers(node.body))
            case plan.Window():
                is_cut = node.window.range is not None or node.window.fence is not None
                around = replace(around, started=False, whole_subject=around.whole_subject and not is_cut)
            case plan.Repeat():
                return self._repeat(node, around)
            case plan.Scattered():
                body = self._combinator(node.body, replace(around, follow=SURE))
                return replace(node, body=body, once=node.once or follow.sure)
            case plan.Consuming():
                tracked = around.tracked or not facts(node.body).gapless
                around = replace(around, follow=replace(follow, sure=False), tracked=tracked)
            case plan.InContext():
                node = replace(node, neighbours=tuple(map(self._neighbour, node.neighbours)))
                around = replace(around, follow=replace(follow, sure=False, first_suffices=False), started=False)
            case plan.Atomic():
                around = replace(around, follow=SURE)
            case plan.OncePerStart() | plan.RepeatSet():
                around = replace(around, follow=SURE, started=isinstance(node, plan.RepeatSet))
            case plan.Not() | plan.Truth():
                looks_back = isinstance(node, plan.Truth) and node.operator == "earlier"
                whole_subject = around.whole_subject and not looks_back
                around = replace(around, follow=SURE, started=False, tracked=False, whole_subject=whole_subject)
            case plan.Unordered() | plan.AsMany():
                inner = SURE if isinstance(node, plan.AsMany) else UNKNOWN
                around = replace(around, follow=inner, started=False, tracked=True)
                if isinstance(node, plan.Unordered):
                    node = replace(node, independent=self.dependence.independent_members(node))
            case plan.TestsFirst():
                around = replace(around, follow=UNKNOWN, started=False)
            case plan.Conditional():
                around = replace(around, started=not node.searching)
            case plan.Either():
                around = replace(around, started=False)
                others = (entry for entry in enumerate(node.members) if not isinstance(entry[1], plan.Search))
                found = ((index, self._starts(member)) for index, member in others if facts(member).pure)
                node = replace(node, starts=tuple((index, how) for index, how in found if isinstance(how, SearchPlan)))
        return plan.with_children(node, [self.partition(child, around) for child in plan.children(node)])

    def _neighbour(self, neighbour: plan.Neighbour) -> plan.Neighbour:
        """Only the ends of its matches ask for every solution."""
        sought, known = neighbour.sought, facts(neighbour.sought)
        starts = self._starts(sought) if known.gapless and known.sliding else None
        tuned = self.partition(
            _ending_early(sought), Surroundings(SURE if neighbour.command.side == "after" else UNKNOWN)
        )
        return replace(neighbour, sought=tuned, starts=starts if isinstance(starts, SearchPlan) else None)

    def _instruction(self, node: plan.Instruction, around: Surroundings) -> plan.Node:
        source = node.source
        if source is not None:
            around = replace(around, follow=UNKNOWN if source.script else around.follow, started=False)
        # A regex does not hand a count or the tested branches on to the instruction that captures them.
        needs_value = source is not None and any(capture.sigil in "_$" for capture in source.captures)
        around = replace(around, gives_value=needs_value)
        return replace(node, body=self._partition_once(node.body, around))

    def _chain(self, node: plan.Chain, around: Surroundings) -> plan.Node:
        starter = next((index for index, member in enumerate(node.members) if facts(member).starts), len(node.members))
        sites = [replace(around, started=around.started or index > starter) for index in range(len(node.members))]
        patterns = [self._regex_or_none(member, site) for member, site in zip(node.members, sites, strict=True)]
        # The regular members at a point of no return are "final": they can backtrack within one regex.
        follow, role = around.follow, "final" if around.follow.sure else "open"
        roles = {}
        for index in reversed(range(len(patterns))):
            sites[index], pattern = replace(sites[index], follow=follow), patterns[index]
            if pattern is None or role != "final":
                role = "settled" if pattern is not None and is_settled(pattern, follow) else "open"
            roles[index] = role
            follow = self._follow_before(node.members[index], pattern, follow)
        members: list[plan.Node] = []
        for role, run in groupby(range(len(patterns)), roles.__getitem__):
            indexes = list(run)
            site = replace(sites[indexes[-1]], started=sites[indexes[0]].started)
            fused = None if role == "open" else self._fused(node.members[indexes[0] : indexes[-1] + 1], site)
            members += [fused] if fused else [self.partition(node.members[index], sites[index]) for index in indexes]
        return plan.Chain(tuple(members))

    def _regex_or_none(self, node: plan.Node, around: Surroundings) -> rx.Node | None:
        try:
            return self._regex(node, around)
        except NoRegex:
            return None

    def _fused(self, members: tuple[plan.Node, ...], around: Surroundings) -> plan.Node | None:
        try:
            return self._as_one_regex(plan.Chain(members), around)
        except NoRegex:
            return None

    def _follow_before(self, node: plan.Node, pattern: rx.Node | None, follow: Follow) -> Follow:
        if pattern is not None:
            return follow.before(pattern)
        prefix, is_whole = self.prefixes.of(node, pinned=True)
        return replace((follow if is_whole else UNKNOWN).before(prefix), sure=False)

    def _repeat(self, node: plan.Repeat, around: Surroundings) -> plan.Node:
        follow, least, most = SURE if node.atomic else around.follow, node.counts.least, node.counts.most
        each = _sole_character(node.body)
        if each is not None and isinstance(least, int) and isinstance(most, int | None):
            return _character_run(rx.Loop(each[0], least, most, node.shortest), node, follow, each[1])
        prefix = self.prefixes.of(node.body, pinned=True).pattern
        first = first_characters(prefix) if width(prefix).least else ANY_CHAR
        inner = Follow(first | follow.first, follow.sure and least in (0, 1))
        body = self.partition(node.body, replace(around, follow=inner, started=True))
        return replace(node, body=body, atomic=follow.sure)

    def _starts(self, body: plan.Node) -> plan.Starts | None:
        if not facts(body).starts:
            return None
        if isinstance(head := _head(body, lambda member: False), plan.Fuzzy | plan.Dictionary | plan.VariableText):
            return head
        if isinstance(head := _head(body, self._takes_no_text), plan.Fuzzy | plan.Dictionary) and facts(head).pure:
            return plan.EveryStart(head)
        prefix = with_tries(self.prefixes.of(body, pinned=False).pattern)
        first = rx.chars(first_characters(prefix)) if width(prefix).least else rx.EMPTY
        for test in (shortest_test(prefix), bounded_prefix(prefix), first):
            # It is sought again after each start that fails, so it must not read far beyond what it matches.
            if test != rx.EMPTY and is_runnable(test) and is_cheap_to_try(test) and not rescans(test):
                with suppress(NoRegex):
                    return search_plan(test)
        return None

    def _remembers(self, body: plan.Node) -> bool:
        known = facts(body)
        # A line's start depends on the origin only at the origin, where nothing is remembered.
        slides = known.sliding or isinstance(_head(body, lambda member: False), plan.LineStart)
        return slides and known.starts and not known.pure and self.dependence.is_self_contained(body)

    def _takes_no_text(self, node: plan.Node) -> bool:
        if facts(node).consumes or not (facts(node).pure and facts(node).gapless):
            return False
        pattern, is_whole = self.prefixes.of(node, pinned=True)
        return is_whole and not width(pattern).most


def _head(node: plan.Node, is_passed_over: Callable[[plan.Node], bool]) -> plan.Node:
    """What comes first in it."""
    while isinstance(node, plan.Instruction | plan.Consuming | plan.InContext | plan.Chain):
        *others, last = plan.children(node)
        node = next(filterfalse(is_passed_over, others), last)
    return node


def _ending_early(node: plan.Node) -> plan.Node:
    """With the same solutions, but a repetition at its end takes as little as it can: any match will do as context."""
    if isinstance(node, plan.Repeat) and not node.atomic:
        return replace(node, shortest=True)
    if isinstance(node, plan.Instruction | plan.Consuming | plan.Chain):
        *others, last = plan.children(node)
        return plan.with_children(node, [*others, _ending_early(last)])
    return plan.Or(tuple(map(_ending_early, node.members))) if isinstance(node, plan.Or) else node


def _is_quick(pattern: rx.Node, around: Surroundings) -> bool:
    """It may be tried at every place, and only combinators could remember where it has failed."""
    return is_cheap_to_search(with_tries(bare(pattern)), SURE if around.follow.sure else Follow(around.follow.first))


def _is_primitive(node: plan.Node) -> bool:
    """One instruction for a literal, an end of the subject, a character or a run of them."""
    match node:
        case plan.Chain((only,)) | plan.Instruction(only):
            return _is_primitive(only)
        case plan.Repeat():
            return _sole_character(node.body) is not None
        case plan.Leaf(rx.Atomic(pattern) | pattern):
            is_literal = isinstance(pattern, rx.Text) and not pattern.caseless
            return is_literal or isinstance(pattern, rx.Edge | rx.Chars) or is_run(pattern)
    return False


def _sole_character(repetition: plan.Node) -> tuple[rx.Node, model.Instruction] | None:
    """The class and the instruction, where a repetition is one plain instruction that matches one character."""
    match repetition:
        case plan.Instruction(plan.Instruction(plan.Leaf(pattern), "text", model.Instruction() as source)):
            is_plain = not source.captures and not source.script and rx.single_char(pattern) is not None
            return (pattern, source) if is_plain else None
    return None


def _character_run(loop: rx.Loop, original: plan.Node, follow: Follow, each: model.Instruction | None) -> plan.Node:
    is_atomic = is_settled(loop, follow)
    return plan.CharacterRun(loop, original, is_atomic, "" if is_atomic else follow.text, each)


def _leaf(node: plan.Leaf, around: Surroundings) -> plan.Node:
    pattern, follow = node.pattern, around.follow
    if isinstance(pattern, rx.Atomic) and isinstance(pattern.body, rx.Loop):
        pattern, follow = pattern.body, SURE
    if isinstance(pattern, rx.Loop) and rx.single_char(pattern.body) is not None:
        return _character_run(pattern, node, follow, None)
    return plan.Leaf(_with_regex_pieces(node.pattern, around), optimised=True)


def _with_regex_pieces(pattern: rx.Node, around: Surroundings) -> rx.Node:
    """Marks the pieces of a regex that an engine can run for the combinators."""
    if isinstance(pattern, rx.Edge) or (isinstance(pattern, rx.Text) and not pattern.caseless):
        return pattern
    is_plain = not kinds_in(pattern) & {rx.Group, rx.Backref, rx.IfSet, rx.Fuzzy, rx.Longest} and is_runnable(pattern)
    fits = is_plain and (around.whole_subject or not sees_ahead(pattern))
    if fits and is_settled(pattern, around.follow) and _is_quick(pattern, around):
        return rx.Mark(with_tries(pattern), AS_REGEX)
    if isinstance(pattern, rx.Seq):
        items, follow = [], around.follow
        for item in reversed(items_of(pattern)):
            items.append(_with_regex_pieces(item, replace(around, follow=follow)))
            follow = follow.before(item)
        return rx.Seq(tuple(reversed(items)))
    if isinstance(pattern, rx.Group):
        return replace(pattern, body=_with_regex_pieces(pattern.body, around))
    return pattern
