"""The tree of a script. Sequences that can be long (sums, `else if` chains) are flat, so the tree stays shallow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from beryl_transpile.diagnostics import Span


@dataclass(frozen=True, eq=False)
class Node:
    span: Span

    def children(self) -> Iterator[Node]:
        for value in vars(self).values():
            for item in value if isinstance(value, tuple) else (value,):
                if isinstance(item, Node):
                    yield item


class Expression(Node):
    pass


class Statement(Node):
    """A compound statement's span is only its head, as in `while i < n`."""


@dataclass(frozen=True, eq=False)
class Constant(Expression):
    value: bool | int | float | str | None


@dataclass(frozen=True, eq=False)
class Name(Expression):
    """`marked`: written with `#`, `%`, `@` or `$`, which in a function means the match's variable."""

    name: str
    marked: bool


@dataclass(frozen=True, eq=False)
class Interpolation(Expression):
    parts: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class ArrayLiteral(Expression):
    items: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class MapLiteral(Expression):
    keys: tuple[str | int, ...]
    values: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Item(Expression):
    """`container[key]` or `container.key`."""

    container: Expression
    key: Expression


@dataclass(frozen=True, eq=False)
class Call(Expression):
    callee: Expression
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Unary(Expression):
    operator: str
    operand: Expression


@dataclass(frozen=True, eq=False)
class Chain(Expression):
    """Operands joined from the left by operators of one precedence, each in its one standard spelling."""

    operands: tuple[Expression, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Conditional(Expression):
    """`c1 ? v1 : c2 ? v2 : otherwise`."""

    conditions: tuple[Expression, ...]
    values: tuple[Expression, ...]
    otherwise: Expression


@dataclass(frozen=True, eq=False)
class Pull(Expression):
    namespace: str
    key: Expression


@dataclass(frozen=True, eq=False)
class Function(Expression):
    """Anonymous, unless a Declaration holds it."""

    parameters: tuple[Name, ...]
    body: Block


@dataclass(frozen=True, eq=False)
class Block(Statement):
    statements: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class Declaration(Statement):
    name: str
    function: Function


@dataclass(frozen=True, eq=False)
class Assignment(Statement):
    """`target[key]… = value`; `operator` is `+` for `+=`."""

    target: Name
    keys: tuple[Expression, ...]
    operator: str | None
    value: Expression


class ConstantDeclaration(Assignment):
    """`const target = value`."""


@dataclass(frozen=True, eq=False)
class CallStatement(Statement):
    call: Call


@dataclass(frozen=True, eq=False)
class Branch(Node):
    """An arm of an `if`, or a case of a `switch`. An `else` or a `default` has no test."""

    test: Expression | None
    body: Block


@dataclass(frozen=True, eq=False)
class If(Statement):
    branches: tuple[Branch, ...]


@dataclass(frozen=True, eq=False)
class Switch(Statement):
    subject: Expression
    cases: tuple[Branch, ...]


@dataclass(frozen=True, eq=False)
class Loop(Statement):
    body: Block


@dataclass(frozen=True, eq=False)
class While(Loop):
    condition: Expression
    tests_first: bool


@dataclass(frozen=True, eq=False)
class CountingLoop(Loop):
    variable: Name
    first: Expression
    last: Expression
    step: Expression | None
    downwards: bool


@dataclass(frozen=True, eq=False)
class ItemLoop(Loop):
    """`variables` are the one for the value and, if given, the one for its index or key."""

    variables: tuple[Name, ...]
    container: Expression


@dataclass(frozen=True, eq=False)
class Try(Statement):
    body: Block
    variable: Name | None
    handler: Block


@dataclass(frozen=True, eq=False)
class Jump(Statement):
    """`break`, `continue` or `reject`."""

    keyword: str


@dataclass(frozen=True, eq=False)
class Return(Statement):
    value: Expression | None


@dataclass(frozen=True, eq=False)
class Throw(Statement):
    value: Expression


@dataclass(frozen=True, eq=False)
class Assert(Statement):
    condition: Expression
    message: Expression | None


@dataclass(frozen=True, eq=False)
class Push(Statement):
    variable: Name
    namespace: str


@dataclass(frozen=True, eq=False)
class Script(Node):
    """`label` says where in the program it stands, and `texts` are the `%` captures of its instruction."""

    body: Block
    label: str = ""
    texts: frozenset[str] = frozenset()
    # The whole program's fields that read as NULL while they are not set.
    optional_fields: frozenset[str] = frozenset()
