"""A leaf's regex IR as combinators.

Seq(Text("a"), Loop(Chars(0-9), 1, None))      "a" + PSpan("0123456789", atomic=False)
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.emit.layout import operands
from beryl_transpile.emit.python_text import STRING, Code, call, string, value
from beryl_transpile.emit.statements import Module, Statements
from beryl_transpile.optimise.engines import for_regex, is_runnable
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.cost import is_cheap_to_search
from beryl_transpile.rx.measures import kinds_in, width
from beryl_transpile.rx.print.characters import class_text

_FEWEST_WORDS_TO_LOOK_UP = 8
_MOST_CHARACTERS_LISTED = 70
_MOST_OPERANDS = 12


def equivalence_code(equivalence: Equivalence, statements: Statements) -> Code | None:
    if equivalence == Equivalence():
        return None
    return Code(statements.named("ignoring", equivalence_call(equivalence, statements.module)))


def equivalence_call(equivalence: Equivalence, module: Module) -> str:
    changed = zip(equivalence._fields, equivalence, Equivalence(), strict=True)
    options = {name: item for name, item, default in changed if item != default}
    if equivalence.lookalikes:
        options["lookalikes"] = module.shared("_LOOKALIKES", "groups", string(equivalence.lookalikes))
    return call("Equivalence", *(f"{name}={value(item)}" for name, item in options.items()))


def joined(operator: str, members: Sequence[str]) -> str:
    """With `+` or `|`, unless there are many, or two strings would meet."""
    if len(members) == 1:
        return members[0]
    are_strings = [bool(re.fullmatch(STRING, operands(member)[0])) for member in members]
    if not 1 < len(members) <= _MOST_OPERANDS or any(map(all, pairwise(are_strings))):
        return call("PSeq" if operator == "+" else "POr", *members)
    is_bare = (len(parts := operands(member)) == 1 or parts[1][0] in ("+", operator) for member in members)
    return f" {operator} ".join(each if bare else f"({each})" for each, bare in zip(members, is_bare, strict=True))


def _characters(members: CharSet) -> str:
    if len(members) <= _MOST_CHARACTERS_LISTED:
        return string("".join(members))
    return call("RegexClass", string(class_text(members, "regex")))


def _is_better_negated(members: CharSet) -> bool:
    return len(~members) <= _MOST_CHARACTERS_LISTED


def _primitive_run(loop: rx.Loop, atomic: bool, options: dict[str, object]) -> str | None:
    """Where one of SNOBOL's primitives says just that."""
    members, counts = rx.single_char(loop.body) or ANY_CHAR, (loop.least, loop.most)
    if members == ANY_CHAR and loop.least == loop.most:
        return call("PLen", str(loop.least), **options)
    if members == ANY_CHAR and counts == (0, None) and loop.lazy != atomic:
        return call("PRest" if atomic else "PArb", **options)
    if members == ANY_CHAR or loop.lazy or not atomic:
        return None
    if counts == (0, None) and _is_better_negated(members):
        return call("PBreak", _characters(~members), or_end=True, **options)
    return call("PSpan", _characters(members), **options) if counts == (1, None) else None


def run_code(loop: rx.Loop, *, atomic: bool, **options: object) -> str:
    if primitive := _primitive_run(loop, atomic, options):
        return primitive
    counts = {"least": Code(loop.least), "most": loop.most}
    if (members := rx.single_char(loop.body) or ANY_CHAR) == ANY_CHAR:
        return call("PArb", **counts, shortest=not loop.lazy and Code(False), atomic=atomic, **options)
    gives_back = not atomic and Code(False)
    return call("PSpan", _characters(members), **counts, shortest=loop.lazy, atomic=gives_back, **options)


