"""The Python type of each variable and numbered group that a program sets, as a `Record` declares it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import repeats_at_least_once
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in
from beryl_transpile.rx.references import surely_set

_TIMES = ("time", "naive", "zoned")
_IN_PYTHON = {**dict.fromkeys(_TIMES, "datetime"), "json": "Any", "logfmt": "dict[str, str | bool]"}


@dataclass(frozen=True)
class VariableType:
    """`types` are those that it can be given: Python's, or a `Conversion`'s. `is_always_set` errs towards False."""

    types: tuple[str, ...]
    is_always_set: bool

    @property
    def annotation(self) -> str:
        types = dict.fromkeys(
            re.sub(r"\w+", lambda word: _IN_PYTHON.get(word[0], word[0]), each) for each in self.types
        )
        return "Any" if "Any" in types else " | ".join([*types, *["None"] * (not self.is_always_set)])

    @property
    def column_kind(self) -> str:
        """In a table. Values of several types are text there, but for numbers."""
        if "Any" in self.types:
            return "any"
        if len(self.types) > 1 and {*self.types} <= {*_TIMES}:
            return "time"
        return self.types[0] if len(self.types) == 1 else "float" if {*self.types} == {"int", "float"} else "str"


def variable_types(
    root: plan.Node, definitions: Mapping[model.Name, plan.Node], assigned: Mapping[Span, Sequence[str]]
) -> dict[str, VariableType]:
    """For a main program or a rule, captures first. `assigned` has the names that each script can set."""
    types: defaultdict[str, dict[str, None]] = defaultdict(dict)
    nodes = list(plan.reached(root, definitions))
    for node in nodes:
        for name, type in _set_by(node):
            types[name][type] = None
    for node in nodes:
        if isinstance(node, plan.Instruction) and node.source and node.source.script:
            for name in assigned.get(node.source.script, ()):
                types[name]["Any"] = None
    return {name: VariableType(tuple(found), name in _always_set(root)) for name, found in types.items()}


def either_types(options: Sequence[Mapping[str, VariableType]]) -> dict[str, VariableType]:
    """Those of an OR of programs."""
    found: defaultdict[str, list[VariableType]] = defaultdict(list)
    for option in options:
        for name, each in option.items():
            found[name].append(each)
    return {
        name: VariableType(
            tuple(dict.fromkeys(type for each in all_of for type in each.types)),
            sum(each.is_always_set for each in all_of) == len(options),
        )
        for name, all_of in found.items()
    }


def _set_by(node: plan.Node) -> Iterator[tuple[str, str]]:
    if isinstance(node, plan.Instruction) and node.source:
        listed = "list[bool]" if node.source.type == "EN" else "str"
        for capture in node.source.captures:
            yield (
                capture.name,
                {"%": capture.conversion.type if capture.conversion else "str", "$": listed}.get(capture.sigil, "int"),
            )
    elif isinstance(node, plan.Truth) and node.note:
        yield node.note, "bool"
    elif isinstance(node, plan.Dictionary):
        yield from ((name, "str") for name in node.source.columns)
    elif isinstance(node, plan.Leaf) and rx.Group in kinds_in(node.pattern):
        yield from ((part.name, "str") for part in rx.walk(node.pattern) if isinstance(part, rx.Group))


@kept_on_node
def _always_set(node: plan.Node) -> frozenset[str]:
    inner = [_always_set(child) for child in plan.children(node)]
    match node:
        case plan.Leaf():
            return frozenset(surely_set(node.pattern))
        case plan.Not() | plan.AsMany():
            return frozenset()
        case plan.Repeat() | plan.RepeatSet() | plan.Scattered() if not repeats_at_least_once(node.counts):
            return frozenset()
        case plan.Or() | plan.Either() if inner:
            return frozenset.intersection(*inner)
        case plan.Conditional():
            return inner[0] | frozenset.intersection(*(_always_set(body) for _, body in node.branches))
    return frozenset(name for name, _ in _set_by(node)).union(*inner)
