"""The passes, in order: parse, check, lower, optimise and partition, emit.

Importing a pass takes far longer than running it on a short program, so those that not every run needs are imported
where they are used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from beryl_transpile.check import model
from beryl_transpile.check.files import StoredSource
from beryl_transpile.check.program import check_program
from beryl_transpile.diagnostics import CompileError, Diagnostic, Source, Span, in_source_order
from beryl_transpile.fuse.advice import ambiguous_repetitions
from beryl_transpile.limits import deep_recursion
from beryl_transpile.modifiers import UNMODIFIED, Modifiers
from beryl_transpile.optimise.backends import BACKENDS
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.lower import lower
from beryl_transpile.plan.variables import all_nodes, names_captured, unset_variables
from beryl_transpile.rx import nodes as rx
from beryl_transpile.template_source import TemplateSource

if TYPE_CHECKING:
    from beryl_transpile.syntax.script.tree import Script


Written = TypeVar("Written")
Parsed = TypeVar("Parsed")


@dataclass(frozen=True, eq=False)
class Analysed:
    """A program without errors. `names` are the variables and numbered groups that it can set."""

    source: Source
    program: model.Program
    scripts: list[Script]
    lowered: plan.Lowered
    names: list[str]
    warnings: list[Diagnostic]
    modifiers: Modifiers = UNMODIFIED


@deep_recursion()
def analyse(source: Source, encoding: str | None = None, modifiers: Modifiers = UNMODIFIED) -> Analysed:
    """Raises `CompileError`. `encoding` is that of the files which the program names."""
    if not isinstance(source, TemplateSource):
        return _analyse(source, encoding, modifiers)
    try:
        analysed = _analyse(source, encoding, modifiers)
    except CompileError as error:
        raise CompileError(map(source.as_typed, error.diagnostics)) from None
    return replace(analysed, warnings=list(map(source.as_typed, analysed.warnings)))


def _analyse(source: Source, encoding: str | None, modifiers: Modifiers) -> Analysed:
    program, diagnostics = check_program(source, encoding=encoding)
    return analyse_checked(source, program, diagnostics, modifiers)


@deep_recursion()
def analyse_checked(
    source: Source, program: model.Program, found: Iterable[Diagnostic], modifiers: Modifiers = UNMODIFIED
) -> Analysed:
    """The passes after the checker, which has `found` these problems. Raises `CompileError`."""
    program, diagnostics = modifiers.of_program(program), list(found)
    scripts = _parsed_scripts(program, diagnostics)
    regexes = _parsed_regexes(program.embedded, diagnostics)
    if _errors(diagnostics):
        raise CompileError(_errors(diagnostics + _checked_scripts(scripts, set())[1]))
    lowered = lower(program, regexes)
    nodes = all_nodes(lowered)
    captured = names_captured(nodes)
    assigned, mistakes = _checked_scripts(scripts, captured)
    names = captured | assigned
    diagnostics += [*mistakes, *unset_variables(nodes, names), *ambiguous_repetitions(nodes)]
    if _errors(diagnostics):
        raise CompileError(_errors(diagnostics))
    lowered = replace(modifiers.of_plan(lowered), effects=_effects(scripts))
    return Analysed(source, program, scripts, lowered, sorted(names), in_source_order(diagnostics), modifiers)


@deep_recursion()
def generate(
    analysed: Analysed, backend: str = "auto", *, link: bool = False, comments: bool = True, whole: bool | None = None
) -> str:
    """A module that is only to be run is made sooner without its header and `comments`.

    Unless `whole` says otherwise, such a one also lacks the second form of each program that `fullmatch` can need.
    """
    from beryl_transpile.emit.bundler.linking import linked_module
    from beryl_transpile.emit.module import module_text
    from beryl_transpile.optimise.program import optimised_program

    if backend not in BACKENDS:
        raise ValueError(f"backend must be one of {', '.join(map(repr, BACKENDS))}, not {backend!r}")
    whole = comments if whole is None else whole
    chosen = optimised_program(analysed.lowered, backend, _assigned(analysed.scripts), whole=whole)
    parts = analysed.source, analysed.program, analysed.lowered, chosen, analysed.scripts
    text = module_text(*parts, optimised=backend != "combinators", link=link, comments=comments)
    return linked_module(text, _stored(analysed, backend), is_read=comments) if link else text


def _stored(analysed: Analysed, backend: str) -> dict[str, object]:
    """All that decides what a module does. This format is released: a key may be added, but keeps its meaning."""
    source, text = analysed.source, analysed.source.text
    for span in sorted((test.span for test in analysed.program.tests), key=lambda span: -span.start):
        text = text[: span.start] + " " + "\n" * span.text.count("\n") + text[span.end :]  # lines keep their numbers
    stored = {
        "name": source.path and source.path.name,
        "text": text.rstrip(),
        "files": {name: each.removesuffix("\n") + "\n" for name, each in analysed.program.files.items()},
        "backend": backend,
        "modifiers": {name: value for name, value in analysed.modifiers._asdict().items() if value},
    }
    return {key: value for key, value in stored.items() if value}


def generate_again(stored: Mapping[str, Any]) -> str:
    """Today's linked module for the program that an older one holds. `beryl_runtime.linked` calls this."""
    path = Path(stored["name"]) if "name" in stored else None
    source = StoredSource(
        stored["text"], path, files=stored.get("files", {}), dictionaries=stored.get("dictionaries", {})
    )
    analysed = analyse(source, None, Modifiers(**stored.get("modifiers", {})))
    return generate(analysed, stored["backend"], link=True, comments=False, whole=True)


def _assigned(scripts: list[Script]) -> dict[Span, tuple[str, ...]]:
    if not scripts:
        return {}
    from beryl_transpile.check.script.effects import assigned_by_each

    return assigned_by_each(scripts)


def _effects(scripts: list[Script]) -> dict[Span, model.Effects]:
    if not scripts:
        return {}
    from beryl_transpile.check.script.effects import effects_of_each

    return effects_of_each(scripts)


def _parsed_scripts(program: model.Program, diagnostics: list[Diagnostic]) -> list[Script]:
    if not program.scripts:
        return []
    from beryl_transpile.check.script.labels import labelled
    from beryl_transpile.syntax.script.statements import parse_script

    return labelled(list(_each_parsed(parse_script, program.scripts, diagnostics).values()), program)


def _checked_scripts(scripts: list[Script], captured: set[str]) -> tuple[set[str], list[Diagnostic]]:
    """The variables that they set, and their mistakes."""
    if not scripts:
        return set(), []
    from beryl_transpile.check.script.mistakes import check_scripts, variables_set

    return variables_set(scripts), check_scripts(scripts, captured)


def _parsed_regexes(written: list[model.Embedded], diagnostics: list[Diagnostic]) -> dict[model.Embedded, rx.Node]:
    if not written:
        return {}
    from beryl_transpile.rx.parse.parser import read_embedded

    regexes = _each_parsed(read_embedded, written, diagnostics)
    diagnostics += [warning for read in regexes.values() for warning in read.warnings]
    return {leaf: read.node for leaf, read in regexes.items()}


def _each_parsed(
    parse: Callable[[Written], Parsed], written: Iterable[Written], diagnostics: list[Diagnostic]
) -> dict[Written, Parsed]:
    parsed = {}
    for item in dict.fromkeys(written):
        try:
            parsed[item] = parse(item)
        except CompileError as error:
            diagnostics += error.diagnostics
    return parsed


def _errors(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    return [found for found in diagnostics if found.severity == "error"]
