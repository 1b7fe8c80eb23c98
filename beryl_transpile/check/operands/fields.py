"""A template's field: its kinds, lists and placeholders, and the conversion that gives its value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple, cast

import regex

from beryl_runtime.fields.times import time_signs
from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model, values
from beryl_transpile.check.advice.habits import warn_of_kinds_in_list
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.check.operands.ensembles import check_ensemble
from beryl_transpile.check.operands.leaves import unknown
from beryl_transpile.check.operands.time_formats import check_time_format
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import quote, suggest

# These came later than definitions did, so a program's own definition of the name wins.
_YIELDING_KINDS = ("datetime", "json", "logfmt")
KINDS = ("int", "float", "hex", "string", "rest", *_YIELDING_KINDS)

_LARGEST_BOUND = 10**30
_BOUNDS = r"(-?[0-9]++)\.\.(-?[0-9]++)"
# What the same field is called in Python's formats and in grok.
_OTHER_NAMES = {"d": "int", "i": "int", "f": "float", "g": "float", "x": "hex", "s": "", "str": "", "data": ""}
_TIME_HELP = "for `2031-03-09 04:05:06`, write `datetime`; for any other time, its format: `%d/%b/%Y:%T %z`, `%s`"
_NO_KINDS = {
    "date": "write the format, as in `{day:%F}` or `{day:%d/%m/%Y}`",
    "time": f"{_TIME_HELP}; a time of day alone is text: `iso_time`",
    **dict.fromkeys(("timestamp", "ts", "iso8601", "rfc3339", "ti"), _TIME_HELP),
    **dict.fromkeys(
        ("epoch", "unix", "unixtime"), "write `%s` for seconds since 1970, `%s.%f`, or `%Q` for milliseconds"
    ),
    **dict.fromkeys(("list", "array"), "write the kind, the separator and three dots: `{ids:int,...}`"),
    **dict.fromkeys(("bool", "boolean"), "list the words: `{ok:(true false)}`"),
    **dict.fromkeys(("kv", "pairs"), "for `key=value` pairs, write `logfmt`"),
}
_TYPES = {"int": "an integer", "float": "a float", "str": "text", "json": "JSON", "logfmt": "a map"}


class _Option(NamedTuple):
    operand: model.Operand
    conversion: model.Conversion | None = None


@dataclass(frozen=True)
class FieldReader:
    """`placed` finds a span of the template in the program, and `decoded` gives the text that one stands for."""

    commands: Commands
    context: Context
    equivalence: Equivalence
    placed: Callable[[Span], Span]
    decoded: Callable[[Span], str]
    raw: bool

    def part(self, operand: model.Operand, span: Span, *captures: model.Capture) -> model.Instruction:
        return model.Instruction(model.NO_REFERENCE, "ET", operand, model.Window(), captures, None, self.placed(span))

    def field(self, field: tree.Field, bare: model.Field, *, is_optional: bool) -> model.Item:
        """`bare` is what it would be without kinds and placeholders. A placeholder is an option that sets nothing."""
        texts = ("-" if span.text == "-" else self.decoded(_inside(span)) for span in field.placeholders)
        placeholders = tuple(model.TemplateText(text, self.equivalence) for text in texts)
        bare = replace(bare, placeholders=placeholders)
        options = [self._option(kind, bare) for kind in field.kinds] or [_Option(bare)]
        self._check_types(field, options)
        if choice := self._time_choice(options):
            options = [option._replace(conversion=choice) for option in options]

        def captures(option: _Option) -> list[model.Capture]:
            may_be_unset = is_optional or bool(placeholders)
            return [model.Capture("%", field.name.text, option.conversion, may_be_unset)] if field.name else []

        if len(options) == 1:
            items = [self.part(options[0].operand, field.span, *captures(options[0]))]
        elif len({option.conversion for option in options}) == 1 and not _is_a(options[0], "list"):
            # One capture round them all is one group of the regex, which is the quickest to read.
            kinds = [self.part(option.operand, kind.span) for option, kind in zip(options, field.kinds, strict=True)]
            items = [self.part(model.Template(self._any_of(kinds, field)), field.span, *captures(options[0]))]
        else:
            pairs = zip(options, field.kinds, strict=True)
            items = [self.part(option.operand, kind.span, *captures(option)) for option, kind in pairs]
        if placeholders and (not field.kinds or _is_a(options[0], "logfmt")):
            items.append(self.part(replace(bare, kind="placeholder"), field.placeholders[0]))
        else:
            items += map(self.part, placeholders, field.placeholders)
        return self._any_of(items, field)

    def _time_choice(self, options: list[_Option]) -> model.Conversion | None:
        """One conversion for several times, if of each two, one has a sign that the other cannot."""
        times = tuple(each for _, each in options if each and each.kind in ("time", "datetime"))
        if not (1 < len(times) == len(options) and self.keeps_signs):
            return None
        pairs = combinations((time_signs(each.parts) for each in times), 2)
        are_apart = all(needed - could or needs - possible for (needed, possible), (needs, could) in pairs)
        return model.Conversion("choice", options=times) if are_apart else None

    @property
    def keeps_signs(self) -> bool:
        """Whether a digit or a punctuation mark in the template matches only itself."""
        return self.equivalence._replace(case=False) == Equivalence()

    def _any_of(self, items: list[model.Instruction], field: tree.Field) -> model.Item:
        return items[0] if len(items) == 1 else model.Group("or", tuple(items), self.placed(field.span))

    def _option(self, kind: tree.Kind, bare: model.Field) -> _Option:
        if kind.separator is None:
            return self._single(kind.item, bare)
        separator = model.TemplateText(self.decoded(kind.separator), self.equivalence)
        help = "a list is a kind, a separator and three dots: `{ids:int,...}`, `{hops:ip, ...}`"
        if kind.span.text[0] == "%" or kind.item.span.text in ("", "rest") or self.is_built_in(kind.item, "logfmt"):
            message = "a list cannot be of `rest`, `logfmt`, a time format or fields without a kind"
        elif not separator.text:
            message = "this list has no separator"
        elif regex.search(r"[\p{L}\p{Nd}{}|]", separator.text):
            message = "a list's separator cannot hold a letter, a digit, a brace or `|`"
        else:
            item = self._single(
                kind.item, replace(bare, opens=False, before_field=True, following=(separator, *bare.following))
            )
            listed = model.Items(self.part(item.operand, kind.item.span), separator, bare.opens)
            return _Option(listed, model.Conversion("list", (separator.text,), item.conversion))
        self.context.report.add("E263", kind.span, message, help)
        return _Option(unknown(self.placed(kind.span)))

    def is_built_in(self, kind: tree.Text | tree.Bracket, *names: str) -> bool:
        name = kind.span.text
        return name in names and not (name in _YIELDING_KINDS and self.context.definitions.has_own(name))

    def _single(self, kind: tree.Text | tree.Bracket, bare: model.Field) -> _Option:
        span, report = kind.span, self.context.report
        if isinstance(kind, tree.Bracket):
            warn_of_kinds_in_list(kind, lambda: [*KINDS, *self.context.definitions.kinds], report)
            return _Option(check_ensemble(kind, self.commands, self.context))
        if self.is_built_in(kind, *KINDS):
            name = cast(Any, span.text)
            self._warn_of_extent(span, bare)
            return _Option(replace(bare, kind=name), None if name == "rest" else model.Conversion(name))
        if span.text.startswith("%"):
            parts = check_time_format(span, self.decoded, report, raw=self.raw)
            conversion = model.Conversion("time", parts, loose=not self.equivalence.is_one_to_one)
            return _Option(replace(bare, kind="time", format=parts, equivalence=self.equivalence), conversion)
        if found := regex.compile(_BOUNDS).fullmatch(span.source.text, span.start, span.end):
            return _Option(replace(bare, kind="int", bounds=self._bounds(span, found)), model.Conversion("int"))
        definitions, place = self.context.definitions, self.placed(span)
        if (key := definitions.resolve_kind(place)) is not None:
            return _Option(model.Embed(key))
        if definitions.are_all_read:
            report.add("E226", span, f"unknown kind {quote(span.text)}", _kind_help(span, definitions.kinds))
        return _Option(unknown(place))

    def _warn_of_extent(self, kind: Span, field: model.Field) -> None:
        report = self.context.report
        if kind.text == "rest" and not field.can_end:
            message = "what follows this field can never be reached: `rest` takes everything"
            report.add("W209", kind, message, "a field without a kind stops at the text after it")
        if kind.text == "logfmt" and any(each.text == " " for each in field.following):
            help = "put the field last, or give more of the text that ends it, as in `{attrs:logfmt} -- {message}`"
            report.add("W260", kind, "before a lone space, `logfmt` takes only one pair", help)

    def _bounds(self, kind: Span, found: regex.Match[str]) -> tuple[int, int] | None:
        report = self.context.report
        low, high = (values.number(Span(kind.source, *found.span(end)), report, _LARGEST_BOUND) for end in (1, 2))
        if low is None or high is None:
            return None
        if low > high:
            report.add("E212", kind, f"the range is reversed: {low} is more than {high}", f"write `{high}..{low}`")
        return min(low, high), max(low, high)

    def _check_types(self, field: tree.Field, options: list[_Option]) -> None:
        known = zip(options, field.kinds, strict=False)
        types = [
            (_described(each.conversion), kind) for each, kind in known if not isinstance(each.operand, model.Phrase)
        ]
        for type, kind in types:
            if type != types[0][0]:
                message = f"{quote(kind.span.text)} gives {type}, but {quote(types[0][1].span.text)} {types[0][0]}"
                help = "choices need one type: `float` takes integers too, and a placeholder is `-` or in single quotes"
                self.context.report.add("E261", kind.span, message, help)
                return


def _inside(quoted: Span) -> Span:
    return Span(quoted.source, quoted.start + 1, quoted.end - 1)


def _is_a(option: _Option, kind: str) -> bool:
    return option.conversion is not None and option.conversion.kind == kind


def _described(conversion: model.Conversion | None) -> str:
    if conversion and conversion.kind == "list":
        return f"a list, each item {_described(conversion.item)}"
    return _TYPES.get(conversion.type if conversion else "str", "a time")


def _kind_help(kind: Span, definitions: list[str]) -> str:
    written, before = kind.text, kind.source.text[: kind.start]
    if (other := _OTHER_NAMES.get(written.lower())) is not None:
        return f"write `{other}`" if other else "a field without a kind is text: write `{name}`"
    if found := regex.fullmatch(r"\s*([0-9]+)\s*(?:-|\.\.+)\s*([0-9]+)\s*", written):
        return f"write the range as `{found[1]}..{found[2]}`"
    name = before.rpartition("{")[2].removesuffix(":")
    if name.isupper() and written.isidentifier() and written.lower() not in (*KINDS, *definitions):
        other = _OTHER_NAMES.get(name.lower(), name.lower() if name.lower() in (*KINDS, *definitions) else "")
        return f"the name comes first: grok's `%{{{name}:{written}}}` is `{{{written}{':' * bool(other)}{other}}}`"
    if written.lower() in _NO_KINDS:
        return _NO_KINDS[written.lower()]
    if regex.search(r"[\\[*+]", written):
        return 'a regex is no kind; name it in a program, as in `DEFINE id { EQ {INTERPRET PCRE;} : ~"[a-z]+" ;; }`'
    if written == "-" or written.startswith("'"):
        return "a placeholder follows a `|`, and its text has a single quote at each end: `{size:int|-|'n/a'}`"
    if regex.search("(?i)yy|%[a-z]", written):
        return (
            "a time format starts with a directive, as in `%Y-%m-%d %H:%M:%S`; put any text before it outside the field"
        )
    listed = (
        f"a kind is {', '.join(KINDS)}, a time format, a range such as `1..12`, words such as `(a b)`, or a definition"
    )
    quoting = f"for this text as a placeholder, write `'{written}'`"
    return suggest(written, [*KINDS, *definitions], quoting if before.endswith("|") and written else listed)
