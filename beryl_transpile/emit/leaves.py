"""A leaf's regex IR as combinators.

Seq(Text("a"), Loop(Chars(0-9), 1, None))      PSeq("a", PRepeat(PClass("[0-9]"), 1, empty="never"))
"""

from __future__ import annotations

import math
from dataclasses import fields
from itertools import groupby

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.emit.python_text import Code, call, string, value
from beryl_transpile.emit.statements import Statements
from beryl_transpile.optimise.engines import for_regex, is_runnable
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_cheap_to_search
from beryl_transpile.rx.measures import kinds_in, width
from beryl_transpile.rx.print.text import regex_text

_FEWEST_WORDS_TO_LOOK_UP = 8


def equivalence_code(equivalence: Equivalence, statements: Statements) -> Code | None:
    if equivalence == Equivalence():
        return None
    given = {field.name: getattr(equivalence, field.name) for field in fields(equivalence)}
    arguments = [f"{name}={value(item)}" for name, item in given.items() if item != getattr(Equivalence, name)]
    return Code(statements.named("equivalence", call("Equivalence", *arguments)))


def run_code(loop: rx.Loop, **options: object) -> str:
    members = "None" if loop.body == rx.ANY else string(regex_text(rx.Chars(rx.single_char(loop.body) or rx.ANY.set)))
    return call("PRun", members, str(loop.least), str(loop.most), shortest=loop.lazy, **options)


class LeafEmitter:
    """Unless `optimised`, only single characters and context tests are left to a regex engine."""

    def __init__(self, statements: Statements, *, optimised: bool) -> None:
        self.statements, self.optimised = statements, optimised

    def leaf(self, pattern: rx.Node) -> str:
        expression = self.emit(pattern)
        if not kinds_in(pattern) & {rx.Backref, rx.IfSet}:
            return expression
        numbers = dict.fromkeys(part.name for part in rx.walk(pattern) if isinstance(part, rx.Backref | rx.IfSet))
        return call("PSeq", call("PUnsetGroups", *map(string, numbers)), expression)

    def emit(self, node: rx.Node) -> str:
        return self.statements.short(getattr(self, f"visit_{type(node).__name__.lower()}")(node))

    def visit_text(self, node: rx.Text) -> str:
        return self._by_regex(node) if node.caseless else string(node.text)

    def _by_regex(self, node: rx.Node, **options: object) -> str:
        return call("PClass", string(regex_text(node)), **options)

    def visit_chars(self, node: rx.Chars) -> str:
        return self._by_regex(node)

    def visit_edge(self, node: rx.Edge | rx.Boundary | rx.Look) -> str:
        return self._by_regex(node, past_window=True)

    visit_boundary = visit_edge

    def visit_mark(self, node: rx.Mark) -> str:
        return self._by_regex(for_regex(node.body).pattern)

    def visit_seq(self, node: rx.Seq) -> str:
        return call("PSeq", *map(self.emit, node.items))

    def visit_alt(self, node: rx.Alt) -> str:
        options = []
        for are_words, run in groupby(node.options, lambda option: isinstance(option, rx.Text) and not option.caseless):
            alike = list(run)
            if are_words and len(alike) >= _FEWEST_WORDS_TO_LOOK_UP:
                words = (string(option.text) for option in alike if isinstance(option, rx.Text))
                options.append(self.statements.short(call("PWords", *words)))
            else:
                options += map(self.emit, alike)
        return call("POr", *options)

    def visit_loop(self, node: rx.Loop, *, atomic: bool = False) -> str:
        if self.optimised and rx.single_char(node.body) is not None:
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
