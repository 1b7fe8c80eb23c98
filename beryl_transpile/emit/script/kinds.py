"""What is known about a value before the script runs. It errs towards knowing less."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Literal

from beryl_transpile.check.script.scopes import Scope, Signature, own_nodes
from beryl_transpile.syntax.script import tree

# Arithmetic whose result is known to have at most this many bits needs no check against the limits.
_MOST_BITS = 256
_LENGTH_BITS = 64
_MOST_PASSES = 8


@dataclass(frozen=True)
class Kind:
    """An integer's magnitude is below `2 ** bits`, if that is known. "other" is null, an array, a map or a function."""

    name: Literal["integer", "number", "string", "boolean", "other", "any"]
    bits: int | None = None
    is_natural: bool = False

    @property
    def is_integer(self) -> bool:
        return self.name == "integer"

    @property
    def is_number(self) -> bool:
        return self.name in ("integer", "number")

    @property
    def is_scalar(self) -> bool:
        return self.name not in ("other", "any")


ANY, OTHER, NUMBER, STRING, BOOLEAN = Kind("any"), Kind("other"), Kind("number"), Kind("string"), Kind("boolean")
INTEGER, LENGTH = Kind("integer"), Kind("integer", _LENGTH_BITS, True)
COMPARISONS = "==", "!=", "<", "<=", ">", ">="

_BUILT_IN_RESULTS = {
    f"builtin_{name}": kind
    for kind, names in {
        LENGTH: "length ord",
        Kind("integer", _LENGTH_BITS): "sign string_find",
        INTEGER: "floor ceil trunc",
        NUMBER: "number abs round frac sqrt min max",
        OTHER: "range string_split map_keys_get map_key_delete",
        STRING: """string typeof chr substring json_stringify string_lowercase string_uppercase string_trim
            string_trim_left string_trim_right string_replace string_insert string_delete""",
    }.items()
    for name in names.split()
}


def _integer(bits: int | None, is_natural: bool) -> Kind:
    return Kind("integer", bits if bits is not None and bits <= _MOST_BITS else None, is_natural)


def either_kind(one: Kind, other: Kind) -> Kind:
    if one.is_integer and other.is_integer:
        bits = None if one.bits is None or other.bits is None else max(one.bits, other.bits)
        return _integer(bits, one.is_natural and other.is_natural)
    return one if one == other else NUMBER if one.is_number and other.is_number else ANY


def result_kind(operator: str, left: Kind, right: Kind) -> Kind:
    """Of the value, if the operation gives one."""
    if operator in (*COMPARISONS, "and", "or") or (operator in "&|~" and BOOLEAN in (left, right)):
        return BOOLEAN
    if left.is_integer and right.is_integer and operator != "/":
        return _integer_result(operator, left, right)
    if operator in ("div", "<<", ">>") or (operator in "&|~" and left.is_number):
        return INTEGER
    if operator in "&|~":
        return ANY
    if operator == "+" and not (left.is_number or right.is_number):
        return STRING if STRING in (left, right) else ANY
    return NUMBER


def _integer_result(operator: str, left: Kind, right: Kind) -> Kind:
    wider = either_kind(left, right)
    match operator:
        case "*" if left.bits is not None and right.bits is not None:
            return _integer(left.bits + right.bits, wider.is_natural)
        case "%":
            return _integer(right.bits, left.is_natural)
        case "div":
            return _integer(left.bits, wider.is_natural)
        case ">>":
            return left
        case "<<" if left.bits is not None and right.bits is not None and right.bits < _LENGTH_BITS:
            return _integer(left.bits + 2**right.bits, left.is_natural)
        case "^" if not right.is_natural:
            return NUMBER
        case "*" | "<<" | "^":
            return _integer(None, wider.is_natural)
        case "&" if left.is_natural or right.is_natural:
            return right if right.is_natural else left
    return _integer(None if wider.bits is None else wider.bits + 1, wider.is_natural and operator != "-")


