"""A plan as a tree of the parts that its author wrote, each with how it runs.

A plan wraps an instruction in several nodes (a window, a search, a loop). They all fold into that instruction's part.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from textwrap import dedent

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.leaves import LeafEmitter, run_code
from beryl_transpile.emit.python_text import parsed
from beryl_transpile.emit.statements import Statements
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.optimise.engines import fits_re
from beryl_transpile.plan import nodes as plan
from beryl_transpile.review import optimisations
from beryl_transpile.review.optimisations import Optimisation
from beryl_transpile.review.wording import branch_label, instruction_label
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, kinds_in
from beryl_transpile.rx.print.text import regex_text

_GROUPS = {
    plan.Chain: "chain",
    plan.Or: "OR, leftmost first",
    plan.Either: "loose OR, the first that matches anywhere",
    plan.Unordered: "unordered AND",
    plan.AsMany: "as-many group",
}
_REPETITIONS = {
    plan.Repeat: "contiguous",
    plan.RepeatSet: "contiguous",
    plan.Scattered: "scattered",
    plan.Not: "negation",
}
# The runtime's class for any other node is its name after a P.
_COMBINATORS = {
    plan.Chain: "PSeq",
    plan.Conditional: "PCondition",
    plan.Balanced: "PBal",
    plan.VariableText: "PText",
}
_UNWRITABLE = {rx.Distance, rx.Fuzzy, rx.Longest}


@dataclass(eq=False)
class OutlineNode:
    """An instruction, a group or a branch. With an `engine`, `regex` is compiled; without, it is this part's share."""

    label: str
    span: Span
    instruction: model.Instruction | None = None
    repetition: str | None = None
    combinators: list[str] = field(default_factory=list)
    regex: str | None = None
    engine: str | None = None
    reason: str | None = None
    optimisations: list[Optimisation] = field(default_factory=list)
    children: list[OutlineNode] = field(default_factory=list)
    plain: rx.Node | None = None

    def walk(self) -> Iterator[OutlineNode]:
        pending = [self]
        while pending:
            yield (part := pending.pop())
            pending += reversed(part.children)

    @property
    def plain_patterns(self) -> list[rx.Node]:
        """The regexes of the largest parts that have one, before any rewrite."""
        return [self.plain] if self.plain else [found for child in self.children for found in child.plain_patterns]


class Outliner:
    """`reasons` says why a node stayed a combinator."""

    def __init__(self, reasons: Mapping[plan.Node, str]) -> None:
        self.reasons = reasons

    def part(self, node: plan.Node, *, fused: bool) -> OutlineNode:
        """`fused`: the node lies within a regex, and has no combinators of its own."""
        nodes = _down_to_a_part(node)
        core = nodes[-1]
        inner: list[plan.Node] = []
        if isinstance(core, plan.Instruction):
            assert core.source is not None
            part = OutlineNode(instruction_label(core.source), core.source.span, core.source)
            own, inner = _own_and_inner(core, core.source)
            nodes += own
            if isinstance(core.source.operand, model.Encore):
                part.repetition = next(_REPETITIONS[type(each)] for each in own if type(each) in _REPETITIONS)
        else:
            inner = list(plan.children(core))
        running = [] if fused else _outside_regexes(nodes)
        holds_regex = fused or any(isinstance(each, plan.Fused | plan.CharacterRun) for each in nodes)
        if not isinstance(core, plan.Instruction):
            children = [self.part(member, fused=holds_regex) for member in inner]
            part = OutlineNode(_group_label(core), children[0].span, children=children)
        elif isinstance(last := nodes[-1], plan.Conditional):
            part.children = self._branches(part, last, holds_regex)
        elif not (holds_regex and part.instruction and isinstance(part.instruction.operand, model.Embed)):
            part.children = [self.part(body, fused=holds_regex) for body in inner]
        leaf = nodes[-1] if isinstance(nodes[-1], plan.Leaf) and len(running) == len(nodes) else None
        if holds_regex or (leaf and part.instruction and nodes[-2] is core):
            _add_plain_regex(part, leaf or _without_opening_search(nodes))
        if core in running:
            part.reason = self.reasons.get(core)
        _add_how_it_runs(part, running)
        return part

    def _branches(self, enquiry: OutlineNode, node: plan.Conditional, fused: bool) -> list[OutlineNode]:
        assert enquiry.instruction and isinstance(enquiry.instruction.operand, model.Enquiry)
        parts = []
        for branch, (condition, body) in zip(enquiry.instruction.operand.branches, node.branches, strict=True):
            parts.append(
                part := OutlineNode(branch_label(branch), branch.span, children=[self.part(body, fused=fused)])
            )
            if condition is not None and not fused:
                _add_how_it_runs(part, list(plan.walk(condition)))
        return parts


