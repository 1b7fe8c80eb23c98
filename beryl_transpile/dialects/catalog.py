"""The five dialects, each as the constructs it has."""

from __future__ import annotations

from collections.abc import Iterable

from beryl_transpile.dialects import casing, characters, classes, groups, named_sets, places, properties, references
from beryl_transpile.dialects.calls import RECURSION_HELP, call
from beryl_transpile.dialects.characters import constant, controls
from beryl_transpile.dialects.cursor import Problem, refusal
from beryl_transpile.dialects.dialect import ASCII_TYPES, Dialect, Mode, Reader, Table, Trait
from beryl_transpile.dialects.flags import flag_group, start_option
from beryl_transpile.dialects.grammar import plain
from beryl_transpile.dialects.graphemes import grapheme
from beryl_transpile.dialects.lookarounds import lookahead, lookbehind
from beryl_transpile.dialects.named_sets import PCRE_TYPES, STANDARD_TYPES, VERTICAL, fixed, type_escapes
from beryl_transpile.dialects.places import anchor, line_anchor
from beryl_transpile.ir import rx
from beryl_transpile.ir.charset import ANY_CHAR, CharSet

Readers = dict[str, Reader]


def _each(openings: str | Iterable[str], reader: Reader) -> Readers:
    return dict.fromkeys(openings.split() if isinstance(openings, str) else openings, reader)


def _digits(digits: str, reader: Reader) -> Readers:
    return _each((f"\\{digit}" for digit in digits), reader)


def _unsupported(openings: str, what: str, help: str) -> Readers:
    return _each(openings, refusal(Problem.UNSUPPORTED, what, help))


def _foreign(openings: str, what: str) -> Readers:
    return _each(openings, refusal(Problem.FOREIGN, what, "write the pattern without it, or use the dialect PCRE"))


def _lookarounds(ahead: str, not_ahead: str, behind: str, not_behind: str) -> Readers:
    return {
        **_each(ahead, lookahead(negated=False)),
        **_each(not_ahead, lookahead(negated=True)),
        **_each(behind, lookbehind(negated=False)),
        **_each(not_behind, lookbehind(negated=True)),
    }


def _counts(beginning: str, gap: str = "") -> str:
    """The syntax of `{n,m}`, given what must follow the brace and what may stand around the numbers."""
    return rf"\{{{gap}(?={beginning})(?P<least>[0-9]*){gap}(?:(?P<comma>,){gap}(?:(?P<most>[0-9]+){gap})?)?\}}"


_SPACED_COUNTS = _counts(r"[0-9]|,[ \t]*[0-9]", gap=r"[ \t]*")
_CALLS_BY_NUMBER = " ".join(["(?R", *(f"(?{sign}{digit}" for sign in ("", "+", "-") for digit in range(10))])
_PERL_FLAGS = {"i": Mode.CASELESS, "m": Mode.MULTILINE, "s": Mode.DOTALL, "x": Mode.EXTENDED}
_PCRE_FLAGS = {**_PERL_FLAGS, "xx": Mode.EXTENDED | Mode.SPACED_CLASSES, "n": Mode.NO_CAPTURE}
_RESET_BY_CARET = Mode.CASELESS | Mode.MULTILINE | Mode.DOTALL | _PCRE_FLAGS["xx"] | Mode.NO_CAPTURE

_COMMON: Readers = {"(?": flag_group, "[": classes.bracketed, ".": places.dot(places.NEWLINE)}
_PERL_ANCHORS: Readers = {
    "^": line_anchor(rx.START, places.LINE_START),
    "$": line_anchor(places.LAST_LINE_END, places.LINE_END),
    r"\A": anchor(rx.START),
    r"\Z": anchor(places.LAST_LINE_END),
    r"\z": anchor(rx.END),
}
_PERL_GROUPS: Readers = {
    "(": groups.numbered,
    "(?>": groups.atomic,
    "(?P=": references.python_reference(by_number=False),
    r"\R": places.line_break,
    **_each("(?< (?P<", groups.named(">")),
    **_lookarounds("(?=", "(?!", "(?<=", "(?<!"),
    **_unsupported(f"{_CALLS_BY_NUMBER} (?& (?P>", "a call of a group", RECURSION_HELP),
    **_unsupported(r"\K", "which moves the match's start", "capture the part you want, or use a lookbehind"),
    **_unsupported(r"\G", "the end of the previous match", "chain the parts with `&`, or use `ANCHOR 0`"),
}
_BRANCHING: Readers = {
    "(?|": groups.branch_reset,
    "(?(": references.conditional,
    **_each("(*F) (*FAIL)", anchor(rx.FAIL)),
    **_unsupported("(*", "which opens a verb or an option", "use an atomic group or a lookaround in its place"),
}
_PCRE_REFERENCES: Readers = {"(?'": groups.named("'"), r"\g": references.pcre_g, r"\k": references.bracketed_name}


