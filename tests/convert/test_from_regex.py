"""The Beryl that a regex is converted to."""

import re

import pytest

import beryl_transpile as beryl
from beryl_transpile import from_regex


def test_layout():
    assert from_regex(r"(?<year>\d{4})-(?<rest>\d\d(?:-[a-f]|x)?(?:[a-z]+=\d+,[A-Z]+=\d+|y))", dialect="PCRE") == (
        "  EC {REPEAT 4;} : !d %year ;;\n"
        "& EX : - ;;\n"
        "& ER : {{ REPEAT 1; }} {{\n"
        "      EC {REPEAT 2;} : !d ;;\n"
        "    & ER : {{ REPEAT 0 1; }} {{ ( EX : - ;; & ES : a - f ;;  EX : x ;; ) }} ;;\n"
        "    & ( EC {REPEAT 1+;} : !c ;;\n"
        "          & EX : = ;;\n"
        "          & EC {REPEAT 1+;} : !d ;;\n"
        "          & EX : , ;;\n"
        "          & EC {REPEAT 1+;} : !C ;;\n"
        "          & EX : = ;;\n"
        "          & EC {REPEAT 1+;} : !d ;;\n"
        "        EX : y ;;\n"
        "      )\n"
        "  }} %rest ;;\n"
    )


def test_a_long_part_that_recurs_is_defined_once(build):
    octet = r"(?:25[0-5]|2[0-4]\d|1?\d?\d)"
    program = from_regex(rf"(?<net>{octet})\.{octet}(?:\.{octet}){{2}}", dialect="pcre")
    assert program.count("EX : 25 ") == 1
    assert "  EM : part1 %net ;;\n& EX : . ;;\n& EM : part1 ;;\n" in program
    match = build(program).match("at 1256.25.0.259")
    assert (match.text, match.variables) == ("56.25.0.25", {"net": "56"})


@pytest.mark.parametrize(
    ("dialect", "pattern", "instruction"),
    [
        ("pcre", "(?i)not found", 'EQ {IGNORE CASE;} : ~"not found"'),
        ("pcre", "cat|dog", "ES : (cat dog)"),
        ("pcre", r"\w", r"EC : (!d !c !C _)"),
        ("pcre", "[^,;]", r"ES {EXCEPT;} : (, \;)"),
        ("pcre", r"\p{Lu}", "EC {USE LANGUAGE ANY;} : !C"),
        ("pcre", r"\PL", "EC {EXCEPT; USE LANGUAGE ANY; IGNORE CASE;} : !c"),
        ("pcre", "(?s).*?", "EV {SHORTEST;} : *"),
        ("pcre", "a{2,}+", "EX {REPEAT 2+; ATOMIC;} : a"),
        ("pcre", "(?:a[b-d])+", "ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ EX : a ;; & ES : b - d ;; }}"),
        ("pcre", "colou?r|[Hh]ues??", "ES : (colour color Hue Hues hue hues)"),
        ("pcre", "[а-яα-δ]", "ES : (β - δ а - е ж - я α)"),
        ("pcre", "[!-/]+", 'EQ {INTERPRET PCRE; REPEAT 1+;} : ~"[!-/]"'),
        ("Python", r"\b", r'EQ {INTERPRET REGEX;} : ~"\b"'),
        ("regex", r"\d", "EC {USE LANGUAGE ANY;} : !d"),
        ("regex", r"\s", "EC : !w"),
        ("npu", "(?~1t~ab)", "EQ {FUZZY 1 TRANSPOSE; REPEAT 1;} : ab"),
        ("lexer", "in|int", "ES : (int in)"),
    ],
)
def test_one_instruction(dialect, pattern, instruction):
    assert from_regex(pattern, dialect=dialect) == f"{instruction} ;;\n"


