"""The five dialects, each as the constructs it has."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.parse import casing
from beryl_transpile.rx.parse.cursor import Dialect, Table
from beryl_transpile.rx.parse.dialect import ASCII_TYPES, Mode, Trait
from beryl_transpile.rx.parse.grammar import plain
from beryl_transpile.rx.parse.readers import characters, classes, groups, named_sets, places, properties, references
from beryl_transpile.rx.parse.readers.calls import RECURSION_HELP
from beryl_transpile.rx.parse.readers.characters import constant, controls
from beryl_transpile.rx.parse.readers.flags import start_option
from beryl_transpile.rx.parse.readers.graphemes import grapheme
from beryl_transpile.rx.parse.readers.named_sets import PCRE_TYPES, STANDARD_TYPES, VERTICAL, fixed, type_escapes
from beryl_transpile.rx.parse.readers.places import anchor, line_anchor
from beryl_transpile.rx.parse.tables import (
    BRANCHING,
    CALLS_BY_NUMBER,
    COMMON,
    PCRE_FLAGS,
    PCRE_REFERENCES,
    PERL_ANCHORS,
    PERL_FLAGS,
    PERL_GROUPS,
    RESET_BY_CARET,
    SPACED_COUNTS,
    Readers,
    count_syntax,
    digits,
    each,
    foreign,
    lookarounds,
    unsupported,
)

_REGEX_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\0": characters.octal(),
    r"\x": characters.fixed_hexadecimal("x", 2),
    r"\u": characters.fixed_hexadecimal("u", 4),
    r"\U": characters.fixed_hexadecimal("U", 8),
    r"\N": characters.unicode_name,
    r"\h": named_sets.regex_blank,
    **each(r"\p \P", properties.regex_property),
    **controls("abfnrtv"),
    **type_escapes(STANDARD_TYPES),
}
REGEX = Dialect(
    "REGEX",
    constructs=Table(
        _REGEX_CHARACTERS
        | COMMON
        | PERL_ANCHORS
        | PERL_GROUPS
        | BRANCHING
        | places.boundaries(STANDARD_TYPES["w"])
        | digits("123456789", references.regex_digits)
        | unsupported(f"{CALLS_BY_NUMBER} (?& (?P>", "a call of a group", RECURSION_HELP)
        | unsupported(r"\L", "a named list", "write the words as alternatives, or in an `ES`")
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
    class_members=Table(_REGEX_CHARACTERS | digits("1234567", characters.octal()) | {"[": properties.regex_posix}),
    flags={**PERL_FLAGS, "a": ASCII_TYPES | Mode.ASCII_CASES, "u": Mode.UNICODE, "V0": Mode.NONE},
    defaults=Mode.GREEDY | Mode.UNICODE,
    traits=Trait.LAZY
    | Trait.POSSESSIVE
    | Trait.REPEATED_ANCHORS
    | Trait.NUMBER_PER_NAME
    | Trait.CLOSED_REFERENCES
    | Trait.BACKWARD_LOOKBEHIND
    | Trait.REGEX_QUIRKS,
    fold=casing.regex_cases,
    counts=count_syntax("[0-9,]"),
    blanks=r"[\s\x1c-\x1f]",
    comment=r"(?:[^\\)]|\\.)*\)",
)


_PCRE_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\0": characters.octal(),
    r"\o": characters.braced_octal(),
    r"\x": characters.hexadecimal(1),
    r"\c": characters.control,
    **each(r"\p \P", properties.pcre_property),
    **controls("abefnrt"),
    **type_escapes(PCRE_TYPES),
}
PCRE = Dialect(
    "PCRE",
    constructs=Table(
        _PCRE_CHARACTERS
        | COMMON
        | PERL_ANCHORS
        | PERL_GROUPS
        | BRANCHING
        | PCRE_REFERENCES
        | places.boundaries(PCRE_TYPES["w"])
        | digits("123456789", references.pcre_digits)
        | lookarounds(
            "(*pla: (*positive_lookahead:",
            "(*nla: (*negative_lookahead:",
            "(*plb: (*positive_lookbehind:",
            "(*nlb: (*negative_lookbehind:",
        )
        | each("(*UTF) (*LF) (*NO_JIT) (*NO_AUTO_POSSESS) (*NO_START_OPT) (*NO_DOTSTAR_ANCHOR)", start_option())
        | unsupported("(?C", "a callout", "put a script on the instruction")
        | unsupported("(?* (?<*", "a lookaround that is not atomic", "use `(?=` or `(?<=`")
        | unsupported("(?[", "an extended class", "use a plain class, with a lookahead for what it leaves out")
        | unsupported(r"\C", "one byte of a character", "write `(?s:.)` for a whole character")
        | {
            "^": line_anchor(rx.START, rx.seq(places.LINE_START, places.NOT_AFTER_LAST_LINE)),
            "[": classes.bracketed_unless_posix,
            "[[:<:]]": places.word_edge(PCRE_TYPES["w"], at_end=False),
            "[[:>:]]": places.word_edge(PCRE_TYPES["w"], at_end=True),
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
        | digits("1234567", characters.octal())
        | {f"\\{char}": constant(char) for char in "89gk"}
        | {"[": named_sets.pcre_posix, r"\N": characters.code_point}
    ),
    flags={
        **PCRE_FLAGS,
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
    counts=SPACED_COUNTS,
    blanks="[\t-\r \x85\u200e\u200f\u2028\u2029]",
    comment=r"[^)]*\)",
    reset_by_caret=RESET_BY_CARET | Mode.SPLIT_CASES,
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
        | COMMON
        | PERL_ANCHORS
        | PERL_GROUPS
        | PCRE_REFERENCES
        | places.boundaries(PCRE_TYPES["w"])
        | digits("123456789", references.single_digit)
        | {
            ".": places.dot(VERTICAL),
            "^": line_anchor(rx.START, places.UNICODE_LINE_START),
            "$": line_anchor(rx.END, places.UNICODE_LINE_END),
            r"\Z": anchor(rx.END),
        }
    ),
    class_members=Table(_TREGEXPR_CHARACTERS | {r"\R": constant(VERTICAL)}),
    flags={**PERL_FLAGS, "g": Mode.GREEDY, "r": Mode.RUSSIAN},
    defaults=Mode.GREEDY | Mode.DOTALL | Mode.RUSSIAN,
    traits=Trait.LAZY | Trait.POSSESSIVE | Trait.BACKWARD_LOOKBEHIND,
    fold=casing.simple_cases,
    counts=count_syntax("[0-9]"),
    blanks=r"[ \t\r\n]",
    comment=r"[^)]*\)",
)


_NPU_CHARACTERS: Readers = {
    "\\": characters.escaped,
    r"\o": characters.braced_octal(0xFF),
    r"\x": characters.hexadecimal(0, 0xFF),
    r"\c": characters.control,
    r"\i": characters.bit_pattern,
    **digits("01234567", characters.octal(0xFF)),
    **controls("abefnrt"),
    **type_escapes(PCRE_TYPES | {"h": fixed(CharSet.of("\t \xa0")), "v": fixed(CharSet.of("\n\v\f\r\x85"))}),
}
NPU = Dialect(
    "NPU",
    constructs=Table(
        _NPU_CHARACTERS
        | COMMON
        | PERL_ANCHORS
        | places.boundaries(PCRE_TYPES["w"])
        | lookarounds("", "", "(?<=", "(?<!")
        | digits("1234567", references.spurious_digits)
        | foreign("(?= (?!", "a lookahead")
        | foreign("(?< (?' (?P", "a named group")
        | foreign("(?|", "a branch reset")
        | foreign("(?(", "a condition")
        | foreign("(?#", "a comment")
        | foreign("(*", "which opens a verb or an option")
        | foreign("[[:<:]] [[:>:]]", "the edge of a word")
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
    flags={**PCRE_FLAGS, "t": Mode.TRANSPOSE},
    defaults=Mode.GREEDY | Mode.MULTILINE,
    traits=Trait.QUOTING | Trait.LAZY | Trait.SPURIOUS_POSSESSIVE | Trait.STRICT_RANGES,
    fold=casing.latin_1_cases,
    counts=SPACED_COUNTS,
    blanks="[\t-\r \x85]",
    reset_by_caret=RESET_BY_CARET | Mode.TRANSPOSE,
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
        _LEXER_CHARACTERS | COMMON | type_escapes(STANDARD_TYPES) | {"(": plain, ".": places.dot(places.CR_OR_LF)}
    ),
    class_members=Table(_LEXER_CHARACTERS),
    flags={"i": Mode.CASELESS, "a": ASCII_TYPES | Mode.ASCII_CASES},
    defaults=Mode.GREEDY | Mode.UNICODE,
    traits=Trait.LONGEST,
    fold=casing.simple_cases,
)

DIALECTS = {dialect.name.lower(): dialect for dialect in (REGEX, PCRE, TREGEXPR, NPU, LEXER)} | {"python": REGEX}
