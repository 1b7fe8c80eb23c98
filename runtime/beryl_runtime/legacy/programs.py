"""The old program classes and token forms, which took compiled regexes and finders where today's take searchers."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from beryl_runtime.budget import Budget
from beryl_runtime.combinators import regex_leaves, search
from beryl_runtime.engines import capture_layout
from beryl_runtime.engines.automaton import Automaton
from beryl_runtime.host import Host
from beryl_runtime.legacy.finders import searcher_for
from beryl_runtime.match import NO_MATCH, Capture, Results, SuccessfulMatch
from beryl_runtime.programs import machine_program
from beryl_runtime.programs.program import Program
from beryl_runtime.programs.regular_program import RegularProgram
from beryl_runtime.programs.scripted_program import ScriptedProgram
from beryl_runtime.records.subjects import OnMiss
from beryl_runtime.rules import lexer, tokenizer


class OldLayout(NamedTuple):
    """A layout held its regex. `tables` are the arguments of today's."""

    pattern: Any
    tables: dict[str, Any]


def CaptureLayout(pattern: Any, **tables: Any) -> OldLayout:
    return OldLayout(pattern, tables)


def AutomatonLayout(pattern: Any, **tables: Any) -> OldLayout:
    return OldLayout(pattern, tables | {"automaton": Automaton})


def PFused(layout: OldLayout) -> regex_leaves.PFused:
    return regex_leaves.PFused(searcher_for(layout.pattern), capture_layout.CaptureLayout(**layout.tables))


def Found(finder: Any) -> search.Found:
    return search.Found(searcher_for(finder))


class RegexProgram(RegularProgram):
    """Also `EitherProgram`, which had `preferred`."""

    def __init__(
        self, layout: OldLayout, finder: Any = None, *, quick: Any = None, short: int = -1, required: str = "",
        offset: int = 0, pinned: bool = False, preferred: Sequence[Any] = (), names: Collection[str] = (),
        new_layout: Callable[..., capture_layout.CaptureLayout] = capture_layout.CaptureLayout, **for_speed: Any,
    ) -> None:  # fmt: skip
        self.pattern = layout.pattern
        searcher = searcher_for(finder or layout.pattern, pinned=pinned, quick=quick, short=short, required=required)
        options = [searcher_for(each) for each in preferred]
        super().__init__(searcher, new_layout(**layout.tables), offset=offset, options=options, names=names)

    def find(self, text: str) -> Any:
        """The engine's own match, which a written-out `parse` reads."""
        found: Any = self.match(text)
        return found._found if found else None


def BackedProgram(fallback: machine_program.MachineProgram, *arguments: Any, **options: Any) -> RegexProgram:
    """It has no detailed regex: what its groups cannot say comes from `fallback`, the program as combinators."""

    class ReadByCombinators(capture_layout.CaptureLayout):
        def describe(
            self, found: Any, results: Results | None, budget: Budget | None = None, every: bool = False
        ) -> list[Capture]:
            origin = (found.pos if options.get("pinned") else found.start()) - options.get("offset", 0)
            host = Host(timeout=None if budget is None else budget.timeout)
            again = (
                machine_program.Call(fallback, found.string, host, True, found.start()).match_from(origin) or NO_MATCH
            )
            if results is not None:
                results.update(again.results)
            return again._read_captures()

    return RegexProgram(*arguments, new_layout=ReadByCombinators, **options)


def MachineProgram(
    pattern: Any, *, required: Sequence[str] = (), names: Collection[str] = (), boundary: Any = None, **for_speed: Any
) -> machine_program.MachineProgram:
    """Also `UnorderedProgram`."""
    return machine_program.MachineProgram(pattern, required=required, names=names, boundary=boundary)


def RetryingProgram(whole: Program, *for_speed: Any, **more: Any) -> Program:
    """`whole` is the same program as combinators."""
    return whole


class ShorteningProgram(ScriptedProgram):
    """The solutions at one start differ only in how far the last run goes. At a `reject` it gives a character back."""

    regular: RegexProgram

    def accepted(self, text: str, host: Host, budget: Budget) -> Iterator[SuccessfulMatch]:
        find, origin = self.regular.searcher.over(text, budget).find, 0
        while origin <= len(text) and (found := find(origin)):
            origin = found.start() + 1
            while found and (match := self.verdict(found, host, budget)) is None:
                found = self.regular.pattern.match(text, found.start(), found.end() - 1)
            if found and match is not None:
                yield match
                origin = found.end()


def RegexForm(rule: Any, pattern: Any, first: str) -> lexer.RegexForm:
    return lexer.RegexForm(rule, searcher_for(pattern, pinned=True), first)


def AutomatonForm(rule: Any, automaton: Any, first: str) -> lexer.RegexForm:
    return RegexForm(rule, automaton._replace(longest=True), first)


def LexerBranch(rule: Any, ties: Any = None, by_text: bool = True) -> lexer.LexerBranch:
    return lexer.LexerBranch(rule, ties and searcher_for(ties, pinned=True), by_text)


def Lexer(pattern: Any, *branches: lexer.LexerBranch, **options: Any) -> lexer.Lexer:
    searcher = searcher_for(pattern)
    searcher.core = None  # the branches' groups had names, and the core's `lastindex` counts only those without
    return lexer.Lexer(searcher, *branches, **options)


def Tokenizer(
    *forms: Any, lexer: Any = None, ascii_lexer: Any = None, tame: Any = None, **options: Any
) -> tokenizer.Tokenizer:
    """With `tame`, the lexer was linear only on some texts."""
    return tokenizer.Tokenizer(*forms, lexer=None if tame else lexer, **options)


def each_record(
    parse: Callable[..., Any], lines: Iterable[str], on_miss: OnMiss, options: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    program: Any = Program()
    program.parse = parse
    return Program.records(program, lines, on_miss=on_miss, **options)


def recent_integer(text: str) -> None:
    """There was a cache, and this is a miss."""


def short_integer(text: str) -> int | None:
    return int(text) if len(text) <= 20 and re.fullmatch("[+-]?[0-9]+", text) else None


def split_at_spaces(text: str, most: int) -> list[str]:
    return re.split(" +", text, maxsplit=most)
