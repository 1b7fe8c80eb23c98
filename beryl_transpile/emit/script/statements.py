"""Script statements as Python."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, reduce

from beryl_transpile.emit.python_text import string
from beryl_transpile.emit.script.blocks import exclusive_cases, steps_of, straight_runs
from beryl_transpile.emit.script.expressions import ExpressionEmitter, FunctionEmitter, takes_scalars
from beryl_transpile.emit.script.kinds import ANY, BOOLEAN
from beryl_transpile.emit.script.operators import (
    RUNTIME_OPERATORS,
    Precedence,
    Term,
    logical,
    negated,
    operation,
    runtime_call,
)
from beryl_transpile.emit.script.writer import FunctionWriter
from beryl_transpile.syntax.script import tree

# CPython allows 20 nested blocks, and an `except` counts as two.
_MAX_DEPTH = 8
# Each `elif` nests one deeper in CPython's own tree.
_MAX_INLINE_BRANCHES = 24


def _can_fail(code: str) -> bool:
    """Whatever can fail does so in the runtime, which is always given the run."""
    return "(run" in code


class StatementEmitter:
    """`due` are the steps of the block that has begun. Its first statement counts them."""

    def __init__(self, writer: FunctionWriter, emit_function: FunctionEmitter) -> None:
        self.writer = writer
        self.code = ExpressionEmitter(writer, emit_function)
        self.due = 0
        self.verdict: tree.If | None = None

    def block(self, node: tree.Block, loop: tree.Loop | None = None) -> None:
        """With a `loop`, going round it is counted too."""
        for statements in straight_runs(node):
            self.due = sum(map(steps_of, statements)) + (loop is not None)
            if loop is not None and self.due == 1:
                self._note(loop)
            loop = None
            for statement in statements:
                self._statement(statement)

    def script(self, node: tree.Block) -> None:
        """A last `if … then reject` is the verdict itself."""
        match node.statements[-1:]:
            case (tree.If(branches=(tree.Branch(test=test, body=body),)) as last,) if test:
                if [getattr(each, "keyword", "") for each in straight_runs(body)[0]] == ["reject"]:
                    self.verdict = last
        self.block(node)
        self.writer.end_with("True")

    def _statement(self, node: tree.Statement) -> None:
        if self.writer.depth >= _MAX_DEPTH and isinstance(node, tree.If | tree.Loop | tree.Try | tree.Switch):
            self._in_part("block", lambda part: part._statement(node))
        elif not isinstance(node, tree.Declaration):
            getattr(self, f"visit_{type(node).__name__}")(node)

    def _in_part(self, purpose: str, write: Callable[[StatementEmitter], None]) -> None:
        part = StatementEmitter(self.writer.new_part(purpose), self.code.emit_function)
        part.due, self.due = self.due, 0
        write(part)
        part.writer.end_with("None")
        self.writer.line("signal = " * bool(part.writer.signals), part.writer.finish_part("str | None"))
        for signal in sorted(part.writer.signals):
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
            writer.line("return ", writer.result if writer.scope.in_function else "True")

    def _step_call(self, node: tree.Node, steps: int) -> str:
        return f"run.step({self.writer.place_of(node.span)}{f', {steps}' * (steps > 1)})"

    def _note(self, node: tree.Node, code: str = "") -> None:
        """Count what is due, and say which statement an error in this code belongs to."""
        if self.due:
            self.writer.line("", self._step_call(node, self.due))
        elif _can_fail(code):
            self.writer.line("run.at = ", self.writer.place_of(node.span))
        self.due = 0

    def _simple(self, node: tree.Statement, head: str, code: str) -> None:
        self._note(node, code)
        self.writer.line(head, code)

    def _test(self, node: tree.Node, condition: Term, steps: int = 1) -> Term:
        """For a condition before which no statement can stand."""
        is_plain = steps == 1 and not _can_fail(condition.code)
        return condition if is_plain else logical("and", Term(self._step_call(node, steps), BOOLEAN), condition)

    def _annotation(self, name: tree.Name) -> str:
        """What a type checker needs at the first assignment to a Python local."""
        is_first = name.name not in self.writer.declared
        self.writer.declared.add(name.name)
        return ": ScriptValue" * (is_first and self.code.kind_of(name).name not in ("integer", "boolean"))

    def _assign(self, name: tree.Name, code: str) -> None:
        if local := self.writer.python_local(name):
            if code != local:
                self.writer.line(f"{local}{self._annotation(name)} = ", code)
        elif self.writer.scope.is_local(name):
            self.writer.line(f"local[{string(name.name)}] = ", code)
        else:
            self.writer.line("", f"run.assign({string(name.name)}, {code})")

    @contextmanager
    def _loop(self, head: str, code: str, node: tree.Loop, *, is_counted: bool = False) -> Iterator[None]:
        """What the caller writes goes before the loop's body. `is_counted`: its condition counts a step."""
        with self.writer.block(head, code):
            yield
            self.writer.loops += 1
            self.block(node.body, None if is_counted else node)
            self.writer.loops -= 1

    def _for(self, node: tree.Loop, variables: tuple[tree.Name | None, ...], values: str) -> None:
        self._note(node, values)
        targets: list[str] = []
        copied, counts = [], values.startswith(("range(", "enumerate("))
        for name in variables:
            target = "_" if name is None else self.writer.python_local(name)
            if name is not None and target is None:
                copied.append((name, target := self.writer.new_local(name.name)))
            elif name is not None and (annotation := self._annotation(name)) and counts and not targets:
                self.writer.line(f"{target}{annotation}")
            targets.append(str(target))
        with self._loop(f"for {', '.join(targets)} in ", values, node):
            for name, target in copied:
                self._assign(name, target)

    def visit_Assignment(self, node: tree.Assignment) -> None:
        if node.keys:
            self._assign_item(node)
            return
        if node.operator in ("+", "-") and self.code.kind_of(node.target).is_bounded:
            self._simple(
                node, f"{self.writer.python_local(node.target)} {node.operator}= ", self.code.value(node.value)
            )
            return
        if node.operator:
            old = self.code.term(node.target, scalar=takes_scalars(node.operator, self.code.kind_of(node.value)))
            value = self.code.combined(node.operator, old, node.value).checked().code
        else:
            value = self.code.value(node.value)
        self._note(node, value)
        self._assign(node.target, value)

    visit_ConstantDeclaration = visit_Assignment

    def _assign_item(self, node: tree.Assignment) -> None:
        change = [f"[{', '.join(self.code.values(node.keys))}]", self.code.value(node.value)]
        change += [RUNTIME_OPERATORS[node.operator]] if node.operator else []
        if local := self.writer.python_local(node.target):
            self._simple(node, f"{local} = ", runtime_call("with_item", local, *change))
        else:
            frame = "local" if self.writer.scope.is_local(node.target) else "None"
            self._simple(node, "", runtime_call("assign_item", string(node.target.name), frame, *change))

    def visit_CallStatement(self, node: tree.CallStatement) -> None:
        self._simple(node, "", self.code.value(node.call))

    def visit_If(self, node: tree.If) -> None:
        if len(node.branches) > _MAX_INLINE_BRANCHES:
            self._in_part("branches", lambda part: part._separate_branches(node))
            return
        for number, branch in enumerate(node.branches):
            test = None if branch.test is None else self.code.condition(branch.test)
            if test is not None and number:
                test = self._test(branch, test)
            elif test is not None:
                self._note(branch, test.code)
            if test is not None and node is self.verdict:
                self.writer.line("return ", negated(test).code)
                return
            self._arm(number, test, branch.body)

    def _arm(self, number: int, test: Term | None, body: tree.Block) -> None:
        with self.writer.block("else") if test is None else self.writer.block("elif " if number else "if ", test.code):
            if number and test is not None and not any(map(steps_of, body.statements)):
                # Keeps linters from asking to merge branches that do the same.
                self.writer.line(f"# branch {number + 1}")
            self.block(body)

    def _separate_branches(self, node: tree.If) -> None:
        for branch in node.branches:
            if branch.test is None:
                self.block(branch.body)
                return
            test = self.code.condition(branch.test).code
            self._note(branch, test)
            with self.writer.block("if ", test):
                self.block(branch.body)
                self.writer.end_with("None")

    def visit_Switch(self, node: tree.Switch) -> None:
        arms = exclusive_cases(node)
        if arms is None or len(arms) > _MAX_INLINE_BRANCHES:
            self._in_part("switch", lambda part: part._cases(node))
            return
        scalar = all(self.code.kind_of(test).is_scalar for tests, _ in arms for test in tests)
        value = self.code.term(node.subject, scalar=scalar).checked()
        subject = Term(self.writer.new_local("subject"), value.kind if value.kind.is_number else ANY)
        equalities = [[operation("==", subject, self.code.term(test)) for test in tests] for tests, _ in arms]
        self._note(node, value.code + "".join(each.code for tests in equalities for each in tests))
        self.writer.line(f"{subject.code}: ScriptValue = ", value.code)
        for number, (tests, (_, body)) in enumerate(zip(equalities, arms, strict=True)):
            self._arm(number, reduce(partial(logical, "or"), tests) if tests else None, body)

    def _cases(self, node: tree.Switch) -> None:
        self.writer.is_switch = True
        tests = ("None" if case.test is None else f"lambda: {self.code.value(case.test)}" for case in node.cases)
        choice = runtime_call("chosen_case", self.code.value(node.subject), f"[{', '.join(tests)}]")
        bodies = [(number, case.body) for number, case in enumerate(node.cases) if case.body.statements]
        case = self.writer.new_local("case")
        self._simple(node, f"{case} = " * bool(bodies), choice)
        for number, body in bodies:
            with self.writer.block(f"if {case} <= {number}"):
                self.block(body)

    def visit_While(self, node: tree.While) -> None:
        self._note(node)
        condition = self.code.condition(node.condition)
        test = self._test(node, condition, steps_of(node))
        is_first = self.writer.new_local("is_first") if not node.tests_first else None
        code = logical("or", Term(is_first, BOOLEAN), test).code if is_first else test.code
        if is_first:
            self.writer.line(f"{is_first} = True")
        with self._loop("while ", code, node, is_counted=test is not condition):
            if is_first:
                self.writer.line(f"{is_first} = False")

    def visit_CountingLoop(self, node: tree.CountingLoop) -> None:
        first, last = (self.code.term(bound, scalar=True) for bound in (node.first, node.last))
        step = Term("1", literal=1) if node.step is None else self.code.term(node.step, scalar=True)
        if first.kind.is_integer and last.kind.is_integer and type(step.literal) is int and step.literal > 0:
            values = _python_range(first.checked(), last.checked(), -step.literal if node.downwards else step.literal)
        else:
            values = runtime_call("count_between", first, last, step, "-1" if node.downwards else "1")
        self._for(node, (node.variable,), values)

    def visit_ItemLoop(self, node: tree.ItemLoop) -> None:
        container = self.code.value(node.container)
        if not self.code.kind_of(node.container).is_string:
            self._for(node, (*node.variables, None)[:2], runtime_call("items_with_keys", container))
        elif len(node.variables) == 1:
            self._for(node, node.variables, f"characters_of({container})")
        else:
            self._for(node, node.variables[::-1], f"enumerate(characters_of({container}))")

    def visit_Try(self, node: tree.Try) -> None:
        self._note(node)
        with self.writer.block("try"):
            self.block(node.body)
        with self.writer.block("except MatchError as error"):
            caught = runtime_call("caught_value", "error")
            if node.variable is None:
                self.writer.line(caught)
            else:
                self._assign(node.variable, caught)
            self.block(node.handler)

    def visit_Jump(self, node: tree.Jump) -> None:
        if node.keyword != "reject":
            self._leave(node.keyword)
        elif self.writer.is_part or self.writer.scope.in_function:
            self.writer.line("raise ScriptRejection")
        else:
            self.writer.line("return False")

    def visit_Return(self, node: tree.Return) -> None:
        if node.value is not None:
            self._simple(node, 'local["result"] = ' if self.writer.is_part else "return ", self.code.value(node.value))
        if node.value is None or self.writer.is_part:
            self._leave("return")

    def visit_Throw(self, node: tree.Throw) -> None:
        self._simple(node, "raise ", runtime_call("thrown_value", self.code.value(node.value)))

    def visit_Assert(self, node: tree.Assert) -> None:
        test = negated(self.code.condition(node.condition)).code
        failure = runtime_call("failed_assertion", *([] if node.message is None else [self.code.value(node.message)]))
        self._note(node, failure)
        with self.writer.block("if ", test):
            self.writer.line("raise ", failure)

    def visit_Push(self, node: tree.Push) -> None:
        place = string(node.namespace), string(node.variable.name)
        self._simple(node, "", runtime_call("push_value", *place, self.code.value(node.variable)))


def _python_range(first: Term, last: Term, step: int) -> str:
    if isinstance(last.literal, int):
        stop = str(last.literal + (1 if step > 0 else -1))
    elif step > 0 and last.precedence == Precedence.SUM and last.code.endswith(" - 1"):
        stop = last.code.removesuffix(" - 1")
    else:
        stop = f"{last.at_least(Precedence.SUM)} {'+' if step > 0 else '-'} 1"
    bounds = [first.code, stop, str(step)] if step != 1 else [stop] if first.code == "0" else [first.code, stop]
    return f"range({', '.join(bounds)})"
