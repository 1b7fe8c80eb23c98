"""A module's `Record`, and the functions that it exports: `parse` and `records` are written out for the program."""

from __future__ import annotations

import keyword
from collections.abc import Mapping

from beryl_transpile.emit.layout import INDENT, statement_lines
from beryl_transpile.emit.python_text import Code, bracketed, call, identifier, string, value
from beryl_transpile.emit.splitting import splitting_of
from beryl_transpile.emit.statements import Statements
from beryl_transpile.emit.templates import template
from beryl_transpile.optimise.program import Optimised, ProgramKey
from beryl_transpile.optimise.strategies import RegexStrategy
from beryl_transpile.plan.variable_types import VariableType

_TYPE_NAMES = ("Any", "bool", "float", "int", "list", "str")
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


def any_rule_code(chosen: Optimised, together: str | None) -> str:
    """The main program of a file of only rules. `together` names a function that builds `chosen.any_rule`."""
    if together:
        return call("MarkedRulesProgram", "_rules", together, names=chosen.names(None))
    return call("AnyRuleProgram", "_rules", names=chosen.names(None), sliding=chosen.sliding)


def public_functions(chosen: Optimised, whole: Mapping[ProgramKey, str], body: Statements) -> str:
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
    )
    return template("exports.py.jinja").render(
        has_rules=bool(chosen.book), catalog=_statement("", "rules = ", catalog), readers=_readers(chosen)
    )


def _readers(chosen: Optimised) -> dict[str, str] | None:
    """The statements with which `parse` and `records` read `text`, if a regex's groups say it all."""
    main, fields = chosen.main, _fields(chosen)
    if not isinstance(main, RegexStrategy) or not fields.keys() <= main.layout.direct.keys():
        return None
    from_groups = {name: _field(name, main.layout.direct[name], each) for name, each in fields.items()}
    splitting = splitting_of(main.original, main.required) if main.short >= 0 else None

    def reader(margin: str, give: str, then: list[str]) -> str:
        def given(depth: int, test: str, values: Mapping[str, str]) -> list[str]:
            record = bracketed("{", (f"{string(name)}: {values[name]}" for name in fields), "}")
            inner = margin + INDENT * (depth + bool(test))
            head = [_statement(margin + INDENT * depth, "if ", test, ":")] * bool(test)
            return [*head, _statement(inner, give, record), *(inner + line for line in then)]

        lines = []
        if splitting:
            lines += [_statement(margin, "if ", " and ".join(splitting.guards), ":"), f"{margin}{INDENT}try:"]
            lines += [_statement(margin + INDENT * 2 + step.indent, *step[:3]) for step in splitting.steps]
            lines += [margin + INDENT + line for line in ("except ValueError:", "    pass  # too few words", "else:")]
            lines += given(2, " and ".join(splitting.tests), splitting.values)
        found = "(found := _find(text))" if fields else "_find(text)"
        return "\n".join(lines + given(0, f"{found} is not None", from_groups))

    return {"parse": reader(INDENT, "return ", []), "records": reader(INDENT * 2, "yield ", ["continue"])}


def _field(name: str, how: str | int, type: VariableType) -> str:
    group = string(name)
    if how == "%":
        return f"found[{group}]"
    if isinstance(how, int):
        code = f"len(found[{group}])" + (f" // {how}" if how > 1 else "")
    else:
        code = f"found.span({group})[0]" if how == "@" else f"{how}_field(found[{group}], {group})"
    return code if type.is_always_set else f"None if found[{group}] is None else {code}"
