"""From the options of `beryl-grep` and the program's variables to the format of its records."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

from beryl_runtime.records.subjects import heading_of
from beryl_transpile.cli.grep.messages import UnsuitedProgram, say
from beryl_transpile.diagnostics import did_you_mean
from beryl_transpile.grep.job import View
from beryl_transpile.grep.output.fields import Field
from beryl_transpile.grep.output.formats import Format
from beryl_transpile.grep.output.records import JsonLines, RuleRecords
from beryl_transpile.grep.output.tables import Csv, PickedRecords, Tabular, Tally, Tsv


class Offered(NamedTuple):
    """What a record can hold. `kinds` has the variables. `rule_kind` is None if the matches are not those of rules."""

    kinds: Mapping[str, str]
    rule_kind: str | None
    has_lines: bool

    def field(self, source: Any) -> Field:
        return Field(source, source, {"line": "int", "rule": self.rule_kind or ""}.get(source, "str"))

    @property
    def sources(self) -> list[str]:
        return ["file", *["line"] * self.has_lines, *["rule"] * bool(self.rule_kind)]


def record_format(options: Namespace, offered: Offered, view: View) -> Format:
    if options.json:
        return JsonLines(with_numbers=offered.has_lines)
    if options.count_by is not None:
        fields = _picked(options.count_by, "--count-by", offered)
        return Tally(_tabular(options, [it._replace(heading=heading_of(it.heading, ["count"])) for it in fields]))
    if options.fields is None and options.records:
        return _variables_as_json(offered, with_names=bool(options.with_names), with_numbers=options.line_number)
    fields = _all(offered, view) if options.fields is None else _picked(options.fields, "--fields", offered)
    if options.parquet is None:
        return _tabular(options, fields)
    if not find_spec("pyarrow"):
        raise UnsuitedProgram("--parquet needs the extra beryl-transpile[arrow]: pip install pyarrow")
    from beryl_transpile.grep.output.parquet import Parquet

    return Parquet(fields)


def _variables_as_json(offered: Offered, *, with_names: bool, with_numbers: bool) -> Format:
    if offered.rule_kind:
        return RuleRecords(list(offered.kinds), with_names=with_names, with_numbers=with_numbers)
    places = ["file"] * with_names + ["line"] * with_numbers
    variables = [Field(heading_of(name, places), "variable", kind, name) for name, kind in offered.kinds.items()]
    return PickedRecords([*(variables or [offered.field("text")]), *map(offered.field, places)])


def _tabular(options: Namespace, fields: Sequence[Field]) -> Tabular:
    if options.records:
        return PickedRecords(fields)
    return (Tsv if options.tsv else Csv)(fields, guarded=not options.raw, with_header=not options.no_header)


def _all(offered: Offered, view: View) -> list[Field]:
    kinds = {} if view in ("rules", "tokens") else offered.kinds
    has_text = not kinds and (view in ("matches", "tokens") or not offered.rule_kind)
    variables = (Field(heading_of(name, offered.sources), "variable", kind, name) for name, kind in kinds.items())
    return [*map(offered.field, offered.sources + ["text"] * has_text), *variables]


def _picked(listed: str, option: str, offered: Offered) -> list[Field]:
    names = [name.strip() for name in listed.split(",")]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise UnsuitedProgram(f"{option} has {twice} twice")
    return [_field(name, option, offered) for name in names]


def _field(written: str, option: str, offered: Offered) -> Field:
    if written in offered.sources or (written == "text" and written not in offered.kinds):
        if written in offered.kinds:
            say(f"warning: {option}: {written} is the input's; the program's own {written} is %{written}")
        return offered.field(written)
    name, dot, path = written.removeprefix("%").partition(".")
    if (kind := offered.kinds.get(name)) is None:
        known = [*offered.sources, *(heading_of(each, offered.sources) for each in offered.kinds)]
        advice = did_you_mean(name, known) or f"there are {', '.join(known)}"
        raise UnsuitedProgram(f"{option}: there is no field {name!r}; {advice}")
    if dot and not (path and (kind in ("any", "json", "logfmt") or kind.startswith("list"))):
        raise UnsuitedProgram(f"{option}: {written} names no item of a json, logfmt or list field")
    return Field(written, "variable", ("str" if kind == "logfmt" else "any") if dot else kind, name, path)