@pytest.mark.parametrize(
    ("dialect", "pattern", "leaves"),
    [
        ("pcre", r"^(?=.*\d)(?!x)(?<![ab])(?<q>['\"]).*?\k<q>\R(a*)*(?<e>b?)$", []),
        ("pcre", r"(?m)^(?<=a|^)b(?=,|$)(?>c|cd)", []),
        ("tregexpr", "(?m)^[а-я]+$", []),
        ("lexer", r"[a-z][a-z0-9]*|\d+(\.\d+)?", []),
        ("pcre", r"\bword\b", [r"\b", r"\b"]),
        ("regex", r"<(\w|-)+>", [r"\w|-"]),
        ("pcre", r"(x)-(a)?b\2-", [r"(a)?b\1"]),
        ("pcre", r"(?i)-(a)?(?(1)b)-", ["(?i)(a)?(?(1)b)"]),
        ("pcre", r"(*UCP)a\w", [r"(*UCP)\w"]),
        ("pcre", "(?x) x (?<= a+ # some\n b )", ["(?x)(?<= a+ b )"]),
        ("pcre", "x(|a)+y", ["(|a)+"]),
        ("pcre", r"(?<![0-9])a(?![0-9])", ["(?<![0-9])"]),
        ("pcre", r"a\X", [r"\X"]),
        ("lexer", "a*(ab)?", ["a*(ab)?"]),
    ],
)
def test_a_leaf_is_kept_only_for_what_beryl_cannot_say(dialect, pattern, leaves):
    after_commands = re.split(rf'{{INTERPRET {dialect.upper()};[^}}]*}} : ~"', from_regex(pattern, dialect=dialect))[1:]
    assert [rest.partition('" ')[0] for rest in after_commands] == leaves


@pytest.mark.parametrize(
    "text",
    ["#name", "a %b", ";; 2 : EX : b", "|| x ||", '~"a"', '"a"', "!d", " a ", "// a", "a\r\n %b", "}}", "a - z", "\\"],
)
@pytest.mark.parametrize("shape", ["{0}", "(?:{0}|other)", "(?={0})(?s:.+)", "(?s:.+)(?<={0})", "[{0}]+"])
def test_text_stays_text(build, text, shape):
    pattern = shape.format("".join(f"\\x{ord(char):02x}" for char in text))
    match = build(from_regex(pattern)).match(text)
    assert (match.text, match.variables) == (text, {})


@pytest.mark.parametrize(
    ("pattern", "subject", "span", "variables"),
    [
        ("b+c|a+", "aa bc", (0, 2), {}),
        ("a+", "a a", (0, 1), {}),
        ("(?!a)", "aab", (2, 2), {}),
        ("(?<=a)", "bab", (2, 2), {}),
        ("", "a", (0, 0), {}),
        ("(?s)a.", "a", None, None),
        ("a(?=[^b])", "ab a", None, None),
        ("(?P<x>a)?(?P<y>b*c?)d", "d", (0, 1), {"y": ""}),
        ("(?P<x>a*)+b", "aab", (0, 3), {"x": ""}),
        ("(?:(?P<x>(?<=b))|)$", "ab", (2, 2), {"x": ""}),
        ("(?:(?P<x>a)|b)+", "ab", (0, 2), {"x": "a"}),
        ("(?=(?P<x>a+))a", "aa", (0, 1), {"x": "aa"}),
        (r"(?P<group2>a)(b)\2", "abb", (0, 3), {"group2": "a", "group2_": "b"}),
    ],
)
def test_where_beryl_differs_from_a_regex(build, pattern, subject, span, variables):
    match = build(from_regex(pattern)).match(subject)
    assert ((match.span, match.variables) if match else (None, None)) == (span, variables)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", [r"\n\t", "[a-z]", "[^a]+", "(a|b)", "a|b", "a,", "a,b", ",", "1-20", "1..20", "a:", "//"]
)
@pytest.mark.parametrize("shape", ["{0}", "{0}|{0}", "{0}|other", "x|{0}|y", "x(?={0})", "[{0}]"])
def test_text_that_looks_like_a_slip_gets_no_warning(text, shape):
    beryl.compile(from_regex(shape.format(re.escape(text))))


def test_wrong_arguments():
    with pytest.raises(ValueError, match="unknown dialect 'perl'"):
        from_regex("a", dialect="perl")
    with pytest.raises(TypeError, match="not bytes"):
        from_regex(b"a")
