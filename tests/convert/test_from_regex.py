"""The Beryl that a regex is converted to."""

import pytest

from beryl_transpile import from_regex


def test_layout():
    assert from_regex(r"(?<year>\d{4})-(?<rest>\d\d(?:-[a-f]|x)?)", dialect="PCRE") == (
        "  1 : ER : {{ REPEAT 4; }} {{ 1 : EC : !d ;; }} %year ;;\n"
        "& 2 : EX : - ;;\n"
        "& 3 : ER : {{ REPEAT 1; }} {{\n"
        "      1 : ER : {{ REPEAT 2; }} {{ 1 : EC : !d ;; }} ;;\n"
        "    & 2 : ER : {{ REPEAT 0 1; }} {{\n"
        "        (\n"
        "          {\n"
        "              1 : EX : - ;;\n"
        "            & 2 : ES : a - f ;;\n"
        "          }\n"
        "          3 : EX : x ;;\n"
        "        )\n"
        "      }} ;;\n"
        "  }} %rest ;;\n"
    )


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
        ("pcre", "a{2,}+", "ER {CONTIGUOUS; ATOMIC;} : {{ REPEAT 2+; }} {{ 1 : EX : a ;; }}"),
        ("regex", r"\d", "EC {USE LANGUAGE ANY;} : !d"),
        ("regex", r"\s", "EC : !w"),
        ("npu", "(?~1t~ab)", "ER {CONTIGUOUS;} : {{ REPEAT 1; }} {{ 1 : EQ {FUZZY 1 TRANSPOSE;} : ab ;; }}"),
        ("lexer", "in|int", "ES : (int in)"),
    ],
)
def test_one_instruction(dialect, pattern, instruction):
    assert from_regex(pattern, dialect=dialect) == f"1 : {instruction} ;;\n"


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
        ("pcre", r"a\X", [r"\X"]),
        ("lexer", "a*(ab)?", ["a*(ab)?"]),
    ],
)
def test_a_leaf_is_kept_only_for_what_beryl_cannot_say(dialect, pattern, leaves):
    after_commands = from_regex(pattern, dialect=dialect).split(f'{{INTERPRET {dialect.upper()};}} : ~"')[1:]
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


def test_wrong_arguments():
    with pytest.raises(ValueError, match="unknown dialect 'perl'"):
        from_regex("a", dialect="perl")
    with pytest.raises(TypeError, match="not bytes"):
        from_regex(b"a")