_REGEX_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\0": characters.octal(),
    r"\x": characters.fixed_hexadecimal("x", 2),
    r"\u": characters.fixed_hexadecimal("u", 4),
    r"\U": characters.fixed_hexadecimal("U", 8),
    r"\N": characters.unicode_name,
    r"\h": named_sets.regex_blank,
    **_each(r"\p \P", properties.regex_property),
    **controls("abfnrtv"),
    **type_escapes(STANDARD_TYPES),
}
REGEX = Dialect(
    "REGEX",
    constructs=Table(
        _REGEX_CHARACTERS
        | _COMMON
        | _PERL_ANCHORS
        | _PERL_GROUPS
        | _BRANCHING
        | places.boundaries(STANDARD_TYPES["w"])
        | _digits("123456789", references.regex_digits)
        | _unsupported(r"\L", "a named list", "write the words as alternatives, or in an `ES`")
        | {
            "{": groups.regex_brace,
            "(?P=": references.python_reference(by_number=True),
            r"\Z": anchor(rx.END),
            r"\g": references.regex_g,
            r"\m": places.word_edge(STANDARD_TYPES["w"], at_end=False),
            r"\M": places.word_edge(STANDARD_TYPES["w"], at_end=True),
            r"\X": grapheme(conjuncts=True),
        }
    ),
    class_members=Table(_REGEX_CHARACTERS | _digits("1234567", characters.octal()) | {"[": properties.regex_posix}),
    flags={**_PERL_FLAGS, "a": ASCII_TYPES | Mode.ASCII_CASES, "u": Mode.UNICODE, "V0": Mode.NONE},
    defaults=Mode.GREEDY | Mode.UNICODE,
    traits=Trait.LAZY
    | Trait.POSSESSIVE
    | Trait.REPEATED_ANCHORS
    | Trait.NUMBER_PER_NAME
    | Trait.CLOSED_REFERENCES
    | Trait.REGEX_QUIRKS,
    fold=casing.regex_cases,
    counts=_counts("[0-9,]"),
    blanks=r"[\s\x1c-\x1f]",
    comment=r"(?:[^\\)]|\\.)*\)",
)


_PCRE_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\0": characters.octal(),
    r"\o": characters.braced_octal(),
    r"\x": characters.hexadecimal(1),
    r"\c": characters.control,
    **_each(r"\p \P", properties.pcre_property),
    **controls("abefnrt"),
    **type_escapes(PCRE_TYPES),
}
PCRE = Dialect(
    "PCRE",
    constructs=Table(
        _PCRE_CHARACTERS
        | _COMMON
        | _PERL_ANCHORS
        | _PERL_GROUPS
        | _BRANCHING
        | _PCRE_REFERENCES
        | places.boundaries(PCRE_TYPES["w"])
        | _digits("123456789", references.pcre_digits)
        | _lookarounds(
            "(*pla: (*positive_lookahead:",
            "(*nla: (*negative_lookahead:",
            "(*plb: (*positive_lookbehind:",
            "(*nlb: (*negative_lookbehind:",
        )
        | _each("(*UTF) (*LF) (*NO_JIT) (*NO_AUTO_POSSESS) (*NO_START_OPT) (*NO_DOTSTAR_ANCHOR)", start_option())
        | _each(_CALLS_BY_NUMBER, call("(?", r"\)"))
        | _unsupported("(?C", "a callout", "put a script on the instruction")
        | _unsupported("(?* (?<*", "a lookaround that is not atomic", "use `(?=` or `(?<=`")
        | _unsupported("(?[", "an extended class", "use a plain class, with a lookahead for what it leaves out")
        | _unsupported(r"\C", "one byte of a character", "write `(?s:.)` for a whole character")
        | {
            "^": line_anchor(rx.START, rx.seq(places.LINE_START, places.NOT_AFTER_LAST_LINE)),
            "[": classes.bracketed_unless_posix,
            "[[:<:]]": places.word_edge(PCRE_TYPES["w"], at_end=False),
            "[[:>:]]": places.word_edge(PCRE_TYPES["w"], at_end=True),
            "(?&": call("(?&", r"\)"),
            "(?P>": call("(?P>", r"\)"),
            r"\g<": call(r"\g<", ">"),
            r"\g'": call(r"\g'", "'"),
            "(*atomic:": groups.atomic,
            "(*UCP)": start_option(Mode.UNICODE),
            "(*CASELESS_RESTRICT)": start_option(Mode.SPLIT_CASES),
            "(*BSR_ANYCRLF)": start_option(Mode.FEW_LINE_BREAKS),
            "(*BSR_UNICODE)": start_option(switched_off=Mode.FEW_LINE_BREAKS),
            r"\N": places.code_point_or_not_newline,
            r"\X": grapheme(conjuncts=False),
        }
    ),
    class_members=Table(
        _PCRE_CHARACTERS
        | _digits("1234567", characters.octal())
        | {f"\\{char}": constant(char) for char in "89gk"}
        | {"[": named_sets.pcre_posix, r"\N": characters.code_point}
    ),
    flags={
        **_PCRE_FLAGS,
        "J": Mode.SHARED_NAMES,
        "U": Mode.SWAPPED_GREED,
        "r": Mode.SPLIT_CASES,
        "a": ASCII_TYPES | Mode.ASCII_POSIX | Mode.ASCII_POSIX_DIGIT,
        "aD": Mode.ASCII_DIGIT,
        "aS": Mode.ASCII_SPACE,
        "aW": Mode.ASCII_WORD,
        "aP": Mode.ASCII_POSIX | Mode.ASCII_POSIX_DIGIT,
        "aT": Mode.ASCII_POSIX_DIGIT,
    },
    defaults=Mode.GREEDY,
    traits=Trait.QUOTING | Trait.LAZY | Trait.POSSESSIVE | Trait.STRICT_RANGES,
    fold=casing.simple_cases,
    counts=_SPACED_COUNTS,
    blanks="[\t-\r \x85\u200e\u200f\u2028\u2029]",
    comment=r"[^)]*\)",
    reset_by_caret=_RESET_BY_CARET | Mode.SPLIT_CASES,
)


