"""Works out the kinds of expressions, of a function's locals, and of its parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from functools import reduce

from beryl_runtime.script.run import MAX_SCRIPT_STEPS
from beryl_transpile.check.script.scopes import Scope, Signature, names_set_by, nodes_in_scope, own_nodes
from beryl_transpile.emit.script.kinds import (
    ANY,
    BOOLEAN,
    CHARACTER,
    INTEGER,
    LENGTH,
    NUMBER,
    OTHER,
    STRING,
    Kind,
    built_in_result,
    either_kind,
    integer,
    result_kind,
    widened,
)
from beryl_transpile.syntax.script import tree

_MOST_PASSES = 8
# How often a statement can run, with room to spare: the step limit keeps a counter far from the integer limit.
_REPEATS = integer(0, 2 * MAX_SCRIPT_STEPS)


class Kinds:
    """The kinds of one function's expressions. Each of its Python locals has one kind throughout.

    `texts` are the match's variables that are sure to hold strings.
    """

    def __init__(self, scope: Scope, functions: Mapping[str, Signature], texts: AbstractSet[str] = frozenset()) -> None:
        self.scope, self.functions, self.texts = scope, functions, texts
        self.locals: dict[str, Kind] = {}
        self._known: dict[tree.Expression, Kind] = {}

    def infer_locals(self, function: tree.Function, names: Iterable[str], arguments: Sequence[Kind]) -> None:
        """`names` are set before they are read, so the first pass meets an assignment to each before a use."""
        inferred = set(names) - {"result"}
        given = zip(function.parameters, arguments or [ANY] * len(function.parameters), strict=True)
        starts = {parameter.name: kind for parameter, kind in given if parameter.name in inferred}
        increments: dict[str, Kind] = {}
        self.locals.update(starts)
        nodes = [node for node in own_nodes(function.body) if names_set_by(node)]
        for passes in range(_MOST_PASSES):
            before = dict(self.locals)
            for node in nodes:
                for target, kind in self._assigned_by(node):
                    if (name := target.name) not in inferred or not self.scope.is_local(target):
                        continue
                    if increment := self._increment(node):
                        increments[name] = either_kind(increments.get(name, integer(0)), increment)
                    else:
                        starts[name] = either_kind(starts.get(name, kind), kind)
                    kind = starts[name]
                    if name in increments:
                        kind = either_kind(kind, result_kind("+", kind, result_kind("*", increments[name], _REPEATS)))
                    kind = either_kind(self.locals.get(name, kind), kind)
                    self.locals[name] = widened(self.locals[name], kind) if passes else kind
            self._known.clear()
            if self.locals == before:
                return
        self.locals.clear()

    def _increment(self, node: tree.Node) -> Kind | None:
        """What `x += n` or `x -= n` adds to an integer."""
        if not isinstance(node, tree.Assignment) or node.operator not in ("+", "-"):
            return None
        added = result_kind(str(node.operator), integer(0), self.of(node.value))
        return added if added.is_integer and self.of(node.target).is_integer else None

    def _assigned_by(self, node: tree.Node) -> Iterator[tuple[tree.Name, Kind]]:
        if isinstance(node, tree.Assignment) and not node.keys:
            value = self.of(node.value)
            yield node.target, result_kind(node.operator, self.of(node.target), value) if node.operator else value
        elif isinstance(node, tree.CountingLoop):
            yield node.variable, self._counter(node)
        elif isinstance(node, tree.ItemLoop):
            kinds = (CHARACTER, LENGTH) if self.of(node.container).is_string else (ANY, ANY)
            yield from zip(node.variables, kinds, strict=False)
        elif isinstance(node, tree.Try) and node.variable is not None:
            yield node.variable, ANY

    def _counter(self, loop: tree.CountingLoop) -> Kind:
        first, last = self.of(loop.first), self.of(loop.last)
        if not first.is_integer or (loop.step is not None and not self.of(loop.step).is_integer):
            return NUMBER
        return integer(last.low, first.high) if loop.downwards else integer(first.low, last.high)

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
                return integer(value)
            case tree.Constant(value=float()):
                return NUMBER
            case tree.Constant(value=str()) | tree.Interpolation():
                return STRING
            case tree.Constant() | tree.ArrayLiteral() | tree.MapLiteral() | tree.Function():
                return OTHER
            case tree.Name() if self.scope.is_local(node):
                return self.locals.get(node.name, ANY)
            case tree.Name() if node.name in self.texts:
                return STRING
            case tree.Item() if self.of(node.container).is_string:
                return CHARACTER
            case tree.Call() if known := self.direct_function(node.callee):
                return built_in_result(known.python_name, list(map(self.of, node.arguments)))
            case tree.Unary():
                operand = self.of(node.operand)
                if node.operator == "~":
                    return INTEGER
                return integer(-operand.high, -operand.low) if operand.is_integer else NUMBER
            case tree.Chain():
                kind = self.of(node.operands[0])
                for operator, following in zip(node.operators, node.operands[1:], strict=True):
                    kind = result_kind(operator, kind, self.of(following))
                return kind
            case tree.Conditional():
                return reduce(either_kind, map(self.of, node.values), self.of(node.otherwise))
        return ANY


def lasting_texts(scripts: Sequence[tree.Script]) -> dict[tree.Script, frozenset[str]]:
    """For each script, the `%` captures of its instruction that neither it nor a function assigns."""
    by_functions = {
        name.name
        for node, scope in nodes_in_scope(scripts)
        for name in names_set_by(node)
        if scope.in_function and not scope.may_be_local(name)
    }
    return {
        script: script.texts - by_functions - {name.name for node in own_nodes(script) for name in names_set_by(node)}
        for script in scripts
    }


def argument_kinds(
    texts: Mapping[tree.Script, frozenset[str]], functions: Mapping[str, Signature]
) -> dict[str, list[Kind]]:
    """By Python name, for the functions that are only ever called, never taken as values."""
    found: dict[str, list[Kind]] = {}
    callees: set[tree.Node] = set()
    as_values = set()
    for script, lasting in texts.items():
        for node, scope in nodes_in_scope([script]):
            if isinstance(node, tree.Call):
                kinds = Kinds(scope, functions, frozenset() if scope.in_function else lasting)
                if (known := kinds.direct_function(node.callee)) and not known.is_built_in:
                    callees.add(node.callee)
                    given = list(map(kinds.of, node.arguments))
                    found[known.python_name] = list(map(either_kind, found.get(known.python_name, given), given))
            elif isinstance(node, tree.Name) and node.name in functions and node not in callees:
                as_values.add(functions[node.name].python_name)
    return {name: kinds for name, kinds in found.items() if name not in as_values}
