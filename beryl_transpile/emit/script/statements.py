"""Script statements and functions as Python."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from beryl_transpile.check.script.scopes import Scope
from beryl_transpile.emit.script.expressions import ARITHMETIC, ExpressionEmitter, runtime_call
from beryl_transpile.emit.script.writer import Definitions, FunctionWriter, python_string, step_call
from beryl_transpile.syntax.script import tree

# CPython allows 20 nested blocks, and an `except` counts as two.
_MAX_DEPTH = 8
# Each `elif` nests one deeper in CPython's own tree.
_MAX_INLINE_BRANCHES = 12


def emit_function(definitions: Definitions, name: str, function: tree.Function, outer: Scope) -> None:
    writer = FunctionWriter(definitions, outer.inside(function), name)
    arguments = [f"argument{number}" for number in range(1, len(function.parameters) + 1)]
    pairs = zip(function.parameters, arguments, strict=True)
    frame = "{" + ", ".join(f"{python_string(parameter.name)}: {argument}" for parameter, argument in pairs) + "}"
    with writer.block(f"with CallFrame(run, {frame}{', outer' * outer.in_function}) as local"):
        StatementEmitter(writer).statement(function.body)
        writer.end_with('return local["result"]')
    parameters = ", outer: CallFrame" * outer.in_function + "".join(f", {each}: ScriptValue" for each in arguments)
    writer.finish(f"def {name}(run: ScriptRun{parameters}) -> ScriptValue:")


def _emit_anonymous_function(writer: FunctionWriter, function: tree.Function) -> str:
    name = writer.definitions.new_name("_script_function")
    emit_function(writer.definitions, name, function, writer.scope)
    return name


class StatementEmitter:
    def __init__(self, writer: FunctionWriter) -> None:
        self.writer = writer
        self.code = ExpressionEmitter(writer, _emit_anonymous_function)

    def statement(self, node: tree.Statement) -> None:
        if self.writer.depth >= _MAX_DEPTH and isinstance(node, tree.If | tree.Loop | tree.Try):
            self._in_part("block", lambda part: part.statement(node))
        else:
            getattr(self, f"visit_{type(node).__name__}")(node)

    def _in_part(self, purpose: str, write: Callable[[StatementEmitter], None]) -> None:
        part = self.writer.new_part(purpose)
        write(StatementEmitter(part))
        part.end_with("return None")
        call = part.finish_part("str | None")
        self.writer.line(f"signal = {call}" if part.signals else call)
        for signal in sorted(part.signals):
            with self.writer.block(f'if signal == "{signal}"'):
                self._leave(signal)

    def _leave(self, keyword: str) -> None:
        """Write a `break`, a `continue`, or a `return` whose value is in `result`."""
        writer = self.writer
        if keyword != "return" and writer.loops:
            writer.line(keyword)
        elif keyword == "break" and writer.is_switch:
            writer.line("return None")
        elif writer.is_part:
            writer.signals.add(keyword)
            writer.line(f'return "{keyword}"')
        else:
            writer.line('return local["result"]' if writer.scope.in_function else "return True")

    def _step(self, node: tree.Node) -> None:
        self.writer.line(step_call(node.span))

    def _if(self, node: tree.Node, condition: tree.Expression) -> str:
        self._step(node)
        return f"if {self.code.condition(condition)}"

    def _test(self, node: tree.Node, condition: tree.Expression) -> str:
        """For a condition before which no statement can stand."""
        return f"{step_call(node.span)} and {self.code.condition(condition)}"

    def _assign(self, name: tree.Name, code: str) -> None:
        key = python_string(name.name)
        self.writer.line(f"local[{key}] = {code}" if self.writer.scope.is_local(name) else f"run.assign({key}, {code})")

    @contextmanager
    def _loop(self, head: str, node: tree.Loop) -> Iterator[None]:
        """What the caller writes goes before the loop's body."""
        with self.writer.block(head):
            yield
            self.writer.loops += 1
            self.statement(node.body)
            self.writer.loops -= 1

    def visit_Block(self, node: tree.Block) -> None:
        for statement in node.statements:
            self.statement(statement)

    def visit_Declaration(self, node: tree.Declaration) -> None:
        definitions = self.writer.definitions
        emit_function(definitions, definitions.functions[node.name].python_name, node.function, Scope())

    def visit_Assignment(self, node: tree.Assignment) -> None:
        self._step(node)
        value = self.code.value(node.value)
        if node.keys:
            place = python_string(node.target.name), self.code.frame_of(node.target)
            keys = f"[{', '.join(self.code.values(node.keys))}]"
            operation = [ARITHMETIC[node.operator]] if node.operator else []
            self.writer.line(runtime_call("assign_item", *place, keys, value, *operation))
        elif node.operator:
            self._assign(node.target, runtime_call(ARITHMETIC[node.operator], self.code.value(node.target), value))
        else:
            self._assign(node.target, value)

    def visit_CallStatement(self, node: tree.CallStatement) -> None:
        self._step(node)
        self.writer.line(self.code.value(node.call))

    def visit_If(self, node: tree.If) -> None:
        if len(node.branches) > _MAX_INLINE_BRANCHES:
            self._in_part("branches", lambda part: part._separate_branches(node))
            return
        for number, branch in enumerate(node.branches, 1):
            if branch.test is None:
                head = "else"
            else:
                head = f"elif {self._test(branch, branch.test)}" if number > 1 else self._if(branch, branch.test)
            with self.writer.block(head):
                if number > 1 and branch.test is not None:
                    # Also keeps linters from asking to merge branches that do the same.
                    self.writer.line(f"# branch {number}")
                self.statement(branch.body)

    def _separate_branches(self, node: tree.If) -> None:
        for branch in node.branches:
            if branch.test is None:
                self.statement(branch.body)
                return
            with self.writer.block(self._if(branch, branch.test)):
                self.statement(branch.body)
                self.writer.end_with("return None")

    def visit_Switch(self, node: tree.Switch) -> None:
        self._in_part("switch", lambda part: part._cases(node))

    def _cases(self, node: tree.Switch) -> None:
        self.writer.is_switch = True
        self._step(node)
        tests = ("None" if case.test is None else f"lambda: {self.code.value(case.test)}" for case in node.cases)
        choice = runtime_call("chosen_case", self.code.value(node.subject), f"[{', '.join(tests)}]")
        bodies = [(number, case.body) for number, case in enumerate(node.cases) if case.body.statements]
        self.writer.line(f"case = {choice}" if bodies else choice)
        for number, body in bodies:
            with self.writer.block(f"if case <= {number}"):
                self.statement(body)

    def visit_While(self, node: tree.While) -> None:
        test, first = self._test(node, node.condition), f"is_first{self.writer.loops + 1}"
        if not node.tests_first:
            self.writer.line(f"{first} = True")
        with self._loop(f"while {test}" if node.tests_first else f"while {first} or ({test})", node):
            if not node.tests_first:
                self.writer.line(f"{first} = False")

    def visit_CountingLoop(self, node: tree.CountingLoop) -> None:
        self._step(node)
        bounds = self.code.values((node.first, node.last))
        step = "1" if node.step is None else self.code.value(node.step)
        numbers = runtime_call("count_between", *bounds, step, "-1" if node.downwards else "1")
        variable = f"number{self.writer.loops + 1}"
        with self._loop(f"for {variable} in {numbers}", node):
            self._step(node)
            self._assign(node.variable, variable)

    def visit_ItemLoop(self, node: tree.ItemLoop) -> None:
        self._step(node)
        level = self.writer.loops + 1
        variables = f"item{level}", f"key{level}" if len(node.variables) > 1 else "_"
        items = runtime_call("items_with_keys", self.code.value(node.container))
        with self._loop(f"for {', '.join(variables)} in {items}", node):
            self._step(node)
            for name, variable in zip(node.variables, variables, strict=False):
                self._assign(name, variable)

    def visit_Try(self, node: tree.Try) -> None:
        with self.writer.block("try"):
            self.statement(node.body)
        with self.writer.block("except MatchError as error"):
            caught = runtime_call("caught_value", "error")
            if node.variable is None:
                self.writer.line(caught)
            else:
                self._assign(node.variable, caught)
            self.statement(node.handler)

    def visit_Jump(self, node: tree.Jump) -> None:
        self._step(node)
        if node.keyword != "reject":
            self._leave(node.keyword)
        elif self.writer.is_part or self.writer.scope.in_function:
            self.writer.line("raise ScriptRejection")
        else:
            self.writer.line("return False")

    def visit_Return(self, node: tree.Return) -> None:
        self._step(node)
        if node.value is not None:
            self.writer.line(f'local["result"] = {self.code.value(node.value)}')
        self._leave("return")

    def visit_Throw(self, node: tree.Throw) -> None:
        self._step(node)
        self.writer.line(f"raise {runtime_call('thrown_value', self.code.value(node.value))}")

    def visit_Assert(self, node: tree.Assert) -> None:
        self._step(node)
        with self.writer.block(f"if {self.code.negation(node.condition)}"):
            message = [] if node.message is None else [self.code.value(node.message)]
            self.writer.line(f"raise {runtime_call('failed_assertion', *message)}")

    def visit_Push(self, node: tree.Push) -> None:
        self._step(node)
        place = python_string(node.namespace), python_string(node.variable.name)
        self.writer.line(runtime_call("push_value", *place, self.code.value(node.variable)))
