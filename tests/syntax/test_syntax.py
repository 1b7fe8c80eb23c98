"""How text is read: patterns, scripts, brackets, conditions and formulas."""

import pytest

from beryl_transpile.check.model import Between, Capture, Formula, Group, Logic, Nearby, Noted, Variable
from support.checking import SAMPLES, A, checked, codes, diagnose, operand


def shape(item):
    return (item.relation, *map(shape, item.members)) if isinstance(item, Group) else item.reference


def numbered(outline):
    return "".join(f" {char} : EX : x{char} ;;" if char.isdigit() else char for char in outline)


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_construct_is_accepted(sample):
    assert [code for code in codes(sample) if code.startswith("E")] == []


@pytest.mark.parametrize(
    ("pattern", "text", "captures"),
    [
        ("  two \t words  ", "two \t words", ""),
        ("a %t @p", "a", "%t @p"),
        ("%t", "%t", ""),
        ("%t %u", "%t", "%u"),
        ("a %t b", "a %t b", ""),
        ("a %20", "a %20", ""),
        (r"a \%t", "a %t", ""),
        (r"a\ %t", "a %t", ""),
        ("a\\  %t", "a ", "%t"),
        ("a|b // c", "a|b // c", ""),
        ("// c", "// c", ""),
        ("}} ) & {{", "}} ) & {{", ""),
        (r"\;\:\|\|\\\n\r\t\x{1f600}", ";:||\\\n\r\t😀", ""),
        (r"\#name", "#name", ""),
        ("#1", "#1", ""),
        ('~" ;; ""\\d"" %t " %u', ' ;; "\\d" %t ', "%u"),
        ('~"#name"', "#name", ""),
        ("a\0b", "a\0b", ""),
        ("\u00a0a\u00a0%é", "a", "%é"),
    ],
)
def test_patterns_and_their_captures(pattern, text, captures):
    instruction = checked(f"1 : EX :{pattern};;").main
    assert instruction.operand.text == text
    assert instruction.captures == tuple(Capture(word[0], word[1:]) for word in captures.split())


@pytest.mark.parametrize(
    "script",
    [" x = a || b ", " x = '||;;' ", ' x = "\\"||;" ', " /* it's ||;; */ ", " // it's ||;;\n x = 1 ", "{ x }", "a |"],
)
def test_a_script_ends_at_bars_before_a_semicolon(script):
    program = checked(f"1 : EX : a : ||{script}|| \n ;; 2 : EX : b ;;")
    assert [span.text for span in program.scripts] == [script]
    assert program.main.members[0].script is program.scripts[0]


@pytest.mark.parametrize("ending", [";;", ": ;;", "||||;;", ": || ||;;", "|| { } || ;;"])
def test_a_blank_script_is_none(ending):
    assert checked(f"1 : EX : a {ending}").main.script is None


@pytest.mark.parametrize(
    ("outline", "expected"),
    [
        ("1 2 & 3", ("unordered", 1, ("chain", 2, 3))),
        ("{{{1}}}", 1),
        ("{{1 2} 3}", ("unordered", ("unordered", 1, 2), 3)),
        ("((1))", ("as_many", 1)),
        ("( (1 2) 3)", ("or", ("or", 1, 2), 3)),
        ("(1 (2 3))", ("or", 1, ("or", 2, 3))),
        ("(((1 2) 3))", ("as_many", ("or", 1, 2), 3)),
        ("((1 (2 3)))", ("as_many", 1, ("or", 2, 3))),
        ("( ((1 2)) 3)", ("or", ("as_many", 1, 2), 3)),
        ("// c\n1 // d\n& // e\n2 // f", ("chain", 1, 2)),
    ],
)
def test_groups(outline, expected):
    assert shape(checked(numbered(outline)).main) == expected


@pytest.mark.parametrize(
    "pattern",
    ["{{REPEAT 2}}{{{1:EX:a;;}}}", "{{{REPEAT 2;}}{{1:EX:a;;}}}", "{ // c\n {{ REPEAT 2 }} {{ 1:ES:{a {b c}};; }} }"],
)
def test_double_braces_next_to_single_ones(pattern):
    assert operand(f"1 : ER : {pattern} ;;").counts == Between(2, 2)


@pytest.mark.parametrize(("written", "name"), [("007", 7), ("größe", "größe"), ("RULE", "RULE"), ("AT", "AT")])
def test_references(written, name):
    assert checked(f"{written} : EX : a ;;").main.reference == name


