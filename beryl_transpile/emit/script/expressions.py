"""Script expressions as Python: `number(#a) > 1` becomes `builtin_number(run, read_scalar(run, "a")) > 1`."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from beryl_transpile.check.script.scopes import CONSTANTS, FOREIGN_FUNCTIONS
from beryl_transpile.emit.python_text import string
from beryl_transpile.emit.script.kinds import ANY, BOOLEAN, Kind, result_kind
from beryl_transpile.emit.script.operators import (
    RUNTIME_OPERATORS,
    Precedence,
    Term,
    as_condition,
    logical,
    negated,
    operation,
    runtime_call,
)
from beryl_transpile.emit.script.writer import FunctionWriter
from beryl_transpile.syntax.script import tree

_MAX_DEPTH = 12
_MAX_INLINE_STEPS = 6
_LOGICAL = {"and": "and", "&": "and", "or": "or", "|": "or"}
# The other built-ins neither keep an array or a map nor look into one; nor do `min` and `max` of several values.
_TAKING_TABLES = "string write writeln json_stringify map_keys_get map_key_delete min max"

# Writes an anonymous function and gives its Python name.
FunctionEmitter = Callable[[FunctionWriter, tree.Function], str]


def _python_constant(value: object) -> str:
    return string(value) if isinstance(value, str) else repr(value).replace("e+", "e")


def takes_scalars(operator: str, other: Kind) -> bool:
    """Whether an array or a map on one side gives the same whatever is in it, given the kind of the other side."""
    if operator == "+":
        return other.is_scalar and other != BOOLEAN
    return other.is_scalar or operator not in ("==", "!=")


class ExpressionEmitter:
    def __init__(self, writer: FunctionWriter, emit_function: FunctionEmitter) -> None:
        self.writer = writer
        self.kind_of = writer.kinds.of
        self.emit_function = emit_function
        self.depth = 0

    def term(self, node: tree.Expression, *, scalar: bool = False) -> Term:
        """With `scalar`, a host's list or dict is not made an array or a map, so the module can do without those."""
        if isinstance(node, tree.Name):
            return Term(self._variable(node, scalar), self.kind_of(node))
        if self.depth >= _MAX_DEPTH and not isinstance(node, tree.Constant):
            inner = self._new_part()
            return Term(inner._finish_part(inner.value(node)), self.kind_of(node))
        self.depth += 1
        made: str | Term = getattr(self, f"visit_{type(node).__name__}")(node)
        self.depth -= 1
        return made if isinstance(made, Term) else Term(made, self.kind_of(node))

    def value(self, node: tree.Expression, *, scalar: bool = False) -> str:
        return self.term(node, scalar=scalar).checked().code

    def values(self, nodes: Iterable[tree.Expression], *, scalar: bool = False) -> list[str]:
        return [self.value(node, scalar=scalar) for node in nodes]

    def condition(self, node: tree.Expression) -> Term:
        return as_condition(self.term(node, scalar=True))

    def combined(self, operator: str, left: Term, node: tree.Expression) -> Term:
        right = self.term(node, scalar=takes_scalars(operator, left.kind))
        kind = result_kind(operator, left.kind, right.kind)
        if operator not in _LOGICAL:
            return operation(operator, left, right)
        if kind == BOOLEAN:
            return logical(_LOGICAL[operator], left, right)
        if kind != ANY or right.is_literal:
            return operation(operator, left, right)
        # These may be booleans, of which the second is evaluated only if it matters.
        first, second = self.writer.new_local("left"), right.checked().at_least(Precedence.NOT)
        lazy = f"{first} is not False and {second}" if operator == "&" else f"{first} is True or {second}"
        return Term(runtime_call(RUNTIME_OPERATORS[operator], f"({first} := {left.code})", lazy))

    def _new_part(self) -> ExpressionEmitter:
        return ExpressionEmitter(self.writer.new_part("value"), self.emit_function)

    def _finish_part(self, result: str) -> str:
        self.writer.line("return ", result)
        return self.writer.finish_part("ScriptValue")

    def _function_named(self, name: str) -> list[str]:
        known = self.writer.definitions.functions.get(name)
        if known is None:
            return []
        code = runtime_call("ScriptFunction", string(name), known.python_name, str(known.least), str(known.most))
        return [f"otherwise={runtime_call('unless_from_host', code) if known.gives_way else code}"]

    def _place(self, name: tree.Name) -> list[str]:
        return [string(name.name), *["local"] * self.writer.scope.is_local(name)]

    def _variable(self, name: tree.Name, scalar: bool) -> str:
        if local := self.writer.python_local(name):
            return local
        if name.name in self.writer.kinds.texts:
            return f"run.variables[{string(name.name)}]"
        arguments = self._place(name)
        if not name.marked:
            constant = [f"otherwise={CONSTANTS[name.name]}"] if name.name in CONSTANTS else []
            arguments += self._function_named(name.name) or constant
        if name.name in self.writer.definitions.optional_fields and arguments == self._place(name):
            return runtime_call("read_optional_field", *arguments)
        return runtime_call("read_scalar" if scalar and len(arguments) == 1 else "read_name", *arguments)

    def visit_Constant(self, node: tree.Constant) -> Term:
        return Term(_python_constant(node.value), self.kind_of(node), is_literal=True, literal=node.value)

    def visit_Interpolation(self, node: tree.Interpolation) -> str:
        return runtime_call("interpolated_string", *self.values(node.parts))

    def visit_ArrayLiteral(self, node: tree.ArrayLiteral) -> str:
        return runtime_call("script_array", f"[{', '.join(self.values(node.items))}]")

    def visit_MapLiteral(self, node: tree.MapLiteral) -> str:
        pairs = zip(node.keys, self.values(node.values), strict=True)
        return runtime_call("script_map", f"[{', '.join(f'({_python_constant(key)}, {code})' for key, code in pairs)}]")

    def visit_Item(self, node: tree.Item) -> str:
        return runtime_call("read_item", self.value(node.container), self.value(node.key))

    def visit_Pull(self, node: tree.Pull) -> str:
        return runtime_call("pull_value", string(node.namespace), self.value(node.key))

    def visit_Call(self, node: tree.Call) -> str:
        callee = node.callee
        if isinstance(callee, tree.Item):
            return runtime_call("call_item", *self.values((callee.container, callee.key, *node.arguments)))
        if not isinstance(callee, tree.Name):
            return runtime_call("call_function", *self.values((callee, *node.arguments)))
        if known := self.writer.kinds.direct_function(callee):
            is_choice = callee.name in ("min", "max") and len(node.arguments) > 1
            scalar = known.is_built_in and (is_choice or callee.name not in _TAKING_TABLES.split())
            return runtime_call(known.python_name, *self.values(node.arguments, scalar=scalar))
        meant = [f'meant="{FOREIGN_FUNCTIONS[callee.name]}"'] if callee.name in FOREIGN_FUNCTIONS else []
        function = runtime_call("find_function", *self._place(callee), *(self._function_named(callee.name) or meant))
        return runtime_call("call_function", function, *self.values(node.arguments))

    def visit_Function(self, node: tree.Function) -> str:
        count = str(len(node.parameters))
        outer = ["local"] if self.writer.scope.in_function else []
        return runtime_call("ScriptFunction", '"fn"', self.emit_function(self.writer, node), count, count, *outer)

    def visit_Unary(self, node: tree.Unary) -> str | Term:
        operand = self.term(node.operand, scalar=True)
        if node.operator == "not":
            return negated(operand)
        if node.operator == "-" and operand.kind.is_number and isinstance(operand.literal, int | float):
            negative = -operand.literal
            return Term(_python_constant(negative), self.kind_of(node), is_literal=True, literal=negative)
        if node.operator == "-" and operand.kind.is_number and not operand.code.startswith("-"):
            code = f"-{operand.at_least(Precedence.ATOM)}"
            return Term(code, self.kind_of(node), Precedence.SIGN, operand.may_overflow)
        return runtime_call("op_negate" if node.operator == "-" else "op_complement", operand)

    def visit_Chain(self, node: tree.Chain) -> Term:
        first, *others = node.operands
        is_flat = (
            node.operators[0] in _LOGICAL
            and result_kind(node.operators[0], *map(self.kind_of, node.operands[:2])) == BOOLEAN
        )
        is_long = len(others) > _MAX_INLINE_STEPS and not is_flat
        emitter = self._new_part() if is_long else self
        term = emitter.term(first, scalar=takes_scalars(node.operators[0], self.kind_of(others[0])))
        for operator, operand in zip(node.operators, others, strict=True):
            if is_long:
                emitter.writer.line(f"so_far{': ScriptValue' * (not emitter.writer.lines)} = ", term.checked().code)
                term = Term("so_far", term.kind)
            term = emitter.combined(operator, term, operand)
        return Term(emitter._finish_part(term.checked().code), term.kind) if is_long else term

    def visit_Conditional(self, node: tree.Conditional) -> str | Term:
        pairs = list(zip(node.conditions, node.values, strict=True))
        if len(pairs) > _MAX_INLINE_STEPS:
            part = self._new_part()
            for condition, value in pairs:
                with part.writer.block("if ", part.condition(condition).code):
                    part.writer.line("return ", part.value(value))
            return part._finish_part(part.value(node.otherwise))
        code = ""
        for condition, value in pairs:
            test, chosen = self.condition(condition), self.term(value).checked()
            code += f"{chosen.at_least(Precedence.OR)} if {test.at_least(Precedence.OR)} else "
        return Term(code + self.value(node.otherwise), self.kind_of(node), Precedence.CHOICE)
