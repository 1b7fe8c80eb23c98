"""A definition as a subroutine of PCRE2: written once in `(?(DEFINE)…)`, and called as `(?&name)`."""

from __future__ import annotations

import re
from dataclasses import replace

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.marks import definition_of
from beryl_transpile.rx.measures import bare, kinds_in
from beryl_transpile.rx.references import group_names

# PCRE2 forgets what a call has captured when it returns.
_NOT_IN_A_CALL = {rx.Group, rx.Backref, rx.IfSet, rx.Keep}
# With room for a suffix, within the 32 characters that PCRE2 allows.
_LONGEST_NAME = 24


def with_subroutines(pattern: rx.Node) -> rx.Node:
    """Puts a mark whose `part` is a name round each use of a definition that a call can stand for.

    A single character is plainer as it is. In a lookbehind nothing is called, as PCRE2 must know its length.
    """
    taken = set(group_names(pattern))
    names: dict[tuple[str, rx.Node], str] = {}

    def called(definition: str, body: rx.Node) -> rx.Node:
        if isinstance(body, rx.Group):  # the capture of the instruction that uses it
            return replace(body, body=called(definition, body.body))
        if kinds_in(body) & _NOT_IN_A_CALL or rx.single_char(bare(body)) is not None:
            return visit(body)
        # A RANGE or a repetition can change the body, so one definition may need several subroutines.
        if (key := (definition, bare(body))) not in names:
            names[key] = _free_name(definition, taken)
        return rx.Mark(visit(body), names[key])

    def visit(node: rx.Node) -> rx.Node:
        if rx.Mark not in kinds_in(node) or (isinstance(node, rx.Look) and node.behind):
            return node
        if isinstance(node, rx.Mark) and (definition := definition_of(node)) is not None:
            return replace(node, body=called(str(definition), node.body))
        return rx.rebuilt(node, map(visit, rx.children(node)))

    return visit(pattern)


def _free_name(definition: str, taken: set[str]) -> str:
    """Subroutines and captures share their names, so `{ip:ip}` is `(?<ip>(?&ip_2))`."""
    name = stem = re.sub(r"^(?=\d)|\W", "_", definition, flags=re.ASCII)[:_LONGEST_NAME]
    number = 1
    while name in taken:
        name = f"{stem}_{(number := number + 1)}"
    taken.add(name)
    return name
