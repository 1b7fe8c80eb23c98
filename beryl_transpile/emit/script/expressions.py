"""Script expressions as Python: `a + 1` becomes `op_add(run, read_name(run, "a"), 1)`."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from beryl_transpile.emit.script.writer import FunctionWriter, python_string
from beryl_transpile.syntax.script import tree

ARITHMETIC = {
    "+": "op_add",
    "-": "op_subtract",
    "*": "op_multiply",
    "/": "op_divide",
    "%": "op_remainder",
    "^": "op_power",
    "div": "op_div",
}
_LOGICAL = "and", "or"
_MAX_DEPTH = 12
_MAX_INLINE_STEPS = 4

# Writes an anonymous function and gives its Python name.
FunctionEmitter = Callable[[FunctionWriter, tree.Function], str]


def runtime_call(function: str, *arguments: str) -> str:
    return f"{function}({', '.join(('run', *arguments))})"


def _python_constant(value: object) -> str:
    return python_string(value) if isinstance(value, str) else repr(value)


def _is_boolean(node: tree.Expression) -> bool:
    if isinstance(node, tree.Chain):
        return node.operators[0] not in ARITHMETIC
    return isinstance(node, tree.Unary) and node.operator == "not"


def _operation(operator: str, left: str, right: str) -> str:
    if operator in ARITHMETIC:
        return runtime_call(ARITHMETIC[operator], left, right)
    if operator in ("==", "!="):
        return "not " * (operator == "!=") + runtime_call("op_equal", left, right)
    return f"{runtime_call('op_compare', left, right)} {operator} 0"


class ExpressionEmitter:
    """Its code can stand as an argument. Only `condition` gives code that can stand beside `and` or `or`."""

    def __init__(self, writer: FunctionWriter, emit_function: FunctionEmitter) -> None:
        self.writer = writer
        self.emit_function = emit_function
        self.depth = 0

    def value(self, node: tree.Expression) -> str:
        if self.depth >= _MAX_DEPTH and not isinstance(node, tree.Constant | tree.Name):
            inner = self._new_part()
            return inner._finish_part(inner.value(node))
        self.depth += 1
        code: str = getattr(self, f"visit_{type(node).__name__}")(node)
        self.depth -= 1
        return code

    def values(self, nodes: Iterable[tree.Expression]) -> list[str]:
        return [self.value(node) for node in nodes]

    def condition(self, node: tree.Expression) -> str:
        code = self.value(node)
        if not _is_boolean(node):
            return runtime_call("as_boolean", code)
        return f"({code})" if isinstance(node, tree.Chain) and node.operators[0] in _LOGICAL else code

    def negation(self, node: tree.Expression) -> str:
        code = self.condition(node)
        return code.removeprefix("not ") if code.startswith("not ") else f"not {code}"

    def frame_of(self, name: tree.Name) -> str:
        return "local" if self.writer.scope.is_local(name) else "None"

    def _new_part(self) -> ExpressionEmitter:
        return ExpressionEmitter(self.writer.new_part("value"), self.emit_function)

    def _finish_part(self, result: str) -> str:
        self.writer.line(f"return {result}")
        return self.writer.finish_part("ScriptValue")

    def _lookup(self, function: str, name: tree.Name, *, or_function: bool) -> str:
        arguments = [python_string(name.name)]
        if self.writer.scope.is_local(name):
            arguments.append("local")
        if or_function and (known := self.writer.definitions.functions.get(name.name)):
            fields = arguments[0], known.python_name, str(known.least), str(known.most)
            arguments.append(f"otherwise={runtime_call('ScriptFunction', *fields)}")
        return runtime_call(function, *arguments)

    def visit_Constant(self, node: tree.Constant) -> str:
        return _python_constant(node.value)

    def visit_Name(self, node: tree.Name) -> str:
        return self._lookup("read_name", node, or_function=not node.marked)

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
        return runtime_call("pull_value", python_string(node.namespace), self.value(node.key))

    def visit_Call(self, node: tree.Call) -> str:
        callee = node.callee
        if isinstance(callee, tree.Item):
            return runtime_call("call_item", *self.values((callee.container, callee.key, *node.arguments)))
        if not isinstance(callee, tree.Name):
            return runtime_call("call_function", *self.values((callee, *node.arguments)))
        known = self.writer.definitions.functions.get(callee.name)
        if known and not callee.marked and not self.writer.scope.is_local(callee):
            return runtime_call(known.python_name, *self.values(node.arguments))
        function = self._lookup("find_function", callee, or_function=True)
        return runtime_call("call_function", function, *self.values(node.arguments))

    def visit_Function(self, node: tree.Function) -> str:
        count = str(len(node.parameters))
        outer = ["local"] if self.writer.scope.in_function else []
        return runtime_call("ScriptFunction", '"fn"', self.emit_function(self.writer, node), count, count, *outer)

    def visit_Unary(self, node: tree.Unary) -> str:
        operand = node.operand
        if node.operator == "not":
            return self.negation(operand)
        if isinstance(operand, tree.Constant) and type(operand.value) in (int, float):
            return f"-{operand.value!r}"
        return runtime_call("op_negate", self.value(operand))

    def visit_Chain(self, node: tree.Chain) -> str:
        if node.operators[0] in _LOGICAL:
            return f" {node.operators[0]} ".join(map(self.condition, node.operands))
        is_long = len(node.operators) > _MAX_INLINE_STEPS
        emitter = self._new_part() if is_long else self
        code = emitter.value(node.operands[0])
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            if is_long:
                emitter.writer.line(f"value{': ScriptValue' * (not emitter.writer.lines)} = {code}")
                code = "value"
            code = _operation(operator, code, emitter.value(operand))
        return emitter._finish_part(code) if is_long else code

    def visit_Conditional(self, node: tree.Conditional) -> str:
        if len(node.conditions) == 1:
            chosen, otherwise = self.values((node.values[0], node.otherwise))
            return f"({chosen} if {self.condition(node.conditions[0])} else {otherwise})"
        part = self._new_part()
        for condition, value in zip(node.conditions, node.values, strict=True):
            with part.writer.block(f"if {part.condition(condition)}"):
                part.writer.line(f"return {part.value(value)}")
        return part._finish_part(part.value(node.otherwise))
