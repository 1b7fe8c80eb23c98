"""What commands, ensembles, counts and definitions come to in the model, and which are refused."""

import pytest

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check.model import Between, Capture, Echelon, Everything, OneOf, Phrase, Symbol, Window
from beryl_transpile.check.program import check_program
from beryl_transpile.diagnostics import Source
from support.checking import A, checked, codes, diagnose, operand, repeat


def written(element):
    if isinstance(element, Symbol | Echelon):
        return element.text if isinstance(element, Symbol) else f"<{element.name}>"
    opener, joint, closer = {"any": "( )", "all": "{ }", "ordered": "[&]"}[element.relation]
    return opener + joint.join(map(written, element.elements)) + closer


@pytest.mark.parametrize(
    ("commands", "pattern", "expected"),
    [
        ("", "a bc !d %t", "(a bc <d>)"),
        ("", "((a))", "a"),
        ("", "{a}", "{a}"),
        ("", "{a & (b c) & {d e} f}", "{[a&(b c)&{d e}] f}"),
        ("", "{a&b}", "[a&b]"),
        ("", "(a - c X - Z 8 - 9)", "(a b c X Y Z 8 9)"),
        ("", "{x & a - c}", "[x&{a b c}]"),
        ("", r"(- a \- c + - * ab - c -)", "(- a - c + - * ab - c -)"),
        ("", r'(! != \!d a!d \& ~"( )" %t // |)', "(! != !d a!d & ( ) %t // |)"),
        ("", "y - u\u0308", "(y z ä ö ß ü)"),
        ("", "д - ж", "(д е ё ж)"),
        ("", "٠ - ٢", "(٠ ١ ٢)"),
        ("USE LANGUAGE spanish", "m - o", "(m n ñ o)"),
        ("USE LANGUAGE Arabic", "1 - 3", "(١ ٢ ٣)"),
        ("USE LANGUAGE ANY", "a - b", "(a b)"),
        ("USE NUMBERSYSTEM hexadecimal", "{9 - B}", "{9 (a A) (b B)}"),
        ("USE NUMBERSYSTEM OCTAL", "6 - 7 a - b", "(6 7 a b)"),
    ],
)
def test_ensembles(commands, pattern, expected):
    assert written(operand(f"1 : ES {{{commands}}} : {pattern} ;;").element) == expected


@pytest.mark.parametrize(
    ("commands", "digits"),
    [
        ("", "0123456789"),
        ("USE NUMBERSYSTEM BINARY", "01"),
        ("USE NUMBERSYSTEM HEXADECIMAL; USE LANGUAGE ANY", "0123456789abcdefABCDEF"),
        ("USE NUMBERSYSTEM OCTAL; USE LANGUAGE Arabic", "٠١٢٣٤٥٦٧"),
        ("USE LANGUAGE any", None),
    ],
)
def test_digits(commands, digits):
    assert operand(f"1 : EC {{{commands}}} : !d ;;").alphabet.digits == (digits and tuple(digits))


def test_commands_stand_in_any_pair_of_braces():
    main = checked("1 : EX {OFFSET 1} {} {IGNORE CASE; RANGE 7;} {IGNORE DIGITSEPARATOR german} : a ;;").main
    assert (main.type, main.window) == ("EQ", Window(offset=1, range=7))
    assert main.operand == Phrase("a", Equivalence(case=True, separators=(".",)))


def test_operands():
    assert operand("1 : EQ {FUZZY 2 TRANSPOSE} : abc ;;") == Phrase("abc", Equivalence(), 2, True)
    assert operand(r"1 : EV {UNTIL \;,} : * ;;") == Everything("until", ";,")
    assert "ç" in operand("1 : EQ {IGNORE ACCENT French} : a ;;").equivalence.own_letters
    assert (
        operand("1 : EN {IGNORE CASE} : {{ LOOKFORWARD a; 1:EX:a;; }} ;;").branches[0].condition.phrase.equivalence.case
    )


def test_an_embedded_regex_knows_where_its_characters_stand():
    text = '1 : EQ {INTERPRET npu; IGNORE CASE} : ~"a""\\d" ;;'
    (embedded,) = checked(text).embedded
    assert (embedded.dialect, embedded.pattern, embedded.ignore_case) == ("npu", 'a"\\d', True)
    assert [offset - text.index("~") for offset in embedded.offsets] == [2, 3, 5, 6, 7]


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ("3", Between(3, 3)),
        ("0+", Between(0, None)),
        ("2-", Between(0, 2)),
        ("0 0", Between(0, 0)),
        ("1 1000000000", Between(1, 10**9)),
        ("(0 2)", OneOf((0, 2))),
        ("0", None),
        ("1-", None),
    ],
)
def test_counts(counts, expected):
    assert operand(repeat(counts)).counts == expected