def test_spans_survive_tabs_a_byte_order_mark_and_no_break_spaces():
    instruction = "1\u00a0:\tEQ\u00a0{IGNORE\u00a0CASE;}\u202f: a ;;"
    main = checked(f"\ufeff\n\t\t{instruction}\n").main
    assert (main.span.line, main.span.column, main.span.text) == (2, 3, instruction)
    assert main.operand.equivalence.case


def described(condition):
    match condition:
        case Logic(operator, operands):
            return (operator, *map(described, operands))
        case Noted(inner, name):
            return ("$" + name, described(inner))
        case Nearby(where, phrase):
            return (where, described(phrase.text))
        case Variable(name):
            return "#" + name
    return condition


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("T; FALSE;", ("and", True, False)),
        ("{ // c\n TRUE }", True),
        ("(({ #a #b } [$c] F))", ("or", ("$c", ("and", "#a", "#b")), False)),
        ("NOT PRECEDED BY a b; [$c]", ("$c", ("not", ("preceded", "a b")))),
        ("LOOKFORWARD a [$c];", ("$c", ("forward", "a"))),
        ("{ LOOKBACKWARD a } { T; }", ("and", ("backward", "a"), True)),
        ("FOLLOWED BY );", ("followed", ")")),
        ("FOLLOWED BY f(x) y;", ("followed", "f(x) y")),
        ('FOLLOWED BY ~"; "', ("followed", "; ")),
        ("LOOKFORWARD #v;", ("forward", "#v")),
    ],
)
@pytest.mark.parametrize("joint", ["", "}} {{"])
def test_conditions(written, expected, joint):
    (branch,) = operand("1 : EN : {{ " + written + " " + joint + " { ( T : EX : a ;; ) } }} ;;").branches
    assert described(branch.condition) == expected
    assert branch.body.reference == "T"


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("a", Formula("and", ("a",))),
        ("NOT a AND 2 OR a", Formula("or", (Formula("and", (Formula("not", ("a",)), 2)), "a"))),
        ("a | ~2 & !a", Formula("or", ("a", Formula("and", (Formula("not", (2,)), Formula("not", ("a",))))))),
        ("((a OR 2)) AND a", Formula("and", (Formula("or", ("a", 2)), "a"))),
        ("AT LEAST 2 (a 2 EVERYLINE(a))", Formula("at_least", ("a", 2, Formula("everyline", ("a",))), 2)),
    ],
)
def test_formulas(written, expected):
    rules = checked(f"RULE f = {written}; RULE a {{ {A} }} HIDDEN RULE 2 {{ {A} }}").rules
    assert rules[0].body == expected
    assert [(rule.name, rule.hidden) for rule in rules] == [("f", False), ("a", False), (2, True)]


def test_independent_errors_are_reported_once_each():
    lines = [
        "RULE r = AND;",
        "{ 1 : EZ : {{ REPEAT 2 }} {{ 1 : EX : a ;; }} ;;",
        "& 2 : EX : a ;",
        "& 3 : ER : {{ REPEAT 2 }} {{ 1 : ES : (a ;; }} ;;",
        "& 4 : EX {OFFSET -1} : a",
        "& 5 : EX : b ;;",
        "& 6 : ER : {{ REPEAT 2 }} {{ 1 : EX : a ;; %t ;;",
        r"& 7 : EX : \d : || x = 1 ||;; }",
    ]
    found = [(one.line, one.code) for one in diagnose("\n".join(lines))]
    assert found == [(1, "E101"), (2, "E104"), (3, "E103"), (4, "E102"), (5, "E103"), (7, "E102"), (8, "E113")]


@pytest.mark.parametrize(
    "text",
    [
        "1 : ex : a ;;",
        "1 : EX {offset 1} : a ;;",
        "1 : EY : null ;;",
        "1 : ER : {{ repeat 2 }} {{ 1 : EX : ab ;; }} ;;",
        "1 : EN : {{ followed by a; 1 : EX : a ;; }} ;;",
        f"at least 1 (( {A} ))",
        f"define a {{ {A} }}",
        f"RULE a {{ {A} }} RULE b = not a;",
    ],
)
def test_a_lower_case_keyword_is_named_as_the_cause(text):
    assert codes(text) == ["E105"]
