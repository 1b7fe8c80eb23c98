"""Recognises an instruction's commands, and refuses those that do not suit it or each other."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import combinations

from beryl_transpile.check import values
from beryl_transpile.check.model import Amount, Window
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical, tree
from beryl_transpile.syntax.report import Report, quote, suggest

_ANY_NUMBER = 1_000


@dataclass(frozen=True)
class _Form:
    types: tuple[str, ...]
    arguments: str = ""
    least: int = 0
    most: int = 0


_WINDOW = _Form(tuple(lexical.TYPES.values()), "n", 1, 1)
_COMPARING = ("EQ", "ES", "EC", "EN", "ET")
_ENSEMBLES = ("ES", "EC")
_REPEATABLE = ("EX", "EQ", "ES", "EC", "EV", "EM", "ET")
_WINDOW_COMMANDS = ("OFFSET", "RANGE", "FENCE", "RETREAT", "ANCHOR")
_IN_PROSE = ("EX", "EQ", "ES", "EC", "EM", "ET")
_SOUGHT = '~"text" | (list) | definition'
# These can be given more than once.
OF_CONTEXT = {
    f"{negation}{name}": _Form(_IN_PROSE, f"{_SOUGHT} {distance}", 1, 4)
    for negation in ("", "NOT ")
    for name, distance in [
        ("PRECEDED BY", "[WITHIN n [WORDS]]"),
        ("FOLLOWED BY", "[WITHIN n [WORDS]]"),
        ("NEAR", "WITHIN n [WORDS]"),
    ]
}
FORMS = {
    **dict.fromkeys(_WINDOW_COMMANDS, _WINDOW),
    "IGNORE CASE": _Form(_COMPARING, "[language]", 0, 1),
    "IGNORE ADORNMENTS": _Form(_COMPARING),
    "IGNORE ACCENT": _Form(_COMPARING, "[language | FILE path]", 0, _ANY_NUMBER),
    "IGNORE DIGITSEPARATOR": _Form(_COMPARING, "[language | FILE path]", 0, _ANY_NUMBER),
    "IGNORE LOOKALIKES": _Form(_COMPARING, "[FILE path]", 0, _ANY_NUMBER),
    "FUZZY": _Form(("EQ", *_ENSEMBLES), "k | p% [TRANSPOSE] [ONLY (list)]", 1, 4),
    "INTERPRET": _Form(("EQ",), "dialect", 1, 1),
    "USE LANGUAGE": _Form(_ENSEMBLES, "language | ANY | path", 1, _ANY_NUMBER),
    "USE NUMBERSYSTEM": _Form(_ENSEMBLES, "system", 1, 1),
    "IMPLEMENT": _Form(_ENSEMBLES, "path", 1, _ANY_NUMBER),
    "EXCEPT": _Form(_ENSEMBLES),
    "SHORTEST": _Form(("EV", "ER")),
    "LONGEST": _Form(("EV",)),
    "UNTIL": _Form(("EV",), '~"characters"', 1, 1),
    "BALANCED": _Form(("EV",)),
    "CONTIGUOUS": _Form(("ER",)),
    "SCATTERED": _Form(("ER",)),
    "ATOMIC": _Form(("ER",)),
    "REPEAT": _Form(_REPEATABLE),
    "FROM": _Form(("ES",), "path", 1, _ANY_NUMBER),
    "WORDS": _Form(_IN_PROSE),
    **OF_CONTEXT,
}
# Beside REPEAT, these are commands of the ER that it stands for.
OF_THE_REPETITION = ("REPEAT", "SHORTEST", "ATOMIC")
EXTENTS = ("SHORTEST", "LONGEST", "UNTIL", "BALANCED")
_UNFINISHED = {name.rpartition(" ")[0] for name in FORMS} | {"NOT"}
_CONFLICTS = {
    frozenset(pair): help
    for pairs, help in [
        ([("ANCHOR", "OFFSET"), ("ANCHOR", "FENCE")], "ANCHOR alone says where to start; RANGE can bound the end"),
        ([("RANGE", "RETREAT")], "give the window's length once: RANGE from its start, or RETREAT from its end"),
        ([*combinations(EXTENTS, 2), ("CONTIGUOUS", "SCATTERED")], "keep one of them"),
        ([("FROM", "EXCEPT")], "to negate a dictionary, use an ER with `REPEAT 0`"),
        ([("REPEAT", other) for other in EXTENTS if other != "SHORTEST"], "only a plain EV can be repeated"),
        (
            [("INTERPRET", other) for other in FORMS if other.startswith(("FUZZY", "IGNORE")) and "CASE" not in other],
            "of EQ's other commands, only IGNORE CASE applies to a regex",
        ),
    ]
    for pair in pairs
}


@dataclass(frozen=True)
class Given:
    """A command as given. `listed` is the argument that is a list, and `again` has the same command given later."""

    span: Span
    arguments: tuple[tree.Text, ...]
    listed: tree.Bracket | None = None
    again: tuple[Given, ...] = ()


Commands = dict[str, Given]


def check_commands(instruction: tree.Instruction, report: Report) -> Commands:
    """The commands that can be obeyed, by name."""
    commands: Commands = {}
    is_repeated = instruction.type in _REPEATABLE and any(command.repeat for command in instruction.commands)
    for command in instruction.commands:
        name = _recognise(command, report)
        is_of_repetition = is_repeated and name in OF_THE_REPETITION
        if name is None or not (is_of_repetition or _suits(name, command.span, instruction.type, report)):
            continue
        given = Given(command.span, command.words[len(name.split()) :], command.listed)
        rival = next((other for other in commands if frozenset((name, other)) in _CONFLICTS), None)
        if name in commands and name not in OF_CONTEXT:
            report.add("E204", command.span, f"{name} is given twice", "keep one of them")
        elif rival:
            report.add(
                "E205", command.span, f"{name} cannot be combined with {rival}", _CONFLICTS[frozenset((name, rival))]
            )
        elif _has_its_arguments(name, given, report):
            first = commands.get(name)
            commands[name] = replace(first, again=(*first.again, given)) if first else given
    return commands


def ways_of_comparing(commands: Commands) -> Commands:
    """Those that also apply to a list inside another command."""
    return {name: given for name, given in commands.items() if name.startswith(("IGNORE", "USE", "IMPLEMENT"))}


def check_window(commands: Commands, report: Report) -> Window:
    amounts: dict[str, Amount | None] = {}
    for name in filter(commands.__contains__, _WINDOW_COMMANDS):
        span = commands[name].arguments[0].span
        amount = values.amount(span, report)
        if isinstance(amount, int) and amount < 0 and name != "ANCHOR":
            help = "only ANCHOR takes a negative number; FENCE and RETREAT count from the end"
            report.add("E207", span, f"{name} cannot be negative", help)
        else:
            amounts[name.lower()] = amount
    return Window(**amounts)


def choice(word: tree.Text, what: str, known: Collection[str], report: Report) -> str | None:
    """The known upper-case name that the word is, in any case; `None` after an error."""
    written = word.span.text
    if written.upper() in known:
        return written.upper()
    help = suggest(written, known, f"use one of {', '.join(known)}")
    report.add("E208", word.span, f"unknown {what} {quote(written)}", help)
    return None


def is_keyword(span: Span, keyword: str, report: Report) -> bool:
    """Whether the span spells the keyword. In lower case it does, and that is reported."""
    written = " ".join(span.text.split())
    if written != keyword and written.upper() == keyword:
        report.wrong_case(span, keyword)
    return written.upper() == keyword


def _recognise(command: tree.Command, report: Report) -> str | None:
    def first(count: int) -> Span:
        return Span(command.span.source, command.span.start, command.words[:count][-1].span.end)

    for span in map(first, (1, 2, 3)):
        if (name := " ".join(span.text.upper().split())) not in _UNFINISHED:
            break
    if name in FORMS and is_keyword(span, name, report):
        return name
    help = suggest(first(2).text, FORMS, suggest(span.text, FORMS, f"the commands are {', '.join(FORMS)}"))
    report.add("E201", span, f"unknown command {quote(span.text)}", help)
    return None


def _suits(name: str, span: Span, type: str, report: Report) -> bool:
    types = FORMS[name].types
    if type == "EX" and name.startswith("IGNORE"):
        report.add("W201", span, f"EX matches exactly; with {name} it is read as EQ", "write EQ in place of EX")
    elif type not in types:
        beside = ", and goes with REPEAT" if name in OF_THE_REPETITION and type in _REPEATABLE else ""
        help = f"it is a command of {', '.join(types)}{beside}"
        report.add("E202", span, f"{name} does not apply to {type}", help)
        return False
    return True


def _has_its_arguments(name: str, given: Given, report: Report) -> bool:
    form = FORMS[name]
    usage = f"write `{f'{name} {form.arguments}'.strip()};`"
    if len(given.arguments) < form.least:
        report.add("E203", given.span, f"{name} needs an argument", usage)
    elif len(given.arguments) > form.most:
        extra = given.arguments[form.most].span
        report.add("E203", extra, f"unexpected {quote(extra.text)} after {name}", f"{usage}, with `;` between commands")
    return form.least <= len(given.arguments) <= form.most