_TREGEXPR_CHARACTERS: Readers = {
    **_PCRE_CHARACTERS,
    r"\x": characters.hexadecimal(2),
    **type_escapes({"s": fixed(CharSet.of(" \t\n\r\f"))}),
}
TREGEXPR = Dialect(
    "TREGEXPR",
    constructs=Table(
        _TREGEXPR_CHARACTERS
        | _COMMON
        | _PERL_ANCHORS
        | _PERL_GROUPS
        | _PCRE_REFERENCES
        | places.boundaries(PCRE_TYPES["w"])
        | _digits("123456789", references.single_digit)
        | {
            ".": places.dot(VERTICAL),
            "^": line_anchor(rx.START, places.UNICODE_LINE_START),
            "$": line_anchor(rx.END, places.UNICODE_LINE_END),
            r"\Z": anchor(rx.END),
        }
    ),
    class_members=Table(_TREGEXPR_CHARACTERS | {r"\R": constant(VERTICAL)}),
    flags={**_PERL_FLAGS, "g": Mode.GREEDY, "r": Mode.RUSSIAN},
    defaults=Mode.GREEDY | Mode.DOTALL | Mode.RUSSIAN,
    traits=Trait.LAZY | Trait.POSSESSIVE,
    fold=casing.simple_cases,
    counts=_counts("[0-9]"),
    blanks=r"[ \t\r\n]",
    comment=r"[^)]*\)",
)


_NPU_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\o": characters.braced_octal(0xFF),
    r"\x": characters.hexadecimal(0, 0xFF),
    r"\c": characters.control,
    r"\i": characters.bit_pattern,
    **_digits("01234567", characters.octal(0xFF)),
    **controls("abefnrt"),
    **type_escapes(PCRE_TYPES | {"h": fixed(CharSet.of("\t \xa0")), "v": fixed(CharSet.of("\n\v\f\r\x85"))}),
}
NPU = Dialect(
    "NPU",
    constructs=Table(
        _NPU_CHARACTERS
        | _COMMON
        | _PERL_ANCHORS
        | places.boundaries(PCRE_TYPES["w"])
        | _lookarounds("", "", "(?<=", "(?<!")
        | _digits("1234567", references.spurious_digits)
        | _foreign("(?= (?!", "a lookahead")
        | _foreign("(?< (?' (?P", "a named group")
        | _foreign("(?|", "a branch reset")
        | _foreign("(?(", "a condition")
        | _foreign("(?#", "a comment")
        | _foreign("(*", "which opens a verb or an option")
        | _foreign("[[:<:]] [[:>:]]", "the edge of a word")
        | {
            "(": plain,
            "(?>": groups.spurious_atomic,
            "(?~": groups.fuzzy,
            "[": classes.bracketed_unless_posix,
            r"\C": constant(ANY_CHAR),
            r"\N": places.not_newline,
        }
    ),
    class_members=Table(_NPU_CHARACTERS | {"[": named_sets.pcre_posix}),
    flags={**_PCRE_FLAGS, "t": Mode.TRANSPOSE},
    defaults=Mode.GREEDY | Mode.MULTILINE,
    traits=Trait.QUOTING | Trait.LAZY | Trait.SPURIOUS_POSSESSIVE | Trait.STRICT_RANGES,
    fold=casing.latin_1_cases,
    counts=_SPACED_COUNTS,
    blanks="[\t-\r \x85]",
    reset_by_caret=_RESET_BY_CARET | Mode.TRANSPOSE,
)


_LEXER_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\x": characters.fixed_hexadecimal("x", 2),
    r"\u": characters.utf16,
    **controls("fnrt"),
}
LEXER = Dialect(
    "LEXER",
    constructs=Table(
        _LEXER_CHARACTERS | _COMMON | type_escapes(STANDARD_TYPES) | {"(": plain, ".": places.dot(places.CR_OR_LF)}
    ),
    class_members=Table(_LEXER_CHARACTERS),
    flags={"i": Mode.CASELESS, "a": ASCII_TYPES | Mode.ASCII_CASES},
    defaults=Mode.GREEDY | Mode.UNICODE,
    traits=Trait.LONGEST,
    fold=casing.simple_cases,
)

DIALECTS = {dialect.name.lower(): dialect for dialect in (REGEX, PCRE, TREGEXPR, NPU, LEXER)}