def _below(node: plan.Node) -> tuple[plan.Node, ...]:
    return (node.original,) if isinstance(node, plan.Fused | plan.CharacterRun) else plan.children(node)


def _down_to_a_part(node: plan.Node) -> list[plan.Node]:
    """The node and those it wraps, as far as an instruction, a group, an EN's branches or a leaf."""
    nodes = [node]
    while len(below := _below(node)) == 1 and not isinstance(node, plan.AsMany | plan.Conditional):
        if isinstance(node, plan.Instruction) and node.source is not None:
            break
        nodes.append(node := below[0])
    return nodes


def _own_and_inner(node: plan.Instruction, source: model.Instruction) -> tuple[list[plan.Node], list[plan.Node]]:
    """The nodes under an instruction that stand for the instruction itself, and its body, if it has one."""
    nodes = _down_to_a_part(node.body)
    match source.operand:
        case model.Encore():
            loop = next(index for index, each in enumerate(nodes) if type(each) in _REPETITIONS)
            return nodes[: loop + 1], [nodes[loop + 1]]
        case model.Embed() if not isinstance(nodes[-1], plan.Call):
            return [], [node.body]
        case model.Template():
            return [], [node.body]
        case model.Enquiry():
            return nodes, []
    return [*nodes[:-1], *plan.walk(nodes[-1])], []


def _outside_regexes(nodes: list[plan.Node]) -> list[plan.Node]:
    last = next((index for index, node in enumerate(nodes) if isinstance(node, plan.Fused | plan.CharacterRun)), None)
    return nodes if last is None else nodes[: last + 1]


def _without_opening_search(nodes: list[plan.Node]) -> plan.Node:
    """What the part's regex is made from. A search is the engine's job, not the pattern's."""
    originals = [node.original for node in nodes if isinstance(node, plan.Fused | plan.CharacterRun)]
    node = originals[0] if originals else nodes[0]
    return node.body if isinstance(node, plan.Search) else node


def _group_label(node: plan.Node) -> str:
    least = node.source.at_least if isinstance(node, plan.AsMany) else 1
    return _GROUPS[type(node)] + (f", at least {least}" if least != 1 else "")


def _add_plain_regex(part: OutlineNode, node: plan.Node) -> None:
    try:
        pattern = bare(Fuser(running=True).one(node, Site()).whole)
    except NoRegex:
        return
    if pattern != rx.EMPTY and not kinds_in(pattern) & _UNWRITABLE:
        text = regex_text(pattern, "re" if fits_re(pattern) else "regex")
        part.plain, part.regex = pattern, text.removeprefix("(?s)")


def _add_how_it_runs(part: OutlineNode, nodes: list[plan.Node]) -> None:
    found: list[Optimisation] = []
    for node in nodes:
        if isinstance(node, plan.Fused):
            part.regex, part.engine = optimisations.searched_text(node.search), optimisations.engine_name(node.search)
            found += optimisations.of_search(node.search, part.plain_patterns)
        else:
            part.combinators += _combinators(node)
            found += optimisations.of_combinator(node, part.plain_patterns if isinstance(node, plan.Leaf) else ())
    part.combinators, part.optimisations = list(dict.fromkeys(part.combinators)), list(dict.fromkeys(found))


def _combinators(node: plan.Node) -> list[str]:
    match node:
        case plan.Leaf():
            return _leaf_combinators(node)
        case plan.Truth() | plan.Instruction(source=None) | plan.Chain([_]):
            return []
        case plan.VariableText(beside=str()):
            return ["PBeside"]
        case plan.CharacterRun():
            return [run_code(node.loop, atomic=node.atomic).partition("(")[0]]
    return [_COMBINATORS.get(type(node), f"P{type(node).__name__}")]


def _leaf_combinators(leaf: plan.Leaf) -> list[str]:
    """The emitter alone knows which it takes, so they are read off its code. It writes a PString as a plain string."""
    statements = Statements()
    expression = LeafEmitter(statements, optimised=leaf.optimised).leaf(leaf.pattern)
    code = parsed("\n".join([expression, dedent("\n".join(statements.written))]))
    return [name for node in ast.walk(code) if (name := _combinator_at(node))] or ["PString"]


def _combinator_at(node: ast.AST) -> str | None:
    if isinstance(node, ast.BinOp):
        return "PSeq" if isinstance(node.op, ast.Add) else "POr"
    return node.id if isinstance(node, ast.Name) and node.id[0] == "P" else None
