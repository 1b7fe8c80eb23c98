"""What a dialect lacks, or we cannot honour, is an error that points at the culprit."""

import pytest

import beryl_transpile as beryl
from beryl_transpile.convert.embedded import standalone
from beryl_transpile.rx.parse.parser import read_embedded
from support.regexes import embedded

REFUSED = [
    ("pcre", "a(b", "E401", "("),
    ("pcre", "ab)", "E401", ")"),
    ("pcre", "a[]", "E401", "["),
    ("pcre", "a|*", "E401", "*"),
    ("pcre", "a{2}{3}", "E401", "{3}"),
    ("pcre", r"\b+", "E401", "+"),
    ("pcre", "a{3,2}", "E401", "{3,2}"),
    ("pcre", "[az-b]", "E401", "z-b"),
    ("pcre", r"[\d-x]", "E401", r"\d-x"),
    ("pcre", "[:word:]", "E401", "[:word:]"),
    ("pcre", r"\x{110000}", "E401", r"\x{110000}"),
    ("pcre", r"\x{d800}", "E401", r"\x{d800}"),
    ("pcre", r"\x{4g}", "E401", r"\x"),
    ("pcre", "a\\", "E401", "\\"),
    ("pcre", "a(?#b", "E401", "(?#"),
    ("pcre", "(?<1a>x)", "E401", "(?<1a"),
    ("pcre", "(a)(?(1)b|c|d)", "E401", "(?(1)"),
    ("pcre", "a(*UCP)", "E401", "(*UCP)"),
    ("pcre", "a(*SKIP)b", "E402", "(*"),
    ("pcre", "(*CRLF)a", "E402", "(*"),
    ("pcre", "a(?C1)", "E402", "(?C"),
    ("pcre", r"a\Kb", "E402", r"\K"),
    ("pcre", r"\Ga", "E402", r"\G"),
    ("pcre", r"\C", "E402", r"\C"),
    ("pcre", "a(?R)?b", "E402", "(?R)"),
    ("pcre", "(a(?2))(b(?1))", "E402", "(?1)"),
    ("pcre", r"((a)\2)(?1)", "E402", "(?1)"),
    ("pcre", "(?(R)a)", "E402", "(?(R)"),
    ("pcre", r"\y", "E403", r"\y"),
    ("pcre", r"[\R]", "E403", r"\R"),
    ("pcre", "(?z)", "E403", "(?z"),
    ("pcre", "[[.a.]]", "E403", "[.a.]"),
    ("pcre", r"(a)\2", "E404", r"\2"),
    ("pcre", r"(a)\g{-2}", "E404", r"\g{-2}"),
    ("pcre", r"(?<year>a)\k<yaer>", "E404", r"\k<yaer>"),
    ("pcre", "(?<n>a)(?<n>b)", "E404", "(?<n>"),
    ("pcre", "(?|(?<n>a)|(?<m>b))", "E404", "(?<m>"),
    ("pcre", r"\p{Klingon}", "E405", r"\p{Klingon}"),
    ("pcre", "[[:alfa:]]", "E405", "[:alfa:]"),
    ("pcre", "a{65536}", "E406", "{65536}"),
    ("regex", "(?:cat){e<=1}", "E402", "{e<=1}"),
    ("regex", "(?V1)a", "E402", "V1"),
    ("regex", "(?ir)a", "E402", "r"),
    ("regex", r"\w(?a)", "E402", "(?a)"),
    ("regex", r"(?ai)(a)\1", "E402", r"\1"),
    ("regex", "(a)(?1)", "E402", "(?1"),
    ("regex", "(?<=(?P<x>a+?))b", "E402", "(?<=(?P<x>a+?))"),
    ("regex", r"(?<=\1(.))b", "E402", r"(?<=\1(.))"),
    ("tregexpr", "(?<=(?P<x>.+?))b", "E402", "(?<=(?P<x>.+?))"),
    ("tregexpr", "(?-g)(?<=(.+))b", "E402", "(?<=(.+))"),
    ("regex", "(?<!a++)b", "E402", "(?<!a++)"),
    ("regex", r"\Qa", "E403", r"\Q"),
    ("regex", r"(a\1)", "E404", r"\1"),
    ("regex", r"\N{NO SUCH}", "E405", r"\N{NO SUCH}"),
    ("tregexpr", "^*", "E401", "*"),
    ("tregexpr", "(?U)a", "E403", "(?U"),
    ("npu", r"\x{100}", "E401", r"\x{100}"),
    ("npu", r"\i{0101}", "E401", r"\i{0101}"),
    ("npu", "(?~1~a|b)", "E401", "|"),
    ("npu", "a(?=b)", "E403", "(?="),
    ("npu", "(?<n>a)", "E403", "(?<"),
    ("npu", "(?#a)", "E403", "(?#"),
    ("npu", r"\g1", "E403", r"\g"),
    ("npu", "(?~2~ab)", "E406", "(?~2~ab)"),
    ("lexer", "a*?", "E401", "?"),
    ("lexer", r"[\d]", "E403", r"\d"),
    ("lexer", r"\b", "E403", r"\b"),
    ("lexer", "(?m)a", "E403", "(?m"),
]


def only_error(action, *arguments, **options):
    with pytest.raises(beryl.CompileError) as caught:
        action(*arguments, **options)
    (found,) = caught.value.diagnostics
    return found


@pytest.mark.parametrize(("dialect", "pattern", "code", "culprit"), REFUSED)
def test_refused(dialect, pattern, code, culprit):
    found = only_error(beryl.from_regex, pattern, dialect=dialect)
    assert (found.code, found.span.text) == (code, culprit)
    assert found.help


def test_the_place_is_in_the_program_past_doubled_quotes():
    program = "// first line\n" + embedded(r'"a"\K', "pcre")
    found = only_error(beryl.compile, program)
    assert (found.line, found.column) == (2, program.splitlines()[1].index("\\") + 1)


def test_a_misspelt_name_gets_a_suggestion():
    assert "`year`" in only_error(beryl.from_regex, "(?P<year>a)(?P=yaer)").help


@pytest.mark.parametrize(
    "pattern",
    [
        "(" * 201 + ")" * 201,
        "(" * 100_000,
        "(?(?=" * 90 + "a" + ")b|c)" * 90,
        "(ab)" + "".join(f"((?{group})(?{group}))" for group in range(1, 40)),
        "a{" + "9" * 5000 + "}",
    ],
    ids=["nesting", "open brackets", "doubling conditions", "doubling calls", "long count"],
)
def test_limits(pattern):
    assert only_error(beryl.from_regex, pattern, dialect="pcre").code == "E406"


def test_npu_warns_of_what_it_reads_differently_from_pcre():
    warnings = read_embedded(standalone(r"(?>a)b++\1\101", "npu")).warnings
    assert [(found.code, found.span.text) for found in warnings] == [("W401", "(?>"), ("W401", "+"), ("W401", r"\1")]
