"""Which of the runtime's definitions and methods some code can come to run. It errs towards more.

A method is reached once its class is, and any code that is reached names an attribute like it.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterable

from beryl_transpile.emit.bundler.definitions import Excerpt, definitions_in
from beryl_transpile.emit.bundler.index import homes

# Of the methods that Python calls by itself, the code that needs these says so.
PATTERN_OPERATORS = {"+": ("__add__", "__radd__"), "|": ("__or__", "__ror__")}
_OPERATOR_METHODS = {method for methods in PATTERN_OPERATORS.values() for method in methods}
# Users get hold of these, and can call any method that has a public name.
_PUBLIC_CLASSES = ("Match", "Token", "TokenizeError")
# They get hold of each rule's `Program` too. A module's own code names the rest of what they can call on one.
_PUBLIC_METHODS = ("parse", "records")
# Of the bases from outside the runtime, these call no method of ours by a plain name.
_PASSIVE_BASES = ("NamedTuple", "Protocol", "Enum", "Exception", "ValueError", "str", "dict")


def definition(name: str) -> Excerpt:
    return definitions_in(homes()[name])[name]


class Reach:
    """`names` includes those that are imported. `missing` are the definitions that only annotations name."""

    def __init__(self, names: Iterable[str], attributes: Iterable[str]) -> None:
        self.names: set[str] = set()
        self.excerpts: set[Excerpt] = set()
        self._attributes: set[str] = set()
        self._waiting: defaultdict[str, list[Excerpt]] = defaultdict(list)
        self._pending: list[Excerpt] = []
        self._note(names, [*attributes, *_PUBLIC_METHODS])
        self._follow()
        annotated = {node.id for excerpt in self.excerpts for node in excerpt.uses.annotations} - self.names
        self.missing = {name for name in annotated if not self._costs_no_code(name)}
        self._note(annotated - self.missing | ({"Any"} if self.missing else set()), ())
        self._follow()

    def _costs_no_code(self, name: str, outer: tuple[str, ...] = ()) -> bool:
        if name in self.names or name in outer or name not in homes():
            return True
        alias = definition(name)
        return alias.is_type and all(self._costs_no_code(each, (*outer, name)) for each in alias.uses.names)

    def _note(self, names: Iterable[str], attributes: Iterable[str]) -> None:
        for name in set(names) - self.names:
            self.names.add(name)
            self._pending += [definition(name)] if name in homes() else []
        for attribute in set(attributes) - self._attributes:
            self._attributes.add(attribute)
            self._pending += self._waiting.pop(attribute, ())

    def _follow(self) -> None:
        while self._pending:
            self.excerpts.add(excerpt := self._pending.pop())
            uses = excerpt.uses
            # In the body of a class, a plain name can be one of its methods.
            is_member = excerpt.statement.col_offset > 0 and not excerpt.is_method
            self._note(uses.names, uses.attributes | uses.names if is_member else uses.attributes)
            if excerpt.members and _is_called_from_outside(excerpt):
                self._note((), (member.name for member in excerpt.members if not member.name.startswith("_")))
            for member in excerpt.members:
                is_special = member.name.startswith("__") and member.name not in _OPERATOR_METHODS
                is_reached = not member.is_method or is_special or member.name in self._attributes
                (self._pending if is_reached else self._waiting[member.name]).append(member)


def _is_called_from_outside(excerpt: Excerpt) -> bool:
    assert isinstance(excerpt.statement, ast.ClassDef)
    bases = (ast.unparse(base).partition("[")[0] for base in excerpt.statement.bases)
    return excerpt.name in _PUBLIC_CLASSES or any(base not in homes() and base not in _PASSIVE_BASES for base in bases)
