"""Pieces of the tables in `catalog`: ways to build them, and the constructs that several dialects share."""

from __future__ import annotations

from collections.abc import Iterable

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.cursor import Problem, Reader, refusal
from beryl_transpile.rx.parse.dialect import Mode
from beryl_transpile.rx.parse.readers import classes, groups, places, references
from beryl_transpile.rx.parse.readers.calls import call
from beryl_transpile.rx.parse.readers.flags import flag_group
from beryl_transpile.rx.parse.readers.lookarounds import lookahead, lookbehind
from beryl_transpile.rx.parse.readers.places import anchor, line_anchor

Readers = dict[str, Reader]


def each(prefixes: str | Iterable[str], reader: Reader) -> Readers:
    return dict.fromkeys(prefixes.split() if isinstance(prefixes, str) else prefixes, reader)


def digits(which: str, reader: Reader) -> Readers:
    return each((f"\\{digit}" for digit in which), reader)


def unsupported(prefixes: str, what: str, help: str) -> Readers:
    return each(prefixes, refusal(Problem.UNSUPPORTED, what, help))


def foreign(prefixes: str, what: str) -> Readers:
    return each(prefixes, refusal(Problem.FOREIGN, what, "write the pattern without it, or use the dialect PCRE"))


def lookarounds(ahead: str, not_ahead: str, behind: str, not_behind: str) -> Readers:
    return {
        **each(ahead, lookahead(negated=False)),
        **each(not_ahead, lookahead(negated=True)),
        **each(behind, lookbehind(negated=False)),
        **each(not_behind, lookbehind(negated=True)),
    }


def count_syntax(beginning: str, gap: str = "") -> str:
    """The syntax of `{n,m}`, given what must follow the brace and what may stand around the numbers."""
    return rf"\{{{gap}(?={beginning})(?P<least>[0-9]*){gap}(?:(?P<comma>,){gap}(?:(?P<most>[0-9]+){gap})?)?\}}"


SPACED_COUNTS = count_syntax(r"[0-9]|,[ \t]*[0-9]", gap=r"[ \t]*")
CALLS_BY_NUMBER = " ".join(["(?R", *(f"(?{sign}{digit}" for sign in ("", "+", "-") for digit in range(10))])
PERL_FLAGS = {"i": Mode.CASELESS, "m": Mode.MULTILINE, "s": Mode.DOTALL, "x": Mode.EXTENDED}
PCRE_FLAGS = {**PERL_FLAGS, "xx": Mode.EXTENDED | Mode.SPACED_CLASSES, "n": Mode.NO_CAPTURE}
RESET_BY_CARET = Mode.CASELESS | Mode.MULTILINE | Mode.DOTALL | PCRE_FLAGS["xx"] | Mode.NO_CAPTURE

COMMON: Readers = {"(?": flag_group, "[": classes.bracketed, ".": places.dot(places.NEWLINE)}
PERL_ANCHORS: Readers = {
    "^": line_anchor(rx.START, places.LINE_START),
    "$": line_anchor(places.LAST_LINE_END, places.LINE_END),
    r"\A": anchor(rx.START),
    r"\Z": anchor(places.LAST_LINE_END),
    r"\z": anchor(rx.END),
}
PERL_GROUPS: Readers = {
    "(": groups.numbered,
    "(?>": groups.atomic,
    "(?P=": references.python_reference(by_number=False),
    r"\R": places.line_break,
    **each("(?< (?P<", groups.named(">")),
    **lookarounds("(?=", "(?!", "(?<=", "(?<!"),
    **unsupported(r"\K", "which moves the match's start", "capture the part you want, or use a lookbehind"),
    **unsupported(r"\G", "the end of the previous match", "chain the parts with `&`, or use `ANCHOR 0`"),
}
BRANCHING: Readers = {
    "(?|": groups.branch_reset,
    "(?(": references.conditional,
    **each("(*F) (*FAIL)", anchor(rx.FAIL)),
    **unsupported("(*", "which opens a verb or an option", "use an atomic group or a lookaround in its place"),
}
PCRE_REFERENCES: Readers = {
    "(?'": groups.named("'"),
    r"\g": references.pcre_g,
    r"\k": references.bracketed_name,
    "(?&": call("(?&", r"\)"),
    "(?P>": call("(?P>", r"\)"),
    r"\g<": call(r"\g<", ">"),
    r"\g'": call(r"\g'", "'"),
    **each(CALLS_BY_NUMBER, call("(?", r"\)")),
}
