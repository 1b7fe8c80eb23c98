"""A module's `Record`, the conversions of its fields, and the functions that it exports."""

from __future__ import annotations

import keyword
from collections.abc import Mapping

from beryl_transpile.check import model
from beryl_transpile.emit.layout import statement_lines
from beryl_transpile.emit.python_text import Code, bracketed, call, identifier, string, value
from beryl_transpile.emit.templates import template
from beryl_transpile.optimise.program import Optimised, ProgramKey
from beryl_transpile.plan.variable_types import VariableType

_TYPE_NAMES = ("Any", "bool", "datetime", "dict", "float", "int", "list", "str")
_AMBIGUOUS_NAMES = ("l", "I", "O")  # to a linter


def record_type(chosen: Optimised) -> str:
    fields = {name: each.annotation for name, each in _fields(chosen).items()}
    if all(map(_can_be_an_attribute, fields)):
        declared = "".join(f"\n    {name}: {annotation}" for name, annotation in fields.items())
        return 'class Record(TypedDict):\n    """What `parse` gives."""' + "\n" * bool(fields) + declared
    entries = bracketed("{", (f"{string(name)}: {annotation}" for name, annotation in fields.items()), "}")
    return "# What `parse` gives.\n" + _statement("", "Record = ", call("TypedDict", '"Record"', entries))


def _statement(margin: str, head: str, expression: str, tail: str = "") -> str:
    return "\n".join(statement_lines(margin, head, expression, tail))


def _fields(chosen: Optimised) -> dict[str, VariableType]:
    return {name: each for name, each in chosen.variables[None].items() if not name.isdigit()}


def _can_be_an_attribute(name: str) -> bool:
    """Python changes some names as it reads them: it normalises letters, and mangles `__x`."""
    is_kept = identifier(name) == name and name.isidentifier() and not name.startswith("__")
    return is_kept and not keyword.iskeyword(name) and name not in _TYPE_NAMES + _AMBIGUOUS_NAMES


def conversion_code(conversion: model.Conversion) -> Code:
    if conversion.kind == "time":
        return Code(call("TimeField", *map(string, conversion.parts), loose=conversion.loose))
    if conversion.kind == "choice":
        return Code(call("TimeChoice", *map(conversion_code, conversion.options)))
    if conversion.kind == "list":
        item = [conversion_code(conversion.item)] if conversion.item else []
        return Code(call("ListField", *map(string, conversion.parts), *item))
    return Code(f"{conversion.kind}_field")


def any_rule_code(chosen: Optimised, together: str | None) -> str:
    """The main program of a file of only rules. `together` names a function that builds `chosen.any_rule`."""
    if together:
        return call("MarkedRulesProgram", "_rules", together, names=chosen.names(None))
    return call("AnyRuleProgram", "_rules", names=chosen.names(None), sliding=chosen.sliding)


def _column_kinds(chosen: Optimised) -> dict[ProgramKey, dict[str, str]]:
    """As `Catalog` takes them."""
    main = {name: each.column_kind for name, each in _fields(chosen).items()}
    kinds: dict[ProgramKey, dict[str, str]] = {None: {name: kind for name, kind in main.items() if kind != "str"}}
    for rule in chosen.rules:
        own = {name: each.column_kind for name, each in chosen.variables[rule].items()}
        kinds[rule] = {name: kind for name, kind in own.items() if kind != main.get(name, "str")}
    return {key: each for key, each in kinds.items() if each}


def public_functions(chosen: Optimised, whole: Mapping[ProgramKey, str]) -> str:
    """The module's end. `whole` names a function that builds each of `chosen.whole`."""
    others = {name: None for key in chosen.rules for name in chosen.names(key) if name not in chosen.variables[None]}
    builders = bracketed("{", (f"{value(key)}: {function}" for key, function in whole.items()), "}")
    catalog = call(
        "Catalog",
        "__name__",
        "_program",
        *(["_rules.rules"] if chosen.book else []),
        names=tuple(others),
        whole=None if chosen.whole is None else Code(builders),
        kinds=Code(value(_column_kinds(chosen))),
    )
    return template("exports.py.jinja").render(has_rules=bool(chosen.book), catalog=_statement("", "rules = ", catalog))
