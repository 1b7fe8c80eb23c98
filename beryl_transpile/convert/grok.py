"""A grok expression as a Beryl program, with a definition for each pattern that it uses.

The expression is written out as one regex, in which each reference is a named group. That is converted as any regex is,
so flags and empty repetitions keep their meaning, and each such group then becomes an EM.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import regex

from beryl_transpile.convert.definitions import with_definitions
from beryl_transpile.convert.embedded import standalone
from beryl_transpile.convert.grok_patterns import (
    PREAMBLE,
    GrokField,
    GrokPattern,
    Reference,
    read_pattern,
    read_pattern_files,
    refuse,
    variable_name,
)
from beryl_transpile.convert.layout import program_text
from beryl_transpile.convert.outline import NOTHING, Choice, Instruction, Item, chain, parts
from beryl_transpile.convert.program import outline_of
from beryl_transpile.diagnostics import Source, Span, did_you_mean
from beryl_transpile.limits import deep_recursion

PathName = str | os.PathLike[str]

_LONGEST_EXPANSION = 200_000
_DEEPEST_REFERENCE = 40
_GROUP = "grok__reference"
_CONVERSIONS = {"int": "trunc(number(#{0}))", "float": "number(#{0}) * 1.0"}


@deep_recursion()
def from_grok(pattern: str, patterns: PathName | Iterable[PathName] = (), *, encoding: str | None = None) -> str:
    """`patterns` are the files, or folders of them, that define its names. Raises `CompileError`."""
    if not isinstance(pattern, str):
        raise TypeError(f"a pattern is a str, not {type(pattern).__name__}")
    known = read_pattern_files([patterns] if isinstance(patterns, str | os.PathLike) else patterns, encoding)
    grok = _Grok(Span(Source(pattern), 0, len(pattern)), known)
    main, definitions = grok.outline()
    if script := "".join(_conversions(grok.fields.values())):
        main = chain(main, replace(NOTHING, pattern=f"NULL : ||{script}\n||"))
    shared, repeated = with_definitions(Choice((main, *definitions.values())))
    main, *bodies = parts(shared)
    return program_text(main, dict(zip(definitions, bodies, strict=True)) | repeated)


def _conversions(fields: Iterable[GrokField]) -> Iterator[str]:
    """One last script, so that all before it is one regex. A field that is not set, or is no number, stays as it is."""
    for name, type, _ in fields:
        if type:
            yield f"\n  try {{ #{name} := {_CONVERSIONS[type].format(name)} }} catch {{ }}"


class _Grok:
    def __init__(self, expression: Span, known: dict[str, Span]) -> None:
        self._expression, self._known = expression, known
        self._read: dict[Span, GrokPattern] = {}
        self.fields: dict[str, GrokField] = {}
        # The numbers of the references that lie within what has to stay a regex, and so can be no EM.
        self._inlined: set[int] = set()

    def outline(self) -> tuple[Item, dict[str, Item]]:
        while True:
            self._references: list[Reference] = []
            self._definitions: dict[str, Item] = {}
            self._length = 0
            whole = standalone(PREAMBLE + self._expanded(self._expression, ()), "pcre")
            offsets = (0,) * len(whole.pattern) + (self._expression.end,)
            groups = {f"{_GROUP}{index}": partial(self._embed, each) for index, each in enumerate(self._references)}
            main = outline_of(replace(whole, span=self._expression, offsets=offsets), groups)
            used = dict(self._used_by(main))
            left = {number for item in (main, *used.values()) for number in _references_in_leaves(item)}
            if not left:
                return main, used
            self._inlined |= left

    def _expanded(self, span: Span, within: tuple[str, ...]) -> str:
        if span not in self._read:
            self._read[span] = read_pattern(span)
            for field in self._read[span].fields:
                self._note(field)
        self._length += len(span.text) + 1
        if self._length > _LONGEST_EXPANSION or len(within) > _DEEPEST_REFERENCE:
            limit = f"limit of {_LONGEST_EXPANSION:,} characters or {_DEEPEST_REFERENCE} levels"
            refuse("E406", self._expression, f"written out, this passes the {limit}", "convert its parts one by one")
        return "".join(each if isinstance(each, str) else self._group(each, within) for each in self._read[span].pieces)

    def _group(self, reference: Reference, within: tuple[str, ...]) -> str:
        name, number = reference.name.text, len(self._references)
        if name not in self._known:
            advice = "give the files that define it, as `--patterns PATH` or `patterns=[…]`; none is built in"
            refuse("E407", reference.name, f"unknown pattern `{name}`", did_you_mean(name, self._known) or advice)
        if name in within:
            cycle = " → ".join((*within[within.index(name) :], name))
            refuse("E407", reference.name, f"the patterns refer to each other: {cycle}", "grok cannot recurse")
        self._references.append(reference)
        body = self._expanded(self._known[name], (*within, name))
        body = f"(?:{body})" if number in self._inlined else f"(?<{_GROUP}{number}>{body})"
        return f"(?<{reference.field.variable}>{body})" if reference.field else body

    def _note(self, field: GrokField) -> None:
        first = self.fields.setdefault(field.variable, field)
        names = [regex.findall(r"[^][.]+", each.written.text) for each in (first, field)]
        if names[0] != names[1]:
            message = f"`{first.written.text}` and `{field.written.text}` would both be the variable `{field.variable}`"
            refuse("E407", field.written, message, "rename one of them")
        if field.type and first.type != "float":
            self.fields[field.variable] = field

    def _embed(self, reference: Reference, body: Item) -> Item:
        """Under other flags a pattern means something else, and gets another name."""
        stem = variable_name(reference.name.text)
        stem += "_" * bool(regex.fullmatch("part[0-9]+", stem))  # the names of `with_definitions`
        names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        free = (name for name in names if name == stem or name not in self._known)
        return Instruction("EM", next(name for name in free if self._definitions.setdefault(name, body) == body))

    def _used_by(self, main: Item) -> Iterator[tuple[str, Item]]:
        """Each definition before those that it uses."""
        bodies, seen = [main], set()
        for body in bodies:
            for item in _instructions(body):
                if item.type == "EM" and item.pattern not in seen:
                    seen.add(item.pattern)
                    bodies.append(self._definitions[item.pattern])
                    yield item.pattern, bodies[-1]


def _instructions(item: Item) -> Iterator[Instruction]:
    if isinstance(item, Instruction):
        yield item
    for part in parts(item):
        yield from _instructions(part)


def _references_in_leaves(item: Item) -> Iterator[int]:
    for leaf in _instructions(item):
        if "INTERPRET PCRE" in leaf.commands:
            yield from map(int, regex.findall(rf"\(\?<{_GROUP}([0-9]+)>", leaf.pattern))