class LeafEmitter:
    """Unless `optimised`, only SNOBOL's primitives and context tests are left to a regex engine."""

    def __init__(self, statements: Statements, *, optimised: bool) -> None:
        self.statements, self.optimised = statements, optimised

    def leaf(self, pattern: rx.Node) -> str:
        expression = self.emit(pattern)
        if not kinds_in(pattern) & {rx.Backref, rx.IfSet}:
            return expression
        numbers = dict.fromkeys(part.name for part in rx.walk(pattern) if isinstance(part, rx.Backref | rx.IfSet))
        return joined("+", [call("PUnsetGroups", *map(string, numbers)), expression])

    def emit(self, node: rx.Node) -> str:
        return self.statements.short(getattr(self, f"visit_{type(node).__name__.lower()}")(node))

    def visit_text(self, node: rx.Text) -> str:
        return self._by_regex(node) if node.caseless else string(node.text)

    def _by_regex(self, node: rx.Node, *, past_window: bool = False) -> str:
        if node == rx.START or (node == rx.END and past_window):
            return "PPos(1)" if node == rx.START else "PRpos(0)"
        if (members := rx.single_char(node)) is None:
            return self.statements.regex_leaf(node, past_window=past_window)
        if members == ANY_CHAR:
            return "PLen(1)"
        is_negated = _is_better_negated(members)
        return call("PNotAny" if is_negated else "PAny", _characters(~members if is_negated else members))

    def visit_chars(self, node: rx.Chars) -> str:
        return self._by_regex(node)

    def visit_edge(self, node: rx.Edge | rx.Boundary | rx.Look) -> str:
        return self._by_regex(node, past_window=True)

    visit_boundary = visit_edge

    def visit_mark(self, node: rx.Mark) -> str:
        return self._by_regex(for_regex(node.body).pattern)

    def visit_seq(self, node: rx.Seq) -> str:
        return joined("+", list(map(self.emit, node.items)))

    def visit_alt(self, node: rx.Alt) -> str:
        options = []
        for are_words, run in groupby(node.options, lambda option: isinstance(option, rx.Text) and not option.caseless):
            alike = list(run)
            if are_words and len(alike) >= _FEWEST_WORDS_TO_LOOK_UP:
                words = (string(option.text) for option in alike if isinstance(option, rx.Text))
                options.append(self.statements.short(call("PWords", *words)))
            else:
                options += map(self.emit, alike)
        return joined("|", options)

    def visit_loop(self, node: rx.Loop, *, atomic: bool = False) -> str:
        if rx.single_char(node.body) is not None and (self.optimised or _primitive_run(node, atomic, {})):
            return run_code(node, atomic=atomic)
        counts = (str(node.least), str(node.most))
        empty = "never" if width(node.body).least else "ends"
        return call("PRepeat", self.emit(node.body), *counts, shortest=node.lazy, atomic=atomic, empty=empty)

    def visit_atomic(self, node: rx.Atomic) -> str:
        if isinstance(node.body, rx.Loop):
            return self.visit_loop(node.body, atomic=True)
        return call("PAtomic", self.emit(node.body))

    def visit_longest(self, node: rx.Longest) -> str:
        return call("PLongest", self.emit(node.body))

    def visit_look(self, node: rx.Look) -> str:
        is_plain = not kinds_in(node) & {rx.Group, rx.Backref, rx.IfSet, rx.Fuzzy} and is_runnable(node)
        if is_plain and not node.windowed and is_cheap_to_search(node):
            return self.visit_edge(node)
        least, most = width(node.body)
        behind = (least, None if most == math.inf else int(most)) if node.behind else None
        look = call("PLook", self.emit(node.body), behind=behind, windowed=node.windowed)
        return call("PNot", look) if node.negated else look

    def visit_group(self, node: rx.Group) -> str:
        return call("PGroup", string(node.name), self.emit(node.body))

    def visit_backref(self, node: rx.Backref) -> str:
        return call("PBackref", string(node.name), caseless=node.caseless)

    def visit_ifset(self, node: rx.IfSet) -> str:
        return call("PIfSet", string(node.name), self.emit(node.yes), self.emit(node.no))

    def visit_fuzzy(self, node: rx.Fuzzy) -> str:
        equivalence = equivalence_code(Equivalence(case=node.caseless), self.statements)
        options = {"transpose": node.transpose, "equivalence": equivalence}
        return call("PFuzzy", string(node.word), str(node.edits), **options)
