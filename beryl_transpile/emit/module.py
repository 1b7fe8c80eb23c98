"""The generated module: a header, the program, a fence, and then what a reviewer need not read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.emit.bundler import runtime_parts
from beryl_transpile.emit.bundler.entries import entries_code
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.constants import Constants
from beryl_transpile.emit.layout import statement_lines
from beryl_transpile.emit.names import Namespace
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.python_text import call, identifier, string, value
from beryl_transpile.emit.records import any_rule_code, public_functions, record_type
from beryl_transpile.emit.rules import rule_set_function, rule_tables
from beryl_transpile.emit.script.functions import emit_scripts
from beryl_transpile.emit.sources import Sources, first_uses
from beryl_transpile.emit.statements import Module, Statements
from beryl_transpile.emit.templates import template
from beryl_transpile.optimise.program import Optimised
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx.regex_bugs import OLDEST_REGEX
from beryl_transpile.syntax.script.tree import Script

NewEmitter = Callable[..., CombinatorEmitter]


class ModuleWriter:
    """`program` holds the functions above the fence, and `tables` those below it, whose names open with `_`."""

    def __init__(
        self,
        module: Module,
        chosen: Optimised,
        scripts: Sequence[Script],
        *,
        optimised: bool,
        emitter: NewEmitter = CombinatorEmitter,
    ) -> None:
        self.module, self._optimised, self._emitter = module, optimised, emitter
        self._namespace = Namespace()
        self._scripts = emit_scripts(scripts, module.sources)
        self._called = chosen.definitions
        self._functions = {body: self._definition_name(name, False) for name, body in self._called.items()}
        self.program: list[str] = [self._scripts.source.strip()] if scripts else []
        self.tables: list[str] = []
        for body in self._called.values():
            self._add_definition(body)

    def _function_for(self, caller: str, name: model.Name, body: plan.Node | None = None) -> str:
        """What builds a definition: as a `plan.Call` runs it, or else in the form that its use has given it."""
        body = body or self._called[name]
        if body not in self._functions:
            self._functions[body] = self._definition_name(name, caller.startswith("_"))
            self._add_definition(body)
        return self._functions[body]

    def _definition_name(self, name: model.Name, below_fence: bool) -> str:
        return self._name(
            f"_define_{name}" if below_fence or self.module.constants.is_standard(name) else f"define_{name}"
        )

    def _add_definition(self, body: plan.Node) -> None:
        inner = self._emitter_of(name := self._functions[body])
        self._place(name, "@cache\n" + inner.statements.as_function("Pattern", inner.emit(body)))

    def _place(self, name: str, function: str) -> None:
        (self.tables if name.startswith("_") else self.program).append(function)

    def _name(self, wanted: str) -> str:
        return self._namespace.new(identifier(wanted), content=wanted)

    def _emitter_of(self, function: str) -> CombinatorEmitter:
        statements, definition = Statements(self.module, function), partial(self._function_for, function)
        return self._emitter(statements, self._scripts.names, definition, optimised=self._optimised)

    def new_function(self, wanted: str) -> CombinatorEmitter:
        return self._emitter_of(self._name(wanted))

    def add(self, wanted: str, strategy: Strategy, names: tuple[str, ...]) -> str:
        """Write the function that builds a program, and give its name."""
        emitter = self.new_function(wanted)
        name = emitter.statements.function
        self._place(name, emitter.statements.as_function("Program", program_code(strategy, emitter, names)))
        return name

    def on_loading(self) -> list[str]:
        """The statements that need the runtime, and must run before any function does."""
        least, distances = self.module.least_regex, self.module.sources.distances()
        lines = [call("require_regex", string(least))] * (least != OLDEST_REGEX)
        lines += statement_lines("", "_LINE = ", call("first_lines", value(distances)), "") * bool(distances)
        return lines + self.module.tables()


def module_text(
    source: Source,
    program: model.Program,
    lowered: plan.Lowered,
    chosen: Optimised,
    scripts: Sequence[Script],
    *,
    optimised: bool,
    link: bool,
    comments: bool,
) -> str:
    sources = Sources(source, _landmarks(source, program), first_uses(program, source))
    module = Module(sources, comments, Constants(program.definitions, lowered.definitions))
    writer = ModuleWriter(module, chosen, scripts, optimised=optimised)
    rules = {name: writer.add(f"rule_{name}", strategy, chosen.names(name)) for name, strategy in chosen.rules.items()}
    if chosen.book:
        writer.program.append(rule_set_function(chosen.book, chosen.rules, rules, Statements(module, "all_rules")))
        writer.tables.extend(rule_tables(chosen.book, writer.new_function))
    _add_main(writer, chosen)
    whole = {
        key: writer.add("_whole" if key is None else f"_whole_{key}", strategy, chosen.names(key))
        for key, strategy in (chosen.whole or {}).items()
    }
    record = record_type(chosen)
    exports = public_functions(chosen, whole)
    above, tables = [*module.constants.own(sources), *writer.program], [module.constants.standard(), *writer.tables]
    ending = "\n".join([*writer.on_loading(), exports])
    return template("module.py.jinja").render(
        header=_header(source, program, lowered.main, module) if comments else [],
        record=record,
        program=above,
        tables=tables,
        runtime=runtime_parts("\n".join([record, *above, *tables, ending]), link=link),
        ending=entries_code(program.dictionaries | module.dictionaries) + ending,
    )


def _add_main(writer: ModuleWriter, chosen: Optimised) -> None:
    if chosen.main or not chosen.book:
        writer.add("program", chosen.main or MachineStrategy(plan.Or(())), chosen.names(None))
        return
    together = writer.add("_any_rule", chosen.any_rule, chosen.marks) if chosen.any_rule else None
    body = writer.new_function("program").statements
    writer.tables.append(body.as_function("Program", any_rule_code(chosen, together)))


def _header(source: Source, program: model.Program, main: plan.Node | None, module: Module) -> list[str]:
    from beryl_transpile.emit.header import header_lines  # it is slow to import, and a `Matcher` goes without

    return header_lines(source, program, main, module.least_regex)


def _landmarks(source: Source, program: model.Program) -> dict[str, Span]:
    """In a file of rules, where each of its parts starts."""
    if not program.rules:
        return {}
    spans = {f"DEFINE {name}": body.span for name, body in program.definitions.items() if body.span.source is source}
    spans |= {str(rule.name): rule.span for rule in program.rules}
    return spans | ({"": program.main.span} if program.main else {})
