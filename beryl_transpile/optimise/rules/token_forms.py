"""How a rule finds its longest solution: as a regex's first, on the automaton, or else as combinators."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.optimise.engines import is_runnable
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.search_plan import search_plan, single_try
from beryl_transpile.optimise.strategies import MachineStrategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import consuming
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.cost import is_cheap_to_search
from beryl_transpile.rx.follow import UNKNOWN
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, first_characters, items_of, kinds_in, width
from beryl_transpile.rx.nfa import PositionAutomaton, TooLarge
from beryl_transpile.rx.tries import with_tries

_MOST_FORMS_OF_A_RULE = 64


@dataclass(frozen=True, eq=False)
class Form:
    """A rule, or one alternative of it. Every token of it starts with one of `first`.

    `pattern` is given where a lexer can take it in: its first solution is the longest, and quick to find everywhere.
    """

    rule: model.Name
    body: SearchPlan | MachineStrategy
    first: CharSet = ANY_CHAR
    pattern: rx.Node | None = None


def plain_form(name: model.Name, root: plan.Node) -> Form:
    return Form(name, MachineStrategy(consuming(root)))


def best_forms(name: model.Name, root: plan.Node, partitioner: Partitioner) -> list[Form]:
    with suppress(NoRegex):
        whole = token_regex(root, partitioner.fuser)
        options = _alternatives(_eager(whole))
        cheap = [partitioner.backend != "dfa" and _suits_an_engine(option) for option in options]
        if not any(cheap):
            return [_dfa_form(name, whole)]
        return [
            Form(name, single_try(with_tries(option)), first_characters(option), option)
            if is_cheap
            else _dfa_form(name, option)
            for option, is_cheap in zip(options, cheap, strict=True)
        ]
    root = consuming(in_any_order(root))
    prefix = partitioner.prefixes.of(root, pinned=True).pattern
    first = first_characters(prefix) if width(prefix).least else ANY_CHAR
    return [Form(name, MachineStrategy(partitioner.partition(root, Surroundings(UNKNOWN))), first)]


def token_regex(root: plan.Node, fuser: Fuser) -> rx.Node:
    """A regex whose solutions end just where the rule's do. Raises `NoRegex`."""
    root = consuming(in_any_order(root))
    return bare(fuser.one(root, Site()).whole)


@kept_on_node
def in_any_order(node: plan.Node) -> plan.Node:
    """Where nothing commits to a first solution, a longest-match regex has the same ends as a plain one."""
    if isinstance(node, plan.Leaf) and isinstance(node.pattern, rx.Longest):
        return plan.Leaf(node.pattern.body)
    is_open = isinstance(node, plan.Instruction | plan.Chain | plan.Or | plan.Consuming)
    is_open |= isinstance(node, plan.Search) and not node.once
    if facts(node).pure and (is_open or (isinstance(node, plan.Repeat) and not node.atomic)):
        return plan.with_children(node, [in_any_order(child) for child in plan.children(node)])
    return node


@kept_on_node
def _eager(node: rx.Node) -> rx.Node:
    """The same solutions, with those that may be longer tried first."""
    if isinstance(node, rx.Atomic | rx.Look):
        return node
    parts = [_eager(child) for child in rx.children(node)]
    if isinstance(node, rx.Alt):
        parts.sort(key=lambda option: -width(option).most)
    return rx.rebuilt(replace(node, lazy=False) if isinstance(node, rx.Loop) else node, parts)


def _alternatives(pattern: rx.Node) -> list[rx.Node]:
    is_few = isinstance(pattern, rx.Alt) and len(pattern.options) <= _MOST_FORMS_OF_A_RULE
    return [_with_open_end(option) for option in (rx.children(pattern) if is_few else (pattern,))]


def _with_open_end(pattern: rx.Node) -> rx.Node:
    """A final run reaches just as far if it may give characters back."""
    match items_of(pattern):
        case (*items, rx.Atomic(rx.Loop(lazy=False) as run)) if rx.single_char(run.body) is not None:
            return rx.seq(*items, run)
    return pattern


def _dfa_form(name: model.Name, pattern: rx.Node) -> Form:
    if rx.Keep in kinds_in(pattern):
        raise NoRegex(r"\K in a token")
    return Form(name, search_plan(with_tries(pattern), "origin", longest=True), first_characters(pattern))


def _suits_an_engine(pattern: rx.Node) -> bool:
    """Its first solution is the longest, and tries at every position take linear time. Errs towards False."""
    if kinds_in(pattern) & {rx.Distance, rx.Keep} or not is_runnable(pattern):
        return False
    if not is_cheap_to_search(with_tries(pattern)):
        return False
    match [item for item in items_of(pattern) if not width(item).is_fixed]:
        case [rx.Loop(body, lazy=False)] if width(body).is_fixed:
            return True  # only its count sets the length, and the highest is tried first
    options = pattern.options if isinstance(pattern, rx.Alt) else (pattern,)
    with suppress(TooLarge):
        return all(width(option).is_fixed for option in options) or PositionAutomaton(pattern).first_is_longest()
    return False