class Kinds:
    """The kinds of one function's expressions. Each of its Python locals has one kind throughout."""

    def __init__(self, scope: Scope, functions: Mapping[str, Signature]) -> None:
        self.scope, self.functions = scope, functions
        self.locals: dict[str, Kind] = {}
        self._known: dict[tree.Expression, Kind] = {}

    def infer_locals(self, function: tree.Function, names: Iterable[str]) -> None:
        """`names` are set before they are read, so the first pass meets an assignment to each before a use."""
        inferred = set(names) - {"result", *(parameter.name for parameter in function.parameters)}
        for passes in range(_MOST_PASSES):
            before = dict(self.locals)
            for node in own_nodes(function.body):
                for name, kind in self._assigned_by(node):
                    if name.name in inferred and self.scope.is_local(name):
                        known = self.locals.get(name.name, kind)
                        joined = either_kind(known, kind)
                        self.locals[name.name] = replace(joined, bits=None) if passes and joined != known else joined
            self._known.clear()
            if self.locals == before:
                return
        self.locals.clear()

    def _assigned_by(self, node: tree.Node) -> Iterator[tuple[tree.Name, Kind]]:
        if isinstance(node, tree.Assignment) and not node.keys:
            value = self.of(node.value)
            yield node.target, result_kind(node.operator, self.of(node.target), value) if node.operator else value
        elif isinstance(node, tree.CountingLoop):
            yield node.variable, self._counter(node)
        elif isinstance(node, tree.ItemLoop):
            kinds = (STRING, LENGTH) if self.of(node.container) == STRING else (ANY, ANY)
            yield from zip(node.variables, kinds, strict=False)
        elif isinstance(node, tree.Try) and node.variable is not None:
            yield node.variable, ANY

    def _counter(self, loop: tree.CountingLoop) -> Kind:
        first, last = self.of(loop.first), self.of(loop.last)
        if not first.is_integer or (loop.step is not None and not self.of(loop.step).is_integer):
            return NUMBER
        bits = either_kind(first, last).bits
        return _integer(bits, last.is_natural if loop.downwards else first.is_natural)

    def direct_function(self, callee: tree.Expression) -> Signature | None:
        """The function that a call is sure to mean."""
        if isinstance(callee, tree.Name) and not callee.marked and not self.scope.is_local(callee):
            known = self.functions.get(callee.name)
            return None if known is None or known.gives_way else known
        return None

    def of(self, node: tree.Expression) -> Kind:
        if node not in self._known:
            self._known[node] = self._work_out(node)
        return self._known[node]

    def _work_out(self, node: tree.Expression) -> Kind:
        match node:
            case tree.Constant(value=bool()) | tree.Unary(operator="not"):
                return BOOLEAN
            case tree.Constant(value=int(value)):
                return _integer(value.bit_length(), True)
            case tree.Constant(value=float()):
                return NUMBER
            case tree.Constant(value=str()) | tree.Interpolation():
                return STRING
            case tree.Constant() | tree.ArrayLiteral() | tree.MapLiteral() | tree.Function():
                return OTHER
            case tree.Name() if self.scope.is_local(node):
                return self.locals.get(node.name, ANY)
            case tree.Item() if self.of(node.container) == STRING:
                return STRING
            case tree.Call() if known := self.direct_function(node.callee):
                return _BUILT_IN_RESULTS.get(known.python_name, ANY)
            case tree.Unary():
                operand = self.of(node.operand)
                if node.operator == "~":
                    return INTEGER
                return replace(operand, is_natural=False) if operand.is_number else NUMBER
            case tree.Chain():
                kind = self.of(node.operands[0])
                for operator, following in zip(node.operators, node.operands[1:], strict=True):
                    kind = result_kind(operator, kind, self.of(following))
                return kind
            case tree.Conditional():
                return reduce(either_kind, map(self.of, node.values), self.of(node.otherwise))
        return ANY