def test_a_counted_variable_is_no_negation():
    main = checked(repeat("#n- [ _found ]")).main
    assert (main.operand.counts.least, main.operand.counts.most.name) == (0, "n")
    assert main.captures == (Capture("_", "found"),)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *((f"1 : EX {{{name} -1}} : a ;;", "E207") for name in ("OFFSET", "RANGE", "FENCE", "RETREAT")),
        ("1 : EX {ANCHOR 1} {FENCE 1} : a ;;", "E205"),
        ("1 : EX {RANGE 1; RETREAT 1} : a ;;", "E205"),
        ("1 : EV {SHORTEST; BALANCED} : * ;;", "E205"),
        (repeat("2", commands="SCATTERED; CONTIGUOUS"), "E205"),
        ("1 : EQ {INTERPRET PCRE; FUZZY 1} : ab ;;", "E205"),
        ("1 : EX {FUZZY 1} : ab ;;", "E202"),
        ("1 : EV {IGNORE CASE} : * ;;", "E202"),
        ("1 : EX {OFFSET x} : a ;;", "E203"),
        ("1 : EX {OFFSET} : a ;;", "E203"),
        ("1 : EQ {FUZZY 1 SWAP} : ab ;;", "E203"),
        ("1 : EQ {FUZZY 101} : ab ;;", "E206"),
        (f"1 : EX {{OFFSET {'9' * 5000}}} : a ;;", "E206"),
        (f"{'9' * 5000} : EX : a ;;", "E206"),
        ("1 : EQ {INTERPRET PERL} : a ;;", "E208"),
        ("1 : ES {USE NUMBERSYSTEM ROMAN} : a ;;", "E208"),
        ("1 : ES : a - Z ;;", "E213"),
        ("1 : ES : a - 9 ;;", "E213"),
        ("1 : ES {USE LANGUAGE English} : a - ü ;;", "E213"),
        ("1 : ES {USE NUMBERSYSTEM OCTAL} : 8 - 9 ;;", "E213"),
        ("1 : ES : (a ()) ;;", "E110"),
        ('1 : EX : ~"" ;;', "E110"),
        (r"1 : EX : \x{D800} ;;", "E113"),
        (r"1 : EX : \x{110000} ;;", "E113"),
        (repeat("0-"), "E221"),
        (repeat("(1 -2)"), "E207"),
        ("1 : EX : a $c ;;", "E223"),
        ("1 : EN : {{ T; }} ;;", "E222"),
        (f"1 : EN : {{{{ F; {A} }}}} {{{{ {A} }}}} {{{{ T; {A} }}}} ;;", "E222"),
        (f"1 : EN : {{{{ {{ T; & T; }} {A} }}}} ;;", "E111"),
        (f"( {A} {{ 2 : EX : b ;; & 01 : EX : c ;; }} )", "E220"),
        ("// nothing", "E200"),
        ("RULE a = b;", "E230"),
        (f"RULE a {{ {A} }} RULE a = a;", "E231"),
        (f"RULE a {{ {A} }} RULE b = ANYLINE(NOT EVERYLINE(a));", "E235"),
    ],
    ids=lambda value: value[:60],
)
def test_refusals(text, code):
    assert codes(text) == [code]


SELF = "9 : EM : d ;;"


@pytest.mark.parametrize(
    "body",
    [
        SELF,
        f"( {A} {SELF} )",
        f"{A} {SELF}",
        f"(( {A} {SELF} ))",
        f"1 : EV : * ;; & {SELF}",
        f"1 : EC : (a !END) ;; & {SELF}",
        f"{repeat('0 1')} & {SELF}",
        f"{repeat('0')} & {SELF}",
        repeat("0", SELF),
        f"1 : EN : {{{{ #a; {A} }}}} {{{{ {SELF} }}}} ;;",
        f"1 : EM : blank ;; & {SELF}",
        f"1 : EM : back ;; & {SELF}",
    ],
)
def test_left_recursion(body):
    others = "DEFINE blank { 1 : EY : NULL ;; } DEFINE back { ( { 1 : EX : a ;; & 2 : EM : d ;; } 3 : EM : blank ;; ) }"
    assert "E232" in codes(f"{others} DEFINE d {{ {body} }}")


@pytest.mark.parametrize(
    "before",
    [A, repeat("1+", "1 : EV : * ;;"), "1 : EV {BALANCED} : * ;;", "1 : EQ {INTERPRET PCRE} : a ;;", "1 : EX : #v ;;"],
)
def test_recursion_after_consuming_is_fine(before):
    assert list(checked(f"DEFINE d {{ {before} & ( {SELF} 2 : EY : NULL ;; ) }}").definitions) == ["d"]


def test_a_program_with_errors_still_lists_its_scripts_and_regexes():
    program, found = check_program(Source("1 : EZ : a ;; 2 : EQ {INTERPRET PCRE; OFFSET -1} : ( || x = ||;;"))
    assert [one.code for one in found] == ["E104", "E207"]
    assert ([span.text for span in program.scripts], program.embedded[0].pattern) == ([" x = "], "(")


def test_errors_and_warnings_come_together():
    found = diagnose("1 : EX {RANGE 1} : ab ;;\n2 : ES : z - a ;;")
    assert [(one.line, one.severity) for one in found] == [(1, "warning"), (2, "error")]
